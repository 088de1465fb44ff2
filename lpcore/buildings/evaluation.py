"""Score the approaches on buildings that they never saw, and find which attributes matter at each hour."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.buildings.approaches import APPROACHES, Approaches, Stock
from lpcore.buildings.attributes import MIN_POOLED, Encoder, require_areas
from lpcore.buildings.clustering import CLASSIFIERS
from lpcore.buildings.regression import CANDIDATES, ENSEMBLE
from lpcore.buildings.seasons import HOURS_IN_YEAR, SHAPE
from lpcore.demand.learning.learners import forest
from lpcore.demand.learning.stack import group_folds
from lpcore.errors import Progress, no_progress
from lpcore.sharing.metrics import mape, smape
from lpcore.sharing.ranges import Z_P90
from lpcore.words import Message

FOLDS = 5
PARTS = {**APPROACHES, "peak": Message("Peak alone")}


def errors(measured: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    """The mean and standard deviation across buildings, the rows, of each one's MAPE and sMAPE in percent."""
    table = pd.DataFrame(
        [(mape(*pair), smape(*pair)) for pair in zip(measured, predicted, strict=True)], columns=["mape", "smape"]
    )
    return {**table.mean(), **table.std().add_suffix("_sd")}


@dataclass(frozen=True, eq=False)
class Trial:
    """Out-of-fold predictions: `kw` by (one of `PARTS`, learner), and by classifier whether it was `right`.

    What a part finally answers is under `ENSEMBLE`, also where it has only one learner.
    """

    stock: Stock
    kw: dict[tuple[str, str], np.ndarray]
    right: dict[str, np.ndarray]

    def scores(self, buildings: np.ndarray | slice = slice(None)) -> pd.DataFrame:
        """`part`, `learner`, the `errors`, and for clustering the `accuracy` in percent."""
        measured, rows = self.stock.kw[buildings], []
        for (part, learner), kw in self.kw.items():
            truth = measured.max(axis=1, keepdims=True) if part == "peak" else measured
            accuracy = 100 * self.right[learner][buildings].mean() if part == "clustering" else np.nan
            rows.append({"part": part, "learner": learner, **errors(truth, kw[buildings]), "accuracy": accuracy})
        return pd.DataFrame(rows)

    def log_errors(self, approach: str) -> np.ndarray:
        """The logarithm of each building's measured over predicted yearly energy."""
        return np.log(self.stock.yearly_kwh / (self.kw[approach, ENSEMBLE] @ HOURS_IN_YEAR))


def log_sd_of(log_errors: np.ndarray) -> float:
    """The standard deviation of a normal error whose P10 to P90 would hold eight of these in ten."""
    return float(np.quantile(np.abs(log_errors), 0.8) / Z_P90)


def cross_validate(
    stock: Stock, groups: np.ndarray | None = None, seed: int = 0, progress: Progress = no_progress
) -> Trial:
    """Leave out a fifth of the buildings, or one of their `groups`, at a time. The fit sees only the rest."""
    fold = group_folds(np.arange(len(stock)), FOLDS, seed) if groups is None else pd.factorize(groups)[0]
    rounds = fold.max() + 1
    kw, right = defaultdict(list), defaultdict(list)
    for number in np.unique(fold):
        progress(
            number / (rounds + 1),
            Message("Testing on buildings left out: round {number} of {rounds}", number=number + 1, rounds=rounds),
        )
        fitted, test = Approaches.fit(stock.take(fold != number), seed), stock.take(fold == number)
        x, area = fitted.encoder.features(test.attributes), require_areas(test.attributes)[:, None]
        cluster = fitted.clustering.nearest(test.kw / test.kw.max(axis=1, keepdims=True))
        kw["typical", ENSEMBLE].append(fitted.predict(test.attributes, "typical"))
        for learner in (*CANDIDATES, ENSEMBLE):
            kw["regression", learner].append(fitted.predict(test.attributes, "regression", learner))
        for learner in (*CLASSIFIERS, ENSEMBLE):
            kw["clustering", learner].append(fitted.predict(test.attributes, "clustering", learner))
            right[learner].append(fitted.clustering.classify(x, learner) == cluster)
        for learner in (*CANDIDATES, ENSEMBLE):
            kw["peak", learner].append(fitted.peak.predict(x, learner) * area)
    # From fold after fold back to the stock's order.
    order = np.argsort(np.argsort(fold, kind="stable"))
    return Trial(
        stock,
        {key: np.concatenate(folds)[order] for key, folds in kw.items()},
        {key: np.concatenate(folds)[order] for key, folds in right.items()},
    )


def importance_by_hour(stock: Stock, encoder: Encoder, seed: int = 0) -> pd.DataFrame:
    """Each attribute's share of what a forest learns of the load per m², for each hour of a workday (section 5.4)."""
    blocks = encoder.blocks(stock.attributes)
    x, names = np.hstack(list(blocks.values())), np.repeat(list(blocks), [b.shape[1] for b in blocks.values()])
    workday = np.log(stock.kw_per_m2.reshape(-1, *SHAPE)[:, :, 0].mean(axis=1))
    shares = [forest(x, hour[:, None], np.ones(len(x)), seed, leaf=MIN_POOLED).importance for hour in workday.T]
    return pd.DataFrame(np.transpose(shares)).groupby(names, sort=False).sum().T
