"""The home page, which shows the models read together."""
