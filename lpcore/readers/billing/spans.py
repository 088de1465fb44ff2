"""The months or days that a text names: "gen-25", "Q1 2025", "15/01/2025 - 14/03/2025"."""

import datetime as dt
import re
from itertools import product
from typing import NamedTuple

from lpcore.readers.dates import date_words, full_year, month_number, parse_day
from lpcore.readers.words import WORDS

_JOINS, _ORDINALS = frozenset(WORDS["periods"]["joins"].split()), WORDS["periods"]["ordinals"]
_PARTS = {word: int(months) for months, words in WORDS["periods"]["parts"].items() for word in words.split()}
_YEAR = re.compile(r"(?:19[7-9]|20\d)\d")
_WEEKDAY = re.compile(
    r"(?i)^(mon|tue|wed|thu|fri|sat|sun|lun|mar|m[ei][eér]|gio|jeu|jue|v[ei][ne]|s[aá][bm]|d[io][me]|[mds][oia]|fr)"
    r"(\w*(day|d[iìa]|tag|es))?\.?,? +(?=\d+\W+\w+\W+\d+$)"
)
_WHOLE_DATE = re.compile(r"\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d{4}|\d\d? [^\W\d]{3,} \d{4}")


class Span(NamedTuple):
    """`months` whole months from `month` of `year`, which is 0 if unknown. Days are `first` and, in a range, `last`."""

    year: int
    month: int
    months: int = 1
    first: dt.date | None = None
    last: dt.date | None = None

    @property
    def is_year(self) -> bool:
        return self.months == 12 and self.month == 1


def parse_span(text: str, order: str = "dmy") -> Span | None:
    """What the text names, or None. A number from 1 to 12 is a month."""
    if len(text) > 80:
        return None
    if pair := re.fullmatch(r"(\d\d?)-(\d\d?)/(\d{4})", text):
        return _month_range([pair[1]], [pair[2], pair[3]])
    words = [word for word in date_words(text) if word not in _JOINS]
    if day := parse_day(_WEEKDAY.sub("", text), order) or (len(words) == 3 and parse_day(" ".join(words), order)):
        return _days(day)
    return _month(words) or _part_of_year(words) or _range(words, order)


def years_in(text: str) -> list[int]:
    """The years that a title or a name gives. A lone date is when the file was made, and does not count."""
    text = _WHOLE_DATE.sub(" ", text) if len(_WHOLE_DATE.findall(text)) == 1 else text
    return sorted(map(int, re.findall(rf"(?:(?<![^\W_])|(?<=[a-z]{{3}})){_YEAR.pattern}(?!\d)", text)))


def year_in(text: str) -> int:
    """The year in a column of years, also where it was formatted as a number, as in 2.025. Else 0."""
    if grouped := re.fullmatch(r"(?i)(2)[ .,'](0\d\d)(e\+?0?3)?", text):
        return int(grouped[1] + grouped[2])
    return full_year(text) if re.fullmatch("[0-4][0-9]", text) else next(iter(years_in(text)), 0)


def _days(first: dt.date, last: dt.date | None = None) -> Span | None:
    known = all(1970 <= day.year <= 2099 for day in (first, last or first))
    return Span(first.year, first.month, 1, first, last) if known else None


def _number(word: str) -> int | None:
    return int(word) if re.fullmatch("0?[1-9]|1[012]", word) else None


def _year(word: str) -> int | None:
    return full_year(word) if _YEAR.fullmatch(word) or re.fullmatch("[0-4][0-9]", word) else None


def _month(words: list[str]) -> Span | None:
    if len(words) == 1 and re.fullmatch("[0-9]{6}", digits := words[0]):
        return _month([digits[:4], digits[4:]]) or _month([digits[:2], digits[2:]])
    if len(words) == 1 and _YEAR.fullmatch(words[0]):
        return Span(int(words[0]), 1, 12)
    if len(words) == 1 or (len(words) == 2 and _number(words[0]) and _number(words[0]) == month_number(words[1])):
        return Span(0, month) if (month := month_number(words[0]) or _number(words[0])) else None
    for read, (name, digits) in product((month_number, _number), (words, words[::-1]) if len(words) == 2 else ()):
        if (month := read(name)) and (year := _year(digits)):
            return Span(year, month)
    return None


def _part_of_year(words: list[str]) -> Span | None:
    parts = [word for word in words if word in _PARTS]
    numbers = sorted((_ORDINALS.get(word, word) for word in words if word not in _PARTS), key=len)
    if len(parts) != 1 or not 1 <= len(numbers) <= 2 or not (number := _number(numbers[0])):
        return None
    # Alone, "T1" or "B2" is more often a band or a flat.
    year = _year(numbers[1]) if len(numbers) == 2 else 0 if len(parts[0]) > 1 or parts[0] == "q" else None
    months = _PARTS[parts[0]]
    return Span(year, (number - 1) * months + 1, months) if year is not None and number * months <= 12 else None


def _range(words: list[str], order: str) -> Span | None:
    named = any(map(month_number, words))
    days_of_a_month = len(words) == 4 and words[1].isdigit() and month_number(words[2]) and len(words[0]) < 3
    if len(words) in (5, 6) or days_of_a_month:
        head, tail = words[:-3], words[-3:]
        first, last = (parse_day(" ".join(day), order) for day in (head + tail[len(head) :], tail))
        if first and last and len(head) == 2 and first > last and (first.month, first.day) != (2, 29):
            first = first.replace(year=first.year - 1)
        return _days(first, last) if first and last else None
    if len(words) == 4 or (len(words) == 3 and named and _YEAR.fullmatch(words[0])):
        return _month_range(words[:2], words[2:])
    return _month_range(words[:1], words[1:]) if named and month_number(words[0]) else None


def _month_range(head: list[str], tail: list[str]) -> Span | None:
    first, last = _month(head), _month(tail)
    if not first or not last or first.months != 1 or last.months != 1:
        return None
    if first.year and last.year:
        months = (last.year - first.year) * 12 + last.month - first.month + 1
        return Span(first.year, first.month, months) if months > 0 else None
    year = first.year or (last.year and last.year - (last.month < first.month))
    return Span(year, first.month, (last.month - first.month) % 12 + 1)
