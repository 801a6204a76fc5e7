"""The STFM, as the rest of the product knows it."""
