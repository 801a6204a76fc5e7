"""The verdict in words. Nothing is decided here."""

from collections.abc import Sequence

import pandas as pd

from runs.findings.movement import Movement
from runs.findings.signal import period_end
from runs.findings.wording import (
    capitalised,
    day,
    listed,
    month,
    number,
    period_name,
    spelled,
)
from runs.models.registry import MODELS
from runs.monitoring.readings import NoReading, Reading


def _since(readings: Sequence[Reading]) -> str:
    """Say from when all of them have been in their present state."""
    last = max(readings, key=lambda one: one.since)
    return f"since {period_name(last.since, 'quarter' if last.period == 'quarter' else 'month')}"


def _agreement(group: Sequence[Reading], total: int) -> str:
    if total == 1:
        return f" by {MODELS[group[0].model].name} alone, which has said so"
    everyone = total == sum(not model.signal.abstains for model in MODELS.values())
    models = "models that read the regime" if everyone else "models with a usable reading"
    if len(group) == total:
        return f": {'both' if total == 2 else f'all {spelled(total)}'} {models} have agreed"
    return f" by {len(group)} of the {total} {models}, which have agreed"


def headline(voters: Sequence[Reading], verdict: str, date: pd.Timestamp | None) -> str:
    when = month(date) if date else "now"
    if not (voters and date):
        return f"No model has a reading of the regime for {when}."
    lagging = any(period_end(one.date, one.period) < date.replace(day=1) for one in voters)
    opening = f"On the latest readings, to {when}," if lagging else f"In {when}"
    if group := [one for one in voters if one.state == verdict]:
        state = "under stress" if verdict == "stress" else "calm"
        agreed = f"{_agreement(group, len(voters))} {_since(group)}"
        return f"{opening} the financial system was {state}{agreed}."
    opposed = {"stress", "calm"} <= {one.state for one in voters}
    split = "disagreed on" if opposed else "could not clearly tell"
    subject = "models" if len(voters) > 1 else "one model with a reading"
    return f"{opening} the {subject} {split} whether the financial system was under stress."


def dissent(voters: Sequence[Reading], verdict: str) -> str:
    """Name those that do not say what the verdict does."""
    parts = []
    for state in ("stress", "calm", "borderline"):
        if state != verdict and (group := [one for one in voters if one.state == state]):
            names, alone = listed([MODELS[one.model].name for one in group]), len(group) == 1
            says = f"{'has' if alone else 'have'} signalled {state} {_since(group)}"
            if state == "borderline":
                says = f"{'is' if alone else 'are'} too close to call"
            parts.append(f"{capitalised(names)} {says}.")
    return " ".join(parts)


def movement_sentence(movement: Movement, reading: Reading) -> str:
    opening = f"In the {spelled(movement.weeks)} weeks to {day(reading.date)}"
    if not movement.noticeable:
        return f"{opening} {MODELS[reading.model].name} hardly moved."
    return (
        f"{opening} conditions {movement.verb} by {number(abs(movement.change))} standard "
        f"deviations, {movement.cause}."
    )


def reading_sentence(one: Reading | NoReading) -> str:
    acronym = MODELS[one.model].acronym
    if isinstance(one, NoReading):
        return f"{acronym}: no reading."
    when = period_name(one.date, one.period)
    return f"{acronym}, {when}: {one.kind} {one.figure}, {one.state_name.lower()}."
