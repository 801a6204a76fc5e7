"""The three-state Markov-switching model of an index, by maximum likelihood.

Fₜ = μ(Sₜ) + Σ φₗ Fₜ₋ₗ + N(0, ς(Sₜ)), with the chain starting from its steady state.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy import optimize
from scipy.special import softmax

from estimation.analysis.decomposition import lagged_regressors
from estimation.arrays import Floats
from estimation.kernels.hidden_states import filter_states, smooth_states, steady_state

STATES = ("calm", "volatile", "stress")
_COUNT = len(STATES)
_MOVES = ~np.eye(_COUNT, dtype=bool)
# `Switching.pack` ends with the log variances and then the log odds of the moves.
_ODDS = _COUNT * (_COUNT - 1)
_TAIL = _COUNT + _ODDS
_SCOUTING_STEPS = 10
# This floor is a share of the one-state variance. It stops a state fitting a few weeks exactly.
_SMALLEST_VARIANCE = 1e-4
_RAREST_MOVE = 1e-7


@dataclass(frozen=True, eq=False)
class Switching:
    means: Floats
    variances: Floats
    dynamics: Floats
    transitions: Floats  # from the row's state to the column's

    def pack(self) -> Floats:
        odds = self.transitions / np.diag(self.transitions)[:, None]
        return np.concatenate(
            [self.means, self.dynamics, np.log(self.variances), np.log(odds[_MOVES])]
        )

    @classmethod
    def unpack(cls, vector: Floats) -> Self:
        means, dynamics, log_variances, log_odds = np.split(vector, [_COUNT, -_TAIL, -_ODDS])
        logits = np.zeros((_COUNT, _COUNT))
        logits[_MOVES] = log_odds
        return cls(means, np.exp(log_variances), dynamics, softmax(logits, axis=1))


@dataclass(frozen=True, eq=False)
class StateInference:
    log_likelihood: float
    errors: Floats  # (T, state)
    filtered: Floats
    smoothed: Floats
    moves: Floats


@dataclass(frozen=True, eq=False)
class LaggedIndex:
    values: Floats  # from the first date that has all its lags
    lagged: Floats

    @classmethod
    def of(cls, index: Floats, lags: int) -> Self:
        return cls(index[lags:], lagged_regressors(index[:, None], lags)[:, 1:])

    def infer(self, model: Switching) -> StateInference:
        errors = (self.values - self.lagged @ model.dynamics)[:, None] - model.means
        log_density = -0.5 * (errors**2 / model.variances + np.log(2 * np.pi * model.variances))
        transitions = np.ascontiguousarray(model.transitions)
        filtered, smoothed = np.empty((2, *errors.shape))
        moves = np.empty((_COUNT, _COUNT))
        initial, scratch = steady_state(transitions), np.empty(len(errors))
        total = filter_states(log_density.T.copy(), transitions, initial, filtered, scratch)
        smooth_states(filtered, transitions, smoothed, moves)
        return StateInference(total, errors, filtered, smoothed, moves)

    def information(self, weights: Floats) -> Floats:
        """Return the information matrix of the means and dynamics, for (T, state) weights."""
        across = weights.T @ self.lagged
        own = (self.lagged.T * weights.sum(axis=1)) @ self.lagged
        return np.block([[np.diag(weights.sum(axis=0) + 1e-9), across], [across.T, own]])

    def score(self, model: Switching) -> tuple[float, Floats]:
        """Return the log likelihood and its gradient by the packed vector (Fisher's identity)."""
        inferred, transitions = self.infer(model), model.transitions
        pulls = inferred.smoothed * inferred.errors / model.variances
        by_log_variance = 0.5 * (pulls * inferred.errors - inferred.smoothed).sum(axis=0)
        # The first date's probabilities depend on the transitions through the steady state.
        shares = steady_state(transitions)
        system = np.eye(_COUNT) - transitions + shares
        start = np.linalg.solve(system, inferred.smoothed[0] / np.maximum(shares, 1e-300))
        counts = inferred.moves + transitions * np.outer(shares, start)
        by_logit = counts - transitions * counts.sum(axis=1, keepdims=True)
        by_slope = pulls.sum(axis=1) @ self.lagged
        return inferred.log_likelihood, np.r_[
            pulls.sum(0), by_slope, by_log_variance, by_logit[_MOVES]
        ]


def _em_step(sample: LaggedIndex, model: Switching, floor: float) -> Switching:
    """Take an EM step. It ignores the first date's steady state, which `_polish` includes."""
    inferred = sample.infer(model)
    weights = inferred.smoothed / model.variances
    target = np.r_[sample.values @ weights, (weights.sum(axis=1) * sample.values) @ sample.lagged]
    means, dynamics = np.split(np.linalg.lstsq(sample.information(weights), target)[0], [_COUNT])
    errors = (sample.values - sample.lagged @ dynamics)[:, None] - means
    variances = (inferred.smoothed * errors**2).sum(axis=0) / (inferred.smoothed.sum(axis=0) + 1e-9)
    moves = inferred.moves + 1e-3
    transitions = moves / moves.sum(axis=1, keepdims=True)
    return Switching(means, np.maximum(variances, floor), dynamics, transitions)


def _scout(sample: LaggedIndex, rng: Generator) -> tuple[Switching, float]:
    """Take a few EM steps from a random start. Return the model and the variances' floor."""
    design = np.c_[np.ones(len(sample.values)), sample.lagged]
    line = np.linalg.lstsq(design, sample.values)[0]
    variance = float(np.var(sample.values - design @ line))
    stay = rng.uniform(0.8, 0.99, (_COUNT, 1))
    model = Switching(
        line[0] + 0.5 * np.sqrt(variance) * rng.standard_normal(_COUNT),
        variance * np.exp(np.array([-2.0, -0.5, 1.0]) + 0.7 * rng.standard_normal(_COUNT)),
        line[1:],
        np.where(_MOVES, (1 - stay) / (_COUNT - 1), stay),
    )
    for _ in range(_SCOUTING_STEPS):
        model = _em_step(sample, model, _SMALLEST_VARIANCE * variance)
    return model, _SMALLEST_VARIANCE * variance


def _whitener(sample: LaggedIndex, model: Switching) -> Floats:
    """Return a basis in which the likelihood is roughly round, despite nearly collinear lags."""
    inferred, size = sample.infer(model), len(model.pack())
    basis = np.diag(
        np.r_[
            np.zeros(size - _TAIL), 1 + 0.5 * inferred.smoothed.sum(0), 1 + inferred.moves[_MOVES]
        ]
    )
    basis[:-_TAIL, :-_TAIL] = sample.information(inferred.smoothed / model.variances)
    return np.asarray(np.linalg.inv(np.linalg.cholesky(basis + 1e-12 * np.diag(np.diag(basis)))).T)


def _polish(sample: LaggedIndex, model: Switching, floor: float) -> tuple[Switching, bool]:
    start, basis = model.pack(), _whitener(sample, model)
    lowest = np.r_[np.full(_COUNT, np.log(floor)), np.full(_ODDS, np.log(_RAREST_MOVE))]
    highest = np.r_[start[-_TAIL:-_ODDS] + 10, np.full(_ODDS, -np.log(_RAREST_MOVE))]
    limits = (np.c_[lowest, highest] - start[-_TAIL:, None]) / np.diag(basis)[-_TAIL:, None]

    def loss(step: Floats) -> tuple[float, Floats]:
        value, gradient = sample.score(Switching.unpack(start + basis @ step))
        return -value, -gradient @ basis

    bounds = [(None, None)] * (len(start) - _TAIL) + limits.tolist()
    found = optimize.minimize(
        loss,
        np.zeros(len(start)),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"ftol": 1e-12},
    )
    return Switching.unpack(start + basis @ found.x), bool(found.success)


