"""Responses to a financial shock, and its share of forecast errors, by regime."""

from dataclasses import dataclass

import numpy as np

from estimation.analysis.decomposition import largest_roots
from estimation.arrays import Floats
from estimation.ms_sbvar.outputs.draws import Draws, transition_matrices
from estimation.ms_sbvar.spec import HORIZON

_LARGEST = 1e100  # an empty regime's draws can be explosive, and must not overflow


@dataclass(frozen=True, eq=False)
class Case:
    weights: Floats  # (draw, coefficient regime) when the shock strikes
    variance_regime: int = 0


def _steady_state(stay: Floats) -> Floats:
    """Flows between neighbours balance, and an inner regime has two."""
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


def _carry_forward(draws: Draws, impact: Floats, moves: Floats | None = None) -> Floats:
    """(draw, regime, n, shock, horizon) from impacts shaped (draw, regime, n, shock).

    With `moves`, each regime's part is its probability times the response within it. The chain is
    exogenous, so their sum is the expected response exactly.
    """
    n, lag_coefficients = impact.shape[2], draws.reduced[..., 1:]
    state = np.zeros((*impact.shape[:2], lag_coefficients.shape[-1], impact.shape[3]))
    state[:, :, :n] = impact
    found = [impact]
    for _ in range(HORIZON):
        if moves is not None:
            state = (moves.mT @ state.reshape(*state.shape[:2], -1)).reshape(state.shape)
        found.append((lag_coefficients @ state).clip(-_LARGEST, _LARGEST))
        state = np.concatenate([found[-1], state[:, :, :-n]], axis=2)
    return np.stack(found, axis=-1)


def explosive_share(draws: Draws) -> float:
    """Of draws in which some regime, if held, would more than double a shock within the horizon.

    The prior centres on unit roots, so roots a shade above 1 are usual and do no harm.
    """
    roots = largest_roots(draws.reduced[..., 1:]).max(axis=1)
    return float(np.mean(roots > 2 ** (1 / HORIZON)))


def financial_responses(draws: Draws) -> dict[str, Floats]:
    """(draw, n, horizon) for each case, with the regime held and each regime's own shock.

    `_equal` cases have the stress regime's shock, and in `_switching` ones the regime may change.
    """
    financial, regimes = draws.financial, draws.coefficient_stay.shape[1]
    impact = draws.direction * draws.impact[..., financial : financial + 1]
    held = _carry_forward(draws, impact)[:, :, :, 0]
    moves = transition_matrices(draws.coefficient_stay)
    found: dict[str, Floats] = {}
    for name, case in regime_cases(draws).items():
        weights = case.weights * draws.shock_scale[:, case.variance_regime, financial, None]
        found[name] = np.einsum("dr,drih->dih", weights, held)
        if regimes > 1:
            parts = _carry_forward(draws, weights[..., None, None] * impact, moves)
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
    """(draw, n, horizon) the financial shock's share, over lags 0 to h with the regime held.

    `_quiet` cases are in the least volatile variance regime, and not the most.
    """
    squares = np.cumsum(_carry_forward(draws, draws.impact) ** 2, axis=-1)
    cases = regime_cases(draws)
    if draws.stress_chain == "coefficients" and draws.variance_stay.shape[1] > 1:
        cases |= {f"{name}_quiet": Case(case.weights, -1) for name, case in cases.items()}
    found = {}
    for name, case in cases.items():
        variances = draws.shock_scale[:, case.variance_regime, None, :, None] ** 2
        parts = np.einsum("dr,drijh->dijh", case.weights, squares) * variances
        found[name] = parts[:, :, draws.financial] / parts.sum(axis=2)
    return found
