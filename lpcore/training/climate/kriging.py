"""Universal kriging between towns: a linear trend in the terrain, and a smooth field for what it leaves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpcore.training.climate.grids import KM_PER_DEGREE
from lpcore.training.climate.terrain import RELIEF

HIDDEN_KM = 25.0
"""A town is scored with every town this near hidden."""
# Standard deviations in log clearness. Only their ratios count, so they serve for temperature too.
_REGIONAL, _LOCAL, _TREND, _NOISE, _NOISE_PER_KM_OF_RELIEF = 0.025, 0.012, 0.04, 0.005, 0.08
_REGIONAL_KM, _LOCAL_KM = 500.0, 100.0


def km_between(places: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Straight-line distances from each place to each of the others. Both are rows of latitude and longitude."""

    def on_sphere(degrees: np.ndarray) -> np.ndarray:
        north, east = np.radians(degrees).T
        return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    chord_squared = (2 - 2 * on_sphere(places) @ on_sphere(others).T).clip(0).astype(np.float32)
    return np.sqrt(chord_squared) * np.float32(np.degrees(KM_PER_DEGREE))


def covariance(km: np.ndarray) -> np.ndarray:
    """Of the field between places this far apart: Matérn 3/2 across regions, and exponential within them."""
    regional = 3**0.5 / _REGIONAL_KM * km
    return _REGIONAL**2 * (1 + regional) * np.exp(-regional) + _LOCAL**2 * np.exp(-km / _LOCAL_KM)


@dataclass(frozen=True, eq=False)
class Kriging:
    """By town: `places` (latitude and longitude), the trend's `terms`, and one or more columns of `values`."""

    places: np.ndarray
    terms: np.ndarray
    values: np.ndarray

    @cached_property
    def km(self) -> np.ndarray:
        return km_between(self.places, self.places).astype(float)

    @cached_property
    def _precision(self) -> np.ndarray:
        terms = self.terms.astype(float)
        noise = _NOISE**2 + (_NOISE_PER_KM_OF_RELIEF * terms[:, RELIEF]) ** 2
        return np.linalg.inv(covariance(self.km) + _TREND**2 * terms @ terms.T + np.diag(noise))

    @cached_property
    def _weights(self) -> np.ndarray:
        return self._precision @ self.values

    @property
    def coefficients(self) -> np.ndarray:
        """The trend's, by term and column."""
        return (_TREND**2 * self.terms.T @ self._weights).astype(np.float32)

    def field(self, places: np.ndarray) -> np.ndarray:
        """What the trend leaves, at other places."""
        blocks = np.array_split(places, len(places) // 500 + 1)
        return np.vstack([covariance(km_between(block, self.places)) @ self._weights for block in blocks])

    def left_out(self, places: np.ndarray, terms: np.ndarray) -> np.ndarray:
        """Trend and field at each place, as if fitted without the towns within `HIDDEN_KM` of it."""
        km = km_between(places, self.places).astype(float)
        between = covariance(km) + _TREND**2 * terms.astype(float) @ self.terms.T
        predicted, influence = between @ self._weights, between @ self._precision
        for place, near in enumerate(km < HIDDEN_KM):
            # Hiding a block of towns has a closed form: take off what its own left-out residuals contribute.
            residuals = np.linalg.solve(self._precision[np.ix_(near, near)], self._weights[near])
            predicted[place] -= influence[place, near] @ residuals
        return predicted
