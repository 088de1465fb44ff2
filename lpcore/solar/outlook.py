"""What plants produce in a year, before any load is known."""

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.timeline import Timeline

COMPASS = ("North", "North-east", "East", "South-east", "South", "South-west", "West", "North-west")
"""The directions at azimuth 0, 45, 90 and so on."""
_ANY_YEAR = 2025


def yearly_use_kwh(bills: Bills) -> float:
    """The members' use over twelve months, each member's from the mean of their own bills."""
    return float(12 * bills.table[bills.columns].sum(axis=1).groupby(bills.member_of_row).mean().sum())


def starting_kwp(use_kwh: float, kwh_per_kwp: float) -> float:
    """A round size that produces about half the yearly use: a larger plant shares less of what it makes."""
    return max(float(f"{use_kwh / 2 / max(kwh_per_kwp, 100.0):.2g}"), 0.5)


def months_to_show(hours: pd.Index | None, timezone: str, country: str) -> Timeline:
    """Without bills: the last twelve whole months of a series' hours, or all that it has, or else any year."""
    if hours is None:
        return Timeline(f"{_ANY_YEAR}-01", f"{_ANY_YEAR}-12", timezone, country)
    days = pd.DatetimeIndex(hours[[0, -1]]).tz_convert(timezone).tz_localize(None) + pd.to_timedelta([-1, 1], unit="D")
    first, last = days.to_period("M") + np.array([1, -1])
    if first > last:
        first = last = days.mean().to_period("M")
    return Timeline(str(max(first, last - 11)), str(last), timezone, country)


def by_calendar_month(kwh: np.ndarray, timeline: Timeline) -> pd.Series:
    """Hourly kWh summed by month, 1 to 12, as the mean of the years that have that month."""
    return pd.Series(timeline.monthly_sums(kwh)).groupby(timeline.calendar_month + 1).mean()
