"""The days that each row of a table is billed for."""

import calendar
import datetime as dt
import re
from dataclasses import dataclass

import numpy as np

from lpcore.community.timeline import first_day
from lpcore.readers.billing.fields import Field
from lpcore.readers.billing.findings import Each
from lpcore.readers.billing.spans import Span, parse_span
from lpcore.readers.cells import Column
from lpcore.readers.dates import EPOCH, month_number
from lpcore.words import Message

NO_DAY = -1


@dataclass
class Spans:
    """`Span`s as arrays. `month` is 0 where there is none. Days count from 1970, and are `NO_DAY` if not given."""

    year: np.ndarray
    month: np.ndarray
    months: np.ndarray
    first: np.ndarray
    last: np.ndarray

    @classmethod
    def of(cls, spans: list[Span | None], rows: np.ndarray) -> "Spans":
        """The spans at these positions."""
        filled = [span or Span(0, 0) for span in spans]
        table = [(*span[:3], *((day - EPOCH).days if day else NO_DAY for day in span[3:])) for span in filled]
        return cls(*np.array(table, dtype=np.int64).reshape(-1, 5).T[:, rows])

    def take(self, rows: np.ndarray) -> "Spans":
        return Spans(*(array[rows] for array in vars(self).values()))

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The first day, and the day after the last. A lone date stands for its month."""
        month = (self.year - 1970) * 12 + self.month - 1
        ranged = self.last != NO_DAY
        start = np.where(ranged, self.first, first_day(month))
        return start, np.where(ranged, self.last + 1, first_day(month + self.months))


def period_words(start: np.ndarray, end: np.ndarray) -> Each:
    """Each row's period for a message: "2025-03", or "2025-01-15 to 2025-03-14"."""

    def words(row: int) -> str:
        first, after = (EPOCH + dt.timedelta(days=int(days[row])) for days in (start, end))
        last = after - dt.timedelta(days=1)
        if first.day == after.day == 1 and (after - first).days <= 31:
            return f"{first:%Y-%m}"
        return str(first) if first == last else Message("{first} to {last}", first=str(first), last=str(last))

    return Each(words)


def row_spans(periods: list[Field], order: str) -> Spans | None:
    """What the period columns say, or None if there are none."""
    spans = {field.role: _column_spans(field.cells, order) for field in periods}
    if len(spans) < 2:
        return next(iter(spans.values()), None)
    start, end = spans["start"], spans["end"]
    dated = (start.first != NO_DAY) & (end.first != NO_DAY)
    months = (end.year - start.year) * 12 + end.month + end.months - start.month
    months = np.where((start.year == 0) | (end.year == 0), (end.month - start.month) % 12 + 1, months)
    month = np.where(end.month > 0, start.month, 0)
    return Spans(start.year, month, months, np.where(dated, start.first, NO_DAY), np.where(dated, end.first, NO_DAY))


def _column_spans(column: Column, order: str) -> Spans:
    # A workbook that took 2025.10 for a number has lost the zero.
    texts = [
        text + "0" if re.fullmatch(r"\d{4}\.1", text) and not np.isnan(stored) else text
        for text, stored in zip(column.distinct, column.stored, strict=True)
    ]
    texts = _without_days([re.sub(r" \(\D*\)$", "", text) for text in texts])
    return Spans.of([parse_span(text, order) for text in texts], column.codes)


def _without_days(texts: list[str]) -> list[str]:
    """Down a column, "01-gen, 01-feb" or "31/01, 28/02" are the edges of months, and not of years like 2031."""
    edges = {}
    for text in texts:
        if found := re.fullmatch(r"(?:0?1 ?[-–] ?(?=\d\d\D+\w))?(\d\d?)[-/. ]+(\d\d?|[^\W\d]+)\.?", text):
            edges[text] = int(found[1]), int(found[2]) if found[2].isdigit() else month_number(found[2]) or 0
    days, months = ({edge[part] for edge in edges.values()} for part in (0, 1))
    if len(months) < 2 or not months <= set(range(1, 13)):
        return texts
    ends = all(calendar.monthrange(2025, m)[1] <= day <= calendar.monthrange(2024, m)[1] for day, m in edges.values())
    return [str(edges[text][1]) if text in edges else text for text in texts] if ends or days == {1} else texts
