"""The period of each figure: from its row, its heading or the table's title, and with a year found for it."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.billing.fields import Field
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.periods import Spans
from lpcore.readers.billing.spans import Span, parse_span
from lpcore.readers.billing.table import Table
from lpcore.readers.questions import Question
from lpcore.words import Message

_YEARS_OFFERED = 12


def heading_span(field: Field, order: str) -> Span | None:
    """The heading's span, now that the order of day and month is known."""
    span = field.meaning.span
    if span and span.first and order == "mdy":
        dates = [" ".join(re.findall(r"\d[\d./-]+", level)) for level in field.levels]
        return next(filter(None, (parse_span(date, order) for date in dates)), span)
    return span


class Dating:
    """`headings` are the energy columns' spans. `elsewhere` is the other tables' year, by first month."""

    def __init__(self, table: Table, labels: Labels, headings: list[Span | None], elsewhere: dict[int, int]) -> None:
        self.table, self.labels, self.elsewhere = table, labels, elsewhere
        self.across = self._across(list(dict.fromkeys(filter(None, headings)))) if labels.spans is None else {}

    def is_summary(self, heading: Span | None) -> bool:
        """Whether the column totals the months beside it."""
        if heading is None:
            return bool(self.across)
        return heading.is_year and not all(span.is_year for span in self.across)

    def spans(self, heading: Span | None) -> Spans:
        """Each row's period, for the columns under this heading."""
        labels = self.labels
        if labels.spans is not None:
            year = np.where(labels.spans.year > 0, labels.spans.year, heading.year if heading else labels.year)
            if (rows := labels.keep & (year == 0)).any():
                yearless = labels.spans.take(rows)
                year[rows] = self._year(yearless.month[0]) + _years_on(yearless, labels.series[rows])
            return replace(labels.spans, year=year)
        span = self.across[heading] if heading else self._whole()
        spans = Spans.of([span], np.zeros(len(labels.keep), dtype=int))
        if span.year < 1970:
            first = next(iter(self.across), span).month
            spans.year = spans.year + (labels.year if labels.year.any() else self._year(first))
        return spans

    def _across(self, headings: list[Span]) -> dict[Span, Span]:
        """Months without a year take it from one that has it. If none has, their years count from 0."""
        months = [span for span in headings if not (span.year and span.is_year)]
        if all(span.year for span in months):
            return {span: span for span in headings}
        later = _years_on(Spans.of(list(months), np.arange(len(months))), np.zeros(len(months))).tolist()
        first = next((span.year - years for span, years in zip(months, later, strict=True) if span.year), 0)
        years = dict(zip(months, later, strict=True))
        return {span: span._replace(year=span.year or first + years[span]) for span in headings}

    def _whole(self) -> Span:
        """The period of a column that names none: that of the columns beside it, the title's, or a year."""
        if spans := [span for span in self.across.values() if not span.is_year] or list(self.across.values()):
            first = min(span.year * 12 + span.month - 1 for span in spans)
            after = max(span.year * 12 + span.month - 1 + span.months for span in spans)
            return Span(first // 12, first % 12 + 1, after - first)
        table, labels, context = self.table, self.labels, self.table.context
        by_heading = [field.meaning.has("annual") for field in table.energy]
        # Above "annual use", a month in the title or the file's name is when the list was made.
        if (span := context.span) and (span.months > 1 or span.last or not all(by_heading)):
            if context.annual and span.months == 1 and not span.last:
                cause = Message(
                    "the title speaks of a year, but the figures were taken as those of {month:month_name}",
                    month=dt.date(2000, span.month, 1),
                )
                table.note(cause)
            return span
        annual = context.annual or any(by_heading)
        yearly = annual or context.year or context.year_in_file_name or table.options.year
        if not labels.year.any() and (not yearly or pd.Index(labels.series[labels.keep]).has_duplicates):
            cause = Message(
                "no column gives the month or the period. Add one, say which column it is, or, if these are "
                "totals for a year, give the year"
            )
            raise InputError([Problem(cause, table.body.file, flag='--column "When=month" or --year YEAR')])
        table.note(Message("there are no months, so each figure was taken as the total of a year"))
        return Span(0, 1, 12)

    def _year(self, first_month: int) -> int:
        """The year in which months without one start."""
        context, given = self.table.context, self.table.options.year
        if given and not context.year:
            return given
        if year := context.year:
            cause = Message(
                "the months have no year: they were taken to start in {year}, from the title, heading or sheet name",
                year=year,
            )
        elif year := context.year_in_file_name:
            cause = Message(
                "the months have no year: they were taken to start in {year}, from the file's name", year=year
            )
        elif year := self.elsewhere.get(first_month):
            cause = Message(
                "the months have no year: they were taken to start in {year}, from the other bills", year=year
            )
        if year:
            self.table.note(cause)
            return year
        years = {str(year): str(year) for year in dt.date.today().year - np.arange(_YEARS_OFFERED)}
        question = Message("The bills have no year. In which year do they start?")
        raise Question(question, "year", years, self.table.body.file)


def _years_on(spans: Spans, series: np.ndarray) -> np.ndarray:
    """How many new years lie between its series' first month and each month. Months out of order cross none."""
    frame = pd.DataFrame({"month": spans.month, "months": spans.months})
    before = frame.groupby(series).shift()
    falls = frame["month"] < before["month"]
    crosses = falls & ((frame["month"] - before["month"]) % 12 <= before["months"] + 1)
    later = np.where((falls & ~crosses).groupby(series).transform("any"), 0, crosses.groupby(series).cumsum())
    if later.any():
        # In a table that runs from July to June, a member billed from February on is in its second year.
        months = frame["month"].groupby(series)
        later += (months.transform("max") < months.transform("first")[later > 0].min()).to_numpy()
    return later
