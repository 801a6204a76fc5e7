"""A PowerPoint deck with editable charts, converted from the figures. Lengths are in points."""
