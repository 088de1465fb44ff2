"""Dates and times of day in cells, as seconds. A *wall* time counts from 1970 on the clock that the file uses."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
import pandas as pd

from lpcore.readers.cells import Column, Grid, fold
from lpcore.readers.dates import EPOCH, date_order, parse_day
from lpcore.readers.series.words import without_unit
from lpcore.readers.words import WORDS

HOUR, DAY = 3600, 86400
LEADS = WORDS["calendar"]["leads"]
STEP_BY_COUNT = {25: HOUR, 50: 1800, 100: 900, 150: 600, 300: 300, 1500: 60}
"""The length of an interval, by the most that a day can have of them."""
_TIME = r"(\d{1,2})(?:[:.h](\d\d)|h)(?:[:.](\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.? ?m\.?|uhr|h)?"
_CLOCK = re.compile(rf"(?i){_TIME}\s*\(?({'|'.join(LEADS)})?\)?\s*(?:([-+])(\d\d?):?(\d\d)?)?")
_RANGE = re.compile(r"(\d\d?)(?:[:.h](\d\d))?(?::00)?h?\s*(?:[-–/]|to|a|bis)\s*(\d\d?)(?:[:.h](\d\d))?(?::00|:59)?h?")
_PLAINLY_OFFSET = re.compile(r"\d\d?:\d\d:\d\d-\d\d(:?\d\d)?|\d\d?:\d\d-\d\d(\d\d)?")
_PLAIN = re.compile(r"([\d./-]{8,10})[T ](\d\d?:\d\d[\d:+Z.]*)")
_DATE_AND_TIME = re.compile(r"(.{6,}?)(?:T|_|,? +(?:- |ore |at |à )?)(\d{1,2}(?::\d\d|h|\.\d\d(?![./-]\d{4})).*)")
_SECOND_DATE = re.compile(r"(?: \(\w+\))? (?:[-–/]|[^\W\d]{1,5}) \d+[-./]\d+[-./]\d+[ T]([\d:]+)(?: \(\w+\))?")
# A mark of summer time or of the repeated hour says no more than the order of the rows.
_SEASON = re.compile(r" ?(?:DST|\*|[AB])$")
_COMPACT = re.compile(r"((?:19|20)\d{6})[T:_ ]?(\d\d)(\d\d)(\d\d)?(Z|[-+]\d{4})?")
_WEEKDAY = re.compile(r"^[^\W\d]+\.?,? +(?=\d{1,4}[-./]|\d\d? [^\W\d]|[^\W\d]+ \d)")
_RENAMED_SLOT = re.compile(r"^\D?_?(\d\d?)[\W_]?(\d\d)(?:[\W_]*(\d\d?)[\W_]?(\d\d))?$")
_SLOT = re.compile(r"(|ea|e|h|hh|q|qh|p|v|t|kwh|ora|hora|hour|heure|stunde|period|periodo|quarto|value|valore) ?(\d+)")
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

    @cached_property
    def step(self) -> float:
        """The usual seconds between them, or an hour if there is only one."""
        return commonest(np.diff(times)) if len(times := np.unique(pd.unique(self.wall))) > 1 else HOUR

    def step_within_minute(self, rows: np.ndarray) -> float | None:
        """The seconds between the stamps of these rows, if there are several to the minute."""
        steps = np.diff(np.unique(self.day[rows] + self.clock[rows])) if (self.clock[rows] % 60).any() else np.zeros(0)
        return float(np.median(steps)) if len(steps) and np.percentile(steps, 75) <= 30 else None

    def time(self, at: int) -> pd.Timestamp:
        return pd.Timestamp(self.wall[at], unit="s")

    def take(self, rows: np.ndarray) -> "Stamps":
        return Stamps(self.day[rows], self.clock[rows], self.offset[rows], self.seconds[rows])


def commonest(values: np.ndarray) -> float:
    """The most frequent value, and the least of several."""
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[np.argmax(counts)]


def parse_clock(text: str, ranges: bool = True) -> tuple[float, float, float]:
    """The `clock`, `offset` and `seconds` of a time of day. Without `ranges`, 04:00-05:00 is a time and its offset."""
    if ranges and (found := _RANGE.fullmatch(text)):
        start, end = (int(found[at]) * HOUR + int(found[at + 1] or 0) * 60 for at in (1, 3))
        if start <= DAY and end <= DAY + HOUR and ((end - start) % DAY <= 2 * HOUR or 0 <= start - end < HOUR):
            return start, np.nan, (end - start) % DAY
    if not (found := _CLOCK.fullmatch(text)):
        return _NONE
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    offset = LEADS[found[5].lower()] * HOUR if found[5] else np.nan
    if found[6]:
        offset = int(found[6] + "1") * (int(found[7]) * HOUR + int(found[8] or 0) * 60)
    if hour > 25 or minute > 59 or second > 60 or abs(offset) > 14 * HOUR:
        return _NONE
    return hour * HOUR + minute * 60 + second, offset, np.nan


def _split(text: str) -> tuple[str, str]:
    """A cell's date and its time of day."""
    if found := _PLAIN.fullmatch(text):  # Most are, and this is quick.
        return found[1], found[2]
    if found := _COMPACT.fullmatch(text):
        return found[1], f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        return _split(dt.datetime.fromtimestamp(int(text[:10]), dt.UTC).isoformat())
    if re.fullmatch(r"[3-6]\d{4}[.,]\d+", text):
        seconds = round(float(f"0.{text[6:]}") * DAY)
        return text[:5], f"{seconds // HOUR}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if found := re.fullmatch(r"(\d\d?:\d\d(?::\d\d)?),? +(\d+[-./]\d+[-./]\d+)", text):
        return found[2], found[1]
    found = _DATE_AND_TIME.fullmatch(text)
    return (found[1], _SEASON.sub("", _SECOND_DATE.sub(r" - \1", found[2]))) if found else (text, "")


