"""Spain's profiles, fitted to Red Eléctrica's national load by access tariff."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.archive import Arrays
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.community.timeline import SLOTS, Timeline

CREDIT = "national load by access tariff (Red Eléctrica)"
MADRID = Site(40.42, -3.70, "Europe/Madrid", "ES", "Madrid")
YEARS = (2015, 2016, 2017, 2018)
_ACCESS_TARIFFS = {"tariff_20": HOUSEHOLD, "tariff_30A": BUSINESS}
"""Up to 10 kW, which is mostly homes, and low voltage above 15 kW."""
_HARMONICS = 3


def national_load(folder: Path) -> pd.DataFrame:
    """kWh per hour of all Spain's households and of its low-voltage businesses, by local time."""
    table = pd.read_parquet(folder / "spain" / "by_tariff.parquet", columns=list(_ACCESS_TARIFFS))
    return table.rename(columns=_ACCESS_TARIFFS).tz_convert(MADRID.timezone)


def _terms() -> np.ndarray:
    """The regressors of each month and slot, (12 x 72, terms)."""
    month, slot = np.divmod(np.arange(12 * SLOTS), SLOTS)
    angles = 2 * np.pi * month[:, None] / 12 * np.arange(1, _HARMONICS + 1)
    waves = np.hstack([np.cos(angles), np.sin(angles)])
    seasons_by_hour = (np.eye(24)[slot % 24, :, None] * waves[:, None]).reshape(len(slot), -1)
    return np.hstack([np.eye(SLOTS)[slot], np.eye(12 * 3)[month * 3 + slot // 24], seasons_by_hour])


def fit_profile(kwh: pd.Series, years: Sequence[int]) -> np.ndarray:
    """Typical days, (12, 72) with a mean of 1, by least squares on these years of an hourly load:

    log load = slot + level of the month's type of day + three yearly harmonics for each hour of the clock.
    """
    timelines = [Timeline(f"{year}-01", f"{year}-12", MADRID.timezone, MADRID.country) for year in years]
    logs = np.mean([np.log(year.typical_days(kwh.reindex(year.times).to_numpy())) for year in timelines], axis=0)
    terms, weight = _terms(), np.sqrt(sum(year.slot_hours for year in timelines)).reshape(-1, 1)
    coefficients = np.linalg.lstsq(terms * weight, logs.reshape(-1, 1) * weight)[0]
    profile = np.exp(terms @ coefficients).reshape(12, SLOTS)
    return profile / profile.mean()


def spain_profiles(folder: Path, years: Sequence[int] = YEARS) -> Arrays:
    """`household/ES` and `business/ES`."""
    return {f"{sector}/ES": fit_profile(kwh, years) for sector, kwh in national_load(folder).items()}
