"""A made-up year of hourly weather with a place's monthly means, and clear and overcast spells."""

import numpy as np
import pandas as pd

from lpcore.solar.climate import CLEARNESS_RANGE, MONTH_OF_DAY, TYPICAL_YEAR, Climate, monthly_means
from lpcore.solar.sun import sun_during

_SEED = 0
# Lag-one correlations. That of days is set to match the real years in benchmarks/RESULTS.md; that of hours is Graham's.
_DAILY_PERSISTENCE, _HOURLY_PERSISTENCE, _WARMTH_PERSISTENCE = 0.45, 0.54, 0.75
_CLEAREST_HOUR = 0.82
# Graham's hours stay too clear as the sun sets, which flatters east and west. Below about this sine of its elevation
# they are dimmed, to match the clearness by elevation of four PVGIS typical years.
_HAZY_HEIGHT = 0.11


def estimated_year(climate: Climate, latitude: float, longitude: float, minute: int = 0) -> pd.DataFrame:
    """`ghi` (W/m²) and `temp_air` (°C) for the hours of `TYPICAL_YEAR` that start at this minute of UTC."""
    place = latitude, longitude
    return year_with_means(climate.ghi(*place), climate.temp_air(*place), *place, minute)


def year_with_means(
    monthly_ghi: np.ndarray, monthly_temp: np.ndarray, latitude: float, longitude: float, minute: int = 0
) -> pd.DataFrame:
    """As `estimated_year`, from twelve means of W/m² and of °C."""
    random = np.random.default_rng(_SEED)
    hours = pd.date_range(f"{TYPICAL_YEAR}-01-01 00:{minute:02}", periods=8760, freq="h", tz="UTC", name="time")
    # Days are drawn from solar midnight to midnight, wherever the place is.
    ahead = round(longitude / 15)
    sun = sun_during(hours, latitude, longitude)
    top, height = (np.roll(values, ahead).reshape(365, 24) for values in (sun.horizontal, sun.height))
    ghi = _irradiance(monthly_ghi, top, height, random)
    temp_air = _temperature(_through_means(monthly_temp), ghi.mean(axis=1), random)
    return pd.DataFrame({"ghi": np.roll(ghi.ravel(), -ahead), "temp_air": np.roll(temp_air.ravel(), -ahead)}, hours)


def _persistent(count: int, persistence: float, random: np.random.Generator) -> np.ndarray:
    """Standard normal values, each correlated with the one before."""
    values = random.normal(size=count)
    for position in range(1, count):
        values[position] = persistence * values[position - 1] + (1 - persistence**2) ** 0.5 * values[position]
    return values


def _daily_clearness(monthly: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Each month gets the whole distribution of Bendt, Collares-Pereira and Rabl (1981), in a persistent order."""
    order = pd.Series(_persistent(365, _DAILY_PERSISTENCE, random)).groupby(MONTH_OF_DAY).rank().to_numpy()
    quantile = (order - 0.5) / np.bincount(MONTH_OF_DAY)[MONTH_OF_DAY]
    dullest, clearest = 0.05, np.maximum(0.6313 + 0.267 * monthly - 11.9 * (monthly - 0.75) ** 8, monthly + 0.05)
    # The density is proportional to exp(slope * x) for x from 0 (dullest) to 1 (clearest). Its mean,
    # 1 / (1 - exp(-slope)) - 1 / slope, is inverted by table to give the month's; the last line is its quantile.
    slopes = np.linspace(-30, 30, 600)
    slope = np.interp((monthly - dullest) / (clearest - dullest), 1 / -np.expm1(-slopes) - 1 / slopes, slopes)
    slope, clearest = slope[MONTH_OF_DAY], clearest[MONTH_OF_DAY]
    return dullest + (clearest - dullest) * np.log1p(quantile * np.expm1(slope)) / slope


def _irradiance(monthly: np.ndarray, top: np.ndarray, height: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """W/m² by day and hour. Hours scatter about their day as in Graham and Hollands (1990)."""
    above = np.maximum(monthly_means(top.mean(axis=1)), 1e-9)
    day = _daily_clearness(np.clip(monthly / above, *CLEARNESS_RANGE), random)[:, None]
    # An hour's usual clearness falls with the air mass, 1 / height, and scatters most on half-clear days.
    usual = day - 1.167 * day**3 * (1 - day) + 0.979 * (1 - day) * np.exp(-1.141 * (1 - day) / day / height)
    scatter = 0.16 * np.sin(np.pi * day / 0.9) * _persistent(8760, _HOURLY_PERSISTENCE, random).reshape(365, 24)
    ghi = np.maximum(usual + scatter, 0.03) * top * -np.expm1(-height / _HAZY_HEIGHT)
    ghi *= day * top.sum(axis=1, keepdims=True) / np.maximum(ghi.sum(axis=1, keepdims=True), 1e-9)
    # Capping the clearest hours loses energy, so the months are scaled back to their means a few times.
    for _ in range(5):
        scale = monthly / np.maximum(monthly_means(ghi.mean(axis=1)), 1e-9)
        ghi = np.minimum(ghi * scale[MONTH_OF_DAY, None], _CLEAREST_HOUR * top)
    return ghi


def _through_means(monthly: np.ndarray) -> np.ndarray:
    """365 daily values that have these monthly means, in straight lines from mid-month to mid-month."""
    days = np.arange(365)
    tents = np.array([np.interp(days, monthly_means(days), month, period=365) for month in np.eye(12)])
    return np.linalg.solve(np.column_stack([monthly_means(tent) for tent in tents]), monthly) @ tents


def _temperature(normal: np.ndarray, daily_ghi: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """°C by day and hour. Spells are stronger where the seasons are, and sunny days have a wider range."""
    spell = _persistent(365, _WARMTH_PERSISTENCE, random)
    spell -= monthly_means(spell)[MONTH_OF_DAY]
    daily = normal + spell * np.clip(1 + np.ptp(normal) / 9, 1, 4.5)
    hour = np.arange(24) + 0.5
    smooth = np.interp(np.arange(365)[:, None] + hour / 24, np.arange(365) + 0.5, daily, period=365)
    daily_range, warmest_hour = 2.5 + 0.03 * daily_ghi[:, None], 14.5
    return smooth + daily_range / 2 * np.cos(2 * np.pi * (hour - warmest_hour) / 24)
