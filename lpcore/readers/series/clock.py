"""From a file's own clock to UTC, across the changes to and from summer time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.questions import Question
from lpcore.readers.series.intervals import commonest
from lpcore.readers.series.options import Options, ask
from lpcore.readers.series.stamps import DAY, HOUR, Stamps, wall_time
from lpcore.readers.series.timing import Timing
from lpcore.readers.series.title import lead_in, lead_in_title, zone_in
from lpcore.words import Message, Plural


@dataclass(frozen=True, eq=False)
class Clock:
    """Each stamp's `wall` time, and its `early` and `late` reading in UTC seconds.

    The two differ in the hour that comes twice, and are NaN for a time that does not exist. `seconds` is the
    interval's length if the file gives it, and `ends` says that stamps mark its end.
    """

    wall: np.ndarray
    early: np.ndarray
    late: np.ndarray
    seconds: np.ndarray
    ends: bool
    notes: list[Problem]

    @cached_property
    def step(self) -> float:
        """The usual seconds between the file's stamps, or an hour if it has only one."""
        times = np.unique(pd.unique(self.wall))
        return commonest(np.diff(times)) if len(times) > 1 else HOUR


def offsets(wall: np.ndarray, timezone: str) -> tuple[np.ndarray, np.ndarray]:
    """The zone's lead over UTC at these wall times, in seconds: before and after a change, or NaN if skipped."""
    codes, distinct = pd.factorize(wall)
    naive = pd.to_datetime(distinct.astype(np.int64), unit="s")
    leads = [
        (naive - naive.tz_localize(timezone, np.full(len(naive), summer), "NaT").tz_convert(None)).total_seconds()
        for summer in (True, False)
    ]
    return np.maximum(*leads).to_numpy(np.float32)[codes], np.minimum(*leads).to_numpy(np.float32)[codes]


def read_clock(timing: Timing, member: np.ndarray, positive: np.ndarray, options: Options, check: bool = True) -> Clock:
    """Settle what the stamps mark and which clock they follow. `positive` tells the stamps with a value above zero.

    With `check`, times that pass a change of the clock without showing it raise a question.
    """
    stamps, body = timing.stamps, timing.table.body
    notes: list[Problem] = []
    ends = _marks_ends(timing, positive, options, notes)
    if np.isfinite(stamps.offset).all() or options.clock == "utc":
        return _fixed(stamps, 0.0, ends, notes)
    zone = clock_of(timing, options)
    if not isinstance(zone, str):
        name = f"UTC{zone / HOUR:+g}" if zone else "UTC"
        return _fixed(stamps, zone, ends, [*notes, Problem(Message("times were read as {zone}", zone=name), body.file)])
    if not options.timezone or _winter_lead(stamps.wall[0], zone) != _winter_lead(stamps.wall[0], options.timezone):
        notes.append(Problem(Message("times were read as {zone}", zone=zone), body.file))
    if options.clock == "standard":
        return _fixed(stamps, _winter_lead(stamps.wall[0], zone), ends, notes)
    return _local(timing, member, positive, ends, zone, check and options.clock is None, notes)


def clock_of(timing: Timing, options: Options) -> str | float:
    """The zone of times without an offset, or their fixed lead over UTC in seconds: the file's, or else the site's."""
    table = timing.table
    if np.isfinite(timing.stamps.offset).all() or options.clock == "utc":
        return 0.0
    if options.clock is None and (lead := _stated_lead(timing, options.timezone)) is not None:
        return lead
    named = table.export.clock or zone_in([timing.label, *map(" ".join, table.title)])
    if zone := (options.timezone or named) if options.clock == "local" else (named or options.timezone):
        return zone
    question = Message("The times have no UTC offset. Which time zone are they in?")
    raise Question(question, "timezone", {}, table.body.file, int(table.body.rows[0]))


def _stated_lead(timing: Timing, timezone: str | None) -> float | None:
    """The seconds by which the file says that its times lead UTC.

    A header such as UTC+1 may stand for the local clock. Where that changes within the file, the times decide.
    """
    if timing.table.export.clock:
        return 0.0 if timing.table.export.clock == "UTC" else None
    lead = lead_in(timing.label)
    if lead and timezone and len(pd.unique(offsets(timing.stamps.wall, timezone)[0])) > 1:
        return None
    return lead_in_title(timing.table) if lead is None else lead


