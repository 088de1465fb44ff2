"""Dates and month names in the languages of western Europe, Polish and Czech."""

import datetime as dt
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal

from lpcore.readers.cells import Grid, fold, quoted
from lpcore.readers.questions import Question
from lpcore.readers.words import WORDS
from lpcore.words import Message

DATE_ORDERS = {"dmy": Message("Day first: 03/04 is 3 April"), "mdy": Message("Month first: 03/04 is 4 March")}

_MONTHS = {
    name[:length]: number
    for number, names in enumerate(WORDS["calendar"]["months"], 1)
    for cut, group in zip((True, False), names.split("|"), strict=True)
    for name in group.split()
    for length in range(3 if cut else len(name), len(name) + 1)
    if name[:length] != "jui"
}
_NUMERIC = re.compile(r"(?<![\d./-])(\d{1,2})[-./](\d{1,2})[-./](\d{4}|\d\d)(?!\d)")
_LOOSE = re.compile(r"^(?!(?:19|20)\d\d[01]\d{3}$)(\d\d)[-./ ]*(\d\d)[-./ ]*((?:19|20)\d\d)$")
_CLOCK = re.compile(r"(?i)[T ,]\s*\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|[-+]\d\d:?\d\d(?![-/.\d]))?")
_FILLERS = {"de", "del", "di", "of", "st", "nd", "rd", "th", "er", "o"}
EPOCH, _EXCEL_EPOCH = dt.date(1970, 1, 1), dt.date(1899, 12, 30)


def month_number(word: str) -> int | None:
    """1 to 12 for a month's name, whole or cut to three letters or more."""
    return _MONTHS.get(fold(word))


def date_order(texts: Iterable[str], grid: Grid, step: Literal["day", "month"] | None, given: str | None) -> str:
    """`dmy` or `mdy` for these texts of the grid, or a `Question`. The answer that the user has `given` stands.

    The right order lets more of the dates exist, or else makes them follow one another by a `step` of a day or a
    month. With None, either step is possible: the firsts of twelve months are also the first twelve days of January.
    """
    if given:
        return given
    dates = {
        (int(first), int(second), full_year(year)): text
        for text in texts
        for first, second, year in _NUMERIC.findall(text) or _LOOSE.findall(text)
    }
    if lead := sum((first > 12) - (second > 12) for first, second, _ in dates):
        return "dmy" if lead > 0 else "mdy"
    unclear = [text for (first, second, _), text in dates.items() if first != second and max(first, second) <= 12]
    day_first, month_first = _run(dates, step), _run([(day, month, year) for month, day, year in dates], step)
    if unclear and day_first != month_first:
        return "dmy" if day_first > month_first else "mdy"
    # Where months come first, dates have no points and lists no semicolons.
    if grid.separator == ";" or all(re.search(r"\d\.\d\d?\.", text) for text in unclear):
        return "dmy"
    holds = (c.where([text.startswith(unclear[0]) for text in c.distinct]) for c in grid.columns)
    row = min((int(grid.rows[found.argmax()]) for found in holds if found.any()), default=None)
    question = Message("In {cell}, which comes first, the day or the month?", cell=quoted(unclear[0]))
    raise Question(question, "date_order", DATE_ORDERS, grid.file, row)


def _run(dates: Iterable[tuple[int, int, int]], step: str | None) -> tuple[int, ...]:
    """How well dates, as day, month and year, follow one another by this step. More is better."""
    months = sorted({year * 12 + month for _, month, year in dates})
    days = sorted((year * 12 + month) * 31 + day for day, month, year in dates)
    next_month, next_day = (sum(b - a == 1 for a, b in pairwise(run)) for run in (months, days))
    return {"month": (len(months), next_month), "day": (next_day,), None: (max(next_day, next_month),)}[step]


def full_year(digits: str) -> int:
    """The year that two or four digits stand for."""
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= 70 else 2000)


def date_words(text: str) -> list[str]:
    """The numbers and words of a date, without its time of day."""
    return [word for word in re.findall(r"[0-9]+|[^\W\d]+", fold(_CLOCK.sub(" ", text))) if word not in _FILLERS]


def parse_day(text: str, order: str = "dmy") -> dt.date | None:
    """The date in 2025-03-04, 04/03/25, 4 marzo 2025, March 4th 2025, 20250304 or an Excel serial, else None.

    A time of day is skipped. `order` decides only dates in figures that end in the year.
    """
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):
        return _EXCEL_EPOCH + dt.timedelta(days=int(text[:5]))
    words = date_words(text)
    if len(words) == 1 and len(digits := words[0]) == 8:
        year_first = re.fullmatch(r"(19|20)\d\d(0\d|1[012])\d\d", digits)
        words = [digits[:4], digits[4:6], digits[6:]] if year_first else [digits[:2], digits[2:4], digits[4:]]
    if len(words) != 3:
        return None
    if words[0].isdigit() and len(words[0]) == 4:
        year, month, day = words
    elif words[0] in _MONTHS or (order == "mdy" and words[1] not in _MONTHS):
        month, day, year = words
    else:
        day, month, year = words
    try:
        date = dt.date(full_year(year), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if len(year) in (2, 4) else None
