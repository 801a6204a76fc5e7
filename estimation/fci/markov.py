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
_SCOUTING_STEPS = 10
# As a share of the one-state variance. Without a floor, a state could fit a few weeks exactly.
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
        means, dynamics, log_variances, log_odds = np.split(vector, [_COUNT, -9, -6])
        logits = np.zeros((_COUNT, _COUNT))
        logits[_MOVES] = log_odds
        return cls(means, np.exp(log_variances), dynamics, softmax(logits, axis=1))


@dataclass(frozen=True, eq=False)
class Reading:
    log_likelihood: float
    errors: Floats  # (T, state)
    filtered: Floats
    smoothed: Floats
    moves: Floats


@dataclass(frozen=True, eq=False)
class Series:
    values: Floats  # from the first date that has all its lags
    lagged: Floats

    @classmethod
    def of(cls, index: Floats, lags: int) -> Self:
        return cls(index[lags:], lagged_regressors(index[:, None], lags)[:, 1:])

    def read(self, model: Switching) -> Reading:
        errors = (self.values - self.lagged @ model.dynamics)[:, None] - model.means
        log_density = -0.5 * (errors**2 / model.variances + np.log(2 * np.pi * model.variances))
        transitions = np.ascontiguousarray(model.transitions)
        filtered, smoothed = np.empty((2, *errors.shape))
        moves = np.empty((_COUNT, _COUNT))
        initial, scratch = steady_state(transitions), np.empty(len(errors))
        total = filter_states(log_density.T.copy(), transitions, initial, filtered, scratch)
        smooth_states(filtered, transitions, smoothed, moves)
        return Reading(total, errors, filtered, smoothed, moves)

    def information(self, weights: Floats) -> Floats:
        """Of the means and the dynamics, for (T, state) weights."""
        across = weights.T @ self.lagged
        own = (self.lagged.T * weights.sum(axis=1)) @ self.lagged
        return np.block([[np.diag(weights.sum(axis=0) + 1e-9), across], [across.T, own]])

    def score(self, model: Switching) -> tuple[float, Floats]:
        """The log likelihood and its gradient by `pack`, from Fisher's identity."""
        reading, transitions = self.read(model), model.transitions
        pulls = reading.smoothed * reading.errors / model.variances
        by_log_variance = 0.5 * (pulls * reading.errors - reading.smoothed).sum(axis=0)
        # The first date's probabilities depend on the transitions through the steady state.
        shares = steady_state(transitions)
        system = np.eye(_COUNT) - transitions + shares
        start = np.linalg.solve(system, reading.smoothed[0] / np.maximum(shares, 1e-300))
        counts = reading.moves + transitions * np.outer(shares, start)
        by_logit = counts - transitions * counts.sum(axis=1, keepdims=True)
        by_slope = pulls.sum(axis=1) @ self.lagged
        return reading.log_likelihood, np.r_[
            pulls.sum(0), by_slope, by_log_variance, by_logit[_MOVES]
        ]


def _em_step(series: Series, model: Switching, floor: float) -> Switching:
    """Ignores the steady state's small part in the likelihood, which the final search includes."""
    reading = series.read(model)
    weights = reading.smoothed / model.variances
    target = np.r_[series.values @ weights, (weights.sum(axis=1) * series.values) @ series.lagged]
    means, dynamics = np.split(np.linalg.lstsq(series.information(weights), target)[0], [_COUNT])
    errors = (series.values - series.lagged @ dynamics)[:, None] - means
    variances = (reading.smoothed * errors**2).sum(axis=0) / (reading.smoothed.sum(axis=0) + 1e-9)
    moves = reading.moves + 1e-3
    transitions = moves / moves.sum(axis=1, keepdims=True)
    return Switching(means, np.maximum(variances, floor), dynamics, transitions)


