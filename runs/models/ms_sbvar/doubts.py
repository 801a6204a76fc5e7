"""The reasons for caution about an MS-SBVAR, and whether its stress regime deserves the name."""

from collections.abc import Iterator

from estimation.analysis.episodes import stress_probability
from estimation.ms_sbvar.outputs.summary import MOST_STRESS, ORDINARY_RANK
from runs.findings.doubts import direction_doubts
from runs.findings.finding import Doubt, doubt
from runs.findings.result import Result
from runs.findings.wording import counted, in_sentence, month, number
from runs.models.ms_sbvar.sentences import is_scaled, run_spec

_SMOOTHED_INDEX = "NFCI"


def _meaning_doubts(result: Result) -> Iterator[Doubt]:
    """The regime with the largest shocks is stress only if it is rare, and conditions are tight."""
    about, weights = result.variable_under("financial"), stress_probability(result.table("regime"))
    share, rank = weights["probability"].mean(), result.summary.get("stress_rank")
    advice = "Read it as volatile markets and not as stress"
    if share > MOST_STRESS:
        sentence = (
            f"The regime called stress holds {share:.0%} of all months. {advice}, or add a regime "
            "to tell the two apart."
        )
        yield doubt("common_regime", "disqualifying", sentence, share=share)
    elif rank is not None and rank <= ORDINARY_RANK:
        sentence = (
            f"In the regime called stress, {in_sentence(about.name)} moves more but is no tighter "
            f"than usual. {advice}, or choose another financial variable."
        )
        yield doubt("ordinary_regime", "disqualifying", sentence, rank=rank)
    if (last := result.summary.get("trusted_to", result.summary["date"])) < result.summary["date"]:
        sentence = (
            f"{about.name} has not moved since {month(last)}, which the model mistakes for calm, "
            "so later readings do not count. Check that the series is still published."
        )
        yield doubt("frozen_series", "warning", sentence, last_move=last)


def doubts(result: Result) -> Iterator[Doubt]:
    spec = run_spec(result)
    if spec.stress_chain:
        yield doubt("variant", "caveat", f"Model {spec.variant}.", name=spec.variant)
        if spec.financial not in spec.switching_equations:
            sentence = "The financial equation does not switch, so stress means volatility."
            yield doubt("stress_is_volatility", "caveat", sentence)
    if spec.stress_chain == "coefficients" and result.options.afterwards == "held":
        months = round(1 / (1 - result.summary["stress_stay"]))
        if result.options.horizon > 2 * months:
            sentence = (
                f"Stress lasts about {counted(months, 'month')}, so for the usual case let the "
                "regime switch under Responses."
            )
            yield doubt("held_regime", "caveat", sentence, months=months)
    if is_scaled(spec):
        sentence = "Shocks are of the size that they have when volatility is high."
        yield doubt("scaled_shocks", "caveat", sentence)
    if (about := result.variable_under("financial")).formula == _SMOOTHED_INDEX:
        sentence = f"The {about.name} is smoothed with later data, which blurs its shocks' dates."
        yield doubt("smoothed_index", "caveat", sentence)
    yield from direction_doubts(about)
    for row in result.summary.get("sparse_regimes", []):
        sentence = (
            f"The regime “{row['regime']}” is almost empty in "
            f"{row['probability_almost_empty']:.0%} of draws, so its figures are largely the "
            "prior's. Use fewer regimes, or a longer sample."
        )
        # Above a middle regime, stress can be all but unseen and still be told from calm.
        unseen = row["regime"] == "stress" and "middle" in set(result.table("regime")["regime"])
        yield doubt("sparse_regime", "warning" if unseen else "disqualifying", sentence, **row)
    if spec.stress_chain == "variances":
        sizes = result.table("shock_sizes")
        own = sizes[sizes["variable"] == spec.financial].groupby("variance_regime")["value"].first()
        if (largest := own.idxmax()) != "stress":
            sentence = (
                f"Stress here is the regime whose shocks are largest overall, but “{largest}” has "
                f"the larger financial shock ({number(own.max())} against {number(own['stress'])}) "
                "and may hold the financial crises. Read every regime's probability, or let the "
                "financial equation switch."
            )
            yield doubt("misnamed_regime", "disqualifying", sentence, shock_sizes=own.to_dict())
    if spec.stress_chain:
        yield from _meaning_doubts(result)
    if (share := result.summary["explosive_share"]) > 0.5:
        sentence = (
            f"In {share:.0%} of draws a regime is explosive if it lasts, so distrust responses "
            "beyond the first months. Tighten the lags' prior, or lengthen the sample."
        )
        yield doubt("explosive", "warning", sentence, share=share)
