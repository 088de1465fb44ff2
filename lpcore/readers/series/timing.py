"""Which columns say when each value was measured, and what they say."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.readers.cells import Column, Each, quoted
from lpcore.readers.findings import alike
from lpcore.readers.numbers import is_number, parse_numbers
from lpcore.readers.series.stamps import (
    DAY,
    HOUR,
    LEADS,
    STEP_BY_COUNT,
    Stamps,
    find_slots,
    is_date,
    parse_clock,
    parse_clocks,
    parse_stamps,
)
from lpcore.readers.series.table import NothingToRead, Table
from lpcore.readers.series.title import lead_in, lead_in_title
from lpcore.readers.series.words import has, heading
from lpcore.words import Message

DAILY = Message("there are dates but no times of day. Daily or monthly totals can be given as bills")


def read_times(table: Table, days: bool = False) -> None:
    """Give the table its stamps, and set aside title, total and footer rows. With `days`, bare dates will do."""
    body, names, order = table.body, table.names, table.options.date_order
    kinds = {at: _kind(name, body.columns[at]) for at, name in enumerate(names[:30])}
    dated, clocks, counters = ([at for at in kinds if kinds[at] == kind] for kind in ("date", "clock", "counter"))
    if not dated:
        raise NothingToRead(Message("no column of dates was found; readings need a date and a time of day"), body.file)
    # Beside a column of local times, one that names no clock is on another.
    in_cell = re.search(r"(Z|[-+]\d\d:?\d\d)$|^\d+$", body.columns[dated[0]][0])
    if not in_cell and lead_in(names[dated[0]]) is None and lead_in_title(table) is None:
        dated.sort(key=lambda at: not has(names[at], "local"))
    date, *last = _start_and_end(table, dated)
    stamps = parse_stamps(body, body.columns[date], order, days)
    ends = [parse_stamps(body, body.columns[at], order) for at in last]
    table.times, table.label = {*dated, *clocks}, names[date]
    if not (stamps.clock > 0).any():
        if slots := find_slots(names):
            return _unfold(table, stamps, *slots)
        day = stamps.day
        if (blank := body.columns[date].blank).any():
            # A date may stand on its first row only. A total below it is no part of that day.
            total = body.columns[0].map(lambda text: has(text, "total"), bool)
            day = np.where(blank & ~total, pd.Series(day).ffill(), day)
        counters = counters or [at for at in kinds if not kinds[at] and _counts_through_day(table, at, day)][:1]
        if clocks:
            chosen = _start_and_end(table, clocks)
            stamps, *ends = (Stamps(day, *parse_clocks(body.columns[at])) for at in chosen)
            table.label, table.numbered = f"{table.label} {names[chosen[0]]}", _counts_hours(stamps)
        elif counters:
            stamps, table.numbered = _counted(table, day, counters), True
        elif np.isnan(stamps.clock).all() and not days:
            raise NothingToRead(DAILY, body.file)
    if not table.numbered and not clocks:
        stamps = replace(stamps, clock=np.nan_to_num(stamps.clock))  # Spreadsheets write midnight as the bare date.
    for at in (at for at in kinds if len(body.columns[at].texts) < 3 and np.isnan(stamps.offset).all()):
        # A column may name each row's clock. CET alone often stands for the zone, with its summer time.
        zones = set(map(str.lower, body.columns[at].distinct))
        if zones <= LEADS.keys() and (zones <= {"utc", "gmt"} or len(zones) > 1):
            stamps = replace(stamps, offset=body.columns[at].map(lambda text: LEADS[text.lower()] * HOUR, np.float32))
            table.times.add(at)
    for end in ends:
        seconds = replace(end, clock=np.nan_to_num(end.clock)).wall - stamps.wall
        seconds -= np.nan_to_num(end.offset - stamps.offset)
        stamps = replace(stamps, seconds=(seconds % DAY if clocks else seconds).astype(np.float32))
    table.stamps = stamps if ends or table.numbered else _with_ends_spelled_out(stamps)
    table.ends = table.stamps is not stamps
    _keep_dated_rows(table, np.isfinite(table.stamps.wall))


def _kind(name: str, column: Column) -> str:
    """`date`, `clock`, `counter` or "", by most of a sample of its cells. Bare numbers need a heading that says so."""
    filled, said = np.flatnonzero(~column.blank), heading(name)
    cells = [column[row] for row in filled[:: max(len(filled) // 25, 1)]]
    dates = said.has("date", "start", "end") and not said.unit
    clocks = said.has("time") and not said.unit and not said.has("use", "amount")
    counts = said.has("counter") and not said.unit
    fits = {
        "date": (is_date(cell) and (dates or not re.fullmatch(r"\d+([.,]\d+)?", cell)) for cell in cells),
        "clock": ((clocks or ":" in cell) and np.isfinite(parse_clock(cell)[0]) for cell in cells),
        "counter": (counts and re.fullmatch(r"\d{1,4}([.,]0*)?|\d([.,]\d+)?[eE]\+?0?[0-3]", cell) for cell in cells),
    }
    return next((kind for kind, found in fits.items() if 2 * sum(map(bool, found)) >= max(len(cells), 1)), "")


def _start_and_end(table: Table, found: list[int]) -> list[int]:
    """Of several columns of dates or of times, that of the start and any of the end. A date of filing comes last."""
    names, count = table.names, {at: len(table.body.columns[at].texts) for at in found}
    found = sorted(found, key=lambda at: (has(names[at], "filed"), count[at] == 1))
    # The period of the whole export may stand in every row.
    most = max(count[at] for at in found if at == found[0] or not has(names[at], "filed"))
    found = [at for at in found if count[at] * 4 > most]
    ends = [at for at in found if has(names[at], "end") and not has(names[at], "start")]
    start = next((at for at in found if at not in ends), found[0])
    return [start, *[at for at in ends if at != start][:1]]


def _counts_through_day(table: Table, at: int, day: np.ndarray) -> bool:
    """Whether a column, whatever its heading, numbers the first day's rows from 0 or 1 to its last hour or quarter."""
    cells = table.body.columns[at].take(np.flatnonzero(day == day[np.isfinite(day).argmax()])[:2000]).distinct
    if not 23 <= len(cells) <= 100 or heading(table.names[at]).unit or not all(map(str.isdecimal, cells)):
        return False
    return min(map(int, cells)) <= 1 and np.ptp(list(map(int, cells))) <= len(cells)


