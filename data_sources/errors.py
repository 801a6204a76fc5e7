"""The error for anything wrong with a file or a series."""


class DataError(ValueError):
    """The message names the cause and the remedy, and is fit to show to an analyst."""
