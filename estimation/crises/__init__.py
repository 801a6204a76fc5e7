"""Telling crises from calm with any model's index or probability."""
