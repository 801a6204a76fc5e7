"""The paper's three states of the economy, each of which needs a run of its own (its figure 8)."""

from collections.abc import Mapping

from estimation.varx.responses import shock_case
from runs.findings.facts import Effect, response_rows
from runs.findings.result import Result
from runs.findings.wording import (
    amount,
    capitalised,
    in_sentence,
    listed,
    standard_deviations,
    time_span,
)
from runs.models.varx.finding import effects, sized_responses

STATES = {
    "tight finance": {"state": "nfci", "state_rule": "mean"},
    "high yields": {"state": "ten_year_yield", "state_rule": "moving_average"},
    "high unemployment": {"state": "unemployment", "state_rule": "mean"},
}


def states_sentence(results: Mapping[str, Result]) -> str:
    """A state matters if the 90% band of its interaction with the shock leaves out zero."""
    parts = []
    for label, result in results.items():
        low = next(iter(effects(result).values()))
        rows = response_rows(sized_responses(result), low.variable, low.horizon)
        high = Effect.of(result, rows[shock_case(result.options.size, high=True)])
        extra = response_rows(result.table("responses"), low.variable, low.horizon)["state"]
        clear = f"{'a' if extra['lower_90'] * extra['upper_90'] > 0 else 'no'} clear difference"
        parts.append(
            f"{amount(high.value, low.unit, True)} with {label} against "
            f"{amount(low.value, low.unit, True)} without ({clear})"
        )
    return (
        f"{capitalised(time_span(low.horizon))} after a bad shock of "
        f"{standard_deviations(result.options.size)}, {in_sentence(low.name)} has moved by "
        f"{listed(parts)}."
    )