def _winter_lead(wall: float, timezone: str) -> float:
    year = pd.Timestamp(wall, unit="s").year
    halves = np.array([pd.Timestamp(year, month, 15).timestamp() for month in (1, 7)])
    return float(offsets(halves, timezone)[1].min())


def _local(
    timing: Timing, member: np.ndarray, positive: np.ndarray, ends: bool, zone: str, check: bool, notes: list[Problem]
) -> Clock:
    """The zone's own clock. With `check`, times that pass a change without showing it are not taken for it."""
    stamps, wall, file = timing.stamps, timing.stamps.wall, timing.table.body.file
    rows = timing.by_stamp(timing.table.body.rows)
    if timing.numbered:
        stamps = _counted_through(stamps, member, positive, ends, zone)
    naive = np.isnan(stamps.offset)
    # An interval that ends at 02:00 belongs to the time before, whatever the clock does then.
    before, after = offsets(wall - ends, zone)
    if ends:
        on_the_dot = offsets(wall, zone)[1]
        after = np.fmin(after, np.where(np.isnan(on_the_dot), after, on_the_dot))
        before = np.where(np.isnan(before), on_the_dot, before)
    beyond = naive & (stamps.clock - ends >= DAY) & timing.numbered
    if (beyond & positive).any():
        raise InputError(
            Message("this day has more intervals than the clock allows"), file, int(rows[np.argmax(beyond & positive)])
        )
    skipped, twice = naive & np.isnan(before), naive & (before > after)
    if check and (odd := _ignores_changes(timing, wall, member, skipped, twice, positive)) is not None:
        when = wall_time(wall[odd])
        if _winter_lead(wall[0], zone) or not skipped[odd]:
            question = Message(
                "The clock changed around {when:time}, and the times do not show it. Which clock do they follow?",
                when=when,
            )
            raise ask(question, "clock", file, rows[odd])
        cause = Message(
            "The clock changed around {when:time}, and the times do not show it. They were read as UTC", when=when
        )
        return _fixed(stamps, 0.0, ends, [*notes, Problem(cause, file, int(rows[odd]))])
    if (lost := skipped & positive).any():
        cause = Plural(
            "{count:,} value was left out, as it lies in the hour that the clock skips",
            "{count:,} values were left out, as they lie in the hour that the clock skips",
            int(lost.sum()),
        )
        notes.append(Problem(cause, file, int(rows[np.argmax(lost)])))
    early, late = (np.where(beyond, np.nan, wall - np.where(naive, lead, stamps.offset)) for lead in (before, after))
    if ends:
        # 02:00 and 03:00 are one instant in spring. Where both are there, the second is padding.
        jump = np.flatnonzero(naive & np.isnan(offsets(wall - 1, zone)[0]) & ~positive)
        early[jump[np.isin(wall[jump] - HOUR, wall)]] = np.nan
    return Clock(wall, early, late, stamps.seconds, ends, notes)


def _fixed(stamps: Stamps, lead: float, ends: bool, notes: list[Problem]) -> Clock:
    utc = stamps.wall - np.nan_to_num(stamps.offset, nan=lead)
    return Clock(stamps.wall, utc, utc, stamps.seconds, ends, notes)


def _marks_ends(timing: Timing, positive: np.ndarray, options: Options, notes: list[Problem]) -> bool:
    """The layout decides, or else the user, or else the description of a known export."""
    if np.isfinite(timing.stamps.seconds).any():
        return False
    marks = timing.marks or options.stamps or timing.table.export.stamps
    return (marks or _guessed_marks(timing, positive, options, notes)) == "end"