def _counts_hours(stamps: Stamps) -> bool:
    """Whether 01:00, 02:00 and so on count a day's hours: one day has 25:00, or among days of 24 it has 1 to 23."""
    if not (stamps.clock >= DAY).any():
        return False
    days = pd.Series(stamps.clock).groupby(stamps.day).agg(["max", "nunique"])
    return bool(((days["max"] > DAY) | ((days["max"] == 23 * HOUR) & (days["nunique"] == 23))).any())


def _counted(table: Table, day: np.ndarray, counters: list[int]) -> Stamps:
    """Intervals numbered from 0 or 1 through the day, or hours with their minute or their quarter."""
    minutes = [at for at in table.named("minute") if heading(table.names[at]).helper][:1]
    table.times |= {*counters[:2], *minutes}
    count, *finer = (parse_numbers(table.body.columns[at], "point") for at in (counters[:1] + minutes + counters[1:]))
    count[np.isnan(day)], unknown = np.nan, np.full(len(day), np.nan, np.float32)
    if minutes:
        return Stamps(day, count * HOUR + finer[0] * 60, unknown, unknown)
    if finer and 92 <= np.nanmax(finer[0]) <= 100:
        count = finer[0]
    elif finer and np.nanmax(finer[0]) in (3, 4) and len(np.unique(finer[0])) > 3:
        hour, quarter = (numbers - (np.nanmin(numbers) > 0) for numbers in (count, finer[0]))
        return Stamps(day, hour * HOUR + quarter * 900, unknown, np.full(len(day), 900.0))
    most = np.nanpercentile(count, 99, method="higher")
    if not (step := HOUR if np.nanmax(count) < 46 else next((s for n, s in STEP_BY_COUNT.items() if most <= n), 0)):
        raise table.body.error(Message("a day cannot have {number:,.0f} intervals", number=most))
    return Stamps(day, (count - (np.nanmin(count) > 0)) * step, unknown, np.full(len(day), float(step)))


