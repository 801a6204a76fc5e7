"""Pure functions from a table to a chart. Pages and exports share them."""
