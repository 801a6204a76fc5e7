"""The indicators that the product knows by name, and the formulas that define them."""
