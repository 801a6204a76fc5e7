"""A folder for each model, with its tabs, charts and tables."""