def _with_ends_spelled_out(stamps: Stamps) -> Stamps:
    """An interval's last minute, as 00:59, is its end. So is 00:00 under the date of the day that it closes."""
    minute = pd.unique(stamps.clock[np.isfinite(stamps.clock)] // 60)
    if len(minute) > 3 and (minute % 15 == 14).all() and np.isnan(stamps.seconds).all():
        return replace(stamps, clock=stamps.clock // 60 * 60 + 60)
    if not (midnight := stamps.clock == 0).any() or np.isfinite(stamps.seconds).any():
        return stamps
    changes = np.diff(stamps.clock, prepend=-1) != 0
    day, clock = (np.pad(part[changes], 1, constant_values=np.nan) for part in (stamps.day, stamps.clock))
    at = np.flatnonzero(clock == 0)
    beside = [np.where(day[at + side] == day[at], clock[at + side], np.nan) for side in (-1, 1)]
    closing = (np.fmin(*beside) >= DAY - HOUR).mean() > 0.8 and len(clock) > 24
    return replace(stamps, clock=np.where(midnight, DAY, stamps.clock)) if closing else stamps


def _unfold(table: Table, days: Stamps, slots: list[int], times: np.ndarray, numbered: bool) -> None:
    """A row for each of a day's intervals. Other numbered columns, as of reactive energy, are left behind."""
    table.stamps, table.times = days, table.times - set(slots)
    _keep_dated_rows(table, np.isfinite(days.day))
    body, names, count = table.body, table.names, len(slots)
    kept = [at for at, name in enumerate(names) if at not in slots and not re.fullmatch(r"\D+\d+", name)]
    values = Column.stacked([body.columns[at] for at in slots])
    columns = [replace(body.columns[at], codes=body.columns[at].codes.repeat(count)) for at in kept]
    columns.append(replace(values, codes=values.codes.reshape(count, -1).T.ravel()))
    table.body = replace(body, columns=tuple(columns), rows=body.rows.astype(np.int32).repeat(count))
    table.names = [*(names[at] for at in kept), f"{names[slots[0]]} ... {names[slots[-1]]}"]
    day = _with_ends_spelled_out(Stamps(np.zeros(count), *times.astype(np.float32)))
    table.stamps = Stamps(table.stamps.day.repeat(count), *np.tile([day.clock, day.offset, day.seconds], len(body)))
    table.times = {position for position, at in enumerate(kept) if at in table.times}
    table.label, table.numbered, table.slots, table.owners = "", numbered, count, {}


def _keep_dated_rows(table: Table, dated: np.ndarray) -> None:
    """A row without a time is a fault if it holds a reading, and else a title, a total or a repeated header."""
    if dated.all():
        return
    rest, last = table.body.take(np.flatnonzero(~dated)[:1000]), table.body.rows[dated].max(initial=0)
    when, rows = Column.joined([rest.columns[at] for at in sorted(table.times)]), list(map(rest.row, range(len(rest))))
    faulty = np.any([is_number(column) & (at not in table.times) for at, column in enumerate(rest.columns)], axis=0)
    faulty &= (rest.rows <= last) | when.map(lambda text: text[:1].isdigit(), bool)
    faulty &= [row != table.names and not has(" ".join(row[:10]), "total") for row in rows]
    rest.refuse(faulty & ~when.blank, Message("{cell} is not a date, or not a time of day", cell=Each(when)))
    rest.refuse(faulty, Message("there is a value but no time"))
    if not dated.any() or len(rest) < (~dated).sum():
        raise rest.error(Message("too many rows have no date and time that can be read"), 0)
    for at, row in enumerate(rows if len(rows) <= 5 else rows[:1]):
        cause = Message("left out, as it is no reading: {cells}", cells=quoted(" ".join(filter(None, row))))
        table.notes.append(rest.problem(alike(cause, len(rows) if len(rows) > 5 else 1), at))
    table.body, table.stamps = table.body.take(dated), table.stamps.take(dated)
