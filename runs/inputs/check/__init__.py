"""The check of the data that every model makes before it is estimated."""
