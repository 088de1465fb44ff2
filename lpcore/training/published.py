"""Profiles fitted from published averages: ARERA for Italy, BDEW for Germany, and French and German trades."""

import io
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.archive import Arrays
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.profiles import TRADE
from lpcore.training.datasets import FRANCE, french_sectors
from lpcore.training.pooling import blurred
from lpcore.training.spain import spain_profiles

_ARERA_DAYS = ("Giorno feriale", "Sabato", "Domenica")
_ARERA_CLASSES = ("0<P<=1.5", "1.5<P<=3", "3<P<=4.5", "4.5<P<=6", "P>6")
_USUAL_CLASS = 1
"""Most Italian homes have a 3 kW contract, so that class stands for a home of unknown power."""
_EFFECT_RANK = 3
_FITTING_ROUNDS = 10
_BDEW_TRADES = ("g0", "g1", "g2", "g3", "g4", "g5", "g6", "l0", "l1", "l2")
_DAY_OFF = 0.85
"""A weekday on which French offices use less than this share of the month's median weekday was a holiday."""


def _low_rank(effect: np.ndarray) -> np.ndarray:
    """Factors from a log effect, (12, 72), smoothed by keeping its largest singular values."""
    u, s, vt = np.linalg.svd(effect, full_matrices=False)
    return np.exp((u[:, :_EFFECT_RANK] * s[:_EFFECT_RANK]) @ vt[:_EFFECT_RANK])


def arera_profiles(folder: Path) -> Arrays:
    """Italy's household profile, and smooth factors on it by region and by class of contracted power.

    The logarithm of ARERA's table is fitted as national + region + class, by alternating means.
    """
    table = pd.read_csv(folder / "italy" / "arera_households.csv")
    table.columns = ["month", "region", "power", "day", "hour", "kwh"]
    region, regions = pd.factorize(table["region"])
    slot = pd.Index(_ARERA_DAYS).get_indexer(table["day"]) * 24 + table["hour"]
    logs = np.full((len(regions), len(_ARERA_CLASSES), 12, SLOTS), np.nan)
    logs[region, pd.Index(_ARERA_CLASSES).get_indexer(table["power"]), table["month"] - 1, slot] = np.log(table["kwh"])
    by_region = np.zeros((len(regions), 1, 12, SLOTS))
    for _ in range(_FITTING_ROUNDS):
        by_class = np.nanmean(logs - by_region, axis=0, keepdims=True)
        by_region = np.nanmean(logs - by_class, axis=1, keepdims=True)
    national = by_class[0, _USUAL_CLASS] + by_region.mean(axis=(0, 1))
    effects = {f"region/{name}": by_region[i, 0] - by_region.mean(axis=(0, 1)) for i, name in enumerate(regions)}
    effects |= {f"power/{i}": effect - by_class[0, _USUAL_CLASS] for i, effect in enumerate(by_class[0])}
    factors = {key: _low_rank(effect - effect.mean()) for key, effect in effects.items()}
    return {f"{HOUSEHOLD}/IT": np.exp(national) / np.exp(national).mean(), **factors}


def bdew_profiles() -> Arrays:
    """Typical days of BDEW's H25 and G25, which demandlib defines on the local clock."""
    from demandlib.bdew import G25, H25

    year = Timeline("2025-01", "2025-12", "UTC", "")
    quarters = pd.date_range(year.clock[0], periods=4 * len(year), freq="15min")
    profiles = {}
    for category, standard in ((HOUSEHOLD, H25), (BUSINESS, G25)):
        hourly = np.asarray(standard(quarters), dtype=float).reshape(-1, 4).mean(axis=1)
        profiles[f"{category}/DE"] = year.typical_days(hourly / hourly.mean())
    return profiles


def bdew_trades() -> Arrays:
    """Typical days of BDEW's profiles for trades (G0 to G6) and farms (L0 to L2)."""
    # demandlib's own reader of this table turns warnings into errors, and fails on those of pandas 3.
    table = pd.read_csv(io.BytesIO((files("demandlib.bdew") / "bdew_data" / "selp_series.csv").read_bytes()))
    hour = pd.DatetimeIndex(table.iloc[:, 0]).hour
    slot = np.maximum(table["weekday"] - 5, 0) * 24 + hour
    by_season = table.groupby(["period", slot])[list(_BDEW_TRADES)].mean()
    year = Timeline("2025-01", "2025-12", "UTC", "")
    date = year.clock.month * 100 + year.clock.day
    season = np.select(
        [(date <= 320) | (date >= 1101), (date >= 515) & (date <= 914)], ["winter", "summer"], "transition"
    )
    hourly = by_season.reindex(pd.MultiIndex.from_arrays([season, year.slot]))
    return {f"{TRADE}/{name}": year.typical_days((kw / kw.mean()).to_numpy()) for name, kw in hourly.items()}


def french_trades(folder: Path) -> Arrays:
    """Smoothed typical days of the French sectors, each of which sums hundreds of customers.

    Their calendar was moved to another year, so holidays are found from the offices' load and left out.
    """
    year = Timeline("2015-01", "2015-12", FRANCE.timezone, "")
    sectors = french_sectors(folder).tz_convert(FRANCE.timezone).reindex(year.times)
    weekday = sectors["offices"].groupby(year.clock.normalize()).transform("mean").where(year.slot < 24)
    sectors = sectors[~(weekday < _DAY_OFF * weekday.groupby(year.month).transform("median"))].reindex(year.times)
    profiles = {}
    for name, kwh in sectors.items():
        days = year.typical_days((kwh / kwh.mean()).to_numpy(dtype=float))
        level = days.mean(axis=1, keepdims=True)
        profiles[f"{TRADE}/{name}"] = blurred(days / level) * level
    return profiles


def published_profiles(folder: Path) -> Arrays:
    """All the profiles that come from averages and sums, not from single meters."""
    return arera_profiles(folder) | bdew_profiles() | spain_profiles(folder) | bdew_trades() | french_trades(folder)
