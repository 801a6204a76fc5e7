"""The tabs and blocks that several models' pages include."""
