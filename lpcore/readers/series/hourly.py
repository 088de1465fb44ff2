"""Many files of readings as one table of hours by member."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta, timezone
from pathlib import PurePath

import numpy as np
import pandas as pd

from lpcore.errors import Problem
from lpcore.readers import limits
from lpcore.readers.cells import quoted, same_as_above
from lpcore.readers.dates import month_number
from lpcore.readers.findings import Findings
from lpcore.readers.series.intervals import Intervals, whole_hours
from lpcore.readers.series.options import Options, ask
from lpcore.readers.series.proposal import GIVEN, Flow
from lpcore.readers.series.sheet import Sheet, read_sheets
from lpcore.readers.series.stamps import HOUR
from lpcore.readers.source import Source
from lpcore.words import Message


def read_hourly(sources: list[Source], flow: Flow, options: Options, findings: Findings) -> list[pd.DataFrame]:
    """kWh by hour and member, in two tables: the hours that are covered whole, and the other ones that have any."""
    sheets, parts = read_sheets(sources, flow, options, findings), defaultdict(list)
    names = [options.member] * len(sheets) if options.member else _names(sheets, findings)
    for sheet, name in zip(sheets, names, strict=True):
        for member in list(sheet.members):
            if len((found := sheet.members.pop(member)).start):
                parts[member or name].append(found)
    if not parts:
        raise sheets[0].grid.error(Message("there are too few readings to cover an hour"))
    first = min(part.start.min() for own in parts.values() for part in own)
    last = max((part.start + part.seconds).max() for own in parts.values() for part in own)
    members, file = list(parts), sheets[0].grid.file if len(sheets) == 1 else None
    limits.require_within(len(parts), limits.METERED_MEMBERS, Message("members"), file)
    limits.require_years(last - first, limits.METERED_YEARS, file)
    limits.require_within((last - first) / HOUR * len(parts), limits.MEMBER_HOURS, Message("members times hours"), file)
    # Without a zone, hours are UTC's, unless the file's own start at a half or quarter of one.
    zone = options.timezone or timezone(timedelta(seconds=float(sheets[0].offset) if sheets[0].offset % HOUR else 0))
    start, end = pd.to_datetime([first, last - 1], unit="s", utc=True).tz_convert(zone).as_unit("us")
    times = pd.date_range(start - pd.Timedelta(minutes=start.minute), end, freq="h", name="time")
    kwh, partial = np.empty((2, len(parts), len(times)))
    for at, member in enumerate(members):
        readings = _one_per_interval(Intervals.joined(parts.pop(member)), options.repeats, findings)
        readings = without_negatives(readings, options.negatives, flow.roles == GIVEN, findings)
        kwh[at], partial[at] = whole_hours(readings, int(times[0].timestamp()), len(times))
    partial[np.isfinite(kwh)] = np.nan
    return [pd.DataFrame(values.T, times, members, copy=False) for values in (kwh, partial)]


def _names(sheets: list[Sheet], findings: Findings) -> list[str]:
    """For each sheet, its own or its file's name, or that of a series such as rossi_01, rossi_02."""
    stems = [PurePath((sheet.grid.workbook or sheet.grid.file).replace("/", " ")).stem for sheet in sheets]
    several = Counter(stem for sheet, stem in zip(sheets, stems, strict=True) if sheet.grid.workbook)
    names = [sheet.grid.sheet if several[stem] > 1 else stem for sheet, stem in zip(sheets, stems, strict=True)]
    series, headed = defaultdict[str, dict](dict), defaultdict(set)
    for at, sheet in enumerate(sheets):
        if "" in sheet.members and len(starts := sheet.members[""].start):
            series[_undated(names[at]) or _undated(stems[at]) or "meter"][at] = starts.min(), starts.max()
    for shared, spans in series.items():
        (first, last), seen = np.array(sorted(spans.values())).T, Counter[str]()
        # Each overlaps the one before it by less than half its own length.
        if follow := len(spans) > 1 and (last[:-1] - first[1:] < (last - first)[1:] / 2).all():
            said = {"count": len(spans), "member": quoted(shared)}
            cause = Message("{count} files or sheets follow one another: read as one member, {member}", **said)
            findings.notes.append(Problem(cause))
        for at in spans:
            seen[names[at]] += 1
            names[at] = shared if follow else names[at] + f" ({seen[names[at]]})" * (seen[names[at]] > 1)
            headed[sheets[at].heading].add(names[at])
    # A lone heading is a name, unless other members' files have it too.
    return [s.heading if s.heading and len(headed[s.heading]) == 1 else n for s, n in zip(sheets, names, strict=True)]


def _undated(name: str) -> str:
    """A file's name without numbers of up to eight digits and months."""
    pieces = re.findall(r"[^\W\d_]+|\d+", name)
    months = [piece for position, piece in enumerate(pieces) if month_number(piece) and (position or len(piece) != 4)]
    return " ".join(piece for piece in pieces if piece not in months and not re.fullmatch(r"\d{1,8}", piece))


def _one_per_interval(readings: Intervals, answer: str | None, findings: Findings) -> Intervals:
    """In order of time, without those that are blank, replaced or repeated."""

    def without(rows: np.ndarray, cause: str = "") -> Intervals:
        findings.tally(readings.place[rows & np.isfinite(readings.kwh)], cause)
        return readings.take(~rows) if rows.any() else readings

    def again() -> np.ndarray:
        return same_as_above(readings.start, readings.seconds)

    readings = readings.take(np.lexsort((readings.seconds, readings.start)))
    if readings.rank.any():
        best = pd.Series(readings.rank).groupby(np.cumsum(~again())).transform("max").to_numpy()
        readings = without(readings.rank < best, Message("this reading gave way to its later replacement"))
    readings = without(np.isnan(readings.kwh))
    if (differs := (same := again()) & ~np.isclose(readings.kwh, np.roll(readings.kwh, 1), 1e-9, 1e-9)).any():
        if answer is None:
            here, other = readings.place[differs.argmax()], readings.place[differs.argmax() - 1]
            where = findings.other(other, here)
            question = Message(
                "This reading differs from the one for the same time in {place}. Which counts?", place=where
            )
            raise ask(question, "repeats", *findings.where(here))
        interval, loses = np.cumsum(~same), {"first": same, "last": np.roll(same, -1)}.get(answer, np.True_)
        cause = Message("this conflicting reading was left out")
        readings = without(np.isin(interval, interval[differs]) & loses, cause)
    return without(again(), Message("this repeated reading was counted once"))


def without_negatives(readings: Intervals, answer: str | None, produced: bool, findings: Findings) -> Intervals:
    """What is `produced` may be written with a minus sign throughout, or dip below zero on standby. Else, ask."""
    if not (negative := readings.kwh < 0).any():
        return readings
    if produced and answer is None:
        share = -readings.kwh[negative].sum() / np.nansum(np.abs(readings.kwh))
        answer = "flip" if share > 0.95 else "zero" if share < 0.05 or negative.sum() < 4 else None
    if answer is None:
        question = Message("This value is negative. What do negative values mean?")
        raise ask(question, "negatives", *findings.where(readings.place[negative][0]))
    causes = {
        "gap": Message("this negative value was left out"),
        "zero": Message("this negative value was counted as zero"),
        "flip": Message("this value with a minus sign was taken as the energy, and any positive ones as zero"),
    }
    findings.tally(readings.place[negative], causes[answer])
    kwh = np.maximum(-readings.kwh if answer == "flip" else readings.kwh, 0)
    return readings.take(~negative) if answer == "gap" else replace(readings, kwh=kwh)
