"""The settings that several models share."""

from typing import Any, ClassVar, Literal

from estimation.analysis.episodes import DEFAULT_CUTOFF
from estimation.errors import InputError
from estimation.mcmc.convergence import SMALLEST_ESS
from estimation.settings import FirstDate, LastDate, Names, Settings, setting

Direction = Literal["automatic", "rises", "falls"]
_PREVIEW_DRAWS, _PREVIEW_SHARE = 40, 0.15
_MOST_GIGABYTES = 0.5  # of stored draws. Working out the tables takes several times that.


def direction_setting(subject: str) -> Any:
    return setting(
        "automatic",
        f"Under stress {subject}",
        "Variables",
        "Says which way is stress. If automatic, as the catalogue has it, or else it rises.",
        choices={"automatic": "Moves as the catalogue says", "rises": "Rises", "falls": "Falls"},
    )


class Spec(Settings):
    """A spec holds all that defines a run, apart from the data."""

    period: ClassVar[str] = "month"  # what its dates name: a week, a month or a quarter
    standardises: ClassVar[bool] = True  # whether its parameters are for standardised data

    start: FirstDate = setting(
        None, "Start", "Sample", "The sample's first period.", when_empty="Earliest"
    )
    end: LastDate = setting(None, "End", "Sample", "The sample's last period.", when_empty="Latest")
    as_of: LastDate = setting(
        None,
        "Data as of",
        "Sample",
        "Use the data as they stood on this day, from the store's earlier versions.",
        when_empty="Today",
    )
    seed: int = setting(
        1,
        "Seed",
        "Sampler",
        "The same seed, settings and data give the same draws.",
        bounds=(0, 2**32 - 1),
    )

    def check(self) -> None:
        if self.start and self.end and self.start >= self.end:
            raise InputError(
                f"The sample must start before it ends, but runs from {self.start:%B %Y} to "
                f"{self.end:%B %Y}. Choose an earlier start or a later end.",
                "start",
            )

    def longer(self) -> dict[str, int]:
        """Return the settings with which to try again after a run that did not converge."""
        raise NotImplementedError

    def previews(self) -> list[dict[str, Any]]:
        """Return settings for ever better rough results, the first within about a second."""
        return []


class SamplerSpec(Spec):
    """These settings are for the models that are estimated by Markov chain Monte Carlo."""

    chains: int = setting(
        4, "Chains", "Sampler", "Independent chains, each from its own start.", bounds=(2, 16)
    )
    warmup: int = setting(
        1500,
        "Warm-up sweeps",
        "Sampler",
        "Sweeps of each chain that tune the sampler and are then discarded.",
        bounds=(200, 100_000),
    )
    draws: int = setting(
        500, "Draws kept", "Sampler", "Draws stored from each chain.", bounds=(20, 5000)
    )
    thin: int = setting(
        10,
        "Sweeps per draw",
        "Sampler",
        "Raise this to run longer without storing more.",
        bounds=(1, 10_000),
    )

    def check_size(self, values_per_draw: int) -> None:
        if (size := 8e-9 * self.chains * self.draws * values_per_draw) > _MOST_GIGABYTES:
            raise InputError(
                f"{self.chains} chains of {self.draws:,} draws would take {size:.1f} GB, and the "
                f"limit is {_MOST_GIGABYTES:g}. Keep fewer draws, with more sweeps for each.",
                "draws",
            )

    preview_sweeps: ClassVar[tuple[int, int]]  # the first preview's warm-up and sweeps per draw

    def previews(self) -> list[dict[str, Any]]:
        """Triple each preview's length, for as long as they add little to the run's time."""
        (warmup, thin), found = self.preview_sweeps, list[dict[str, Any]]()
        allowed = _PREVIEW_SHARE * self.chains * (self.warmup + self.draws * self.thin)
        for times in (1, 3, 9, 27):
            allowed -= 2 * times * (warmup + _PREVIEW_DRAWS * thin)
            if allowed >= 0:
                lengths = {"warmup": times * warmup, "draws": times * _PREVIEW_DRAWS}
                found.append({"chains": 2, "thin": thin, **lengths})
        return found

    def longer(self) -> dict[str, int]:
        """Ask for three times the sweeps, and store enough draws to be able to converge."""
        return {
            "warmup": max(min(2 * self.warmup, 100_000), self.warmup, 1500),
            "draws": max(self.draws, -(-5 * SMALLEST_ESS // self.chains)),
            "thin": min(max(3 * self.thin, 20), 10_000),
        }


class PandemicSpec(Spec):
    """These settings are for the models that keep the pandemic's macro data out."""

    pandemic: bool = setting(
        True,
        "Set the pandemic aside",
        "Sample",
        "The window's macro data do not shape the estimates. Financial data still do.",
    )
    pandemic_start: FirstDate = setting(
        None, "Pandemic start", "Sample", "The first month set aside.", when_empty="2020-03"
    )
    pandemic_end: LastDate = setting(
        None,
        "Pandemic end",
        "Sample",
        "The last month set aside. If empty, June 2021 when a macro variable is a year-on-year "
        "rate, and otherwise December 2020.",
        when_empty="Automatic",
    )


class ReplayableSpec(Spec):
    """These settings are for the models that can be estimated as they were at the time."""

    ignore_later_data: bool = setting(
        False,
        "Ignore later data",
        "Sample",
        "Drop all data after the sample's end before anything is worked out, as a replay does.",
    )

    def check(self) -> None:
        super().check()
        if self.ignore_later_data and not self.end:
            raise InputError("To ignore later data, give the sample an end.", "end")


class MonthlyVarSpec(PandemicSpec):
    """These settings are for VARs in a few observed monthly variables, in recursive order."""

    standardises: ClassVar[bool] = False

    variables: Names
    lags: int

    def check_among_variables(self, *settings: str) -> None:
        for key in settings:
            value = getattr(self, key)
            for name in [value] if isinstance(value, str) else value:
                if name not in self.variables:
                    raise InputError(
                        f"'{name}' is under “{self.settings()[key].label}” but not among the "
                        "variables. Add it to them, or choose one of them.",
                        key,
                    )


class CutoffOptions(Settings):
    cutoff: float = setting(
        DEFAULT_CUTOFF,
        "Regime threshold: count as stress above",
        "View",
        "Periods whose probability of stress is above this count as stress.",
        bounds=(0.01, 0.99),
    )
