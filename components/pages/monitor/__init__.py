"""The home page, which reads the five models together."""
