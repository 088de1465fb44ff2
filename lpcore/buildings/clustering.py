"""Cluster the shapes, and classify a building into one (Elechiguerra, section 4.3.2)."""

from dataclasses import dataclass

import numpy as np

from lpcore.archive import Arrays, nest, under
from lpcore.buildings.attributes import MIN_POOLED
from lpcore.buildings.regression import CANDIDATES, ENSEMBLE
from lpcore.demand.learning.learners import forest, stopping_early
from lpcore.demand.learning.stack import Stack
from lpcore.demand.learning.tuning import fit_tuned_stack, grid

CLASSIFIERS = ("SVM", "Random forest", "Boosted trees")
_MOST_CLUSTERS = 5
_METAS = grid(forest, trees=[30], depth=[2, 4], leaf=[MIN_POOLED])


def _cluster(shapes: np.ndarray, seed: int) -> np.ndarray:
    """k-means labels, with as many clusters as leave five buildings in each."""
    from sklearn.cluster import KMeans

    for clusters in range(min(_MOST_CLUSTERS, len(shapes) // MIN_POOLED), 1, -1):
        with stopping_early():
            labels = KMeans(clusters, n_init=4, random_state=seed).fit_predict(shapes)
        if np.bincount(labels, minlength=clusters).min() >= MIN_POOLED:
            return labels
    return np.zeros(len(shapes), dtype=int)


def _misclassified(truth: np.ndarray, predicted: np.ndarray) -> float:
    return float(np.mean(truth.argmax(axis=1) != predicted.argmax(axis=1)))


@dataclass(frozen=True, eq=False)
class Clustering:
    """`shapes`, (clusters, hours), are mean loads relative to the building's peak. `stack` scores each cluster.

    The classifiers are least-squares fits to one indicator per cluster. For a tree, that is the Gini criterion.
    """

    shapes: np.ndarray
    stack: Stack

    @classmethod
    def fit(cls, x: np.ndarray, shapes: np.ndarray, fold: np.ndarray, seed: int) -> "Clustering":
        labels = _cluster(shapes, seed)
        member = np.eye(labels.max() + 1)[labels]
        bases = {name: CANDIDATES[name] for name in CLASSIFIERS}
        stack = fit_tuned_stack(bases, _METAS, x, member, np.ones(len(x)), fold, seed, _misclassified)
        return cls(member.T @ shapes / member.sum(axis=0)[:, None], stack)

    def nearest(self, shapes: np.ndarray) -> np.ndarray:
        """The cluster that each measured shape belongs to."""
        return np.linalg.norm(shapes[:, None] - self.shapes, axis=2).argmin(axis=1)

    def classify(self, x: np.ndarray, learner: str = ENSEMBLE) -> np.ndarray:
        """Each building's cluster, by the ensemble or by one of `CLASSIFIERS`."""
        return (self.stack if learner == ENSEMBLE else self.stack.bases[learner]).predict(x).argmax(axis=1)

    def to_arrays(self) -> Arrays:
        return {"shapes": self.shapes, **nest("stack", self.stack.to_arrays())}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Clustering":
        return cls(arrays["shapes"], Stack.from_arrays(under("stack", arrays)))
