"""The weekly index of an added economy."""

from datetime import date
from typing import Any

from runs.models.set_up import Offer

_EARLIEST = date(1990, 1, 5)  # Before then, rates were set in other ways.
_ENOUGH_YEARS = 15


def settings(offer: Offer) -> dict[str, Any]:
    indicators = offer.stress("house_price_fall")
    return {
        "indicators": indicators,
        # One that started late would be standardised on other years, and outweigh the rest.
        "usual_start": max(offer.common_start(indicators, _ENOUGH_YEARS), _EARLIEST),
        "last_percent": 34,
        "fewest_years": 5,
        # Several indicators come from one series, and would otherwise take the index over.
        "pooling": 0.9,
        "keep_directions": True,
        "states_skip_blind": True,
    }
