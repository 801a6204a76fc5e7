"""The error for anything wrong with a file or a series."""


class DataError(ValueError):
    """The message names the cause and the remedy, and is fit to show to an analyst."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option  # the field of ReadOptions that would resolve it
