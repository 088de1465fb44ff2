"""Read each file, or sheet of a workbook, into each member's intervals."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lpcore.digits import spaced
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Grid, fold, last_where, quoted, unescaped
from lpcore.readers.grids import read_grids
from lpcore.readers.limits import require_within
from lpcore.readers.questions import Question
from lpcore.readers.series import words
from lpcore.readers.series.amounts import differences, is_running_total, units_by_row
from lpcore.readers.series.clock import Clock, instants, read_clock
from lpcore.readers.series.columns import Flow, Roles, find_roles, member_in_title, read_values
from lpcore.readers.series.intervals import Intervals, commonest, lengths, stated_lengths
from lpcore.readers.series.options import MAX_MEMBERS, Options
from lpcore.readers.series.stamps import DAY, HOUR, parse_stamps
from lpcore.readers.series.table import NothingToRead, find_table
from lpcore.readers.series.timing import Timing, find_timing
from lpcore.readers.source import Source


@dataclass(eq=False)
class Sheet:
    """Each member's readings. The key is "" if the file names no member. `offset` is its first UTC offset, or 0."""

    grid_name: str
    title: str
    offset: float
    members: dict[str, Intervals] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)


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
        raise InputError(faults + skipped or [Problem("no file was given")])
    left_out = [replace(problem, cause=f"left out: {problem.cause}") for problem in skipped]
    return sheets, left_out + [note for sheet in sheets for note in sheet.notes]


def _read_sheet(grid: Grid, number: int, flow: Flow, options: Options) -> Sheet:
    """`number` is what the intervals carry as their `file`."""
    table = find_table(grid)
    if table.named(frozenset({"pdr"})):
        raise NothingToRead("this is a gas file (it has a PDR column), not electricity", grid.file)
    timing = find_timing(table, options)
    roles = find_roles(timing, flow, options)
    table, repeat = timing.table, len(timing.slots) or 1
    sheet = Sheet(grid.file, grid.sheet, float(np.nan_to_num(timing.stamps.offset[0])))
    sheet.notes += [*grid.notes, *timing.notes, *roles.notes]
    wanted = _wanted_rows(timing, roles, flow, sheet.notes)
    codes, names = _members(timing, roles, sheet.notes)
    require_within(len(names) * len(roles.values), MAX_MEMBERS, "members", grid.file)
    series = _series(timing, roles, codes, options)
    rank = _ranks(timing, roles, options).repeat(repeat)
    wanted, codes, file_rows = (by_row.repeat(repeat) for by_row in (wanted, codes, table.body.rows.astype(np.int32)))
    if timing.slots:
        wanted &= np.isfinite(series[""]).reshape(-1, repeat).any(axis=1).repeat(repeat)
    positive = wanted & np.any([values > 0 for values in series.values()], axis=0)
    clock = read_clock(timing, np.where(wanted, codes, -1 - np.arange(len(codes))), positive, options)
    sheet.notes += clock.notes
    order = np.flatnonzero(wanted)
    order = order[np.argsort(codes[order], kind="stable")]
    found = {}
    for header, values in series.items():
        label = "" if timing.slots else table.names[roles.values[header][0]]
        # lpcore's own table holds energy by interval, however it runs.
        tidy = (timing.label, label) == ("time", "kwh") and np.isfinite(timing.stamps.offset[0])
        answer = options.values or ("interval" if tidy else None)
        kilo = units_by_row(timing, roles, header, values[order], options, sheet.notes).repeat(repeat)
        for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
            utc = instants(clock, rows, values[rows])
            in_time = np.argsort(utc, kind="stable")[: np.isfinite(utc).sum()]
            rows, utc = rows[in_time], utc[in_time].astype(np.int64)
            if np.isfinite(values[rows]).any():
                amount, power, file = (
                    values[rows] * np.abs(kilo[rows]),
                    kilo[rows] < 0,
                    np.full(len(rows), number, "i4"),
                )
                stamped = Intervals(utc, clock.seconds[rows], amount, rank[rows], file, file_rows[rows])
                total = not power.any() and is_running_total(stamped, label, grid.file, answer)
                found[header or names[codes[rows[0]]]] = stamped, power, total
    any_total = any(total for _, _, total in found.values())
    for member in list(found):
        stamped, power, total = found.pop(member)
        sheet.members[member] = _intervals(stamped, power, any_total if total is None else total, clock, sheet)
    if not sheet.members:
        raise NothingToRead(f"there are no readings of {flow.name}", grid.file)
    return sheet


def _wanted_rows(timing: Timing, roles: Roles, flow: Flow, notes: list[Problem]) -> np.ndarray:
    """Leave out the rows that a label marks as the opposite flow, reactive energy or gas."""
    body, names = timing.table.body, timing.table.names
    wanted = np.ones(len(body), dtype=bool)
    for position in roles.labels:
        column = body.columns[position]
        if len(column.texts) > 50 or any(words.has(names[position], kind) for kind in words.MEMBER[:4]):
            continue
        other = wanted & column.map(lambda text: flow.excludes(text, words.OTHER_ENERGY), bool)
        if other.any():
            kinds = ", ".join(map(quoted, column.take(other).distinct))
            notes.append(Problem(f"{spaced(other.sum())} rows marked {kinds} were left out", body.file))
            wanted &= ~other
    if not wanted.any():
        raise NothingToRead(f"there are no readings of {flow.name}: {notes[-1].cause}", body.file)
    return wanted


