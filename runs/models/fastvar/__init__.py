"""FASTVAR, as the rest of the product knows it."""
