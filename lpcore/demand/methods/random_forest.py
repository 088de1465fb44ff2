"""Giannuzzo 2024: a Random Forest picks a load pattern for each month from the bill."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Self

import numpy as np

from lpcore.archive import Arrays, branches, nest, under
from lpcore.community.tariffs import built_in_tariffs
from lpcore.demand.cohort import MIN_POOLED_METERS, Cohort, training_layouts
from lpcore.demand.learning.predictors import Predictor, Trees, predictor_from_arrays
from lpcore.demand.learning.stack import group_folds
from lpcore.demand.methods.base import Method
from lpcore.demand.methods.patterns import find_patterns
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Batch, Layout, Query
from lpcore.words import Message

_TREES, _TUNING_TREES, _DEPTH = 40, 15, 10
_FEATURES_PER_SPLIT, _LEAF_SIZES = (2, 6), (16, 48)
_ANYWHERE = "any"


def bill_features(kwh: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Table 7 for any bands: shares and ratios, those again per hour of band (Eq. 8), then the energies.

    `kwh` is (bills, bands), and `hours` broadcasts to it.
    """
    total = kwh.sum(axis=1, keepdims=True)
    if kwh.shape[1] == 1:
        return total
    first, second = np.array(list(combinations(range(kwh.shape[1]), 2))).T

    def ratios(values: np.ndarray) -> np.ndarray:
        values = values + 1e-6
        return np.hstack([values / values.sum(axis=1, keepdims=True), values[:, second] / values[:, first]])

    return np.hstack([ratios(kwh), ratios(kwh) / ratios(np.broadcast_to(hours, kwh.shape)), kwh, total])


def feature_names(bands: Sequence[str]) -> list[str]:
    """The names of `bill_features`."""
    total = Message("Total")
    if len(bands) == 1:
        return [total]
    pairs = [*((band, total) for band in bands), *((b, a) for a, b in combinations(bands, 2))]
    ratios = [Message("{above}/{below}", above=above, below=below) for above, below in pairs]
    return [*ratios, *(Message("{ratio} per hour", ratio=ratio) for ratio in ratios), *bands, total]


def tuned_forest(x: np.ndarray, label: np.ndarray, meters: np.ndarray, seed: int) -> tuple[Trees, float]:
    """Choose features per split and leaf size by accuracy on a third of the meters, then fit on all.

    Returns the forest and that accuracy, from 0 to 1.
    """
    from sklearn.ensemble import RandomForestClassifier

    def forest(trees: int, features: int, leaf: int) -> RandomForestClassifier:
        return RandomForestClassifier(
            trees, max_features=features, min_samples_leaf=leaf, max_depth=_DEPTH, random_state=seed
        )

    held_out = group_folds(meters, 3, seed) == 0
    accuracy = {
        options: forest(_TUNING_TREES, *options).fit(x[~held_out], label[~held_out]).score(x[held_out], label[held_out])
        for options in product(sorted({min(n, x.shape[1]) for n in _FEATURES_PER_SPLIT}), _LEAF_SIZES)
    }
    best = max(accuracy, key=lambda options: accuracy[options])
    return Trees.from_sklearn(forest(_TREES, *best).fit(x, label).estimators_, 1 / _TREES), accuracy[best]


class RandomForest(Method):
    """One forest per fitted kind of bill. A bill of any other tariff is first restated in Red, Amber and Green.

    The patterns are weighted by the trees' votes, keep their Saturdays and Sundays, and are the country's own
    where it gave enough meters. `report_` holds what training found.
    """

    title = Message("Random Forest")
    summary = Message(
        "Real meters' days are grouped into patterns, and a random forest picks a pattern for each bill (after "
        "Giannuzzo et al.)."
    )

    patterns_: Arrays
    forests_: dict[str, Predictor]
    report_: Arrays

    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        found = find_patterns(cohorts, self.random_state)
        label = found.clustering.label
        country = np.concatenate([np.full(cohort.valid.sum(), cohort.site.country) for cohort in cohorts])
        self.patterns_ = {}
        for place in (_ANYWHERE, *np.unique(country)):
            members = [(label == k, (label == k) & (country == place)) for k in range(label.max() + 1)]
            rows = [own if len(set(found.meter[own])) >= MIN_POOLED_METERS else every for every, own in members]
            self.patterns_[str(place)] = np.array([found.shapes[r].mean(axis=0) for r in rows], dtype=np.float32)
        self.forests_ = {}
        self.report_ = {
            "davies_bouldin": found.clustering.davies_bouldin,
            "rare_day_share": np.array(found.rare_day_share),
            "pattern_shares": np.bincount(label[label >= 0]) / len(label),
        }
        for tariff, columns in training_layouts():
            queries = [cohort.query(tariff, columns, profiles) for cohort in cohorts]
            x = np.vstack([training_features(query) for query in queries])[label >= 0]
            name = queries[0].layouts[0].name
            forest, accuracy = tuned_forest(x, label[label >= 0], found.meter[label >= 0], self.random_state)
            self.forests_[name] = forest
            self.report_ |= {f"accuracy/{name}": np.array(accuracy), f"importance/{name}": forest.importance}
        return self

    def predict(self, query: Query) -> np.ndarray:
        shapes = query.blank_shapes()
        patterns = self.patterns_.get(query.site.country, self.patterns_[_ANYWHERE])
        red_amber_green = built_in_tariffs()["uk-rag"]
        restated = Layout(red_amber_green, red_amber_green.bands, query.timeline)
        for batch in query.batches():
            if not batch.layout.name:
                batch = _restate(batch, query.prior(batch), restated)
            x = bill_features(batch.kwh, batch.layout.hours[batch.month].sum(axis=1))
            shapes[batch.rows, batch.month] = self.forests_[batch.layout.name].predict(x) @ patterns
        return shapes

    def to_arrays(self) -> Arrays:
        arrays = nest("patterns", self.patterns_) | nest("report", self.report_)
        for name, forest in self.forests_.items():
            arrays |= nest(f"forests/{name}", forest.to_arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        method = cls()
        method.patterns_, method.report_ = under("patterns", arrays), under("report", arrays)
        method.forests_ = {name: predictor_from_arrays(own) for name, own in branches(under("forests", arrays)).items()}
        return method


def training_features(query: Query) -> np.ndarray:
    """`bill_features` of the billed months of a cohort's query."""
    return bill_features(query.kwh[query.billed], query.layouts[0].hours.sum(axis=2)[np.nonzero(query.billed)[1]])


def _restate(batch: Batch, prior: np.ndarray, layout: Layout) -> Batch:
    """The bills under another layout, supposing the standard profile within each band."""
    hours = batch.layout.hours[batch.month]
    band_factor = batch.kwh / np.maximum(prior @ hours.T, 1e-12)
    band_share_of_slot = hours / np.maximum(hours.sum(axis=0), 1)
    scaled = prior * (band_factor @ band_share_of_slot)
    return Batch(batch.month, layout, batch.rows, scaled @ layout.hours[batch.month].T)
