"""The STFM's tabs, charts and tables."""
