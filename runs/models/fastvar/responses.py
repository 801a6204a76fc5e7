"""FASTVAR's responses under the reader's options, for its charts and its sentences alike."""

import pandas as pd

from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.errors import InputError
from estimation.fastvar.spec import CUMULATIVE, FACTOR, ResponseOptions
from runs.findings.facts import Effect, clear_difference, response_rows
from runs.findings.result import Result
from runs.findings.wording import (
    capitalised,
    in_sentence,
    number,
    standard_deviations,
    time_span,
)

# The month in which the regimes differ most would flatter the difference.
_A_YEAR = 12
_NO_RESPONSES = (
    "Stress is too rare or too common at this cut-off to compare the regimes' responses."
)


def splitting_cutoff(result: Result) -> float:
    return float(result.options.cutoff if result.options.split_at_cutoff else DEFAULT_CUTOFF)


def shock_in_words(result: Result) -> str:
    shock = result.options.shock
    return (
        f"a financial {'stress' if shock >= 0 else 'easing'} shock of {standard_deviations(shock)}"
    )


def _table(result: Result, needs_sums: bool) -> pd.DataFrame:
    """Simulate only what is not stored. The first release stored no cumulative responses."""
    options, stored = result.options, ResponseOptions()
    chosen = {"shock": options.shock, "cutoff": splitting_cutoff(result)}
    wanted = ResponseOptions(horizon=max(options.horizon, stored.horizon), **chosen)
    table = result.table("responses") if wanted == stored and result.has("responses") else None
    if table is None or (needs_sums and f"{CUMULATIVE}value" not in table):
        table = result.table("responses", **wanted.model_dump())
    return table.query(f"horizon <= {options.horizon}").assign(**chosen)


def responses(result: Result) -> pd.DataFrame:
    table = _table(result, needs_sums=False)
    return table.loc[:, ~table.columns.str.startswith(CUMULATIVE)]


def cumulative_responses(result: Result) -> pd.DataFrame:
    """Give the running sums, under the same names as the responses' own columns."""
    table = _table(result, needs_sums=True)
    names = {key: key.removeprefix(CUMULATIVE) for key in table.columns if CUMULATIVE in key}
    return table.drop(columns=list(names.values())).rename(columns=names)


def _shown(result: Result) -> list[str]:
    """List the variables on screen, in the charts' order."""
    keys = [*result.settings["macro"], FACTOR]
    return [key for key in keys if key in result.options.variables] or keys


def _name(result: Result, key: str) -> str:
    return ("the " if key == FACTOR else "") + in_sentence(result.run.variables[key].name)


def _comparable(result: Result, cumulative: bool = False) -> pd.DataFrame | None:
    """Give None if the cut-off leaves one regime without months."""
    try:
        return cumulative_responses(result) if cumulative else responses(result)
    except InputError as error:
        if error.setting != "cutoff":
            raise
        return None


def _effects(result: Result, table: pd.DataFrame, horizon: int) -> dict[str, Effect]:
    rows = response_rows(table, _shown(result)[0], horizon)
    return {f"in {case}": Effect.of(result, rows[case]) for case in ("stress", "calm")}


def effects(result: Result) -> dict[str, Effect]:
    """Give the first shown variable's responses a year on, or at the horizon if that is nearer."""
    table = _comparable(result)
    return {} if table is None else _effects(result, table, min(_A_YEAR, result.options.horizon))


def _band(result: Result, effect: Effect) -> str:
    return " to ".join(number(getattr(effect, end), signed=True) for end in result.band_columns)


def _sentences(result: Result, table: pd.DataFrame | None, horizon: int, opening: str) -> str:
    if table is None:
        return _NO_RESPONSES
    stress, calm = _effects(result, table, horizon).values()
    rows = {key: response_rows(table, key, horizon)["stress"] for key in _shown(result)}
    differences = [
        f"for {_name(result, key)} it is {found[0]} in stress (probability {found[1]})"
        for key, row in rows.items()
        if (found := clear_difference(row["probability_stress_lower"]))
    ]
    return (
        f"{opening} {number(stress.value, signed=True)} {stress.unit} if it struck in stress "
        f"({result.options.band}% band: {_band(result, stress)}) and by "
        f"{number(calm.value, signed=True)} if in calm ({_band(result, calm)}). "
    ) + (
        f"At that horizon the response clearly differs by regime: {'; '.join(differences)}."
        if differences
        else "At that horizon the data do not clearly tell the regimes apart."
    )


def response_sentence(result: Result) -> str:
    horizon, name = min(_A_YEAR, result.options.horizon), _name(result, _shown(result)[0])
    opening = f"{capitalised(time_span(horizon))} after {shock_in_words(result)}, {name} has"
    return _sentences(result, _comparable(result), horizon, f"{opening} moved by")


def cumulative_sentence(result: Result) -> str:
    horizon, name = result.options.horizon, _name(result, _shown(result)[0])
    opening = f"Cumulated over {time_span(horizon)}, {shock_in_words(result)} moves {name} by"
    return _sentences(result, _comparable(result, cumulative=True), horizon, opening)
