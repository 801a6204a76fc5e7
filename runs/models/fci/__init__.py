"""The weekly index, as the rest of the product knows it."""
