"""From a file's own clock to UTC, across the changes to and from summer time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.readers.findings import alike
from lpcore.readers.series.stamps import DAY, HOUR, Stamps
from lpcore.readers.series.table import Table
from lpcore.readers.series.title import lead_in, lead_in_title, zone_in_title
from lpcore.readers.series.words import has, heading
from lpcore.words import Message


@dataclass(frozen=True, eq=False)
class Clock:
    """Each stamp's `wall` time, and its `early` and `late` reading in UTC seconds. With `ends`, it ends its interval.

    The two differ in the hour that comes twice, and are NaN for a time that does not exist.
    """

    wall: np.ndarray
    early: np.ndarray
    late: np.ndarray
    ends: bool

    def instants(self, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        """UTC seconds for one member's rows, which are in the file's order.

        In the hour that comes twice, a stamp's first appearance is the earlier, or its last in a file that runs back.
        """
        utc, late, wall = self.early[rows], self.late[rows], self.wall[rows]
        seen: dict[float, list[int]] = {}
        for at in np.flatnonzero(utc < late)[:: -1 if np.sign(np.diff(wall)).sum() < 0 else 1]:
            seen.setdefault(wall[at], []).append(at)
        for time, found in seen.items():
            found = [at for at in found if np.isfinite(values[at]) or len(found) < 3] or found
            closes = len(found) == 1 and self.ends and time == max(seen) and time % HOUR == 0 and len(seen) > 1
            later = found if closes else found[1:]
            if len(found) > 2:  # Repeated rows as well: equal values are one reading.
                later = [at for at in found if values[at] != values[found[0]]] or found[-1:]
            utc[later] = late[later]
        return utc


def offsets(wall: np.ndarray, timezone: str) -> tuple[np.ndarray, np.ndarray]:
    """The zone's lead over UTC at these wall times, in seconds: before and after a change, or NaN if skipped."""
    codes, distinct = pd.factorize(wall)
    naive = pd.to_datetime(distinct.astype(np.int64), unit="s")
    utc = (naive.tz_localize(timezone, np.full(len(naive), summer), "NaT").tz_convert(None) for summer in (True, False))
    first, second = ((naive - times).total_seconds().to_numpy(np.float32) for times in utc)
    return np.maximum(first, second)[codes], np.minimum(first, second)[codes]


def clock_of(table: Table) -> str | float:
    """The zone of times without an offset, or their fixed lead over UTC in seconds: the file's, or else the site's."""
    answer, site, described = table.options.clock, table.options.timezone, table.export.clock
    if np.isfinite(table.stamps.offset).all() or answer == "utc":
        return 0.0
    lead = lead_in(table.label)
    # A header such as UTC+1 may stand for the local clock. Where that changes within the file, the times decide.
    changes = lead and site and len(pd.unique(offsets(table.stamps.wall, site)[0])) > 1
    if not (answer or described or changes) and (lead := lead_in_title(table) if lead is None else lead) is not None:
        return lead
    named = described or zone_in_title(table)
    if zone := (site or named) if answer == "local" or (answer and named == "UTC") else (named or site):
        return zone
    raise table.ask(Message("The times have no UTC offset. Which time zone are they in?"), "timezone")


def read_clock(table: Table, member: np.ndarray, positive: np.ndarray, check: bool = True) -> Clock:
    """Settle what the stamps mark and which clock they follow. `positive` tells the stamps with a value above zero.

    With `check`, times that pass a change of the clock without showing it raise a question.
    """
    stamps, options, ends, zone = table.stamps, table.options, _marks_ends(table, positive), clock_of(table)
    if isinstance(zone, str):
        winter = _winter_lead(stamps, zone)
        site, stated = options.timezone, " ".join((table.label, *map(" ".join, table.title)))
        standard = options.clock == "standard" if options.clock else has(stated, "winter") and not has(stated, "summer")
        if standard and not options.clock:
            table.note(Message("times were read as {zone}", zone=f"UTC{winter / HOUR:+g}"))
        elif not site or winter != _winter_lead(stamps, site) or (zone == "UTC" and site != "UTC"):
            table.note(Message("times were read as {zone}", zone=zone))
        if not standard and (clock := _local(table, member, positive, ends, zone, check)):
            return clock
        zone = winter
    elif np.isnan(stamps.offset).any() and not options.clock:
        table.note(Message("times were read as {zone}", zone=f"UTC{zone / HOUR:+g}" if zone else "UTC"))
    utc = stamps.wall - np.nan_to_num(stamps.offset, nan=zone)
    return Clock(stamps.wall, utc, utc, ends)


def _winter_lead(stamps: Stamps, timezone: str) -> float:
    year = pd.Timestamp(stamps.wall[0], unit="s").year
    return min(pd.Timestamp(year, month, 15, tz=timezone).utcoffset().total_seconds() for month in (1, 7))


