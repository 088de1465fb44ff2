"""Where the sun stands during each hour, and how its light falls on a tilted plane."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

HOUR = pd.Timedelta(hours=1)
ALBEDO = 0.2
_MAX_CLEARNESS = 0.9


@dataclass(frozen=True, eq=False)
class Sun:
    """By hour: the share `lit` with the sun up and, in the middle of that part, its angles (degrees).

    `normal` is the irradiance above the atmosphere, W/m².
    """

    lit: np.ndarray
    zenith: np.ndarray
    azimuth: np.ndarray
    normal: np.ndarray

    @property
    def height(self) -> np.ndarray:
        """The sine of the sun's elevation, kept just above zero."""
        return np.maximum(np.cos(np.radians(self.zenith)), 1e-3)

    @property
    def horizontal(self) -> np.ndarray:
        """The hour's mean irradiance on a level plane above the atmosphere, W/m²."""
        return self.normal * self.height * self.lit


def sun_during(hours: pd.DatetimeIndex, latitude: float, longitude: float) -> Sun:
    """The sun in the hours that start at these times."""
    from pvlib import irradiance, solarposition

    def position(times: pd.DatetimeIndex) -> pd.DataFrame:
        return solarposition.ephemeris(times, latitude, longitude)

    hours = hours.tz_convert("UTC")
    first, last = (position(edge)["apparent_elevation"].to_numpy() for edge in (hours, hours + HOUR))
    # Elevation is taken as linear through the hour, so this is the share of it above the horizon.
    lit = (np.maximum(first, 0) + np.maximum(last, 0)) / np.maximum(np.abs(first) + np.abs(last), 1e-9)
    middle = np.where(first > 0, lit / 2, 1 - lit / 2)
    angles = position(hours + pd.to_timedelta(np.round(middle * 3600), unit="s"))
    zenith = np.minimum(angles["apparent_zenith"].to_numpy(), 89.9)
    normal = np.asarray(irradiance.get_extra_radiation(hours.day_of_year.to_numpy()))
    return Sun(lit, zenith, angles["azimuth"].to_numpy(), normal)


def diffuse_part(ghi: np.ndarray, sun: Sun) -> np.ndarray:
    """The diffuse part of global irradiance, both hourly means in W/m² (Erbs 1982, in Driesse's 2024 form)."""
    from pvlib import irradiance

    lit = np.maximum(sun.lit, 1e-6)
    return irradiance.erbs_driesse(ghi / lit, sun.zenith, dni_extra=sun.normal)["dhi"] * lit


def on_plane(ghi: np.ndarray, dhi: np.ndarray, sun: Sun, tilt: float, azimuth: float) -> tuple[np.ndarray, ...]:
    """Direct, sky and ground irradiance on a plane, hourly means in W/m² (Perez 1990, in Driesse's 2024 form)."""
    from pvlib import irradiance

    # Light beyond what the sun's height allows is twilight or a clock error. Aimed at the sun, it would blow up.
    aimed = np.minimum(ghi, _MAX_CLEARNESS * sun.horizontal)
    diffuse = np.minimum(dhi, aimed)
    lit = np.maximum(sun.lit, 1e-6)
    dni = (aimed - diffuse) / lit / sun.height
    direct = dni * np.maximum(irradiance.aoi_projection(tilt, azimuth, sun.zenith, sun.azimuth), 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        sky = irradiance.perez_driesse(tilt, azimuth, diffuse / lit, dni, sun.normal, sun.zenith, sun.azimuth)
    sky = np.nan_to_num(sky) * sun.lit + irradiance.isotropic(tilt, ghi - aimed)
    return direct * sun.lit, sky, irradiance.get_ground_diffuse(tilt, ghi, ALBEDO)


def ghi_from_plane(plane: np.ndarray, sun: Sun, tilt: float, azimuth: float) -> np.ndarray:
    """The least global horizontal irradiance that gives this irradiance on a tilted plane, both W/m²."""
    ghi = np.where(plane > 0, np.nan, plane)
    below, below_gives = np.zeros(len(plane)), np.zeros(len(plane))
    closest, closest_gives = below, below_gives
    # Step up through clearness, and interpolate in the first step that reaches the target. If none does, the
    # brightest serves.
    for clearness in np.linspace(0.03, _MAX_CLEARNESS, 30):
        level = clearness * sun.horizontal
        gives = np.sum(on_plane(level, diffuse_part(level, sun), sun, tilt, azimuth), axis=0)
        between = below + (level - below) * (plane - below_gives) / np.maximum(gives - below_gives, 1e-9)
        ghi = np.where(np.isnan(ghi) & (gives >= plane), between, ghi)
        closest, closest_gives = np.where(gives > closest_gives, level, closest), np.maximum(gives, closest_gives)
        below, below_gives = level, gives
    return np.where(np.isnan(ghi) & np.isfinite(plane), closest, ghi)
