"""A table of what the plant model yields in the made-up year, so that 1,500 towns need not each be simulated."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

from lpcore.community.site import Site
from lpcore.solar.climate import CLEARNESS_RANGE, above_atmosphere
from lpcore.solar.estimate import year_with_means
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import Weather

_AXES = (np.arange(27.0, 73, 4.5), np.linspace(*CLEARNESS_RANGE, 7), np.array([0.0, 22.0]), np.array([30.0, 35.0]))
"""Latitude, clearness, °C and tilt."""
_LONGITUDE = 12.0


def monthly_yield(year: pd.DataFrame, latitude: float, longitude: float, plant: Plant) -> np.ndarray:
    """kWh per kWp by month in a made-up year, by the plant model that studies use."""
    kwh = yield_per_kwp(plant, Site(latitude, longitude, "UTC", "ZZ"), Weather(year, "estimate", ""))
    return np.bincount(year.index.month - 1, kwh)


def response_table() -> np.ndarray:
    """A south-facing plant's monthly kWh per kWp for each W/m² of mean irradiance, along `_AXES` and by month."""
    rows = []
    for latitude, clearness, celsius in product(*_AXES[:3]):
        ghi = clearness * above_atmosphere(latitude)
        year = year_with_means(ghi, np.full(12, celsius), latitude, _LONGITUDE)
        rows += [monthly_yield(year, latitude, _LONGITUDE, Plant(1, tilt)) / ghi.clip(0.5) for tilt in _AXES[3]]
    return np.reshape(rows, (*map(len, _AXES), 12))


@dataclass(frozen=True, eq=False)
class Response:
    """Each town's monthly kWh per kWp at each clearness of the table, shaped (town, month, clearness)."""

    kwh: np.ndarray

    @classmethod
    def of(cls, table: np.ndarray, towns: pd.DataFrame, celsius: np.ndarray) -> "Response":
        """For towns with `lat` and `tilt`, at these monthly temperatures."""
        latitude, tilt = towns[["lat", "tilt"]].to_numpy().T[..., None]
        per_ghi = [
            RegularGridInterpolator(_AXES, table[..., month], bounds_error=False, fill_value=None)(
                tuple(np.broadcast_arrays(latitude, _AXES[1], celsius[:, [month]], tilt))
            )
            for month in range(12)
        ]
        top = np.array([above_atmosphere(north) for north in towns["lat"]])
        return cls(np.stack(per_ghi, axis=1) * top[..., None] * _AXES[1])

    def yields(self, log_clearness: np.ndarray) -> np.ndarray:
        """kWh per kWp by town and month."""
        clearness = np.exp(log_clearness).clip(*CLEARNESS_RANGE)
        nearness = (1 - np.abs(clearness[..., None] - _AXES[1]) / np.diff(_AXES[1])[0]).clip(0)
        return (nearness * self.kwh / _AXES[1]).sum(axis=-1) * clearness

    def shift(self, log_clearness: np.ndarray, kwh: np.ndarray) -> np.ndarray:
        """What to add to the log clearness to yield `kwh`, which has a column for each month or one for the year."""
        low, high = np.full(kwh.shape, -0.8), np.full(kwh.shape, 0.8)
        for _ in range(16):
            middle = (low + high) / 2
            gives = self.yields(log_clearness + middle).reshape(*kwh.shape, -1).sum(axis=-1)
            low, high = np.where(gives < kwh, middle, low), np.where(gives < kwh, high, middle)
        return (low + high) / 2
