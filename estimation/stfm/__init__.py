"""The smooth-transition factor model."""
