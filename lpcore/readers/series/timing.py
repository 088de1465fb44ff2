"""Which columns say when each value was measured, and what they say."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import quoted
from lpcore.readers.numbers import is_number, parse_numbers
from lpcore.readers.series import words
from lpcore.readers.series.options import Options
from lpcore.readers.series.slots import STEP_BY_COUNT, find_slots
from lpcore.readers.series.stamps import (
    DAY,
    HOUR,
    Stamps,
    is_date,
    parse_clock,
    parse_clocks,
    parse_stamps,
    zone_offsets,
)
from lpcore.readers.series.table import NO_DATES, NothingToRead, Table
from lpcore.readers.series.title import lead_in, lead_in_title
from lpcore.words import Message, Plural

DAILY = Message("there are dates but no times of day. Daily or monthly totals can be given as bills")
_WHOLE = re.compile(r"\d{1,4}([.,]0*)?|\d([.,]\d+)?[eE]\+?0?[0-3]")


@dataclass(frozen=True, eq=False)
class Timing:
    """A `table` of dated rows only, and their `stamps`. `used` are the columns that hold times.

    With `slots`, each row is a day, those columns are its intervals, and the stamps run through them row by row.
    `numbered` intervals are counted through the day. `marks` is `start` or `end` if the layout tells.
    """

    table: Table
    stamps: Stamps
    used: set[int]
    slots: list[int]
    numbered: bool
    marks: str | None
    label: str
    notes: list[Problem]

    def by_stamp(self, by_row: np.ndarray) -> np.ndarray:
        """One value for each row, as one for each stamp."""
        return by_row.repeat(len(self.slots) or 1)


def find_timing(table: Table, options: Options, days: bool = False) -> Timing:
    """Read the dates and times, and set aside title, total and footer rows. With `days`, bare dates will do."""
    body, names = table.body, table.names
    samples = {position: table.sample(position) for position in range(min(len(names), 30))}
    dated = [at for at, cells in samples.items() if _holds_dates(names[at], cells)]
    clocks = [at for at, cells in samples.items() if at not in dated and _holds_clocks(names[at], cells)]
    if not dated:
        raise NothingToRead(NO_DATES, body.file)
    date, end_date = _start_and_end(table, _local_first(table, dated))
    stamps = parse_stamps(body, body.columns[date], options.date_order, days)
    end = None if end_date is None else parse_stamps(body, body.columns[end_date], options.date_order)
    used, label, numbered = {*dated, *clocks}, names[date], False
    if not (stamps.clock > 0).any():
        if slots := find_slots(names):
            return _by_slot(table, stamps, used, *slots)
        counters = [at for at in table.named(words.COUNTER) if at not in used and not words.unit_in(names[at])]
        counters = [at for at in counters if _mostly([bool(_WHOLE.fullmatch(cell)) for cell in table.sample(at)])]
        day = _carried_down(table, date, stamps.day)
        counters = counters or [at for at in samples if at not in used and _counts_through_days(table, at, day)][:1]
        if clocks:
            clock, end_clock = _start_and_end(table, clocks)
            stamps, label = Stamps(day, *parse_clocks(body.columns[clock])), f"{label} {names[clock]}"
            end = None if end_clock is None else Stamps(day, *parse_clocks(body.columns[end_clock]))
            numbered = _counts_hours(stamps)
        elif counters:
            minutes = [at for at, name in enumerate(names) if name.lower() in words.MINUTE]
            stamps, numbered = _counted(table, day, counters, minutes), True
            used |= {*counters[:2], *minutes}
        elif np.isnan(stamps.clock).all() and not days:
            raise NothingToRead(DAILY, body.file)
    if not numbered and not clocks:
        # Spreadsheets write midnight as the bare date.
        stamps = replace(stamps, clock=np.nan_to_num(stamps.clock))
    for at in (at for at in samples if at not in used and len(body.columns[at].texts) < 3):
        if (leads := zone_offsets(body.columns[at])) is not None and np.isnan(stamps.offset).all():
            stamps, used = replace(stamps, offset=leads), used | {at}
    if end is None and not numbered:
        stamps = _with_closing_midnights(stamps)
    if end is not None:
        stamps = replace(stamps, seconds=_length(stamps, end, same_day=bool(clocks)))
    table, keep, notes = _dated_rows(table, np.isfinite(stamps.wall), used)
    stamps = stamps if keep.all() else stamps.take(keep)
    return Timing(table, stamps, used, [], numbered, _stated_marks(stamps, label), label, notes)


def _local_first(table: Table, dated: list[int]) -> list[int]:
    """Beside a column of local times, one that names no clock is on another."""
    name, first = table.names[dated[0]], table.body.columns[dated[0]][0]
    if lead_in(name) is not None or lead_in_title(table) is not None or re.search(r"(Z|[-+]\d\d:?\d\d)$|^\d+$", first):
        return dated
    return sorted(dated, key=lambda at: not words.has(table.names[at], words.LOCAL))


def _start_and_end(table: Table, found: list[int]) -> tuple[int, int | None]:
    """Of several columns of dates or of times, that of the start and any of the end. A date of filing comes last."""
    names, columns = table.names, table.body.columns
    found = sorted(found, key=lambda at: (words.has(names[at], words.FILED), len(columns[at].texts) == 1))
    # The period of the whole export may stand in every row.
    most = max(len(columns[at].texts) for at in found if at == found[0] or not words.has(names[at], words.FILED))
    found = [at for at in found if len(columns[at].texts) * 4 > most]
    ends = [at for at in found if _is_end(names[at]) and len(found) > 1]
    start = next((at for at in found if at not in ends), found[0])
    return start, next((at for at in ends if at != start), None)


def _carried_down(table: Table, date: int, day: np.ndarray) -> np.ndarray:
    """A date may stand on its first row only. A total below it is no part of that day."""
    columns = table.body.columns
    if not columns[date].blank.any():
        return day
    total = columns[0].map(lambda text: words.has(text, words.TOTAL), bool)
    return np.where(columns[date].blank & ~total, pd.Series(day).ffill(), day)


def _counts_through_days(table: Table, position: int, day: np.ndarray) -> bool:
    """Whether a column, whatever its heading, numbers the first day's rows from 0 or 1 to its last hour or quarter."""
    rows = np.flatnonzero(day == day[np.isfinite(day).argmax()])[:2000]
    cells = {table.body.columns[position][row] for row in rows}
    if not 23 <= len(cells) <= 100 or words.unit_in(table.names[position]) or not all(map(str.isdecimal, cells)):
        return False
    return min(map(int, cells)) <= 1 and np.ptp(list(map(int, cells))) <= len(cells)


