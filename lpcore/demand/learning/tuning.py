"""Grid search by cross-validation on the training rows alone (Elechiguerra 2019, section 3.1.6)."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from lpcore.demand.learning.learners import Learner
from lpcore.demand.learning.predictors import Predictor
from lpcore.demand.learning.stack import Stack, out_of_fold

Error = Callable[[np.ndarray, np.ndarray], float]
"""Scores (measured, predicted). Lower is better."""


def grid(learner: Callable[..., Predictor], **options: Sequence[Any]) -> list[Learner]:
    """The learner with every combination of these options' values."""
    return [partial(learner, **dict(zip(options, values, strict=True))) for values in product(*options.values())]


def squared_error(measured: np.ndarray, predicted: np.ndarray) -> float:
    return float(np.mean((predicted - measured) ** 2))


def tune(
    candidates: Sequence[Learner],
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    fold: np.ndarray,
    seed: int,
    error: Error = squared_error,
) -> tuple[Learner, np.ndarray]:
    """The candidate with the least out-of-fold error, and its out-of-fold predictions."""
    trials = ((learner, out_of_fold(learner, x, y, weight, fold, seed)) for learner in candidates)
    return min(trials, key=lambda trial: error(y, trial[1]))


def fit_tuned_stack(
    bases: Mapping[str, Sequence[Learner]],
    metas: Sequence[Learner],
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    fold: np.ndarray,
    seed: int,
    error: Error,
) -> Stack:
    """Like `fit_stack`, but each base learner and then the meta-learner is the best of its candidates."""
    fitted, unseen = {}, []
    for name, candidates in bases.items():
        learner, predicted = tune(candidates, x, y, weight, fold, seed, error)
        fitted[name] = learner(x, y, weight, seed)
        unseen.append(predicted)
    side_by_side = np.hstack(unseen)
    meta, _ = tune(metas, side_by_side, y, weight, fold, seed, error)
    return Stack(fitted, meta(side_by_side, y, weight, seed))
