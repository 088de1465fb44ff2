"""Stacked regression of each hour's load (Elechiguerra, section 4.3.1). With one hour, it is the peak regression."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lpcore.archive import Arrays, nest, under
from lpcore.buildings.attributes import MIN_POOLED
from lpcore.demand.learning.learners import Learner, boosted, forest, linear, neural, support_vector
from lpcore.demand.learning.predictors import Predictor
from lpcore.demand.learning.stack import Stack, blend
from lpcore.demand.learning.tuning import fit_tuned_stack, grid
from lpcore.sharing.metrics import smape

ENSEMBLE = "Ensemble"
CANDIDATES = {
    "Linear": grid(linear, penalty=[0.03, 0.3]),
    "SVM": grid(support_vector, components=[96], gamma=[0.05, 0.25], c=[0.3, 2.0]),
    "Random forest": grid(forest, trees=[40], depth=[None], leaf=[MIN_POOLED], features=[0.33, 0.7]),
    "Boosted trees": grid(boosted, rounds=[50], rate=[0.08], leaf=[MIN_POOLED], depth=[2, 4]),
    "Neural network": grid(neural, layers=[(16,)], solver=["lbfgs"], epochs=[50], penalty=[5.0, 30.0]),
}
_METAS = [blend, *grid(forest, trees=[20], depth=[3, 6], leaf=[30], features=[0.4])]
_MOST_COMPONENTS = 10
_META_HOURS_PER_BUILDING = 8


def _by_hour(components: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """From the learners' components side by side to (buildings, hours, learners)."""
    return (components.reshape(len(components), -1, len(basis)) @ basis).transpose(0, 2, 1)


@dataclass(frozen=True, eq=False)
class _HourByHour:
    """A meta-learner that predicts each hour from the base learners' values for that same hour."""

    inner: Predictor
    basis: np.ndarray

    def predict(self, x: np.ndarray) -> np.ndarray:
        hours = _by_hour(x, self.basis)
        return self.inner.predict(hours.reshape(-1, hours.shape[2])).reshape(len(x), -1) @ self.basis.T

    def to_arrays(self) -> Arrays:
        return self.inner.to_arrays()


def _hour_by_hour(
    x: np.ndarray, y: np.ndarray, weight: np.ndarray, seed: int, learner: Learner, basis: np.ndarray
) -> _HourByHour:
    each = min(_META_HOURS_PER_BUILDING, basis.shape[1])
    building = np.arange(len(x)).repeat(each)
    hour = np.random.default_rng(seed).integers(basis.shape[1], size=len(building))
    rows, target = _by_hour(x, basis)[building, hour], (y @ basis)[building, hour, None]
    return _HourByHour(learner(rows, target, weight[building], seed), basis)


def _robust_weights(x: np.ndarray, y: np.ndarray, seed: int) -> np.ndarray:
    """Huber's weights about a linear fit: a nearly empty building or a server hall must not drag its kind along."""
    weight = np.ones(len(x))
    for _ in range(3):
        distance = np.linalg.norm(y - linear(x, y, weight, seed).predict(x), axis=1) + 1e-9
        weight = np.minimum(np.quantile(distance, 0.25) / distance, 1)
    return weight / weight.mean()


@dataclass(frozen=True, eq=False)
class Regression:
    """The logarithm of the hourly values is `mean + components @ basis`, and `stack` predicts the components.

    Neighbouring hours are so alike that a few principal components carry them all, which keeps the fit quick.
    """

    stack: Stack
    mean: np.ndarray
    basis: np.ndarray

    @classmethod
    def fit(cls, x: np.ndarray, values: np.ndarray, fold: np.ndarray, seed: int) -> "Regression":
        """Fit to positive `values`, (buildings, hours), tuning for the least sMAPE across the folds."""
        logs = np.log(values)
        mean = logs.mean(axis=0)
        basis = np.linalg.svd(logs - mean, full_matrices=False).Vh[: min(_MOST_COMPONENTS, len(x) // MIN_POOLED)]
        metas = [partial(_hour_by_hour, learner=learner, basis=basis) for learner in _METAS]

        def error(_: np.ndarray, predicted: np.ndarray) -> float:
            return smape(values, np.exp(mean + predicted @ basis))

        y = (logs - mean) @ basis.T
        stack = fit_tuned_stack(CANDIDATES, metas, x, y, _robust_weights(x, y, seed), fold, seed, error)
        return cls(stack, mean, basis)

    def predict(self, x: np.ndarray, learner: str = ENSEMBLE) -> np.ndarray:
        """The values, (buildings, hours), from the ensemble or from one of `CANDIDATES`."""
        predictor = self.stack if learner == ENSEMBLE else self.stack.bases[learner]
        return np.exp(self.mean + predictor.predict(x) @ self.basis)

    def to_arrays(self) -> Arrays:
        return {"mean": self.mean, "basis": self.basis, **nest("stack", self.stack.to_arrays())}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Regression":
        stack, basis = Stack.from_arrays(under("stack", arrays)), arrays["basis"]
        return cls(replace(stack, meta=_HourByHour(stack.meta, basis)), arrays["mean"], basis)
