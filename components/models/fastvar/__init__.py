"""FASTVAR's tabs, charts and tables."""
