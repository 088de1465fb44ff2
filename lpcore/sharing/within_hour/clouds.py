"""How passing clouds make a plant's output vary inside the hour.

After Skartveit and Olseth 1992, Solar Energy 49(6), with the coefficients that Daysim's `skartveit.c` gives for it. The
model is for irradiance over that of a clear sky. Here it takes the plant's output over its own clear-sky output.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import gamma

from lpcore.sharing.within_hour.trend import trend

_CLEAR_WITHIN_DAYS = 10
"""A clear sky is taken to give the most that the same hour gave within this many days."""
_FIVE_MINUTE_CORRELATION = 0.896 + 0.084 * np.exp(-0.11 * 5)


def _clear_sky_index(kwh: np.ndarray) -> np.ndarray:
    """From 0 to 1, and 1 at night."""
    days = np.pad(kwh, (0, -len(kwh) % 24)).reshape(-1, 24)
    clear = maximum_filter1d(days, 2 * _CLEAR_WITHIN_DAYS + 1, axis=0).ravel()[: len(kwh)]
    return np.divide(kwh, clear, out=np.ones(len(kwh)), where=clear > 0).clip(0, 1)


def _variance_among(steps: int) -> float:
    """The mean variance among an hour's equal steps, of a first-order autoregression with a variance of 1."""
    five_minutes = np.arange(12)
    correlation = _FIVE_MINUTE_CORRELATION ** np.abs(five_minutes[:, None] - five_minutes)
    return correlation[: 12 // steps, : 12 // steps].mean() - correlation.mean()


def cloud_variance(production_kwh: np.ndarray, steps: int) -> np.ndarray:
    """By hour: the variance of output among 2 or 4 equal `steps` beyond its `trend`, over the square of its mean."""
    index = _clear_sky_index(production_kwh)
    changes = np.diff(np.pad(index, 1, mode="edge"))
    unsteadiness = np.hypot(changes[:-1], changes[1:]) / np.sqrt(2)
    # The standard deviation of the index over five-minute steps has this mean, and a Weibull distribution.
    mean_sd = 0.87 * index**2 * (1 - index) + 0.39 * np.sqrt(index) * unsteadiness
    shape = 0.88 + 42 * mean_sd**2
    variance = mean_sd**2 * gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2
    relative = variance * _variance_among(steps) / _variance_among(12) / np.maximum(index, 0.05) ** 2
    return np.maximum(relative - trend(index, steps).var(axis=1), 0)
