"""A folder for each address."""
