"""The MS-SBVAR of an added economy."""

from typing import Any

from runs.models.set_up import Offer


def settings(offer: Offer) -> dict[str, Any]:
    financial, output = offer.composite(), offer.output()
    production = [output, *offer.unbroken(offer.all("prices"), output)]
    # The short rate stood still for years in many economies, and the long one did not.
    rates = offer.unbroken(offer.all("long_rate", "short_rate"), output)
    return {
        "variables": [*production, *rates[:1], financial],
        "production": production,
        "financial": financial,
        "coefficient_regimes": 2,
        "variance_regimes": 1,
    }
