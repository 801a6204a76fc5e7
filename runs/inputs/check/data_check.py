"""The check itself. It refuses what cannot give a sound result, and records the other faults.

A model admits its variables once it knows the sample, and has them examined as it will use them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from data_sources.catalogue.expressions import quote
from data_sources.catalogue.formulas import Available
from data_sources.catalogue.indicators import (
    Quantity,
    catalogue,
    missing_series,
    series_behind,
    stored_frequency,
)
from data_sources.frequency import Frequency, infer_frequency
from estimation.arrays import Floats
from estimation.errors import InputError
from runs.inputs.check import collinearity, holes, positive, shape
from runs.inputs.check.fault import Flaw
from runs.inputs.check.frequency import repeated_for
from runs.inputs.periods import period_span

# Banks hold the prime rate still for years, as producers did the posted price of oil until 1973.
_ADMINISTERED = {"MPRIME", "DPRIME", "OILPRICEx"}


@dataclass(frozen=True, eq=False)
class DataCheck:
    dates: pd.DatetimeIndex  # the sample
    available: Available
    notes: list[str]
    flaws: list[Flaw] = field(default_factory=list)

    def _flag(self, kind: str, quantity: Quantity, sentences: Iterable[str]) -> None:
        key, name = quantity.indicator.key, quantity.name
        self.flaws.extend(Flaw(kind, key, name, one) for one in sentences)

    def _flag_holes(self, quantity: Quantity, sentences: Iterable[str]) -> None:
        """The catalogue's publishers skip a release now and then, which nobody can mend."""
        if quantity.catalogued:
            self.notes.extend(one for one in sentences if one not in self.notes)
        else:
            self._flag("holes", quantity, sentences)

    @cached_property
    def _edges(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """Give the sample's first day and its last."""
        first, last = self.dates[0], self.dates[-1]
        if (frequency := infer_frequency(self.dates)) is Frequency.WEEKLY:
            return first, last
        return first, last + pd.DateOffset(months=12 // frequency.per_year, days=-1)

    def admit(self, quantities: Iterable[Quantity], setting: str, optional: bool = False) -> None:
        """Refuse values that a transformation cannot take.

        A catalogue indicator that is `optional` is used without them, as is any daily price.
        """
        for quantity in (one for one in quantities if one.rejected):
            inside = positive.rejected_within(quantity, *self._edges)
            for one in inside:
                sentence = f"{one.subject} {positive.described(one)}, which {quantity.name} skips."
                if one.frequency is Frequency.DAILY:  # Oil had a negative price for a day.
                    self.notes.append(sentence)
                elif optional and quantity.catalogued:
                    self._flag("not_positive", quantity, [sentence])
                else:
                    raise positive.refusal(one, setting)
            if not (inside or optional):
                self._note_shortening(quantity)

    def _note_shortening(self, quantity: Quantity) -> None:
        first, last = quantity.values.index[[0, -1]]
        for one in quantity.rejected:
            dates = one.values.index
            if (first == self.dates[0] > dates[0]) or (last == self.dates[-1] < dates[-1]):
                self.notes.append(
                    f"{one.subject} {positive.described(one)}, so {quantity.name} covers only "
                    f"{period_span(first, last, quantity.frequency)}."
                )

    def complete(self, quantity: Quantity, setting: str) -> pd.Series:
        """Give the variable's value on every date, interpolating short gaps and refusing others."""
        self.admit([quantity], setting)
        values, sentences = holes.filled(quantity, self.dates, setting)
        self.notes.extend(sentences)
        if not quantity.catalogued:
            self._flag("holes", quantity, sentences)
        return values

    def examine(
        self,
        quantity: Quantity,
        values: pd.Series,
        setting: str,
        *,
        unbalanced: bool = False,
        shape_matters: bool = True,
    ) -> None:
        """Judge a variable by the values that shape the estimates. The others are NaN.

        An `unbalanced` panel's variables keep their holes. A dummy's shape does not matter.
        """
        if shape_matters:
            known = np.isfinite(every := values.to_numpy(float))
            dates = pd.DatetimeIndex(values.index.to_numpy()[known])
            self._examine_shape(quantity, every[known], dates, setting)
        edges = self._edges
        self._flag_holes(quantity, holes.partly_covered(quantity, *edges))
        if unbalanced and not quantity.catalogued:
            self._flag("holes", quantity, holes.left_empty(quantity, *edges))
        for one in positive.averaged_in(quantity, *edges):
            sentence = f"{one.subject} {positive.described(one)}, which enters an average."
            if one.frequency is Frequency.DAILY:
                self.notes.append(sentence)
            else:
                self._flag("not_positive", quantity, [sentence])
        self._note_interpolation(quantity)
        self._examine_name(quantity)

    def _examine_shape(
        self, quantity: Quantity, values: Floats, dates: pd.DatetimeIndex, setting: str
    ) -> None:
        name, frequency = quantity.name, quantity.frequency
        if shape.is_constant(values):
            raise InputError(
                f"{name} is constant at {values[0]:g} from "
                f"{period_span(dates[0], dates[-1], frequency)}, so it says nothing. Remove it, "
                "or choose a sample in which it moves.",
                setting,
            )
        if not any(one.id in _ADMINISTERED for one in quantity.series):
            flat = shape.flat_stretches(values, dates, frequency)
            self._flag("flat", quantity, (f"{name} {words}." for words in flat))
        limit = shape.EXTREME_IN_CATALOGUE if quantity.catalogued else shape.EXTREME
        extreme = shape.extreme_moves(values, dates, frequency, limit)
        self._flag("extreme", quantity, (f"{name} {words}." for words in extreme))
        for series in quantity.series:
            if series.frequency is Frequency.MONTHLY is frequency:
                stored = series.values
                true = repeated_for(stored.to_numpy(), pd.DatetimeIndex(stored.index))
                if true:
                    span = period_span(series.first_date, series.last_date)
                    sentence = f"{series.id} repeats {true} values in every month from {span}."
                    self._flag("wrong_frequency", quantity, [sentence])

    def _note_interpolation(self, quantity: Quantity) -> None:
        for series in quantity.series:
            if (series.frequency, quantity.frequency) == (Frequency.QUARTERLY, Frequency.MONTHLY):
                months = quantity.values[slice(*self._edges)].index
                beyond, span = months[months > series.period_ends[-1]], ""
                if len(beyond):
                    span = f", and extrapolated for {period_span(beyond[0], beyond[-1])}"
                self.notes.append(
                    f"{quantity.name} is interpolated from quarterly data (Chow-Lin){span}."
                )

    def _examine_name(self, quantity: Quantity) -> None:
        """A stored series called `gdp` loses to the catalogue's, which is another economy's."""
        for key in (one for one in quantity.indicator.entries if one in catalogue()):
            if stored_frequency(key, self.available) and key not in series_behind(key, {}):
                sentence = (
                    f"{key} means the catalogue's indicator, and the stored series of that id is "
                    f"level({quote(key)})."
                )
                self._flag("shadowed", quantity, [sentence])

    def compare(self, quantities: Sequence[Quantity], values: pd.DataFrame, setting: str) -> None:
        """Judge variables that each need a shock of their own. `values` has a column for each."""
        for place, others, left in collinearity.combinations(values.to_numpy(float)):
            one, names = quantities[place], " and ".join(quantities[i].name for i in others)
            span = period_span(self.dates[0], self.dates[-1], one.frequency)
            if left < collinearity.EXACT:
                raise InputError(
                    f"{one.name} is collinear with {names}: from {span} it follows from them "
                    "exactly, so it has no shock of its own. Remove one of them.",
                    setting,
                )
            sentence = f"{one.name} is nearly collinear with {names} from {span}."
            self._flag("collinear", one, [sentence])

    def compare_pairs(self, quantities: Sequence[Quantity], values: pd.DataFrame) -> None:
        """Judge a panel. Its series should move together, but a factor would lock on to a copy."""
        if all(one.catalogued for one in quantities):
            return
        flagged = {one.key for one in self.flaws if one.kind == "collinear"}
        for place, other in collinearity.copies(values.to_numpy(float)):
            one, twin = quantities[place], quantities[other]
            if not (one.catalogued and twin.catalogued) and one.indicator.key not in flagged:
                shared = values.iloc[:, [place, other]].dropna().index
                span = period_span(shared[0], shared[-1], one.frequency)
                sentence = f"{one.name} is nearly collinear with {twin.name} from {span}."
                self._flag("collinear", one, [sentence])

    def left_out_as_coarse(self, keys: Iterable[str]) -> None:
        for key in keys:
            series = missing_series(key, Frequency.MONTHLY, self.available)[0]
            found = stored_frequency(series, self.available)
            sentence = f"{key} is left out, as {series} is only {found}."
            if key in catalogue():
                self.notes.append(sentence)
            else:
                self.flaws.append(Flaw("wrong_frequency", key, key, sentence))
