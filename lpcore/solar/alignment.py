"""Align an hourly series with other hours: by time where it can be, and else by calendar date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.solar.sun import HOUR

_BRIDGED_HOURS = 2
_NEARBY_DAYS = 7


@dataclass(frozen=True, eq=False)
class Aligned:
    """`values` by hour, NaN where nothing served.

    `year` is the year that an hour's date was found in, or 0 if it was not. `own` marks the hours matched by time.
    """

    values: pd.DataFrame
    own: np.ndarray
    year: np.ndarray

    @property
    def missing(self) -> np.ndarray:
        return self.values.iloc[:, 0].isna().to_numpy()

    @property
    def borrowed(self) -> np.ndarray:
        """The hours taken from the same date of another year."""
        return (self.year > 0) & ~self.own

    @property
    def patched(self) -> np.ndarray:
        """The hours filled from the hours or days around them."""
        return (self.year == 0) & ~self.missing

    @property
    def borrowed_years(self) -> list[str]:
        return [str(year) for year in np.unique(self.year[self.borrowed])]


def on_same_minute(frame: pd.DataFrame, start: pd.Timestamp) -> pd.DataFrame:
    """Every hour in UTC, moved to begin at the same minute as `start` by weighing the two hours that it overlaps."""
    frame = frame.tz_convert("UTC").asfreq("h").astype(float)
    late = (start - frame.index[0]) % HOUR
    if not late:
        return frame
    frame = frame.reindex(frame.index.insert(0, frame.index[0] - HOUR))
    following, share = frame.shift(-1), late / HOUR
    blend = (1 - share) * frame + share * following
    return blend.fillna(frame if share <= 0.5 else following).shift(freq=late)


def align(frame: pd.DataFrame, times: pd.DatetimeIndex) -> Aligned:
    """The frame's rows for these hours. Its first column decides whether a row is there.

    In order of preference: the hour itself, a bridge over a gap of up to two hours, the same date in the nearest
    year, and the same hour up to a week away. Dates are matched in UTC, so the sun stays where it was, and
    28 February stands in for a leap day.
    """
    wanted = times.tz_convert("UTC")
    frame = on_same_minute(frame, wanted[0])
    known = frame.iloc[:, 0].notna()
    # The running count of known hours stands still through a gap, and so numbers the gaps.
    gap_hours = (~known).groupby(known.cumsum()).transform("sum")
    bridged = frame.where(known, frame.interpolate(limit_area="inside").where(gap_hours <= _BRIDGED_HOURS), axis=0)
    table, present = bridged.to_numpy(), bridged.iloc[:, 0].notna().to_numpy()
    row = np.full(len(wanted), -1)

    def take(candidates: pd.DatetimeIndex) -> None:
        found = frame.index.get_indexer(candidates)
        usable = (row < 0) & (found >= 0) & present[found]
        row[usable] = found[usable]

    span = frame.index.year[[0, -1]]
    shifts = sorted(range(span[0] - wanted.year.max(), span[1] - wanted.year.min() + 1), key=abs)
    for years in shifts:
        take(wanted + pd.DateOffset(years=years))
    on_date = (row >= 0) & known.to_numpy()[row]
    for days in sorted(range(-_NEARBY_DAYS, _NEARBY_DAYS + 1), key=abs)[1:]:
        for years in shifts if (row < 0).any() else ():
            take(wanted + pd.DateOffset(years=years, days=days))
    values = pd.DataFrame(np.where(row[:, None] >= 0, table[row], np.nan), times, frame.columns)
    return Aligned(values, on_date & (frame.index[row] == wanted), np.where(on_date, frame.index.year[row], 0))
