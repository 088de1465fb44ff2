"""Many files of readings as one table of hours by member."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta, timezone
from pathlib import PurePath

import numpy as np
import pandas as pd

from lpcore.digits import spaced
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import quoted
from lpcore.readers.dates import month_number
from lpcore.readers.limits import require_within
from lpcore.readers.series.columns import Flow
from lpcore.readers.series.intervals import Intervals, whole_hours
from lpcore.readers.series.options import MAX_MEMBER_HOURS, MAX_MEMBERS, MAX_YEARS, Options, ask
from lpcore.readers.series.sheet import Sheet, read_sheets
from lpcore.readers.series.stamps import DAY, HOUR
from lpcore.readers.source import Source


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
    for sheet, name in zip(sheets, _names(sheets, options, notes), strict=True):
        for member in list(sheet.members):
            if len((found := sheet.members.pop(member)).start):
                parts[member or name].append(found)
    if not parts:
        raise InputError("there are too few readings to cover an hour", files[0])
    times = _hours(
        parts, options.timezone or timezone(timedelta(seconds=sheets[0].offset % HOUR and sheets[0].offset)), files
    )
    kwh, partial = np.empty((2, len(parts), len(times)))
    members = list(parts)
    counts: dict[tuple[str, str], list[int]] = defaultdict(list)
    for position, member in enumerate(members):
        readings = _settled(Intervals.joined(parts.pop(member)), files, options, counts)
        kwh[position], partial[position] = whole_hours(readings, int(times[0].timestamp()), len(times))
    notes += [Problem(f"{spaced(len(rows))} {cause}", file, min(rows)) for (cause, file), rows in counts.items()]
    partial[np.isfinite(kwh)] = np.nan
    kwh_table, partial_table = (pd.DataFrame(values.T, times, members, copy=False) for values in (kwh, partial))
    return Hourly(kwh_table, partial_table, list(dict.fromkeys(notes)))


def _names(sheets: list[Sheet], options: Options, notes: list[Problem]) -> list[str]:
    """The member of each sheet that names none: its own name, or that of a series such as rossi_01, rossi_02."""
    if options.member:
        return [options.member] * len(sheets)
    stems = [PurePath(sheet.grid_name.partition(", sheet ")[0].replace("/", " ")).stem for sheet in sheets]
    several = Counter(stem for sheet, stem in zip(sheets, stems, strict=True) if ", sheet " in sheet.grid_name)
    names = [sheet.title if several[stem] > 1 else stem for sheet, stem in zip(sheets, stems, strict=True)]
    series = defaultdict(list)
    for position, sheet in enumerate(sheets):
        if "" in sheet.members and len(sheet.members[""].start):
            series[_undated(names[position]) or _undated(stems[position]) or "meter"].append(position)
    for shared, positions in series.items():
        if len(positions) == 1:
            continue
        spans = np.array(
            sorted((starts.min(), starts.max()) for at in positions for starts in [sheets[at].members[""].start])
        )
        if (spans[:-1, 1] - spans[1:, 0] < np.diff(spans)[1:, 0] / 2).all():
            notes.append(
                Problem(f"{len(positions)} files or sheets follow one another: read as one member, {quoted(shared)}")
            )
            for position in positions:
                names[position] = shared
        else:
            own = [names[position] for position in positions]
            for count, position in enumerate(positions):
                if earlier := own[:count].count(own[count]):
                    names[position] += f" ({earlier + 1})"
    return names


def _undated(name: str) -> str:
    """A file's name without numbers of up to eight digits and months."""
    pieces = re.findall(r"[^\W\d_]+|\d+", name)
    months = [piece for position, piece in enumerate(pieces) if month_number(piece) and (position or len(piece) != 4)]
    return " ".join(piece for piece in pieces if piece not in months and not re.fullmatch(r"\d{1,8}", piece))


def _hours(parts: dict[str, list[Intervals]], zone: str | timezone, files: list[str]) -> pd.DatetimeIndex:
    every = [part for member in parts.values() for part in member]
    first, last = min(part.start.min() for part in every), max((part.start + part.seconds).max() for part in every)
    file = files[0] if len(files) == 1 else None
    require_within(len(parts), MAX_MEMBERS, "members", file)
    require_within((last - first) / DAY / 365.25, MAX_YEARS, "years from first to last", file, "look for a wrong date")
    require_within((last - first) / HOUR * len(parts), MAX_MEMBER_HOURS, "members times hours", file)
    start, end = pd.to_datetime([first, last - 1], unit="s", utc=True).tz_convert(zone).as_unit("us")
    return pd.date_range(start - pd.Timedelta(minutes=start.minute), end, freq="h", name="time")


def _settled(
    readings: Intervals, files: list[str], options: Options, counts: dict[tuple[str, str], list[int]]
) -> Intervals:
    """One reading for each interval, none blank or negative. `counts` gathers the rows behind each remark."""

    def drop(rows: np.ndarray, cause: str = "") -> Intervals:
        count(rows & np.isfinite(readings.kwh), cause)
        return readings.take(~rows) if rows.any() else readings

    def count(rows: np.ndarray, cause: str) -> None:
        for file, row in zip(readings.file[rows].tolist(), readings.row[rows].tolist(), strict=True):
            counts[cause, files[file]].append(row)

    def groups() -> np.ndarray:
        return np.cumsum(np.diff(readings.start * 4096 + readings.seconds, prepend=-1) != 0)

    def place(position: int) -> tuple[str, int]:
        return files[readings.file[position]], int(readings.row[position])

    readings = readings.take(np.lexsort((readings.seconds, readings.start)))
    if readings.rank.any():
        best = pd.Series(readings.rank).groupby(groups()).transform("max").to_numpy()
        readings = drop(readings.rank < best, "readings gave way to their later replacements")
    readings = drop(np.isnan(readings.kwh))
    again = np.diff(groups(), prepend=0) == 0
    differs = again & ~np.isclose(readings.kwh, np.roll(readings.kwh, 1), rtol=1e-9, atol=1e-9)
    if differs.any():
        second = int(np.argmax(differs))
        if options.repeats is None:
            file, row = place(second - 1)
            question = f"This reading differs from the one for the same time in {file}, row {row}. Which counts?"
            raise ask(question, "repeats", *place(second))
        loses = {"first": again, "last": np.roll(again, -1), "gap": True}[options.repeats]
        readings = drop(np.isin(groups(), groups()[differs]) & loses, "conflicting readings were left out")
    readings = drop(np.diff(groups(), prepend=0) == 0, "repeated readings were counted once")
    if (negative := readings.kwh < 0).any():
        if options.negatives is None:
            raise ask(
                "This value is negative. What do negative values mean?", "negatives", *place(int(np.argmax(negative)))
            )
        if options.negatives == "gap":
            return drop(negative, "negative values were left out")
        count(negative, "negative values were counted as zero")
    return replace(readings, kwh=np.maximum(readings.kwh, 0))
