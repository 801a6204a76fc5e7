"""The error for a request that cannot be estimated."""


class InputError(ValueError):
    """Bad settings or data. The message names the cause and the remedy.

    `setting` is the key of the setting to change, where there is one.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class NotApplicableError(InputError):
    """A result that this kind of run does not have, which is no fault."""


class NothingYetError(NotApplicableError):
    """The runs that a chart needs have not been estimated. The page offers to do so."""

    def __init__(self) -> None:
        super().__init__("The runs for this chart have not been estimated yet.")
