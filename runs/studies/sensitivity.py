"""A sensitivity study: one run estimated again at a few values of one prior."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.analysis.tables import QUANTILES
from estimation.errors import InputError, NothingYetError
from estimation.settings import Setting
from runs.findings.options import MOST_TRIED_VALUES
from runs.findings.result import Result
from runs.findings.signal import signal_table
from runs.findings.wording import counted, in_sentence, listed, number, percent, time_span
from runs.models.definition import Model
from runs.models.registry import find_model
from runs.storage.home import Home
from runs.studies.study import Study

SHARE = "share"  # the unit of a measure that runs from 0 to 1


def settings_to_vary(model: Model) -> dict[str, Setting]:
    """List the priors that are numbers, and then the model's other numbers, such as its lags."""
    return {
        key: about
        for group in ("Priors", "Model")
        for key, about in model.spec.settings().items()
        if about.group == group and about.kind in ("number", "integer")
    }


def _around(about: Setting, value: float | None) -> list[float]:
    """Suggest halves and doubles, or where those would pass a bound, steps towards it."""
    lowest, highest = about.bounds or (0, 1)
    if value is None:
        raise InputError(f"“{about.label}” is empty in this run. Type the values to try.")
    if about.kind == "integer":
        steps = (value - 2, value - 1, value, value + 1, value + 2)
        return [step for step in steps if lowest <= step <= highest]
    if value <= 0:
        steps = (value - 1, value - 0.5, value, value + 0.5, value + 1)
    elif 4 * value <= highest:
        steps = (value / 4, value / 2, value, 2 * value, 4 * value)
    else:
        step = min(highest - value, value - lowest) or (highest - lowest) / 8
        steps = (value - 2 * step, value - step, value, value + step / 2, value + step)
    rounded = {step if step == value else float(f"{step:.2g}") for step in steps}
    return [step for step in rounded if lowest <= step <= highest]


def sensitivity_study(home: Home, result: Result) -> Study:
    run, options = result.run, result.options
    model, spec = find_model(run.record["model"]), run.record["spec"]
    offered = settings_to_vary(model)
    key = options.sweep or model.first_varied
    if key not in offered:
        raise InputError(f"'{key}' cannot be varied. Use: {', '.join(offered)}.", "sweep")
    typed = [word.strip(",") for word in re.split(r"[;\s]+", options.sweep_values or "")]
    values = [word for word in typed if word] or _around(offered[key], spec[key])
    checked = set()
    for value in values:
        try:
            checked.add(getattr(model.spec.parse(spec | {key: value}), key))
        except InputError as error:
            if options.sweep_values:  # a suggestion that clashes with another setting is left out
                raise InputError(f"{error} Write values as in 0.1 0.2 0.4.") from None
    if spec[key] is not None:
        checked.add(spec[key])
    if not 2 <= len(checked) <= MOST_TRIED_VALUES + 1:
        raise InputError(f"Give from 1 to {MOST_TRIED_VALUES} values other than this run's.")
    return Study.of(home, run, [{key: value} for value in sorted(checked)])


def _measure(name: str, unit: str, row: Any) -> dict[str, Any]:
    return {"measure": name, "unit": unit} | {key: row.get(key, row["value"]) for key in QUANTILES}


def measures(result: Result) -> pd.DataFrame:
    """List the few numbers on which a finding rests, each with its unit and its bands."""
    model, found = find_model(result.run.record["model"]), []
    if model.signal.kind == "index":
        found.append(
            _measure("Latest index", "standard deviations", result.table("index").iloc[-1])
        )
    if result.has("regime"):
        stress = signal_table("probability", result.table)
        share = (stress["value"] > getattr(result.options, "cutoff", DEFAULT_CUTOFF)).mean()
        found.append(_measure("Latest stress probability", SHARE, stress.iloc[-1]))
        found.append(_measure(f"Share of {model.spec.period}s in stress", SHARE, {"value": share}))
    for words, one in model.effects(result).items():
        unit = f"{one.name} {time_span(one.horizon, model.spec.period)} on, {one.unit}"
        found.append(_measure(f"Response {words}", unit, vars(one)))
    return pd.DataFrame(found)


def sensitivity_table(result: Result, study: Study) -> pd.DataFrame:
    tables = [
        measures(replace(result, run=run)).assign(
            setting=key, setting_value=value, converged=run.record["converged"], run=run.id
        )
        for changes, run in study.finished
        for key, value in changes.items()
    ]
    if len(tables) < 2:
        raise NothingYetError
    return pd.concat(tables, ignore_index=True)


def measure_text(value: float, unit: str) -> str:
    return percent(value, short=True) if unit == SHARE else number(value)


def sensitivity_sentence(result: Result, table: pd.DataFrame) -> str:
    """A move counts if it leaves the band that this run gives the same figure."""
    own, (lower, upper) = measures(result).set_index("measure"), result.band_columns
    moved, steady = [], []
    for name, rows in table.groupby("measure", sort=False):
        unit, low, high = rows["unit"].iloc[0], rows["value"].min(), rows["value"].max()
        words = f"the {in_sentence(str(name))}"
        if measure_text(low, unit) == measure_text(high, unit):
            steady.append(f"{words} stays at {measure_text(low, unit)}")
            continue
        span = f"{words} runs from {measure_text(low, unit)} to {measure_text(high, unit)}"
        band = own.reindex([name]).iloc[0]
        if band[lower] < band[upper]:
            inside = band[lower] <= low and high <= band[upper]
            span += f" ({'within' if inside else 'beyond'} this run's band)"
        moved.append(span)
    text = f"Across {table['run'].nunique()} values, {listed([*moved, *steady])}."
    for unit in table.loc[table["measure"].str.startswith("Response"), "unit"].head(1):
        text += f" Responses are of {in_sentence(unit)}."
    if unsure := table.loc[~table["converged"], "run"].nunique():
        text += f" Provisional, as {counted(unsure, 'run')} did not converge."
    return text