def _scout(series: Series, rng: Generator) -> tuple[Switching, float]:
    """A few EM steps from a random start around the one-state fit. And the lowest variance."""
    design = np.c_[np.ones(len(series.values)), series.lagged]
    line = np.linalg.lstsq(design, series.values)[0]
    variance = float(np.var(series.values - design @ line))
    stay = rng.uniform(0.8, 0.99, (_COUNT, 1))
    model = Switching(
        line[0] + 0.5 * np.sqrt(variance) * rng.standard_normal(_COUNT),
        variance * np.exp(np.array([-2.0, -0.5, 1.0]) + 0.7 * rng.standard_normal(_COUNT)),
        line[1:],
        np.where(_MOVES, (1 - stay) / (_COUNT - 1), stay),
    )
    for _ in range(_SCOUTING_STEPS):
        model = _em_step(series, model, _SMALLEST_VARIANCE * variance)
    return model, _SMALLEST_VARIANCE * variance


def _whitener(series: Series, model: Switching) -> Floats:
    """A basis in which the likelihood is roughly round. The lags are nearly collinear."""
    reading, size = series.read(model), len(model.pack())
    basis = np.diag(
        np.r_[np.zeros(size - 9), 1 + 0.5 * reading.smoothed.sum(0), 1 + reading.moves[_MOVES]]
    )
    basis[:-9, :-9] = series.information(reading.smoothed / model.variances)
    return np.asarray(np.linalg.inv(np.linalg.cholesky(basis + 1e-12 * np.diag(np.diag(basis)))).T)


def _polish(series: Series, model: Switching, floor: float) -> tuple[Switching, bool]:
    start, basis = model.pack(), _whitener(series, model)
    lowest = np.r_[np.full(_COUNT, np.log(floor)), np.full(6, np.log(_RAREST_MOVE))]
    highest = np.r_[start[-9:-6] + 10, np.full(6, -np.log(_RAREST_MOVE))]
    limits = (np.c_[lowest, highest] - start[-9:, None]) / np.diag(basis)[-9:, None]

    def loss(step: Floats) -> tuple[float, Floats]:
        value, gradient = series.score(Switching.unpack(start + basis @ step))
        return -value, -gradient @ basis

    bounds = [(None, None)] * (len(start) - 9) + limits.tolist()
    found = optimize.minimize(
        loss,
        np.zeros(len(start)),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"ftol": 1e-12},
    )
    return Switching.unpack(start + basis @ found.x), bool(found.success)


def _named(series: Series, model: Switching) -> Switching:
    """Calm is the steadiest state. Of the other two, stress is where the index is higher."""
    smoothed = series.read(model).smoothed
    level = series.values @ smoothed / (smoothed.sum(axis=0) + 1e-9)
    calm, *others = np.argsort(model.variances)
    order = [calm, *sorted(others, key=lambda state: level[state])]
    transitions = model.transitions[np.ix_(order, order)]
    return Switching(model.means[order], model.variances[order], model.dynamics, transitions)


def fit_switching(series: Series, starts: int, rng: Generator) -> tuple[Switching, bool]:
    """The best fit from several starts, and whether its search converged."""
    polished = [_polish(series, *_scout(series, rng)) for _ in range(starts)]
    model, converged = max(polished, key=lambda one: series.read(one[0]).log_likelihood)
    return _named(series, model), converged


def plausible_models(
    series: Series, model: Switching, count: int, rng: Generator
) -> list[Switching]:
    """Draws from the estimate's asymptotic normal distribution."""
    centre, basis = model.pack(), _whitener(series, model)

    def slope(step: Floats) -> Floats:
        return series.score(Switching.unpack(centre + step))[1] @ basis

    curvature = np.array([slope(-step) - slope(step) for step in 1e-3 * basis.T]) / 2e-3
    sizes, directions = np.linalg.eigh((curvature + curvature.T) / 2)
    # A move that never happens has a flat likelihood, and no normal distribution to draw from.
    spread = basis @ directions / np.sqrt(np.maximum(sizes, 0.1))
    return [
        Switching.unpack(centre + spread @ z) for z in rng.standard_normal((count, len(centre)))
    ]
