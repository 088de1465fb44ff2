"""Measured buildings, and three approaches fitted to them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.buildings.attributes import Encoder, require_areas
from lpcore.buildings.clustering import Clustering
from lpcore.buildings.regression import ENSEMBLE, Regression
from lpcore.buildings.seasons import HOURS_IN_YEAR
from lpcore.buildings.typical import Typical
from lpcore.demand.learning.stack import group_folds
from lpcore.errors import InputError, Problem
from lpcore.words import Message

APPROACHES = {
    "typical": Message("Typical of its use"),
    "regression": Message("Regression, hour by hour"),
    "clustering": Message("Typical shape times peak"),
}
_TUNING_FOLDS = 3
_LEAST_SHARE_OF_MEAN = 0.02
"""The fit is to logarithms, so an hour of nothing counts as this share of the building's mean."""


@dataclass(frozen=True, eq=False)
class Stock:
    """Buildings' `attributes`, and their measured `kw`, (buildings, 192), laid out as in `seasons`.

    `sites` names each building's campus or estate, if known. `notes` says what was left out or assumed.
    """

    attributes: pd.DataFrame
    kw: np.ndarray
    sites: np.ndarray | None = None
    notes: tuple[Problem, ...] = ()

    def __len__(self) -> int:
        return len(self.kw)

    def take(self, keep: np.ndarray) -> "Stock":
        """The buildings where `keep` is true."""
        return Stock(self.attributes[keep], self.kw[keep], None if self.sites is None else self.sites[keep])

    @property
    def yearly_kwh(self) -> np.ndarray:
        return self.kw @ HOURS_IN_YEAR

    @property
    def kw_per_m2(self) -> np.ndarray:
        """What is fitted. It is never zero."""
        least = _LEAST_SHARE_OF_MEAN * self.kw.mean(axis=1, keepdims=True)
        return np.maximum(self.kw, least) / require_areas(self.attributes)[:, None]


@dataclass(frozen=True, eq=False)
class Approaches:
    """`hourly` is the thesis's first approach, and `clustering` times `peak` its second. All three work per m²."""

    encoder: Encoder
    hourly: Regression
    clustering: Clustering
    peak: Regression
    typical: Typical

    @classmethod
    def fit(cls, stock: Stock, seed: int = 0) -> "Approaches":
        """Impute, tune and fit, seeing nothing but `stock`."""
        encoder, load = Encoder.fit(stock.attributes), stock.kw_per_m2
        x, peak = encoder.features(stock.attributes), load.max(axis=1, keepdims=True)
        fold = group_folds(np.arange(len(x)), _TUNING_FOLDS, seed)
        return cls(
            encoder,
            Regression.fit(x, load, fold, seed),
            Clustering.fit(x, load / peak, fold, seed),
            Regression.fit(x, peak, fold, seed),
            Typical.fit(encoder.filled(stock.attributes), load, stock.sites),
        )

    def predict(self, table: pd.DataFrame, approach: str = "regression", learner: str = ENSEMBLE) -> np.ndarray:
        """Load in kW, (buildings, 192). `learner` names a base learner to use in place of the ensembles."""
        if approach not in APPROACHES:
            raise InputError(
                Message(
                    "unknown approach {approach}: choose from {approaches}",
                    approach=repr(approach),
                    approaches=", ".join(APPROACHES),
                )
            )
        x = self.encoder.features(table)
        if approach == "typical":
            per_m2 = self.typical.predict(self.encoder.filled(table))
        elif approach == "regression":
            per_m2 = self.hourly.predict(x, learner)
        else:
            per_m2 = self.clustering.shapes[self.clustering.classify(x, learner)] * self.peak.predict(x, learner)
        return per_m2 * require_areas(table)[:, None]
