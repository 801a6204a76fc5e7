"""Responses to a financial shock, and its share of forecast errors, by regime."""

from dataclasses import dataclass

import numpy as np

from estimation.analysis.decomposition import carry_forward, largest_roots
from estimation.arrays import Floats
from estimation.ms_sbvar.outputs.posterior import Draws, transition_matrices
from estimation.ms_sbvar.spec import HORIZON


@dataclass(frozen=True, eq=False)
class Case:
    weights: Floats  # (draw, coefficient regime) when the shock strikes
    variance_regime: int = 0


def _steady_state(stay: Floats) -> Floats:
    """Return the long-run shares, at which the flows between neighbouring regimes balance."""
    count = stay.shape[1]
    weights = np.r_[1.0, np.full(max(count - 2, 0), 2.0), 1.0][:count] / np.maximum(1 - stay, 1e-12)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _held(draws: Draws, regime: int) -> Floats:
    count, regimes = draws.coefficient_stay.shape
    return np.tile(np.eye(regimes)[regime], (count, 1))


def regime_cases(draws: Draws) -> dict[str, Case]:
    """Where variances define stress, the coefficients are in each regime as often as usual."""
    if draws.stress_chain == "coefficients":
        return {"calm": Case(_held(draws, -1)), "stress": Case(_held(draws, 0))}
    usual = _steady_state(draws.coefficient_stay)
    if draws.stress_chain == "variances":
        return {"calm": Case(usual, -1), "stress": Case(usual)}
    return {"constant": Case(usual)}


def explosive_share(draws: Draws) -> float:
    """Return the share of draws in which a held regime doubles a shock within the horizon.

    The prior centres on unit roots, so roots a shade above 1 are usual and do no harm.
    """
    roots = largest_roots(draws.reduced[..., 1:]).max(axis=1)
    return float(np.mean(roots > 2 ** (1 / HORIZON)))


def financial_responses(draws: Draws) -> dict[str, Floats]:
    """Return (draw, n, horizon) responses by case, with the regime held and its own shock.

    `_equal` cases have the stress regime's shock, and in `_switching` ones the regime may change.
    """
    financial, regimes = draws.financial, draws.coefficient_stay.shape[1]
    impact = draws.direction * draws.impact[..., financial : financial + 1]
    held = carry_forward(draws.reduced[..., 1:], impact, HORIZON)[:, :, :, 0]
    moves = transition_matrices(draws.coefficient_stay)
    found: dict[str, Floats] = {}
    for name, case in regime_cases(draws).items():
        weights = case.weights * draws.shock_scale[:, case.variance_regime, financial, None]
        found[name] = np.einsum("dr,drih->dih", weights, held)
        if regimes > 1:
            weighted = weights[..., None, None] * impact
            parts = carry_forward(draws.reduced[..., 1:], weighted, HORIZON, moves)
            found[f"{name}_switching"] = parts[:, :, :, 0].sum(axis=1)
    if draws.stress_chain:
        ratio = (found["stress"][:, financial, 0] / found["calm"][:, financial, 0])[:, None, None]
        for name, response in list(found.items()):
            regime, _, switching = name.partition("_")
            equal = "_".join(filter(None, [regime, "equal", switching]))
            found[equal] = response * ratio if regime == "calm" else response
    if regimes > (2 if draws.stress_chain == "coefficients" else 1):
        found |= {f"coefficients_{i + 1}": held[:, i] for i in range(regimes)}
    return found


def variance_shares(draws: Draws) -> dict[str, Floats]:
    """Return the financial shock's (draw, n, horizon) share of errors, with the regime held.

    Errors cover lags 0 to h. `_quiet` cases take the least volatile variance regime, not the most.
    """
    squares = np.cumsum(carry_forward(draws.reduced[..., 1:], draws.impact, HORIZON) ** 2, axis=-1)
    cases = regime_cases(draws)
    if draws.stress_chain == "coefficients" and draws.variance_stay.shape[1] > 1:
        cases |= {f"{name}_quiet": Case(case.weights, -1) for name, case in cases.items()}
    found = {}
    for name, case in cases.items():
        variances = draws.shock_scale[:, case.variance_regime, None, :, None] ** 2
        parts = np.einsum("dr,drijh->dijh", case.weights, squares) * variances
        found[name] = parts[:, :, draws.financial] / parts.sum(axis=2)
    return found
