"""The Python interface to the Monitor."""

import datetime

import pandas as pd

from data_sources.economies import DEFAULT_ECONOMY
from estimation.errors import InputError
from runs.monitoring.board import Board, board_of
from runs.monitoring.journal import note_verdict
from runs.monitoring.monitors import estimate_monitors
from runs.monitoring.verdict import Verdict, judge
from runs.planning.execute import Tell, silently
from runs.storage.home import Home
from stressboard._api.data import data_errors_as_input_errors, given_day


def estimated_board(
    economy: str = DEFAULT_ECONOMY, date: datetime.date | str | None = None, tell: Tell = silently
) -> Board:
    home, asked = Home.from_environment(), pd.Timestamp(given_day(date, "date")) if date else None
    with data_errors_as_input_errors():
        economy = home.economy(economy).key
        for outcome in estimate_monitors(home, tell, economy).values():
            if isinstance(outcome, InputError):
                tell(f"Warning: {outcome}")
        note_verdict(home, board := board_of(home, asked, economy))
        return board


def monitor(economy: str = DEFAULT_ECONOMY, date: datetime.date | str | None = None) -> Verdict:
    """Read all the models together, after estimating any that is missing on the stored data.

    Parameters
    ----------
    economy : str
        The economy's key, as `economy()` lists it.
    date : date or str, optional
        A past date, such as "2008-10". It is read as it would have been then if the backtest has
        it, and otherwise by today's estimates. By default, the latest.

    Returns
    -------
    Verdict
        The `probability` of stress, the `verdict`, its `sentence` and `warnings`, and each
        model's reading.

    Examples
    --------
    >>> stressboard.monitor(date="2008-10").verdict
    'stress'
    """
    return judge(estimated_board(economy, date))
