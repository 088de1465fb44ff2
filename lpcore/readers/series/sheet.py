"""Read each file, or sheet of a workbook, into each member's intervals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.cells import Grid
from lpcore.readers.findings import Findings, left_out
from lpcore.readers.grids import read_grids
from lpcore.readers.questions import Question
from lpcore.readers.series.amounts import differences, in_kilo, is_running_total
from lpcore.readers.series.clock import Clock, clock_of, read_clock
from lpcore.readers.series.intervals import Intervals, lengths, stated_lengths
from lpcore.readers.series.layout import MOST_LABELS
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import Flow
from lpcore.readers.series.roles import Roles
from lpcore.readers.series.stamps import DAY, HOUR, commonest, parse_stamps
from lpcore.readers.series.table import NothingToRead, Table, find_tables
from lpcore.readers.series.timing import DAILY, read_times
from lpcore.readers.series.title import member_in_title
from lpcore.readers.series.words import has, heading, without_unit
from lpcore.readers.source import Source
from lpcore.words import Message


@dataclass(frozen=True, eq=False)
class Sheet:
    """Each member's readings from an emptied `grid`. The key is "" if it names none.

    `heading` is that of its only column, if it may be the member's name, and `offset` its first UTC offset, or 0.
    """

    grid: Grid
    members: dict[str, Intervals]
    heading: str
    offset: float


def read_sheets(sources: list[Source], flow: Flow, options: Options, findings: Findings) -> list[Sheet]:
    """Faults in all the files are raised together, and before any question."""
    sheets, skipped, questions = [], list[Problem](), []
    for source in dict.fromkeys(sources):
        try:
            for table in (table for grid in read_grids(source) for table in find_tables(grid, options)):
                try:
                    sheets.append(_read_sheet(table, flow, findings))
                except NothingToRead as nothing:
                    skipped += nothing.problems
                findings.roles |= table.roles
        except Question as question:
            questions.append(question)
        except InputError as error:
            findings.faults += error.problems
    if findings.faults or not (sheets or questions):
        raise InputError(findings.faults + skipped or [Problem(Message("no file was given"))])
    if questions:
        raise questions[0]
    findings.notes[:0] = [left_out(problem) for problem in skipped]
    return sheets


def _read_sheet(table: Table, flow: Flow, findings: Findings) -> Sheet:
    if table.export.refuse == "gas":
        raise NothingToRead(Message("this is a gas file, not electricity"), table.body.file)
    read_times(table)
    body, stamps = table.body, table.stamps
    if stamps.step >= DAY - HOUR and not (stamps.seconds <= HOUR).any():
        raise NothingToRead(DAILY, body.file)
    roles = Roles(table, flow)
    limits.require_within(len(roles.names) * len(roles.values), limits.METERED_MEMBERS, Message("members"), body.file)
    clock_of(table)  # The time zone is asked for before the unit.
    series = {name: in_kilo(table, roles, columns) for name, columns in roles.values.items()}
    wanted = np.any([counts for _, _, counts in series.values()], axis=0)
    positive = wanted & np.any([np.abs(values) > 0 for values, _, _ in series.values()], axis=0)
    # Rows that are left out each get a code of their own, so that none passes for a repeated hour.
    clock = read_clock(table, np.where(wanted, roles.member, -1 - np.arange(len(body))), positive)
    found, rank, places = {}, _ranks(table, roles), findings.places(body.file, body.rows)
    for header, (values, power, _) in series.items():
        name = "" if table.slots else table.names[roles.values[header][0]]
        # lpcore's own table holds energy by interval, however it runs.
        tidy = (table.label, name) == ("time", "kwh") and np.isfinite(stamps.offset[0])
        answer = table.options.values or table.export.values or ("interval" if tidy else None)
        for rows, utc in _by_member(roles.member, wanted, values, clock):
            stamped = Intervals(utc, stamps.seconds[rows], values[rows], rank[rows], places[rows])
            is_power = power[rows]
            total = not is_power.any() and is_running_total(stamped, has(name, "register"), answer, findings)
            if not total and (step := stamps.step_within_minute(rows)):
                # Times are rounded to the minute, which leaves a power as it is but not an energy.
                stamped = replace(stamped, kwh=np.where(is_power, stamped.kwh, stamped.kwh * HOUR / step))
                is_power = np.ones_like(is_power)
            whose = roles.names[roles.member[rows[0]]] if len(roles.names) > 1 or not header else ""
            found[f"{whose} {header}".strip() or member_in_title(table)] = stamped, is_power, total
    if not found:
        raise NothingToRead(Message("there are no readings"), body.file)
    members, any_total = {}, any(total for _, _, total in found.values())
    for member in list(found):
        stamped, power, total = found.pop(member)
        members[member] = _intervals(table, stamped, power, any_total if total is None else total, clock.ends, findings)
    findings.notes += [*body.notes, *table.notes]
    emptied = replace(body, columns=(), rows=np.zeros(0))
    return Sheet(emptied, members, _name_in_heading(table, roles), np.nan_to_num(stamps.offset[0]))


def _by_member(
    codes: np.ndarray, wanted: np.ndarray, values: np.ndarray, clock: Clock
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each member with any value: their rows in order of time, and those times in UTC."""
    order = np.flatnonzero(wanted)[np.argsort(codes[wanted], kind="stable")]
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        utc = clock.instants(rows, values[rows])
        in_time = np.argsort(utc, kind="stable")[: np.isfinite(utc).sum()]
        if np.isfinite(values[rows[in_time]]).any():
            yield rows[in_time], utc[in_time].astype(np.int64)


