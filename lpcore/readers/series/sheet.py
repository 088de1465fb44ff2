"""Read each file, or sheet of a workbook, into each member's intervals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.cells import fold
from lpcore.readers.grids import read_grids
from lpcore.readers.questions import Question
from lpcore.readers.series import words
from lpcore.readers.series.amounts import differences, is_running_total, units_by_row
from lpcore.readers.series.clock import Clock, clock_of, instants, read_clock
from lpcore.readers.series.intervals import Intervals, commonest, lengths, stated_lengths, step_within_minute
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import Flow
from lpcore.readers.series.roles import Roles, find_roles
from lpcore.readers.series.stamps import DAY, HOUR, parse_stamps
from lpcore.readers.series.table import NothingToRead, Table, find_table, side_by_side
from lpcore.readers.series.timing import DAILY, Timing, find_timing
from lpcore.readers.series.title import member_in_title
from lpcore.readers.series.values import Figures, added, added_by_time, unpad_split_days
from lpcore.readers.source import Source
from lpcore.words import Message


@dataclass(eq=False)
class Sheet:
    """Each member's readings. The key is "" if the file names no member. `offset` is its first UTC offset, or 0.

    `heading` is that of its only column, if it may be the member's name.
    """

    grid_name: str
    title: str
    offset: float
    members: dict[str, Intervals] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    workbook: str = ""
    heading: str = ""


def read_sheets(sources: list[Source], flow: Flow, options: Options) -> tuple[list[Sheet], list[Problem]]:
    """Faults in all the files are raised together, and before any question."""
    sheets: list[Sheet] = []
    faults: list[Problem] = []
    skipped: list[Problem] = []
    questions = []
    for source in dict.fromkeys(sources):
        try:
            for grid in read_grids(source):
                tables = []
                with _noting(skipped):
                    tables = side_by_side(find_table(grid))
                for table in tables:
                    with _noting(skipped):
                        sheets.append(_read_sheet(table, len(sheets), flow, options))
        except Question as question:
            questions.append(question)
        except InputError as error:
            faults += error.problems
    if questions and not faults:
        raise questions[0]
    if faults or not sheets:
        raise InputError(faults + skipped or [Problem(Message("no file was given"))])
    left_out = [replace(problem, cause=Message("left out: {cause}", cause=problem.cause)) for problem in skipped]
    return sheets, left_out + [note for sheet in sheets for note in sheet.notes]


@contextmanager
def _noting(skipped: list[Problem]) -> Iterator[None]:
    try:
        yield
    except NothingToRead as nothing:
        skipped += nothing.problems


def _read_sheet(table: Table, number: int, flow: Flow, options: Options) -> Sheet:
    """`number` is what the intervals carry as their `file`."""
    timing = _timing(table, options)
    table, body, figures = timing.table, timing.table.body, Figures(timing.table, options.decimal)
    roles = find_roles(timing, figures, flow, options)
    limits.require_within(len(roles.names) * len(roles.values), limits.METERED_MEMBERS, "members", body.file)
    clock_of(timing, options)  # The time zone is asked for before the unit.
    notes = [*body.notes, *timing.notes, *roles.notes]
    series, wanted = _in_kilo(timing, figures, roles, options, notes)
    codes, rank, file_rows = map(
        timing.by_stamp, (roles.member, _ranks(table, roles, options), body.rows.astype(np.int32))
    )
    positive = wanted & np.any([np.abs(values) > 0 for values, _ in series.values()], axis=0)
    # Rows that are left out each get a code of their own, so that none passes for a repeated hour.
    clock = read_clock(timing, np.where(wanted, codes, -1 - np.arange(len(codes))), positive, options)
    notes += clock.notes

    found, titled = {}, member_in_title(table) or ""
    for header, (values, power) in series.items():
        heading = "" if timing.slots else table.names[roles.values[header][0]]
        # lpcore's own table holds energy by interval, however it runs.
        tidy = (timing.label, heading) == ("time", "kwh") and np.isfinite(timing.stamps.offset[0])
        answer = options.values or table.export.values or ("interval" if tidy else None)
        for rows, utc in _by_member(codes, wanted, values, clock):
            file = np.full(len(rows), number, np.int32)
            stamped = Intervals(utc, clock.seconds[rows], values[rows], rank[rows], file, file_rows[rows])
            is_power = power[rows]
            total = not is_power.any() and is_running_total(stamped, heading, body.file, answer)
            if not total and (step := step_within_minute(timing.stamps, rows)):
                # Times are rounded to the minute, which leaves a power as it is but not an energy.
                stamped = replace(stamped, kwh=np.where(is_power, stamped.kwh, stamped.kwh * HOUR / step))
                is_power = np.ones_like(is_power)
            name = " ".join(filter(None, (roles.names[codes[rows[0]]] * (not header or len(roles.names) > 1), header)))
            found[name or titled] = stamped, is_power, total
    if not found:
        raise NothingToRead(Message("there are no readings"), body.file)

    offset = float(np.nan_to_num(timing.stamps.offset[0]))
    sheet = Sheet(body.file, body.sheet, offset, {}, notes, body.workbook, _name_in_heading(timing, roles))
    any_total = any(total for _, _, total in found.values())
    for member in list(found):
        stamped, power, total = found.pop(member)
        sheet.members[member] = _intervals(stamped, power, any_total if total is None else total, clock, sheet)
    return sheet


def _timing(table: Table, options: Options) -> Timing:
    """The times of a table that holds electricity by the hour or finer."""
    if table.export.refuse == "gas":
        raise NothingToRead(Message("this is a gas file (it has a PDR column), not electricity"), table.body.file)
    timing = find_timing(table, options)
    times = np.unique(pd.unique(timing.stamps.wall))
    if len(times) > 1 and commonest(np.diff(times)) >= DAY - HOUR and not (timing.stamps.seconds <= HOUR).any():
        raise NothingToRead(DAILY, table.body.file)
    return timing


def _in_kilo(
    timing: Timing, figures: Figures, roles: Roles, options: Options, notes: list[Problem]
) -> tuple[dict[str, tuple[np.ndarray, np.ndarray]], np.ndarray]:
    """For each series and by stamp, kWh or kW and whether it is a power; and the stamps that count."""
    table, wanted = timing.table, timing.by_stamp(roles.wanted)
    label = roles.label.codes if roles.label else np.zeros(len(table.body), dtype=np.int32)
    unused = [table.body.columns[at].map(lambda text: fold(text) in words.NO_USE, bool) for at in roles.texts]
    figures.read([at for columns in roles.values.values() for at in columns])
    series, counted = {}, wanted
    for header, columns in roles.values.items():
        if timing.slots:
            days = figures.by_stamp(columns).reshape(len(table.body), -1)
            unpad_split_days(days, timing.stamps.day[:: len(columns)], roles.member * (label.max() + 1) + label)
            wanted = wanted & timing.by_stamp(np.isfinite(days).any(axis=1))
        parts = {columns[0]: days.ravel()} if timing.slots else {at: figures.parsed.pop(at) for at in columns}
        for at, values in parts.items():
            kilo, power = map(timing.by_stamp, units_by_row(table, roles, at, values[wanted], options, notes))
            parts[at] = values * kilo
        values, counted = added(list(parts.values())), wanted.copy()
        if np.any(unused):
            values[timing.by_stamp(np.any(unused, axis=0)) & np.isnan(values)] = 0.0
        if roles.label and len(pd.unique(label[roles.wanted])) > 1:
            time = timing.stamps.wall + timing.by_stamp(roles.member) * 1e6 * DAY
            values = added_by_time(values, counted, time, timing.by_stamp(label))
        series[header] = values, power
    return series, counted


def _ranks(table: Table, roles: Roles, options: Options) -> np.ndarray:
    """0 for a row as first sent, and more for one that replaces it: the more, the later it was filed."""
    body = table.body
    rank = np.zeros(len(body), dtype=np.int32)
    for at in roles.texts:
        rank |= body.columns[at].map(lambda text: words.has(text, words.REPLACES), bool)
    if rank.any() and (filed := table.named(words.FILED)):
        days = parse_stamps(body, body.columns[filed[0]], options.date_order or "dmy").day / DAY
        rank *= np.nan_to_num(days, nan=1).astype(np.int32)
    return rank


def _name_in_heading(timing: Timing, roles: Roles) -> str:
    """A lone heading such as "Casa Verde (kWh)" may be a name, if its language is one whose quantities are known."""
    columns = roles.values.get("", [])
    name = words.without_unit(timing.table.names[columns[0]]).removeprefix("'") if len(columns) == 1 else ""
    plain = words.own_words(name) and not words.has(name, words.QUANTITY) and not words.part_of_meter(name)[0]
    return name if plain and words.has(timing.label, words.TIME) and not timing.table.export.role(name) else ""


def _by_member(
    codes: np.ndarray, wanted: np.ndarray, values: np.ndarray, clock: Clock
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each member with any value: the positions of their stamps in order of time, and those times in UTC."""
    order = np.flatnonzero(wanted)
    order = order[np.argsort(codes[order], kind="stable")]
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        utc = instants(clock, rows, values[rows])
        in_time = np.argsort(utc, kind="stable")[: np.isfinite(utc).sum()]
        if np.isfinite(values[rows[in_time]]).any():
            yield rows[in_time], utc[in_time].astype(np.int64)