def _with_closing_midnights(stamps: Stamps) -> Stamps:
    """Some files end a day with 00:00 under that day's own date, which is 24:00."""
    if not (midnight := stamps.clock == 0).any() or np.isfinite(stamps.seconds).any():
        return stamps
    changes = np.diff(stamps.clock, prepend=-1) != 0
    day, clock = (np.pad(part[changes], 1, constant_values=np.nan) for part in (stamps.day, stamps.clock))
    at = np.flatnonzero(clock == 0)
    beside = [np.where(day[at + side] == day[at], clock[at + side], np.nan) for side in (-1, 1)]
    closing = (np.fmin(*beside) >= DAY - HOUR).mean() > 0.8 and len(clock) > 24
    return replace(stamps, clock=np.where(midnight, DAY, stamps.clock)) if closing else stamps


def _counts_hours(stamps: Stamps) -> bool:
    """Whether 01:00, 02:00 and so on count a day's hours: one day has 25:00, or among days of 24 it has 1 to 23."""
    if not (stamps.clock >= DAY).any():
        return False
    days = pd.Series(stamps.clock).groupby(stamps.day).agg(["max", "nunique"])
    return bool(((days["max"] > DAY) | ((days["max"] == 23 * HOUR) & (days["nunique"] == 23))).any())


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) * 2 >= max(len(flags), 1)


def _holds_dates(name: str, cells: list[str]) -> bool:
    said = words.has(name, words.DATE | words.START | words.END) and not words.unit_in(name)
    return _mostly([is_date(cell) and (said or not re.fullmatch(r"\d+([.,]\d+)?", cell)) for cell in cells])


def _holds_clocks(name: str, cells: list[str]) -> bool:
    said = words.has(name, words.DATE | words.COUNTER | words.START | words.END)
    said = said and not words.unit_in(name) and not words.has(name, words.USE | words.AMOUNT)
    return _mostly([np.isfinite(parse_clock(cell)[0]) and (said or ":" in cell) for cell in cells])


def _is_end(name: str) -> bool:
    return words.has(name, words.END) and not words.has(name, words.START)


def _stated_marks(stamps: Stamps, label: str) -> str | None:
    if np.isfinite(stamps.seconds).any() or words.has(label, words.START):
        return "start"
    return "end" if words.has(label, words.END - {"a"}) or (stamps.clock >= DAY).any() else None


