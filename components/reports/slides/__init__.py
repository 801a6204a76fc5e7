"""A PowerPoint deck whose charts are native, converted from the figures. Lengths are points."""