def _named(sample: LaggedIndex, model: Switching) -> Switching:
    """Order the states. Calm is the steadiest, and of the others stress has the higher index."""
    smoothed = sample.infer(model).smoothed
    level = sample.values @ smoothed / (smoothed.sum(axis=0) + 1e-9)
    calm, *others = np.argsort(model.variances)
    order = [calm, *sorted(others, key=lambda state: level[state])]
    transitions = model.transitions[np.ix_(order, order)]
    return Switching(model.means[order], model.variances[order], model.dynamics, transitions)


def fit_switching(sample: LaggedIndex, starts: int, rng: Generator) -> tuple[Switching, bool]:
    """Return the best fit from several starts, and whether its search converged."""
    polished = [_polish(sample, *_scout(sample, rng)) for _ in range(starts)]
    model, converged = max(polished, key=lambda one: sample.infer(one[0]).log_likelihood)
    return _named(sample, model), converged


def plausible_models(
    sample: LaggedIndex, model: Switching, count: int, rng: Generator
) -> list[Switching]:
    """Draw models from the estimate's asymptotic normal distribution."""
    centre, basis = model.pack(), _whitener(sample, model)

    def slope(step: Floats) -> Floats:
        return sample.score(Switching.unpack(centre + step))[1] @ basis

    curvature = np.array([slope(-step) - slope(step) for step in 1e-3 * basis.T]) / 2e-3
    sizes, directions = np.linalg.eigh((curvature + curvature.T) / 2)
    # A move that never happens has a flat likelihood, and no normal distribution to draw from.
    spread = basis @ directions / np.sqrt(np.maximum(sizes, 0.1))
    return [
        Switching.unpack(centre + spread @ noise)
        for noise in rng.standard_normal((count, len(centre)))
    ]
