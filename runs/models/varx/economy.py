"""The nonlinear VARX of an added economy."""

from typing import Any

from runs.models.set_up import MARKETS, LackingError, Offer


def settings(offer: Offer) -> dict[str, Any]:
    shocked, output = offer.composite(), offer.output()
    slow, fast, spare = (
        offer.unbroken(offer.all(*names), output)
        for names in (
            ("prices", "unemployment"),
            ("shares", "long_rate", "short_rate"),
            ("exchange_rate",),
        )
    )
    if not (fast or spare):
        raise LackingError(f"a market series about as long as its output: {MARKETS}")
    return {"variables": [output, *slow, shocked, *(fast or spare)], "shocked": shocked}
