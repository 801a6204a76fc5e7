"""The models read together: their readings, and the verdict."""
