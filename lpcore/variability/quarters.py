"""One plausible run of quarter hours for a study's hourly load and production."""

import numpy as np
import pandas as pd

from lpcore.demand.load import Load
from lpcore.errors import require_range
from lpcore.sharing.within_hour.community import community_fluctuations
from lpcore.sharing.within_hour.model import variability_model
from lpcore.sharing.within_hour.trend import trend
from lpcore.words import Message

_LEAST_CONCENTRATION = 1.0
"""A beta distribution any less concentrated puts nearly all the energy on one side."""


def _halved(
    kwh: np.ndarray, expected: np.ndarray, share_variance: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """Split each value in two at random. `expected` has one more axis, of two, that gives the mean split."""
    total = expected.sum(axis=-1)
    first = np.divide(expected[..., 0], total, out=np.full(total.shape, 0.5), where=total > 0).clip(1e-6, 1 - 1e-6)
    # A beta distribution of mean m and concentration c has variance m (1 - m) / (c + 1).
    concentration = np.maximum(first * (1 - first) / np.maximum(share_variance, 1e-12) - 1, _LEAST_CONCENTRATION)
    share = generator.beta(first * concentration, (1 - first) * concentration)
    return kwh[..., None] * np.stack([share, 1 - share], axis=-1)


def quarter_hours(load: Load, production_kwh: np.ndarray, model: bytes | None = None, seed: int = 0) -> pd.DataFrame:
    """`time,load_kwh,production_kwh` every 15 minutes. Each hour's four values add up to that hour's.

    Load is drawn at random with the model's variance, by splitting each hour into halves and each half into
    quarters. Production follows its smooth trend. `model` is a variability model file of the user's own.
    """
    require_range(Message("the seed"), seed, 0, 2**63)
    fluctuations, kwh = community_fluctuations(load, variability_model(model)), load.total
    square = np.maximum(kwh, 1e-9) ** 2
    # Relative variances: between an hour's halves, and within each. A half's share of the whole has a quarter of it.
    between = fluctuations["variance_30"].to_numpy() / square
    within = np.maximum(fluctuations["variance_15"].to_numpy() / square - between, 0) / (1 + between)
    expected, generator = trend(kwh, 4).reshape(-1, 2, 2), np.random.default_rng(seed)
    halves = _halved(kwh, expected.sum(axis=2), between / 4, generator)
    return pd.DataFrame(
        {
            "time": pd.date_range(load.timeline.times[0], periods=4 * len(kwh), freq="15min"),
            "load_kwh": _halved(halves, expected, within[:, None] / 4, generator).ravel(),
            "production_kwh": (trend(production_kwh, 4) * production_kwh[:, None] / 4).ravel(),
        }
    )
