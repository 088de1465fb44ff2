"""Read each file, or sheet of a workbook, into each member's intervals."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.cells import Grid
from lpcore.readers.grids import read_grids
from lpcore.readers.questions import Question
from lpcore.readers.series.amounts import differences, is_running_total, units_by_row
from lpcore.readers.series.clock import Clock, instants, read_clock
from lpcore.readers.series.columns import Flow, find_roles
from lpcore.readers.series.intervals import Intervals, commonest, lengths, stated_lengths, step_within_minute
from lpcore.readers.series.options import Options
from lpcore.readers.series.rows import row_members, row_ranks, wanted_rows
from lpcore.readers.series.stamps import HOUR
from lpcore.readers.series.table import NothingToRead, find_table
from lpcore.readers.series.timing import find_timing
from lpcore.readers.series.values import values_by_stamp
from lpcore.readers.source import Source
from lpcore.words import Message


@dataclass(eq=False)
class Sheet:
    """Each member's readings. The key is "" if the file names no member. `offset` is its first UTC offset, or 0."""

    grid_name: str
    title: str
    offset: float
    members: dict[str, Intervals] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    workbook: str = ""


def read_sheets(sources: list[Source], flow: Flow, options: Options) -> tuple[list[Sheet], list[Problem]]:
    """Faults in all the files are raised together, and before any question."""
    sheets: list[Sheet] = []
    faults: list[Problem] = []
    skipped: list[Problem] = []
    questions = []
    for source in dict.fromkeys(sources):
        try:
            for grid in read_grids(source):
                try:
                    sheets.append(_read_sheet(grid, len(sheets), flow, options))
                except NothingToRead as nothing:
                    skipped += nothing.problems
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


def _read_sheet(grid: Grid, number: int, flow: Flow, options: Options) -> Sheet:
    """`number` is what the intervals carry as their `file`."""
    table = find_table(grid)
    if table.named(frozenset({"pdr"})):
        raise NothingToRead(Message("this is a gas file (it has a PDR column), not electricity"), grid.file)
    timing = find_timing(table, options)
    table, roles = timing.table, find_roles(timing, flow, options)
    notes = [*grid.notes, *timing.notes, *roles.notes]
    wanted = timing.by_stamp(wanted_rows(table, roles, flow, notes))
    codes, names = row_members(table, roles, notes)
    limits.require_within(len(names) * len(roles.values), limits.METERED_MEMBERS, "members", grid.file)
    series = values_by_stamp(timing, roles, codes, options)
    codes, rank = timing.by_stamp(codes), timing.by_stamp(row_ranks(table, roles, options))
    file_rows = timing.by_stamp(table.body.rows.astype(np.int32))
    if timing.slots:
        wanted &= timing.by_stamp(np.isfinite(series[""]).reshape(len(table.body), -1).any(axis=1))
    positive = wanted & np.any([values > 0 for values in series.values()], axis=0)
    # Rows that are left out each get a code of their own, so that none passes for a repeated hour.
    clock = read_clock(timing, np.where(wanted, codes, -1 - np.arange(len(codes))), positive, options)
    notes += clock.notes

    found = {}
    for header, values in series.items():
        label = "" if timing.slots else table.names[roles.values[header][0]]
        # lpcore's own table holds energy by interval, however it runs.
        tidy = (timing.label, label) == ("time", "kwh") and np.isfinite(timing.stamps.offset[0])
        answer = options.values or ("interval" if tidy else None)
        kilo, power = map(timing.by_stamp, units_by_row(table, roles, header, values[wanted], options, notes))
        for rows, utc in _by_member(codes, wanted, values, clock):
            file = np.full(len(rows), number, np.int32)
            stamped = Intervals(utc, clock.seconds[rows], values[rows] * kilo[rows], rank[rows], file, file_rows[rows])
            total = not power[rows].any() and is_running_total(stamped, label, grid.file, answer)
            is_power = power[rows]
            if not total and (step := step_within_minute(timing.stamps, rows)):
                # Times are rounded to the minute, which leaves a power as it is but not an energy.
                stamped = replace(stamped, kwh=np.where(is_power, stamped.kwh, stamped.kwh * HOUR / step))
                is_power = np.ones_like(is_power)
            found[header or names[codes[rows[0]]]] = stamped, is_power, total
    if not found:
        raise NothingToRead(flow.no_readings, grid.file)

    sheet = Sheet(
        grid.file, grid.sheet, float(np.nan_to_num(timing.stamps.offset[0])), notes=notes, workbook=grid.workbook
    )
    any_total = any(total for _, _, total in found.values())
    for member in list(found):
        stamped, power, total = found.pop(member)
        sheet.members[member] = _intervals(stamped, power, any_total if total is None else total, clock, sheet)
    return sheet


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
        raise InputError(cause, file, int(stamped.row[0]))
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
