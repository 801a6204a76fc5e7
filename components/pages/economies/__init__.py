"""The Economies page."""