def _intervals(stamped: Intervals, power: np.ndarray, total: bool, clock: Clock, sheet: Sheet) -> Intervals:
    """Turn one member's stamps, and values in kWh or (where `power`) kW, into starts, lengths and kWh."""
    file, utc, stated = sheet.grid_name, stamped.start, np.isfinite(stamped.seconds).any()
    if stated:
        seconds = stated_lengths(stamped.seconds)
    else:
        seconds = lengths(utc, np.isfinite(stamped.kwh), clock.ends, bool(power.all()), clock.step)
    if commonest(seconds) > HOUR or (seconds <= 0).all():
        cause = Message(
            "the readings are {minutes:,.0f} minutes apart, and 1 to 60 are needed", minutes=commonest(seconds) / 60
        )
        raise NothingToRead(cause, file, int(stamped.row[0]))
    seconds = seconds.astype(np.int64).clip(0, 2 * HOUR).astype(np.int32)
    if total:
        sheet.notes.append(Problem(Message("the values are a running total, so their differences were taken"), file))
        # A total beside an interval's own start and end is the one at its end.
        return differences(replace(stamped, start=utc + seconds * stated), file, sheet.notes)
    if (odd := (seconds == 0) | (seconds > HOUR)).any():
        cause = Message("intervals that last no time, or over an hour, were left out")
        sheet.notes.append(Problem(cause, file, int(stamped.row[np.argmax(odd)])))
    kwh = np.where(power, stamped.kwh * seconds / HOUR, stamped.kwh)
    return replace(stamped, start=utc - seconds * clock.ends, seconds=seconds, kwh=kwh).take(~odd)
