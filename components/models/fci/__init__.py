"""The weekly index's tabs, charts and tables."""
