"""Dates and times of day in cells, as seconds. A *wall* time counts from 1970 on the clock that the file uses."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.readers.cells import Column, Grid
from lpcore.readers.dates import EPOCH, date_order, parse_day

HOUR, DAY = 3600, 86400
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3}
_TIME = r"(\d{1,2})(?:[:.h](\d\d)|h)(?:[:.](\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.? ?m\.?|uhr|h)?"
_CLOCK = re.compile(rf"(?i){_TIME}\s*\(?({'|'.join(_ZONES)})?\)?\s*(?:([-+])(\d\d?):?(\d\d)?)?")
_RANGE = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d))?(?::00)?h?(\s*)(?:[-–/]|to|a|bis)\s*(\d{1,2})(?:[:.h](\d\d))?(?::00|:59)?h?"
)
_PLAINLY_OFFSET = re.compile(r"\d\d?:\d\d:\d\d-\d\d(:?\d\d)?|\d\d?:\d\d-\d\d(\d\d)?")
_DATE_AND_TIME = re.compile(r"(.{6,}?)(?:T|_|,? +(?:- |ore |at |à )?)(\d{1,2}(?::\d\d|h|\.\d\d(?![./-]\d{4})).*)")
_SECOND_DATE = re.compile(r"(?: \(\w+\))? (?:[-–/]|[^\W\d]{1,5}) \d+[-./]\d+[-./]\d+[ T]([\d:]+)(?: \(\w+\))?")
# A mark of summer time or of the repeated hour says no more than the order of the rows.
_SEASON = re.compile(r" ?(?:DST|\*|[AB])$")
_COMPACT = re.compile(r"((?:19|20)\d{6})[T:_ ]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?")
_WEEKDAY = re.compile(r"^[^\W\d]+\.?,? +(?=\d{1,4}[-./]|\d\d? [^\W\d]|[^\W\d]+ \d)")
_NONE = (np.nan, np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class Stamps:
    """By row, and NaN where a cell has none: the wall time of its `day`'s start, and the `clock` since then.

    `offset` is the clock's lead over UTC, and `seconds` the length of an interval such as 00:00-00:15.
    """

    day: np.ndarray
    clock: np.ndarray
    offset: np.ndarray
    seconds: np.ndarray

    @cached_property
    def wall(self) -> np.ndarray:
        """Rounded to the minute: loggers drift by seconds, and spreadsheets by less."""
        return np.round((self.day + self.clock) / 60) * 60

    def take(self, rows: np.ndarray) -> "Stamps":
        return Stamps(self.day[rows], self.clock[rows], self.offset[rows], self.seconds[rows])


def parse_clock(text: str, ranges: bool = True) -> tuple[float, float, float]:
    """The `clock`, `offset` and `seconds` of a time of day. Without `ranges`, 04:00-05:00 is a time and its offset."""
    if ranges and (found := _RANGE.fullmatch(text)):
        start, end = (int(found[at]) * HOUR + int(found[at + 1] or 0) * 60 for at in (1, 4))
        if start <= DAY and end <= DAY + HOUR and ((end - start) % DAY <= 2 * HOUR or 0 <= start - end < HOUR):
            return start, np.nan, (end - start) % DAY
    if not (found := _CLOCK.fullmatch(text)):
        return _NONE
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    offset = _ZONES[found[5].lower()] * HOUR if found[5] else np.nan
    if found[6]:
        offset = int(found[6] + "1") * (int(found[7]) * HOUR + int(found[8] or 0) * 60)
    if hour > 25 or minute > 59 or second > 60 or abs(offset) > 14 * HOUR:
        return _NONE
    return hour * HOUR + minute * 60 + second, offset, np.nan


def _split(text: str) -> tuple[str, str]:
    """A cell's date and its time of day."""
    if found := _COMPACT.fullmatch(text):
        return found[1], f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        return _split(dt.datetime.fromtimestamp(int(text[:10]), dt.UTC).isoformat())
    if re.fullmatch(r"[3-6]\d{4}[.,]\d+", text):
        seconds = round(float(f"0.{text[6:]}") * DAY)
        return text[:5], f"{seconds // HOUR}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    found = _DATE_AND_TIME.fullmatch(text)
    return (found[1], _SEASON.sub("", _SECOND_DATE.sub(r" - \1", found[2]))) if found else (text, "")


def _day(text: str, order: str) -> float:
    date = parse_day(text, order) or parse_day(_WEEKDAY.sub("", text), order)
    return float((date - EPOCH).days * DAY) if date and 1970 < date.year < 2100 else np.nan


def is_date(text: str) -> bool:
    """Whether a cell holds a date, with or without a time of day."""
    if not 5 <= len(text) <= 60 or (
        re.fullmatch(r"\d+([.,]\d+)?", text) and not re.fullmatch(r"\d{5}([.,]\d+)?|\d{8,14}", text)
    ):
        return False
    if not re.search(r"\d\D+\d|\d{5}", text) or re.match(r"\d\d?:\d\d(:\d\d)?( ?-|$)", text):
        return False
    return any(np.isfinite(_day(_split(text)[0], order)) for order in ("dmy", "mdy"))


def zone_offsets(column: Column) -> np.ndarray | None:
    """Each row's lead over UTC in seconds, if the column holds nothing but names such as UTC, or CET and CEST."""
    names = set(column.texts[:10].str.lower())
    # CET alone often stands for the zone, with its summer time.
    if names <= _ZONES.keys() and (names <= {"utc", "gmt"} or len(names) > 1):
        return column.map(lambda text: _ZONES.get(text.lower(), np.nan) * HOUR, np.float32)
    return None


def parse_clocks(column: Column) -> np.ndarray:
    """`clock`, `offset` and `seconds` for a column of times of day, shaped (3, rows)."""
    return np.array([parse_clock(text) for text in column.distinct], dtype=np.float32).T[:, column.codes]


def parse_stamps(grid: Grid, column: Column, order: str | None, months: bool = False) -> Stamps:
    """Read a column of dates, with or without times. A cell whose time cannot be read has no `day` either.

    With `months`, the rows may be a month apart.
    """
    dates, clocks = (Column.of(part) for part in zip(*map(_split, column.distinct), strict=True))
    times = _clocks_after_dates(clocks.distinct)[clocks.codes]
    order = date_order(dates.distinct, grid, None if months and len(dates.texts) > len(column) / 2 else "day", order)
    days = np.array([_day(text, order) for text in dates.distinct])[dates.codes]
    days[~clocks.blank & np.isnan(times[:, 0])] = np.nan
    return Stamps(days[column.codes], *times.T[:, column.codes])


def _clocks_after_dates(texts: list[str]) -> np.ndarray:
    """04:00-05:00 is an interval only if most of the column's times are. West of Greenwich, it is ISO 8601."""
    times = np.array([parse_clock(text, not _PLAINLY_OFFSET.fullmatch(text)) for text in texts], np.float32)
    ranges, offsets = np.isfinite(times[:, 2]), np.isfinite(times[:, 1])
    if offsets.sum() >= ranges.sum():
        for position in np.flatnonzero(ranges):
            times[position] = parse_clock(texts[position], ranges=False)
    return times


def wall_time(wall: float) -> pd.Timestamp:
    """A wall time, for a message."""
    return pd.Timestamp(int(wall), unit="s")