def _guessed_marks(timing: Timing, positive: np.ndarray, options: Options, notes: list[Problem]) -> str:
    """Exports cover whole days: so stamps from 00:15 to 00:00 mark ends, also after a first midnight with no value."""
    stamps, body = timing.stamps, timing.table.body
    aware = np.isfinite(stamps.offset).all()
    times = np.unique(pd.unique(stamps.wall))
    if len(times) > 24 and not (times[[0, -1]] % DAY).any():
        first, last = (positive[stamps.wall == time].any() for time in times[[0, -1]])
        # A plant has nothing at night anyway, so its blank midnight tells nothing.
        if last and not first and positive[stamps.wall == times[1]].any():
            times = times[1:]
    if (aware and timing.label.lower() == "time") or len(times) < 2:
        return "start"
    step, edges = np.median(np.diff(times)), [times[[0, -1]]]
    if aware and options.timezone:
        utc = stamps.wall - stamps.offset
        local = pd.to_datetime([utc.min(), utc.max()], unit="s", utc=True).tz_convert(options.timezone)
        edges.append(local.tz_localize(None).as_unit("s").asi8)
    for first, last in np.array(edges) % DAY:
        if first == step and last == 0:
            cause = Message("times were taken to mark the end of each interval, as the last is midnight")
            notes.append(body.problem(cause))
            return "end"
    if all(first % DAY for first, _ in edges) and times[0] % DAY == step and (times[-1] + step) % DAY:
        question = Message("Does {when:time} mark the start or the end of its interval?", when=wall_time(times[0]))
        raise ask(question, "stamps", body.file, body.rows[0])
    if timing.label.lower() != "time":
        notes.append(Problem(Message("times were taken to mark the start of each interval"), body.file))
    return "start"


def _counted_through(stamps: Stamps, member: np.ndarray, positive: np.ndarray, ends: bool, timezone: str) -> Stamps:
    """On a day of 23 or 25 hours, numbered intervals count either time gone by or places on a 24-hour dial.

    The first kind keep midnight's offset all day.
    """
    at_midnight = offsets(stamps.day, timezone)[0]
    length = DAY + at_midnight - offsets(stamps.day + DAY, timezone)[0]
    offset, day = stamps.offset.copy(), stamps.day
    changing = np.flatnonzero(np.abs(length - DAY) > 0)
    for rows in pd.Series(changing).groupby([member[changing], day[changing]]).indices.values():
        rows = changing[rows]
        clock, hours = stamps.clock[rows] - ends, length[rows[0]]
        if hours > DAY:
            # A dial repeats a place, or else stops at its 24th hour.
            dial = len(rows) > len(set(clock)) or DAY - HOUR <= clock.max() < DAY
            counted = (positive[rows] & (clock >= DAY)).any() or not dial
        else:
            counted = not (positive[rows] & (clock >= hours)).any()
        if counted:
            offset[rows[clock < hours]] = at_midnight[rows[0]]
    # What lies past the end of a short day that is counted through is padding.
    padding = np.isin(day, day[np.isfinite(offset)]) & np.isnan(offset) & (stamps.clock - ends >= length) & ~positive
    return replace(stamps, offset=offset, clock=np.where(padding, 2 * DAY, stamps.clock))


def _ignores_changes(
    timing: Timing, wall: np.ndarray, member: np.ndarray, skipped: np.ndarray, twice: np.ndarray, positive: np.ndarray
) -> int | None:
    """A stamp that shows a clock without summer time: in spring's skipped hour, or once in autumn's double one."""
    if (skipped & positive).any():
        return int(np.argmax(skipped & positive))
    if timing.slots or timing.numbered or not twice.any():
        return None
    repeated = pd.MultiIndex.from_arrays([member[twice], wall[twice]]).duplicated().any()
    passed_spring = np.ptp(wall) > 240 * DAY  # and had nothing in its skipped hour
    goes_on = wall.max() > wall[twice].max()
    return int(np.argmax(twice)) if goes_on and not repeated and not passed_spring else None


def instants(clock: Clock, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
    """UTC seconds for one member's rows, which are in the file's order. NaN where the time does not exist.

    In the hour that comes twice, a stamp's first appearance is the earlier one, or its last in a file that runs back.
    """
    utc, late, wall = clock.early[rows], clock.late[rows], clock.wall[rows]
    twice = np.flatnonzero(utc < late)
    steps = np.sign(np.diff(wall))
    seen: dict[float, list[int]] = {}
    for position in twice[:: -1 if steps.sum() < 0 else 1]:
        seen.setdefault(wall[position], []).append(position)
    for time, positions in seen.items():
        if len(positions) > 2:
            positions = [position for position in positions if np.isfinite(values[position])] or positions
        if len(positions) > 2:
            # Repeated rows as well: equal values are one reading.
            later = [position for position in positions if values[position] != values[positions[0]]] or positions[-1:]
        elif len(positions) == 1 and clock.ends and time == max(seen) and time % HOUR == 0 and len(seen) > 1:
            later = positions
        else:
            later = positions[1:]
        utc[later] = late[later]
    return utc
