"""Dates and month names in Italian, English, Spanish, French and German."""

import datetime as dt
import re
from collections.abc import Iterable

from lpcore.readers.cells import fold
from lpcore.words import Message

DATE_ORDERS = {"dmy": Message("Day first: 03/04 is 3 April"), "mdy": Message("Month first: 03/04 is 4 March")}

_MONTH_NAMES = (
    "gennaio january enero janvier januar janner jaenner",
    "febbraio febraio february febrero fevrier februar feber",
    "marzo march mars marz maerz mrz",
    "aprile april abril avril",
    "maggio may mayo mai",
    "giugno june junio juin juni",
    "luglio july julio juillet juli",
    "agosto august aout",
    "settembre september septiembre setiembre septembre",
    "ottobre october octubre octobre oktober",
    "novembre november noviembre",
    "dicembre december diciembre decembre dezember",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_NUMERIC = re.compile(r"(?<![\d./-])(\d{1,2})[-./](\d{1,2})[-./](?:\d{4}|\d\d)(?!\d)")
_CLOCK = re.compile(r"(?i)[T ,]\s*\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|[-+]\d\d:?\d\d(?![-/.\d]))?")
_FILLERS = {"de", "del", "di", "of", "st", "nd", "rd", "th", "er", "o"}
EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH = dt.date(1899, 12, 30)


def month_number(word: str) -> int | None:
    """1 to 12 for a month's name, whole or cut to three letters or more."""
    return _MONTHS.get(fold(word))


def date_orders(texts: Iterable[str]) -> set[str]:
    """The orders, of `dmy` and `mdy`, under which every date like 03/04/2025 among the texts can exist."""
    pairs = {(int(first), int(second)) for text in texts for first, second in _NUMERIC.findall(text)}
    return {order for order, month in (("dmy", 1), ("mdy", 0)) if all(pair[month] <= 12 for pair in pairs)}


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
