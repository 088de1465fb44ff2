"""Fit the variability model to minute data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from lpcore.demand.learning.learners import Learner, boosted, forest, neural
from lpcore.demand.learning.stack import fit_stack
from lpcore.errors import InputError
from lpcore.sharing.within_hour.features import hourly_features
from lpcore.sharing.within_hour.model import FEATURES, FLUCTUATIONS, OUTPUTS, VariabilityModel, size_factors
from lpcore.variability.minutes import MinuteLoad
from lpcore.words import Message

TUNING_FOLDS = 5
_HOURS_PER_BUILDING = 9000
_CURVE_QUANTILES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97)
_BASES: dict[str, Learner] = {
    "bagged": partial(forest, trees=24, depth=9, leaf=10),
    "boosted": partial(boosted, rounds=70, depth=5, leaf=20, features=0.33),
    "neural": partial(neural, layers=(64, 32), penalty=0.3, epochs=30),
}


@dataclass(frozen=True, eq=False)
class Sample:
    """One building's complete hours: their features, and what was measured inside them."""

    features: pd.DataFrame
    measured: pd.DataFrame
    mean_kw: float

    @classmethod
    def of(cls, load: MinuteLoad, country: str, temp_air: pd.Series | None = None) -> "Sample":
        """`temp_air` is the measured temperature in °C by zone-aware hour, where there is one."""
        hourly = load.hourly
        celsius = None if temp_air is None else temp_air.reindex(hourly.index).to_numpy(dtype=float)
        features = hourly_features(hourly["kw"], country, celsius)
        return cls(features, hourly, float(hourly["kw"].mean())).take(hourly["kw"].notna().to_numpy())

    def take(self, keep: np.ndarray) -> "Sample":
        """The hours where `keep` is true."""
        return replace(self, features=self.features[keep], measured=self.measured[keep])

    def split(self) -> tuple["Sample", "Sample"]:
        """Hours to fit on and later hours to test on: the last third, or the last year if that is less."""
        position = np.arange(len(self.measured))
        early = position < len(position) - min(len(position) // 3, 8760)
        return self.take(early), self.take(~early)


def pooled(samples: Sequence[Sample], seed: int) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    """Features, the outputs of a 1 kW building, and each hour's day. No building gives more than about a year."""
    generator, features, outputs = np.random.default_rng(seed), [], []
    for sample in samples:
        kept = sample.take(generator.permutation(len(sample.measured)) < _HOURS_PER_BUILDING)
        features.append(kept.features.tz_localize(None))
        outputs.append(kept.measured[list(OUTPUTS)].tz_localize(None) / size_factors(sample.mean_kw))
    x = pd.concat(features)
    if x.index.normalize().nunique() < TUNING_FOLDS or not (x["hourly"] > 0).any():
        raise InputError(Message("there are too few days with any use of electricity to fit on"))
    return x, pd.concat(outputs), x.index.normalize().asi8


def spread(y: np.ndarray) -> np.ndarray:
    """Each output's standard deviation, never zero. Dividing by it makes the outputs count alike."""
    return np.maximum(y.std(axis=0), 1e-9)


def limits(x: np.ndarray) -> np.ndarray:
    """Each feature's range. A few weeks' means hardly differ, and a network run beyond them would go wild."""
    return np.array([x.min(axis=0), x.max(axis=0)])


def fit_variability(samples: Sequence[Sample], seed: int = 0, credit: str = "") -> VariabilityModel:
    """Fit the model to one or more buildings."""
    x, outputs, day = pooled(samples, seed)
    y, running = outputs.to_numpy(), x["hourly"].to_numpy() > 0
    features = x[list(FEATURES)].to_numpy()
    stack = fit_stack(_BASES, features, y / spread(y), day, folds=3, seed=seed)
    load = x["hourly"].to_numpy()[running].round(6).clip(min=1e-6)
    bins = np.searchsorted(np.quantile(load, _CURVE_QUANTILES), load)
    knots, curve = pd.Series(load).groupby(bins).mean(), outputs[running].groupby(bins)[list(FLUCTUATIONS)].mean()
    return VariabilityModel(stack, spread(y), limits(features), knots.to_numpy(), curve.to_numpy(), credit)
