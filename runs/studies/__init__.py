"""Families of runs that each change something in one stored run."""
