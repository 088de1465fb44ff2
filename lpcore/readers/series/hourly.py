"""Many files of readings as one table of hours by member."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.series.duplicates import Sieve
from lpcore.readers.series.intervals import Intervals, whole_hours
from lpcore.readers.series.naming import sheet_names
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import GIVEN, Flow
from lpcore.readers.series.sheet import read_sheets
from lpcore.readers.series.stamps import HOUR
from lpcore.readers.source import Source
from lpcore.words import Message


@dataclass(frozen=True, eq=False)
class Hourly:
    """kWh by hour and member. `kwh` has the hours that are covered whole, and `partial` the other ones with any."""

    kwh: pd.DataFrame
    partial: pd.DataFrame
    notes: list[Problem]


def read_hourly(sources: list[Source], flow: Flow, options: Options) -> Hourly:
    """Read every file and sheet, join each member's readings and sum them by hour."""
    sheets, notes = read_sheets(sources, flow, options)
    files = [sheet.grid_name for sheet in sheets]
    parts: dict[str, list[Intervals]] = defaultdict(list)
    names = [options.member] * len(sheets) if options.member else sheet_names(sheets, notes)
    for sheet, name in zip(sheets, names, strict=True):
        for member in list(sheet.members):
            if len((found := sheet.members.pop(member)).start):
                parts[member or name].append(found)
    if not parts:
        raise InputError(Message("there are too few readings to cover an hour"), files[0])
    # Without a zone, hours are UTC's, unless the file's own start at a half or quarter of one.
    offset = sheets[0].offset if sheets[0].offset % HOUR else 0
    times = _hours(parts, options.timezone or timezone(timedelta(seconds=offset)), files)
    kwh, partial = np.empty((2, len(parts), len(times)))
    members, sieve = list(parts), Sieve(files, options)
    for position, member in enumerate(members):
        readings = sieve.one_per_interval(Intervals.joined(parts.pop(member)))
        readings = sieve.without_negatives(readings, produced=flow.roles == GIVEN)
        kwh[position], partial[position] = whole_hours(readings, int(times[0].timestamp()), len(times))
    notes += sieve.notes
    partial[np.isfinite(kwh)] = np.nan
    kwh_table, partial_table = (pd.DataFrame(values.T, times, members, copy=False) for values in (kwh, partial))
    return Hourly(kwh_table, partial_table, list(dict.fromkeys(notes)))


def _hours(parts: dict[str, list[Intervals]], zone: str | timezone, files: list[str]) -> pd.DatetimeIndex:
    every = [part for member in parts.values() for part in member]
    first, last = min(part.start.min() for part in every), max((part.start + part.seconds).max() for part in every)
    file = files[0] if len(files) == 1 else None
    limits.require_within(len(parts), limits.METERED_MEMBERS, "members", file)
    limits.require_years(last - first, limits.METERED_YEARS, file)
    limits.require_within((last - first) / HOUR * len(parts), limits.MEMBER_HOURS, "member hours", file)
    start, end = pd.to_datetime([first, last - 1], unit="s", utc=True).tz_convert(zone).as_unit("us")
    return pd.date_range(start - pd.Timedelta(minutes=start.minute), end, freq="h", name="time")