def _length(start: Stamps, end: Stamps, same_day: bool) -> np.ndarray:
    seconds = replace(end, clock=np.nan_to_num(end.clock)).wall - start.wall - np.nan_to_num(end.offset - start.offset)
    return (seconds % DAY if same_day else seconds).astype(np.float32)


def _step(count: float, file: str) -> int:
    step = next((step for most, step in STEP_BY_COUNT.items() if count <= most), None)
    if step is None:
        raise InputError(Message("a day cannot have {number:,.0f} intervals", number=count), file)
    return step


def _counted(table: Table, day: np.ndarray, counters: list[int], minutes: list[int]) -> Stamps:
    """Intervals numbered from 0 or 1 through the day, or hours with their minute or their quarter."""

    def numbers(position: int) -> np.ndarray:
        return parse_numbers(table.body.columns[position], "point")

    def from_zero(count: np.ndarray) -> np.ndarray:
        return count - (np.nanmin(count) > 0)

    # Beside the hour, another column may count the day's 96 quarters.
    finest = next((at for at in counters[1:2] if 92 <= np.nanmax(numbers(at)) <= 100), counters[0])
    count, unknown = numbers(finest), np.full(len(day), np.nan, np.float32)
    count[np.isnan(day)] = np.nan
    if minutes:
        return Stamps(day, count * HOUR + numbers(minutes[0]) * 60, unknown, unknown)
    if len(counters) > 1 and np.nanmax(quarter := numbers(counters[1])) in (3, 4) and len(np.unique(quarter)) > 3:
        return Stamps(day, from_zero(count) * HOUR + from_zero(quarter) * 900, unknown, np.full(len(day), 900.0))
    step = _step(np.nanpercentile(count, 99, method="higher"), table.body.file)
    step = HOUR if step == 1800 and np.nanmax(count) < 46 else step
    return Stamps(day, from_zero(count) * step, unknown, np.full(len(day), float(step)))


def _by_slot(table: Table, days: Stamps, used: set[int], slots: list[int], times: np.ndarray, numbered: bool) -> Timing:
    used = {at for at in used if at not in slots}
    table, keep, notes = _dated_rows(table, np.isfinite(days.day), used)
    clock, offset, seconds = np.tile(times.astype(np.float32), keep.sum())
    if np.isnan(times[2]).all() and times[0, 0] > 0 and times[0, -1] == 0:
        clock[len(slots) - 1 :: len(slots)] = DAY
    stamps = Stamps(days.day[keep].repeat(len(slots)), clock, offset, seconds)
    return Timing(table, stamps, used, slots, numbered, _stated_marks(stamps, ""), "", notes)


def _dated_rows(table: Table, dated: np.ndarray, used: set[int]) -> tuple[Table, np.ndarray, list[Problem]]:
    """A row without a time is a fault if it holds a reading, and else a title, a total or a repeated header."""
    if dated.all():
        return table, dated, []
    rest = table.body.take(np.flatnonzero(~dated)[:1000])
    numeric = np.any([is_number(column) & (at not in used) for at, column in enumerate(rest.columns)], axis=0)
    last = table.body.rows[dated].max(initial=0)
    faults, left_out = [], {}
    for position in range(len(rest)):
        row = rest.row(position)
        when = " ".join(filter(None, (row[at] for at in sorted(used))))
        footer = rest.rows[position] > last and not re.match(r"\d", when)
        summary = row == table.names or words.has(" ".join(row[:10]), words.TOTAL)
        if numeric[position] and not (footer or summary):
            cause = (
                Message("{cell} is not a date, or not a time of day", cell=quoted(when))
                if when
                else Message("there is a value but no time")
            )
            faults.append(rest.problem(cause, position))
        else:
            left_out[position] = quoted(" ".join(filter(None, row)))
    if faults or not dated.any() or len(rest) < (~dated).sum():
        raise InputError(faults or [rest.problem(Message("too many rows have no date and time that can be read"), 0)])
    notes = [
        rest.problem(Message("left out, as it is no reading: {cells}", cells=cells), at)
        for at, cells in left_out.items()
    ]
    if len(notes) > 5:
        cause = Plural(
            "left out, as it is no reading: {cells}, with {count:,} more such row",
            "left out, as it is no reading: {cells}, with {count:,} more such rows",
            len(notes) - 1,
            cells=left_out[0],
        )
        notes = [replace(notes[0], cause=cause)]
    return replace(table, body=table.body.take(dated)), dated, notes
