"""The steady rise or fall inside an hour, such as the sun's, which the hours on either side reveal."""

import numpy as np
from scipy.interpolate import PchipInterpolator


def trend(kwh: np.ndarray, steps: int) -> np.ndarray:
    """Power in each of an hour's equal `steps` relative to the hour's mean, shaped (hours, steps).

    The running total is interpolated monotonically, so every row has a mean of 1 and nothing is negative.
    """
    running = PchipInterpolator(np.arange(len(kwh) + 1), np.concatenate([[0], np.cumsum(kwh)]))
    pieces = np.diff(running(np.arange(len(kwh) * steps + 1) / steps)).clip(min=0).reshape(-1, steps)
    mean = pieces.mean(axis=1, keepdims=True)
    return np.divide(pieces, mean, out=np.ones_like(pieces), where=mean > 0)


def mismatch_variance(load_kwh: np.ndarray, production_kwh: np.ndarray, steps: int) -> np.ndarray:
    """The variance, kWh², that the trends of load and production add to their balance in each hour.

    It is sized by the smaller of the two, since a swing of the larger matters only where they cross.
    """
    drift = trend(load_kwh, steps) - trend(production_kwh, steps)
    return np.minimum(load_kwh, production_kwh) ** 2 * drift.var(axis=1)
