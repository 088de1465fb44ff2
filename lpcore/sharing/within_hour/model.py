"""The fitted variability model and its file (Moayedi, Algorithm 2).

Appliances switch independently, so variance is taken to grow in proportion to a building's mean power. The model
is therefore held for a building of 1 kW, and serves one of any size.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from lpcore.archive import nest, pack, refusing_damage, under, unpack
from lpcore.demand.learning.stack import Stack
from lpcore.resources import DATA_DIR
from lpcore.sharing.balance import expected_minimum
from lpcore.sharing.within_hour.features import NEIGHBOURS, NUMERIC, hourly_features
from lpcore.words import Message

METRICS = {
    "median": Message("Median absolute"),
    "mean": Message("Mean absolute"),
    "rms": Message("Root mean square"),
    "max": Message("Maximum"),
    "min": Message("Minimum"),
    "p95": Message("95th percentile absolute"),
}
"""The paper's six measures of an hour's variability about the wavelet base load, kW."""
FLUCTUATIONS = ("rise_kw", "fall_kw", "variance_1", "variance_15", "variance_30")
"""About the hour's mean: the highest and lowest minute's distance, and the variance (kW²) of n-minute means."""

SHIPPED_VARIABILITY = DATA_DIR / "variability.npz"
FEATURES = ("hour", "business_day", *NUMERIC, *NEIGHBOURS)
"""Month and week are left out: they hold one year's accidents, and mean another season south of the equator."""
OUTPUTS = (*METRICS, *FLUCTUATIONS)
_KIND, _VERSION = "variability model", 1


def size_factors(mean_kw: float, outputs: tuple[str, ...] = OUTPUTS) -> np.ndarray:
    """Each output for a building of this mean power, relative to one of 1 kW."""
    return np.array([mean_kw if name.startswith("variance") else np.sqrt(mean_kw) for name in outputs])


@dataclass(frozen=True, eq=False)
class VariabilityModel:
    """`stack` times `scale` gives `OUTPUTS` from a measured hour's `FEATURES`, held within their fitted `limits`.

    `curve`, (knots, fluctuations), is the mean of `FLUCTUATIONS` at the relative hourly loads in `knots`: what is
    left of the regression when an hour's load is all that is known.
    """

    stack: Stack
    scale: np.ndarray
    limits: np.ndarray
    knots: np.ndarray
    curve: np.ndarray
    credit: str = ""

    def regress(self, features: pd.DataFrame, mean_kw: float) -> pd.DataFrame:
        """`OUTPUTS` from `hourly_features`, for a building of this mean power."""
        x = features[list(FEATURES)].to_numpy().clip(*self.limits)
        outputs = self.stack.predict(x) * self.scale * size_factors(mean_kw)
        # The minimum is never above zero, and no other output is below it.
        sign = np.where(np.array(OUTPUTS) == "min", -1, 1)
        return pd.DataFrame(sign * np.maximum(sign * outputs, 0), features.index, list(OUTPUTS))

    def predict(self, kw: pd.Series, country: str, temp_air: np.ndarray | None = None) -> pd.DataFrame:
        """`OUTPUTS` for one building's measured hourly power, indexed by consecutive local hours. NaN stays NaN."""
        features = hourly_features(kw, country, temp_air)[kw.notna()]
        return self.regress(features, kw.mean()).reindex(kw.index)

    def expected_fluctuations(self, kw: np.ndarray, variance: np.ndarray, mean_kw: float) -> np.ndarray:
        """The mean `FLUCTUATIONS`, a row per hour, when the real load scatters about `kw` with `variance` (kW²).

        The curve is a sum of terms min(load, knot), whose means are known exactly.
        """
        slopes = np.diff(self.curve, axis=0, prepend=0) / np.diff(self.knots, prepend=0)[:, None]
        terms = expected_minimum(kw[:, None] / mean_kw, variance[:, None] / mean_kw**2, self.knots)
        slope_lost_at_knot = -np.diff(slopes, axis=0, append=0)
        return np.maximum(terms @ slope_lost_at_knot, 0) * size_factors(mean_kw, FLUCTUATIONS)

    def to_bytes(self) -> bytes:
        """The model file."""
        arrays = {"scale": self.scale, "limits": self.limits, "knots": self.knots, "curve": self.curve}
        return pack(_KIND, _VERSION, arrays | nest("stack", self.stack.to_arrays()), {"credit": self.credit})

    @classmethod
    def from_bytes(cls, content: bytes, file: str = "variability model") -> "VariabilityModel":
        """Open a model file. A damaged or newer one raises `InputError`."""
        arrays, about = unpack(content, _KIND, _VERSION, file)
        with refusing_damage(_KIND, file):
            stack = Stack.from_arrays(under("stack", arrays))
            model = cls(
                stack, arrays["scale"], arrays["limits"], arrays["knots"], arrays["curve"], str(about["credit"])
            )
            trial = model.regress(pd.DataFrame(1.0, [0], list(FEATURES)), 1).to_numpy()
            if not np.isfinite(trial.sum() + model.expected_fluctuations(np.ones(1), np.ones(1), 1).sum()):
                raise ValueError("the model does not give numbers")
            return model


@cache
def _shipped() -> VariabilityModel:
    return VariabilityModel.from_bytes(SHIPPED_VARIABILITY.read_bytes(), SHIPPED_VARIABILITY.name)


def variability_model(content: bytes | None = None) -> VariabilityModel:
    """The model in a file's bytes, or else the one that comes with lpcore."""
    return _shipped() if content is None else VariabilityModel.from_bytes(content)
