"""Monthly means of sunshine and temperature anywhere, and how far they may be off, from fitted grids."""

from dataclasses import asdict, dataclass
from functools import cache

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, branches, nest, unpack
from lpcore.resources import DATA_DIR

SHIPPED_CLIMATE = DATA_DIR / "climate.npz"
TYPICAL_YEAR = 1990
"""The year that stamps typical weather, as in pvlib. It has no leap day."""
CLIMATE_FORMAT = 2
LAPSE_K_PER_M = 0.0055
CLEARNESS_RANGE = (0.1, 0.76)
"""Of a month's irradiance over that above the atmosphere."""
_MOUNTAIN_SD = 0.02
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


@dataclass(frozen=True, eq=False)
class Layer:
    """A field on a regular grid, and zero beyond it. A node's integer `values` weigh the rows of `basis`.

    `bounds` are the first and last nodes' latitudes, then their longitudes.
    """

    values: np.ndarray
    basis: np.ndarray
    bounds: np.ndarray

    def covers(self, latitude: float, longitude: float) -> bool:
        south, north, west, east = self.bounds
        return bool(south <= latitude <= north and west <= longitude <= east)

    def at(self, latitude: float, longitude: float) -> np.ndarray:
        """One value for each column of `basis`."""
        if not self.covers(latitude, longitude):
            return np.zeros(self.basis.shape[1])
        south, north, west, east = self.bounds
        rows, columns = self.values.shape[:2]
        y, x = (latitude - south) / (north - south) * (rows - 1), (longitude - west) / (east - west) * (columns - 1)
        row, column = min(int(y), rows - 2), min(int(x), columns - 2)
        corners = self.values[row : row + 2, column : column + 2]
        # Bilinear: each corner weighs by its nearness along both axes.
        return np.einsum("i,j,ijk->k", [row + 1 - y, y - row], [column + 1 - x, x - column], corners) @ self.basis


@dataclass(frozen=True, eq=False)
class Climate:
    """Each quantity is the sum of its layers, which run from the whole world down to single valleys.

    `sun` is the logarithm of each month's clearness, and `warmth` each month's °C. `error` is the relative standard
    deviation of the estimate of yearly production, and then the part of it that is due to relief. `years` is the
    deviation between years, for each month and then the year.
    """

    sun: dict[str, Layer]
    warmth: dict[str, Layer]
    error: dict[str, Layer]
    years: dict[str, Layer]

    def clearness(self, latitude: float, longitude: float) -> np.ndarray:
        """Each month's irradiance over that above the atmosphere."""
        return np.exp(_total(self.sun, latitude, longitude)).clip(*CLEARNESS_RANGE)

    def ghi(self, latitude: float, longitude: float) -> np.ndarray:
        """Mean global horizontal irradiance by month, W/m². Where terrain was fitted, its shade is taken off."""
        return self.clearness(latitude, longitude) * above_atmosphere(latitude)

    def temp_air(self, latitude: float, longitude: float) -> np.ndarray:
        """Mean air temperature by month at the height of the ground, °C."""
        from pvlib.location import lookup_altitude

        celsius = _total(self.warmth, latitude, longitude)
        # The world's layer is at sea level, and only Europe's holds the height of the ground.
        if "europe" in self.warmth and self.warmth["europe"].covers(latitude, longitude):
            return celsius
        return celsius - LAPSE_K_PER_M * lookup_altitude(latitude, longitude)

    def estimate_sd(self, latitude: float, longitude: float) -> float:
        """Relative standard deviation of the estimated yearly production about PVGIS's long-term mean."""
        return float(_total(self.error, latitude, longitude)[0])

    def in_mountains(self, latitude: float, longitude: float) -> bool:
        """Whether the relief makes the estimate much less certain. It is known in and around Europe only."""
        return bool(_total(self.error, latitude, longitude)[1] > _MOUNTAIN_SD)

    def between_years(self, latitude: float, longitude: float) -> tuple[np.ndarray, float]:
        """Relative standard deviations of production from year to year: of each month, and of the whole year."""
        spread = _total(self.years, latitude, longitude)
        return np.roll(spread[:12], 6 * (latitude < 0)), float(spread[12])

    def period_sd(self, latitude: float, longitude: float, hours: np.ndarray) -> float:
        """The deviation between years of production in a period with this many hours of each calendar month."""
        (monthly, yearly), ghi = self.between_years(latitude, longitude), self.ghi(latitude, longitude) + 1e-6

        def variances(energy: np.ndarray) -> np.ndarray:
            """If the months varied independently, and if they varied as one."""
            deviations = monthly * energy / energy.sum()
            return np.array([(deviations**2).sum(), deviations.sum() ** 2])

        # Months are taken to be equally correlated, as much as gives the whole year its own deviation.
        year = variances(ghi * np.bincount(MONTH_OF_DAY))
        correlation = np.interp(yearly**2, year, [0, 1])
        mix = np.array([1 - correlation, correlation])
        return float(yearly * np.sqrt(variances(ghi * hours) @ mix / (year @ mix) / max(hours.sum() / 8760, 1)))

    def to_arrays(self) -> Arrays:
        arrays: Arrays = {}
        for quantity, layers in vars(self).items():
            for name, layer in layers.items():
                arrays |= nest(f"{quantity}/{name}", asdict(layer))
        return arrays


def _total(layers: dict[str, Layer], latitude: float, longitude: float) -> np.ndarray:
    return np.sum([layer.at(latitude, longitude) for layer in layers.values()], axis=0)


@cache
def shipped_climate() -> Climate:
    """The climate that `lpcore.training.rebuild_climate` fitted."""
    arrays = unpack(SHIPPED_CLIMATE.read_bytes(), "climate", CLIMATE_FORMAT, SHIPPED_CLIMATE.name)[0]
    return Climate(
        **{
            quantity: {name: Layer(**parts) for name, parts in branches(layers).items()}
            for quantity, layers in branches(arrays).items()
        }
    )