def _name_in_heading(table: Table, roles: Roles) -> str:
    """A lone heading such as "Casa Verde (kWh)" may be a name, if its language is one whose quantities are known."""
    columns = roles.values.get("", [])
    name = without_unit(table.names[columns[0]]) if len(columns) == 1 else ""
    plain = heading(name).own and not has(name, "quantity", "phase", "tariff") and not table.export.role(name)
    return name if plain and has(table.label, "time") else ""


def _ranks(table: Table, roles: Roles) -> np.ndarray:
    """0 for a row as first sent, and more for one that replaces it: the more, the later it was filed."""
    body, rank = table.body, np.zeros(len(table.body), dtype=np.int32)
    for at in (at for at in roles.texts if len(body.columns[at].texts) <= MOST_LABELS):
        rank |= body.columns[at].map(lambda text: has(text, "replaces"), bool)
    if rank.any() and (filed := table.named("filed")):
        days = parse_stamps(body, body.columns[filed[0]], table.options.date_order or "dmy").day / DAY
        rank *= np.nan_to_num(days, nan=1).astype(np.int32)
    return rank


def _intervals(
    table: Table, stamped: Intervals, power: np.ndarray, total: bool, ends: bool, findings: Findings
) -> Intervals:
    """Turn one member's stamps, and values in kWh or (where `power`) kW, into starts, lengths and kWh."""
    utc, kwh, stated = stamped.start, stamped.kwh, np.isfinite(stamped.seconds).any()
    if stated:
        seconds = stated_lengths(stamped.seconds)
    else:
        seconds = lengths(utc, np.isfinite(kwh), ends, bool(power.all()), table.stamps.step)
    if (usual := commonest(seconds)) > HOUR or (seconds <= 0).all():
        cause = Message("the readings are {minutes:,.0f} minutes apart, and 1 to 60 are needed", minutes=usual / 60)
        raise NothingToRead(cause, *findings.where(stamped.place[0]))
    seconds = seconds.astype(np.int64).clip(0, 2 * HOUR).astype(np.int32)
    if total:
        table.note(Message("the values are a running total, so their differences were taken"))
        # A total beside an interval's own start and end is the one at its end.
        return differences(replace(stamped, start=utc + seconds * stated), findings)
    odd = (seconds == 0) | (seconds > HOUR)
    findings.tally(stamped.place[odd], Message("an interval that lasts no time, or over an hour, was left out"))
    kwh = np.where(power, kwh * seconds / HOUR, kwh)
    return replace(stamped, start=utc - seconds * ends, seconds=seconds, kwh=kwh).take(~odd)