def _day(text: str, order: str) -> float:
    date = parse_day(text, order) or parse_day(_WEEKDAY.sub("", text), order)
    return float((date - EPOCH).days * DAY) if date and 1970 < date.year < 2100 else np.nan


def is_date(text: str) -> bool:
    """Whether a cell holds a date, with or without a time of day."""
    number = re.fullmatch(r"\d+([.,]\d+)?", text) and not re.fullmatch(r"\d{5}([.,]\d+)?|\d{8,14}", text)
    clock = re.match(r"\d\d?:\d\d(:\d\d)?( ?-|$)", text)
    if not 5 <= len(text) <= 60 or number or clock or not re.search(r"\d\D+\d|\d{5}", text):
        return False
    return any(np.isfinite(_day(_split(text)[0], order)) for order in ("dmy", "mdy"))


def parse_clocks(column: Column) -> np.ndarray:
    """`clock`, `offset` and `seconds` for a column of times of day, shaped (3, rows)."""
    return np.array([parse_clock(text) for text in column.distinct], dtype=np.float32).T[:, column.codes]


def parse_stamps(grid: Grid, column: Column, order: str | None, months: bool = False) -> Stamps:
    """A cell whose time cannot be read has no `day` either. With `months`, the rows may be a month apart."""
    dates, clocks = (Column.of(part) for part in zip(*map(_split, column.distinct), strict=True))
    times = np.array([parse_clock(text, not _PLAINLY_OFFSET.fullmatch(text)) for text in clocks.distinct], np.float32)
    # 04:00-05:00 is an interval only if most of the column's times are. West of Greenwich, it is ISO 8601.
    if np.isfinite(times[:, 1]).sum() >= np.isfinite(times[:, 2]).sum() > 0:
        times = np.array([parse_clock(text, ranges=False) for text in clocks.distinct], np.float32)
    order = date_order(dates.distinct, grid, None if months and len(dates.texts) > len(column) / 2 else "day", order)
    days, times = dates.map(lambda text: _day(text, order), float), times[clocks.codes]
    days[~clocks.blank & np.isnan(times[:, 0])] = np.nan
    return Stamps(days[column.codes], *times.T[:, column.codes])


def find_slots(names: list[str]) -> tuple[list[int], np.ndarray, bool] | None:
    """The columns that are a day's intervals, their clock, offset and length, and whether they are numbered."""
    times = [re.sub(r"^(1899|1900|1970)\S*T|\s*\(.*\)$", "", name) for name in names]
    # A program that renames headers writes 00:00-00:15 as 00_00_00_15 or 0000-0015.
    for texts in (times, [_RENAMED_SLOT.sub(r"\1:\2-\3:\4", name).removesuffix("-:") for name in names]):
        clocks = np.array([parse_clock(text) for text in texts])
        timed = np.flatnonzero(np.isfinite(clocks[:, 0]))
        even = len(timed) >= 24 and (np.diff(clocks[timed, 0]) % DAY == DAY / len(timed)).all()
        if even or (texts is times and len(timed) >= 12):
            return timed.tolist(), clocks[timed].T, False
    names = [re.sub(r"^H(\d\d?)Q([1-4])$", lambda m: str(int(m[1]) * 4 - 4 + int(m[2])), name) for name in names]
    found = [(at, match) for at, name in enumerate(names) if (match := _SLOT.fullmatch(fold(without_unit(name))))]
    for _, group in groupby(found, key=lambda pair: pair[1][1]):
        positions, numbers = zip(*((at, int(match[2])) for at, match in group), strict=True)
        step = next((step for most, step in STEP_BY_COUNT.items() if 0.92 * most <= len(numbers) <= most), None)
        if step and numbers[0] <= 1 and (np.diff(numbers) == 1).all():
            return list(positions), np.array([(n * step, np.nan, step) for n in range(len(numbers))]).T, True
    return None
