"""The local calendar: every hour of a run of months, and the typical-day slot that each falls in.

A month's *typical days* are 72 hourly values: a workday, a Saturday, then a Sunday or holiday (Lazzeroni 2023).
A *slot* is a position in those 72.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import holidays
import numpy as np
import pandas as pd

from lpcore.words import Message

SLOTS = 72
DAY_TYPES = (Message("Workday"), Message("Saturday"), Message("Sunday or holiday"))
_USUAL_SUBDIVISION = {"GB": "ENG"}
"""Without a subdivision the UK lacks Easter Monday and the August bank holiday."""
_REGIONAL_ONLY_IN = {"IT": ("BZ",), "PT": ("20", "30")}
"""Elsewhere in these countries, `holidays` gives a province its capital's feast, which other towns do not keep."""


@lru_cache(maxsize=256)
def public_holidays(country: str, year: int, subdivision: str | None = None) -> pd.DatetimeIndex:
    """The public holidays of a country, or none if the `holidays` package does not know it.

    `subdivision` is an ISO 3166-2 code without the country, such as CT for Catalonia. An unknown one is ignored.
    """
    try:
        regions = _REGIONAL_ONLY_IN.get(country) or holidays.country_holidays(country).subdivisions
    except NotImplementedError:
        return pd.DatetimeIndex([])
    region = subdivision if subdivision in regions else _USUAL_SUBDIVISION.get(country)
    return pd.DatetimeIndex(sorted(holidays.country_holidays(country, subdiv=region, years=year)))


def first_day(month: np.ndarray) -> np.ndarray:
    """The first day of each month, both counted from 1970."""
    codes, distinct = pd.factorize(month)
    return distinct.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)[codes]


def month_of(day: np.ndarray) -> np.ndarray:
    """The month of each day, both counted from 1970."""
    codes, distinct = pd.factorize(day)
    return distinct.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)[codes]


def local_midnight(day: pd.Timestamp, timezone: str) -> pd.Timestamp:
    """The first instant of a naive date in the zone, also where the clock changes at midnight."""
    return day.tz_localize(timezone, ambiguous=True, nonexistent="shift_forward")


@dataclass(frozen=True)
class Timeline:
    """Every local hour from the start of month `first` to the end of month `last`, both `YYYY-MM`.

    `country` and `subdivision` decide the holidays, as in `public_holidays`. A tariff's bands keep its own.
    """

    first: str
    last: str
    timezone: str
    country: str
    subdivision: str | None = None

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def months(self) -> pd.PeriodIndex:
        return pd.period_range(self.first, self.last, freq="M", name="month")

    @cached_property
    def times(self) -> pd.DatetimeIndex:
        """The start of each hour, with its zone."""
        start = local_midnight(self.months[0].start_time, self.timezone)
        end = local_midnight((self.months[-1] + 1).start_time, self.timezone)
        return pd.date_range(start, end, freq="h", inclusive="left", name="time")

    @cached_property
    def clock(self) -> pd.DatetimeIndex:
        """What the wall clock shows at the start of each hour."""
        return self.times.tz_localize(None)

    @cached_property
    def month(self) -> np.ndarray:
        """Each hour's position in `months`."""
        return self.clock.to_period("M").asi8 - self.months[0].ordinal

    @cached_property
    def calendar_month(self) -> np.ndarray:
        """For each of `months`, 0 (January) to 11."""
        return self.months.month.to_numpy() - 1

    @cached_property
    def holiday(self) -> np.ndarray:
        """Whether each hour falls on a public holiday."""
        years = map(int, self.months.year.unique())
        days = [day for year in years for day in public_holidays(self.country, year, self.subdivision)]
        return self.clock.normalize().isin(days)

    @cached_property
    def slot(self) -> np.ndarray:
        """Each hour's typical-day slot, 0 to 71."""
        day_type = np.where(self.holiday, 2, np.maximum(self.clock.day_of_week - 4, 0))
        return day_type * 24 + self.clock.hour.to_numpy()

    @cached_property
    def slot_hours(self) -> np.ndarray:
        """How many hours fall in each slot, shaped (months, 72)."""
        return self.slot_sums(np.ones(len(self)))

    def slot_sums(self, hourly: np.ndarray) -> np.ndarray:
        """Sum an hourly series by month and slot, shaped (months, 72)."""
        size = len(self.months) * SLOTS
        return np.bincount(self.month * SLOTS + self.slot, hourly, size).reshape(-1, SLOTS)

    def monthly_sums(self, hourly: np.ndarray) -> np.ndarray:
        """Sum an hourly series by month."""
        return np.bincount(self.month, hourly, len(self.months))

    def typical_days(self, hourly: np.ndarray) -> np.ndarray:
        """The mean of an hourly series by month and slot, shaped (months, 72). NaN is skipped."""
        known = np.isfinite(hourly)
        with np.errstate(invalid="ignore"):
            return self.slot_sums(np.where(known, hourly, 0.0)) / self.slot_sums(known)

    def expand(self, typical_days: np.ndarray) -> np.ndarray:
        """Lay typical days for January to December, shaped (12, 72), over the hours."""
        return typical_days[self.calendar_month[self.month], self.slot]
