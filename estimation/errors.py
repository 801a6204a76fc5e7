"""The error for a request that cannot be estimated."""


class InputError(ValueError):
    """The settings or data are bad. The message names the cause and the remedy.

    `setting` is the key of the setting to change, where there is one.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class NotApplicableError(InputError):
    """This kind of run does not have the result that was asked for, which is no fault."""


class NothingYetError(NotApplicableError):
    """The runs that a chart needs have not been estimated. The page offers to do so."""

    def __init__(self) -> None:
        super().__init__("The runs for this chart have not been estimated yet.")


def takes_no_options(table: str) -> InputError:
    return InputError(f"The table '{table}' takes no options. Leave them out.")
