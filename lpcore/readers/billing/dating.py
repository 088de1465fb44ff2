"""The days that each figure is billed for: from its row, its heading or the table's title, with a year found for it."""

import calendar
import datetime as dt
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from lpcore.community.timeline import first_day
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.spans import Span, parse_span
from lpcore.readers.billing.table import Field, Table
from lpcore.readers.cells import Column
from lpcore.readers.dates import EPOCH, month_number
from lpcore.readers.questions import Question
from lpcore.words import Message

NO_DAY = -1


class Spans(NamedTuple):
    """`Span`s as arrays. `month` is 0 where there is none. Days count from 1970, and are `NO_DAY` if not given."""

    year: np.ndarray
    month: np.ndarray
    months: np.ndarray
    first: np.ndarray
    last: np.ndarray

    @classmethod
    def of(cls, spans: list[Span | None], rows: np.ndarray) -> "Spans":
        filled = [span or Span(0, 0) for span in spans]
        table = [(*span[:3], *((day - EPOCH).days if day else NO_DAY for day in span[3:])) for span in filled]
        return cls(*np.array(table, dtype=np.int64).reshape(-1, 5).T[:, rows])

    def take(self, rows: np.ndarray) -> "Spans":
        return Spans(*(array[rows] for array in self))

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The first day, and the day after the last. A lone date stands for its month."""
        month, ranged = (self.year - 1970) * 12 + self.month - 1, self.last != NO_DAY
        start = np.where(ranged, self.first, first_day(month))
        return start, np.where(ranged, self.last + 1, first_day(month + self.months))


def row_spans(periods: list[Field], order: str) -> Spans | None:
    """What the period columns say, or None if there are none."""
    if len(spans := {field.role: _column_spans(field.cells, order) for field in periods}) < 2:
        return next(iter(spans.values()), None)
    start, end = spans["start"], spans["end"]
    months = (end.year - start.year) * 12 + end.month + end.months - start.month
    months = np.where((start.year == 0) | (end.year == 0), (end.month - start.month) % 12 + 1, months)
    days = np.where((start.first != NO_DAY) & (end.first != NO_DAY), [start.first, end.first], NO_DAY)
    return Spans(start.year, np.where(end.month > 0, start.month, 0), months, *days)


def _column_spans(column: Column, order: str) -> Spans:
    texts, edges = [re.sub(r" \(\D*\)$", "", text) for text in column.distinct], {}
    for at, text in enumerate(texts):
        if re.fullmatch(r"\d{4}\.1", text) and not np.isnan(column.stored[at]):
            texts[at] += "0"  # A workbook that took 2025.10 for a number has lost the zero.
        if found := re.fullmatch(r"(?:0?1 ?[-–] ?(?=\d\d\D+\w))?(\d\d?)[-/. ]+(\d\d?|[^\W\d]+)\.?", text):
            edges[at] = int(found[1]), int(found[2]) if found[2].isdigit() else month_number(found[2]) or 0
    # Down a column, "01-gen, 01-feb" or "31/01, 28/02" are the edges of months, and not of years like 2031.
    if len(months := {month for _, month in edges.values()}) > 1 and months <= set(range(1, 13)):
        ends = all(day in (calendar.monthrange(y, m)[1] for y in (2024, 2025)) for day, m in edges.values())
        for at, (_, month) in edges.items() if ends or {day for day, _ in edges.values()} == {1} else ():
            texts[at] = str(month)
    return Spans.of([parse_span(text, order) for text in texts], column.codes)


def heading_span(field: Field, order: str) -> Span | None:
    """The heading's span, now that the order of day and month is known."""
    dates = [" ".join(re.findall(r"\d[\d./-]+", level)) for level in field.levels]
    again = (span := field.meaning.span) and span.first and order == "mdy"
    return next(filter(None, (parse_span(date, order) for date in dates)), span) if again else span


def with_years(headings: list[Span]) -> dict[Span, Span]:
    """Months across without a year take it from one that has it. If none has, their years count from 0."""
    months = [span for span in headings if not (span.year and span.is_year)]
    if all(span.year for span in months):
        return {span: span for span in headings}
    later = dict(zip(months, years_on(Spans.of([*months], np.arange(len(months))), np.zeros(len(months))), strict=True))
    first = next((span.year - later[span] for span in months if span.year), 0)
    return {span: span._replace(year=span.year or first + later[span]) for span in headings}


def years_on(spans: Spans, series: np.ndarray) -> np.ndarray:
    """How many new years lie between its series' first month and each month. Months out of order cross none."""
    month = pd.Series(spans.month)
    before, length = month.groupby(series).shift(), pd.Series(spans.months).groupby(series).shift()
    crosses = (falls := month < before) & ((month - before) % 12 <= length + 1)
    later = np.where((falls & ~crosses).groupby(series).transform("any"), 0, crosses.groupby(series).cumsum())
    if later.any():
        # In a table that runs from July to June, a member billed from February on is in its second year.
        later += month.groupby(series).transform("max") < month.groupby(series).transform("first")[later > 0].min()
    return np.asarray(later)


def whole_span(table: Table, across: list[Span], has_years: bool, repeats: bool) -> Span:
    """The period of a column that names none: that of the columns `across` beside it, the title's, or a year."""
    if spans := [span for span in across if not span.is_year] or across:
        first = min(span.year * 12 + span.month - 1 for span in spans)
        return Span(first // 12, first % 12 + 1, max(s.year * 12 + s.month - 1 + s.months for s in spans) - first)
    context, annual = table.context, [field.meaning.has("annual") for field in table.energy]
    # Above "annual use", a month in the title or the file's name is when the list was made.
    if (span := context.span) and (span.months > 1 or span.last or not all(annual)):
        if context.annual and span.months == 1 and not span.last:
            month = dt.date(2000, span.month, 1)
            cause = Message(
                "the title speaks of a year, but the figures were taken as those of {month:month_name}", month=month
            )
            table.note(cause)
        return span
    yearly = context.annual or any(annual) or context.year or context.year_in_file_name or table.options.year
    if not has_years and (not yearly or repeats):
        cause = Message(
            "no column gives the month or the period. Add one, say which column it is, or, if these are "
            "totals for a year, give the year"
        )
        raise InputError([Problem(cause, table.body.file, flag='--column "When=month" or --year YEAR')])
    table.note(Message("there are no months, so each figure was taken as the total of a year"))
    return Span(0, 1, 12)


def first_year(table: Table, elsewhere: int | None) -> int:
    """The year in which months without one start. `elsewhere` is that of the other tables."""
    if table.options.year and not table.context.year:
        return table.options.year
    if year := table.context.year or table.context.year_in_file_name or elsewhere:
        source = Message("from the file's name") if table.context.year_in_file_name else Message("from the other bills")
        source = Message("from the title, heading or sheet name") if table.context.year else source
        said = {"year": year, "source": source}
        table.note(Message("the months have no year: they were taken to start in {year}, {source}", **said))
        return year
    years = {str(year): str(year) for year in dt.date.today().year - np.arange(12)}
    raise Question(Message("The bills have no year. In which year do they start?"), "year", years, table.body.file)
