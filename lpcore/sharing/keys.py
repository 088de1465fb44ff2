"""Keys: how production is divided among the members, and what each country prescribes."""

import csv
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from lpcore.community.timeline import SLOTS, Timeline
from lpcore.errors import InputError
from lpcore.resources import DATA_DIR
from lpcore.words import Message

POOLED, CONSUMPTION, EQUAL, BEST, BEST_HOURLY, OWN = "pooled", "consumption", "equal", "best", "best-hourly", "own"
KEY_TITLES = {
    POOLED: Message("Pooled"),
    CONSUMPTION: Message("Fixed, by consumption"),
    EQUAL: Message("Fixed, equal"),
    BEST: Message("Fixed, the best for the year"),
    BEST_HOURLY: Message("Fixed, the best for each hour"),
    OWN: Message("Fixed, from your own file"),
}
NAMED_KEYS = tuple(name for name in KEY_TITLES if name != OWN)
YEAR_HOURS = 8760
_FEBRUARY_29 = 59 * 24
"""The hours of a year before its leap day."""


@dataclass(frozen=True)
class CountryRule:
    """A country's keys and settlement period.

    `standing` is `required`, `default` where others may be filed, `agreed` where the members must choose, or `unknown`.
    """

    keys: str = POOLED
    minutes: int = 60
    standing: str = "unknown"


@cache
def rule_in(country: str) -> CountryRule:
    """The rule of a two-letter country. `data/sharing_rules.csv` has the dates and sources."""
    with (DATA_DIR / "sharing_rules.csv").open(encoding="utf-8") as file:
        row = next((row for row in csv.DictReader(file) if row["country"] == country), None)
    return CountryRule(row["keys"], int(row["minutes"]), row["standing"]) if row else CountryRule()


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The user's own keys: a column for each member's name or supply point, and one row, or 8,760 for a year's hours.

    Each row adds up to 1. `year` is the one whose hours they are, if known.
    """

    table: pd.DataFrame
    source: str = "coefficients"
    year: int | None = None

    def __post_init__(self) -> None:
        values = self.table.to_numpy(dtype=float)
        if len(values) not in (1, YEAR_HOURS) or not (values >= 0).all() or abs(values.sum(axis=1) - 1).max() > 1e-6:
            cause = Message("coefficients need one row or 8,760, none negative, and each row must add up to 1")
            raise InputError(cause, self.source)

    def members(self, supply_points: pd.Series) -> list[str | None]:
        """The member that each column names, or None. `supply_points` is by member."""
        by_point = {_point(point): member for member, point in supply_points.dropna().items()}
        known = {_point(member): member for member in supply_points.index} | by_point
        return [name if name in supply_points.index else known.get(_point(name)) for name in self.table.columns]

    def on(self, timeline: Timeline, supply_points: pd.Series) -> tuple[pd.DataFrame, np.ndarray]:
        """The coefficients by member and cell, and each hour's cell.

        Another year has other weekdays, so it gets the mean of the same month, type of day and clock hour.
        """
        members = self.members(supply_points)
        if unknown := [name for name, member in zip(self.table.columns, members, strict=True) if member is None]:
            cause = Message(
                "these have a coefficient, but are no member's name or supply point: {names:10}", names=unknown
            )
            raise InputError(cause, self.source)
        table = self.table.T.groupby(np.array(members, dtype=object)).sum()
        if len(self.table) == 1:
            return table, np.zeros(len(timeline), dtype=int)
        if self.year is None or (timeline.months.year == self.year).all():
            return table, hour_of_year(timeline)
        filed = year_like(timeline, self.year)
        typical = table.T.iloc[hour_of_year(filed)].groupby(typical_hour(filed)).mean()
        return typical.reindex(range(12 * SLOTS)).ffill().bfill().T, typical_hour(timeline)


def _point(name: object) -> str:
    """A supply point as it is compared. A CUPS may be written with or without its last two characters."""
    text = "".join(str(name).split()).upper()
    return text[:20] if text.startswith("ES") and text[2:18].isdigit() else text


def year_like(timeline: Timeline, year: int) -> Timeline:
    """A calendar year on the same clock and with the same holidays."""
    return replace(timeline, first=f"{year}-01", last=f"{year}-12")


def hour_of_year(timeline: Timeline) -> np.ndarray:
    """For each hour, how many have passed since its year began, 0 to 8759. 29 February repeats the 28th."""
    times = timeline.times
    starts = {year: pd.Timestamp(year, 1, 1).tz_localize(timeline.timezone) for year in set(times.year)}
    passed = np.asarray((times - pd.DatetimeIndex(times.year.map(starts))) // pd.Timedelta(hours=1))
    return np.minimum(passed - 24 * (times.is_leap_year & (passed >= _FEBRUARY_29)), YEAR_HOURS - 1)


def typical_hour(timeline: Timeline) -> np.ndarray:
    """For each hour, its calendar month, type of day and clock hour as one number, 0 to 863."""
    return timeline.calendar_month[timeline.month] * SLOTS + timeline.slot