def _local(table: Table, member: np.ndarray, positive: np.ndarray, ends: bool, zone: str, check: bool) -> Clock | None:
    """The zone's own clock, or None if the times plainly keep UTC all year."""
    wall = table.stamps.wall
    stamps = _counted_through(table.stamps, member, positive, ends, zone) if table.numbered else table.stamps
    naive = np.isnan(stamps.offset)
    # An interval that ends at 02:00 belongs to the time before, whatever the clock does then.
    before, after = offsets(wall - ends, zone)
    if ends:
        on_the_dot = offsets(wall, zone)[1]
        before, after = np.where(np.isnan(before), on_the_dot, before), np.fmin(after, on_the_dot)
    beyond = naive & (stamps.clock - ends >= DAY) & table.numbered
    if (overrun := beyond & positive).any():
        raise table.body.error(Message("this day has more intervals than the clock allows"), int(overrun.argmax()))
    lost, twice = naive & np.isnan(before) & positive, naive & (before > after)
    # Autumn's hour may come just once, in a file that goes on past it and has not shown spring's gap.
    once = twice.any() and not (table.slots or table.numbered) and np.ptp(wall) <= 240 * DAY
    once = once and wall[twice].max() < wall.max()
    once = once and not pd.MultiIndex.from_arrays([member[twice], wall[twice]]).duplicated().any()
    if check and not table.options.clock and (lost.any() or once):
        at = int(np.argmax(lost if lost.any() else twice))
        odd = Message("The clock changed around {when:time}, and the times do not show it.", when=table.stamps.time(at))
        if _winter_lead(stamps, zone) or not lost.any():
            raise table.ask(Message("{change} Which clock do the times follow?", change=odd), "clock", at)
        table.note(Message("{change} They were read as UTC", change=odd), at)
        return None
    if lost.any():
        cause = Message("this value was left out, as it lies in the hour that the clock skips")
        table.note(alike(cause, int(lost.sum())), int(lost.argmax()))
    early, late = (np.where(beyond, np.nan, wall - np.where(naive, lead, stamps.offset)) for lead in (before, after))
    if ends:
        # 02:00 and 03:00 are one instant in spring. Where both are there, the second is padding.
        jump = np.flatnonzero(naive & np.isnan(offsets(wall - 1, zone)[0]) & ~positive)
        early[jump[np.isin(wall[jump] - HOUR, wall)]] = np.nan
    return Clock(wall, early, late, ends)


def _marks_ends(table: Table, positive: np.ndarray) -> bool:
    """The layout decides, or else the user, or the description of a known export, or the first and last times.

    Exports cover whole days: so stamps from 00:15 to 00:00 mark ends, also after a first midnight with no value.
    """
    stamps, own = table.stamps, table.label.lower() == "time"
    if np.isfinite(stamps.seconds).any() or has(table.label, "start"):
        return False
    if table.ends or heading(table.label, "weak").has("end") or (stamps.clock >= DAY).any():
        return True
    if marks := table.options.stamps or table.export.stamps:
        return marks == "end"
    aware, times = np.isfinite(stamps.offset).all(), np.unique(pd.unique(stamps.wall))
    if (aware and own) or len(times) < 2:
        return False
    if len(times) > 24 and not (times[[0, -1]] % DAY).any():
        # A plant has nothing at night anyway, so its blank midnight tells nothing.
        first, second, last = (positive[stamps.wall == time].any() for time in times[[0, 1, -1]])
        times = times[1:] if last and second and not first else times
    step, edges = np.median(np.diff(times)), [times[[0, -1]] % DAY]
    if aware and table.options.timezone:
        utc = stamps.wall - stamps.offset
        local = pd.to_datetime([utc.min(), utc.max()], unit="s", utc=True).tz_convert(table.options.timezone)
        edges.append(local.tz_localize(None).as_unit("s").asi8 % DAY)
    if any(first == step and last == 0 for first, last in edges):
        table.note(Message("times were taken to mark the end of each interval, as the last is midnight"))
        return True
    if all(first for first, _ in edges) and times[0] % DAY == step and (times[-1] + step) % DAY:
        when = pd.Timestamp(times[0], unit="s")
        raise table.ask(Message("Does {when:time} mark the start or the end of its interval?", when=when), "stamps")
    if not own:
        table.note(Message("times were taken to mark the start of each interval"))
    return False


def _counted_through(stamps: Stamps, member: np.ndarray, positive: np.ndarray, ends: bool, timezone: str) -> Stamps:
    """On a day of 23 or 25 hours, numbered intervals count either time gone by or places on a 24-hour dial.

    The first kind keep midnight's offset all day.
    """
    days = pd.unique(stamps.day)
    if (offsets(days, timezone)[0] == offsets(days + DAY, timezone)[0]).all():
        return stamps
    day, offset, at_midnight = stamps.day, stamps.offset.copy(), offsets(stamps.day, timezone)[0]
    length = DAY + at_midnight - offsets(day + DAY, timezone)[0]
    changing = np.flatnonzero(np.abs(length - DAY) > 0)
    for group in pd.Series(changing).groupby([member[changing], day[changing]]).indices.values():
        rows = changing[group]
        clock, hours = stamps.clock[rows] - ends, length[rows[0]]
        overruns = (positive[rows] & (clock >= min(hours, DAY))).any()
        # A dial repeats a place, or else stops at its 24th hour.
        dial = len(rows) > len(set(clock)) or DAY - HOUR <= clock.max() < DAY
        if (overruns or not dial) if hours > DAY else not overruns:
            offset[rows[clock < hours]] = at_midnight[rows[0]]
    # What lies past the end of a short day that is counted through is padding.
    padding = np.isin(day, day[np.isfinite(offset)]) & np.isnan(offset) & (stamps.clock - ends >= length) & ~positive
    return replace(stamps, offset=offset, clock=np.where(padding, 2 * DAY, stamps.clock))
