"""The reasons to doubt a run of the weekly index."""

from collections.abc import Iterator

from runs.findings.finding import Doubt, doubt
from runs.findings.result import Result
from runs.findings.wording import day, listed, number
from runs.inputs.economy import economy_of, is_mostly_foreign

_MATERIAL_LOADING = 0.2


def _few_data(result: Result) -> Doubt:
    """The filter's value is quoted, since the smoother's would draw on the unreliable weeks."""
    summary = result.summary
    share, covered = max(summary["current_share"], 0), summary["last_covered_date"]
    then = result.table("index").set_index("date")["first_seen"][covered]
    information = summary.get("information")  # The first release's runs lack it.
    cause = f"The current indicators make up only {share:.0%} of the index's variance"
    if information is not None:
        cause = f"The current data hold only {information:.0%} of the usual information"
    sentence = (
        f"{cause}, so the latest weeks are unreliable. On {day(covered)}, the last week with "
        f"enough data, the index was {number(then)} as first seen. Refresh or import newer data."
    )
    values = {"share": share, "information": information, "last_date": covered, "index": then}
    return doubt("few_data", "warning", sentence, **values)


def _sign_doubts(result: Result) -> Iterator[Doubt]:
    variables, loadings = result.run.variables, result.table("loadings").set_index("series")
    keys = [
        str(key)
        for key, loading in loadings["loading"].items()
        if loading * variables[str(key)].stress_sign < -_MATERIAL_LOADING
    ]
    if keys:
        sentence = (
            f"Stress in these eases the index: {listed([variables[key].name for key in keys])}. "
            "To prevent that, switch on “Keep known directions”."
        )
        yield doubt("wrong_sign", "caveat", sentence, series=keys)


def _benchmark_doubts(result: Result) -> Iterator[Doubt]:
    variables, correlation = result.run.variables, result.summary.get("benchmark_correlation")
    if correlation is None:
        return
    economy, source = economy_of(variables), result.run.record["benchmarks"][0]
    benchmark = source.get("stored_as", source["series"])
    if foreign := source["series"] not in economy.benchmarks or is_mostly_foreign(variables):
        sentence = f"The published {benchmark} beside it may describe another economy."
        yield doubt("foreign_benchmark", "caveat", sentence, benchmark=benchmark)
    if correlation < 0 and not foreign:
        sentence = (
            f"The index moves against the published {benchmark}, so it may be upside down. Check "
            "the loadings, and add indicators that clearly mark stress."
        )
        yield doubt("upside_down", "disqualifying", sentence, correlation=correlation)


def doubts(result: Result) -> Iterator[Doubt]:
    summary = result.summary
    if summary["thinly_covered"]:
        yield _few_data(result)
    yield from _benchmark_doubts(result)
    yield from _sign_doubts(result)
    if summary["states_follow_calendar"]:
        sentence = (
            "Too little of the index is weekly for its states to mean much. Add weekly indicators."
        )
        # Most added economies have only monthly data, and their Monitor does not read the states.
        usual = bool(economy_of(result.run.variables).series)
        yield doubt("few_weekly_data", "caveat" if usual else "warning", sentence)
    if key := summary["dominant_indicator"]:
        share = summary["largest_share"]
        sentence = (
            f"{result.run.variables[key].name} accounts for {share:.0%} of the index's variance, "
            "so the index is little more than that series. Add indicators, or use the pooled "
            "estimator with more pooling."
        )
        yield doubt("dominant_indicator", "warning", sentence, series=key, share=share)
