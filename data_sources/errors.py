"""The errors for anything wrong with a file or a series."""


class DataError(ValueError):
    """The message names the cause and the remedy, and is fit to show to an analyst."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option  # This names the field of ReadOptions that would resolve the error.


class DiskFullError(DataError):
    def __init__(self) -> None:
        super().__init__(
            "The server's disk is full, so this was not stored. Nothing stored earlier is harmed. "
            "Free some space, or delete runs on the Runs page, and try again."
        )


def listed(names: list[str]) -> str:
    """Join the first six names for a message, and count the rest."""
    return ", ".join(names[:6]) + (f" and {len(names) - 6:,} more" if len(names) > 6 else "")
