"""Stacked generalisation (Elechiguerra 2019): a meta-learner combines base learners' out-of-fold predictions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lpcore.archive import Arrays, nest, under
from lpcore.demand.learning.learners import Learner
from lpcore.demand.learning.predictors import Network, Predictor, predictor_from_arrays


def group_folds(groups: np.ndarray, folds: int, seed: int) -> np.ndarray:
    """Each row's fold. All rows of a group, such as a meter, share one."""
    names, group = np.unique(groups, return_inverse=True)
    return (np.random.default_rng(seed).permutation(len(names)) % folds)[group]


def out_of_fold(
    learner: Learner, x: np.ndarray, y: np.ndarray, weight: np.ndarray, fold: np.ndarray, seed: int
) -> np.ndarray:
    """Predict each fold from a fit on the others."""
    predicted = np.empty(y.shape)
    for held_out in (fold == number for number in np.unique(fold)):
        predicted[held_out] = learner(x[~held_out], y[~held_out], weight[~held_out], seed).predict(x[held_out])
    return predicted


def blend(x: np.ndarray, y: np.ndarray, weight: np.ndarray, seed: int) -> Network:
    """A meta-learner: one non-negative weight per base learner, by least squares.

    `x` holds the learners' outputs side by side. Weights that sum to less than 1 shrink the answer towards zero.
    """
    from scipy.optimize import nnls

    outputs, root = y.shape[1], np.sqrt(weight)[:, None]
    # A row for each example and output, and a column for each learner. Square roots make the least squares weighted.
    by_learner = (x * root).reshape(len(x), -1, outputs).transpose(0, 2, 1).reshape(y.size, -1)
    shares = nnls(by_learner, (y * root).ravel())[0]
    # As a linear layer: each output is the same mix of the learners' matching outputs.
    return Network((np.kron(shares[:, None], np.eye(outputs)).astype(np.float32),), (np.zeros(outputs, np.float32),))


@dataclass(frozen=True, eq=False)
class Stack:
    """Fitted base learners by name, and the meta-learner on their outputs side by side."""

    bases: dict[str, Predictor]
    meta: Predictor

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.meta.predict(np.hstack([base.predict(x) for base in self.bases.values()]))

    def to_arrays(self) -> Arrays:
        arrays = {"names": np.array(list(self.bases)), **nest("meta", self.meta.to_arrays())}
        for name, base in self.bases.items():
            arrays |= nest(f"base/{name}", base.to_arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Stack":
        bases: dict[str, Predictor] = {
            str(name): predictor_from_arrays(under(f"base/{name}", arrays)) for name in arrays["names"]
        }
        return cls(bases, predictor_from_arrays(under("meta", arrays)))


def fit_stack(
    learners: Mapping[str, Learner],
    x: np.ndarray,
    y: np.ndarray,
    groups: np.ndarray,
    weight: np.ndarray | None = None,
    folds: int = 4,
    seed: int = 0,
) -> Stack:
    """Fit a stack. Its `blend` sees only predictions for groups that the base learner was not fitted on."""
    weight = np.ones(len(x)) if weight is None else weight
    fold = group_folds(groups, folds, seed)
    unseen = np.hstack([out_of_fold(learner, x, y, weight, fold, seed) for learner in learners.values()])
    bases = {name: learner(x, y, weight, seed) for name, learner in learners.items()}
    return Stack(bases, blend(unseen, y, weight, seed))


def second_moment(rows: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The weighted mean of each row's outer product with itself."""
    return (rows.T * weight) @ rows / weight.sum()


def main_axes(covariance: np.ndarray, count: int) -> np.ndarray:
    """The leading eigenvectors as columns, each signed so that its largest entry is positive."""
    axes = np.linalg.eigh(covariance)[1][:, ::-1][:, :count]
    return (axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(count)])).astype(np.float32)
