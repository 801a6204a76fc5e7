"""Brave and Butters' weekly financial conditions index; see docs/fci.md."""