def _members(timing: Timing, roles: Roles, notes: list[Problem]) -> tuple[np.ndarray, list[str]]:
    """Each row's position among the names."""
    body = timing.table.body
    if roles.member is None:
        return np.zeros(len(body), dtype=np.int32), [member_in_title(timing.table) or ""]
    column = body.columns[roles.member]
    codes = column.codes
    if column.blank[0]:
        raise InputError([body.problem("the member is missing", 0)])
    if column.blank.any():
        notes.append(body.problem("rows without a member were given the one above", int(np.argmax(column.blank))))
        codes = codes[last_where(~column.blank)]
    if column.texts.str.fullmatch(r"\d[.,]\d+E\+\d+").any():
        notes.append(body.problem("a spreadsheet has rounded the members' codes, and may have merged some", 0))
    same, names = pd.factorize(unescaped(column.texts))
    return same[codes].astype(np.int32), names.tolist()


def _series(timing: Timing, roles: Roles, members: np.ndarray, options: Options) -> dict[str, np.ndarray]:
    """For each key of `roles.values`, one number for each stamp."""
    table = timing.table
    numbers = read_values(table, [at for group in roles.values.values() for at in group], options.decimal)
    if timing.slots:
        days = np.column_stack([numbers[at] for at in timing.slots])
        _unpad_split_days(days, timing.stamps.day[:: len(timing.slots)], members)
        return {"": days.ravel()}
    series = {}
    for header, group in roles.values.items():
        parts = np.array([numbers.pop(at) for at in group])
        series[header] = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    for position in roles.labels:
        unused = table.body.columns[position].map(lambda text: fold(text) in words.NO_USE, bool)
        for values in series.values() if unused.any() else ():
            values[unused & np.isnan(values)] = 0.0
    return series


def _unpad_split_days(values: np.ndarray, day: np.ndarray, members: np.ndarray) -> None:
    """The 25-hour day can come as two rows, until 03:00 and from 02:00, each filled up with zeros."""
    two, three = values.shape[1] * 2 // 24, values.shape[1] * 3 // 24
    for row in np.flatnonzero((np.diff(day) == 0) & (np.diff(members) == 0)):
        for first, second in ((row, row + 1), (row + 1, row)):
            if not ((values[first, three:] > 0).any() or (values[second, :two] > 0).any()):
                values[[row, row + 1]] = values[[first, second]]
                values[row, three:] = values[row + 1, :two] = np.nan
                break


def _ranks(timing: Timing, roles: Roles, options: Options) -> np.ndarray:
    """0 for a row as first sent, and more for one that replaces it: the more, the later it was filed."""
    body = timing.table.body
    replaces = np.zeros(len(body), dtype=bool)
    for position in roles.labels:
        replaces |= body.columns[position].map(lambda text: words.has(text, words.REPLACES), bool)
    rank = replaces.astype(np.int32)
    if replaces.any() and (filed := timing.table.named(words.FILED)):
        days = parse_stamps(body, body.columns[filed[0]], options.date_order or "dmy").day / DAY
        rank *= np.nan_to_num(days, nan=1).astype(np.int32)
    return rank


def _intervals(stamped: Intervals, power: np.ndarray, total: bool, clock: Clock, sheet: Sheet) -> Intervals:
    """Turn one member's stamps, and values in kWh or (where `power`) kW, into starts, lengths and kWh."""
    file, utc, stated = sheet.grid_name, stamped.start, np.isfinite(stamped.seconds).any()
    if stated:
        seconds = stated_lengths(stamped.seconds)
    else:
        seconds = lengths(utc, np.isfinite(stamped.kwh), clock.ends, bool(power.all()), clock.step)
    if commonest(seconds) > HOUR or (seconds <= 0).all():
        cause = f"the readings are {spaced(commonest(seconds) / 60)} minutes apart, and 1 to 60 are needed"
        raise InputError(cause, file, int(stamped.row[0]))
    seconds = seconds.astype(np.int64).clip(0, 2 * HOUR).astype(np.int32)
    if total:
        sheet.notes.append(Problem("the values are a running total, so their differences were taken", file))
        # A total beside an interval's own start and end is the one at its end.
        return differences(replace(stamped, start=utc + seconds * stated), file, sheet.notes)
    if (odd := (seconds == 0) | (seconds > HOUR)).any():
        cause = "intervals that last no time, or over an hour, were left out"
        sheet.notes.append(Problem(cause, file, int(stamped.row[np.argmax(odd)])))
    kwh = np.where(power, stamped.kwh * seconds / HOUR, stamped.kwh)
    return replace(stamped, start=utc - seconds * clock.ends, seconds=seconds, kwh=kwh).take(~odd)
