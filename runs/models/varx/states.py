"""The paper's three states of the economy, each of which needs a run of its own (its figure 8)."""

from collections.abc import Mapping

from estimation.varx.responses import shock_case
from runs.findings.facts import Effect, response_rows
from runs.findings.result import Result
from runs.findings.wording import in_sentence, listed, number, time_span
from runs.models.varx.finding import effects, sized_responses

STATES = {
    "tight finance": {"state": "nfci", "state_rule": "mean"},
    "high yields": {"state": "ten_year_yield", "state_rule": "moving_average"},
    "high unemployment": {"state": "unemployment", "state_rule": "mean"},
}


def states_sentence(results: Mapping[str, Result]) -> str:
    """A state matters if the band of its interaction with the shock leaves out zero."""
    parts = []
    for label, result in results.items():
        low = next(iter(effects(result).values()))
        rows = response_rows(sized_responses(result), low.variable, low.horizon)
        high = Effect.of(result, rows[shock_case(result.options.size, high=True)])
        extra = response_rows(result.table("responses"), low.variable, low.horizon)["state"]
        lower, upper = (extra[end] for end in result.band_columns)
        clear = "a clear difference" if lower * upper > 0 else "no clear difference"
        parts.append(
            f"{number(high.value, signed=True)} with {label} against "
            f"{number(low.value, signed=True)} without ({clear})"
        )
    return (
        f"After {time_span(low.horizon)}, the response of {in_sentence(low.name)} in {low.unit} is "
        f"{listed(parts)}."
    )
