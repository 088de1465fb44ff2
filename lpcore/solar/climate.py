"""Monthly means of sunshine and temperature anywhere, from two coarse fitted grids."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, unpack
from lpcore.resources import DATA_DIR

SHIPPED_CLIMATE = DATA_DIR / "climate.npz"
TYPICAL_YEAR = 1990
"""The year that stamps typical weather, as in pvlib. It has no leap day."""
LAPSE_K_PER_M = 0.0055
DAYS = pd.date_range(f"{TYPICAL_YEAR}-01-01", f"{TYPICAL_YEAR}-12-31")
MONTH_OF_DAY = DAYS.month.to_numpy() - 1


def monthly_means(daily: np.ndarray) -> np.ndarray:
    """The means of 365 daily values by month."""
    return np.bincount(MONTH_OF_DAY, daily) / np.bincount(MONTH_OF_DAY)


def above_atmosphere(latitude: float) -> np.ndarray:
    """Monthly mean irradiance on a level plane above the atmosphere, W/m² (Duffie and Beckman, eq. 1.10.3)."""
    from pvlib import irradiance, solarposition

    day = DAYS.day_of_year.to_numpy()
    north, declination = np.radians(latitude), solarposition.declination_spencer71(day)
    # The hour angle of sunset, and then the integral of cos(zenith) over the hour angle from noon to sunset.
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    height = np.cos(north) * np.cos(declination) * np.sin(sunset) + sunset * np.sin(north) * np.sin(declination)
    return monthly_means(irradiance.get_extra_radiation(day) * height / np.pi)


def seasons() -> np.ndarray:
    """A constant, and the yearly and half-yearly waves, shaped (365, 5)."""
    angle = 2 * np.pi * (np.arange(365) + 0.5) / 365
    return np.column_stack([np.ones(365), np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)])


def grid_value(grid: np.ndarray, latitude: float, longitude: float) -> np.ndarray:
    """Interpolate in a grid whose rows run from 90° S to 90° N and whose columns go round from 180° W."""
    rows, columns = grid.shape[:2]
    y, x = (latitude + 90) / 180 * (rows - 1), (longitude + 180) / 360 * columns
    row, column = min(int(y), rows - 2), int(x)
    corners = grid[row : row + 2].take([column, column + 1], axis=1, mode="wrap")
    # Bilinear: each corner weighs by its nearness along both axes.
    return np.einsum("i,j,ij...->...", [row + 1 - y, y - row], [column + 1 - x, x - column], corners)


def correction_terms(clearness: np.ndarray, latitude: float) -> np.ndarray:
    """What the bias correction is linear in, by month: a constant, the month's clearness and the year's."""
    return np.column_stack(
        [np.ones(12), clearness, np.full(12, np.average(clearness, weights=above_atmosphere(latitude)))]
    )


@dataclass(frozen=True, eq=False)
class Climate:
    """`clearness` is MERRA-2's by month, in 250ths. `temperature` weighs `seasons` at sea level, in tenths of °C."""

    clearness: np.ndarray
    correction: np.ndarray
    temperature: np.ndarray

    def terms(self, latitude: float, longitude: float) -> np.ndarray:
        """The `correction_terms` of a place."""
        return correction_terms(grid_value(self.clearness, latitude, longitude) / 250, latitude)

    def ghi(self, latitude: float, longitude: float) -> np.ndarray:
        """Mean global horizontal irradiance by month, W/m²."""
        return np.clip(self.terms(latitude, longitude) @ self.correction, 0.15, 0.72) * above_atmosphere(latitude)

    def temp_air(self, latitude: float, longitude: float) -> np.ndarray:
        """Mean air temperature for each of 365 days at the height of the ground, °C."""
        from pvlib.location import lookup_altitude

        sea_level = seasons() @ grid_value(self.temperature, latitude, longitude) / 10
        return sea_level - LAPSE_K_PER_M * lookup_altitude(latitude, longitude)


@cache
def shipped_climate() -> Climate:
    """The climate that `lpcore.training.rebuild_climate` fitted."""
    arrays: Arrays = unpack(SHIPPED_CLIMATE.read_bytes(), "climate", 1, SHIPPED_CLIMATE.name)[0]
    return Climate(**arrays)
