"""One table's figures as entries: who, which days, and kWh by band.

Entries are a frame of labels and one column of kWh for each band word met (`bands_of`). `start` and `end` count
days from 1970, and `end` is exclusive. `dated` says that the file gave both days, and `day` is the row's lone date,
if it has one. `summary` marks a total that stands beside its months, and `replaces` a reading that corrects another.
`midnight` marks a date that is written as an instant, the start of its day.
`kind`, `status` and `tariff` are the words as typed, until `details.members_of` settles them.
"""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from lpcore.community.timeline import month_of
from lpcore.readers.billing import dating
from lpcore.readers.billing.dating import NO_DAY, Spans
from lpcore.readers.billing.details import details_of
from lpcore.readers.billing.figures import by_band, in_kwh, settle_decimal
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.spans import Span
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import matching
from lpcore.readers.dates import date_order
from lpcore.readers.numbers import parse_numbers
from lpcore.words import Message

_MIDNIGHT, _MOST_ROWS_A_DAY = r".*T00:00(:00)?[-+]0\d:?\d\d", 6


def entries_of(table: Table, decimal: str | None, years: dict[int, int]) -> pd.DataFrame:
    """`decimal` and `years`, by first month, are the other tables', for when this one does not tell."""
    decimal, periods, groups, frames = settle_decimal(table, decimal), table.periods, defaultdict(list), []
    dates = [text for field in periods for text in field.cells.distinct]
    order = date_order(dates + table.block.names, table.body, "month", table.options.date_order)
    figures = {field: parse_numbers(field.cells, decimal) for field in table.energy}
    labels = Labels(table, np.column_stack(list(figures.values())), dating.row_spans(periods, order))
    kwh, details = in_kwh(table, figures, labels), details_of(table, labels)
    if table.context.registers:  # A title or file called "readings" may as well hold energy, which rises and falls.
        read = pd.DataFrame(np.column_stack(list(kwh.values())))[labels.keep]
        steps = np.sign(read.groupby(labels.series[labels.keep]).diff() if periods else read.diff(axis=1))
        table.context.registers = abs(np.nansum(steps)) >= np.nansum(steps.abs()) / 2
    for field in table.energy:
        groups[field.member, dating.heading_span(field, order)].append(field)
    across = {} if labels.spans else dating.with_years(list(dict.fromkeys(heading for _, heading in groups if heading)))
    midnight = periods[0].cells.where(matching(periods[0].cells.texts, _MIDNIGHT)) if periods else False
    invoiced = any(field.meaning.has("invoice", "register") for field in periods)
    for (member, heading), fields in groups.items():
        bands, registers = by_band(table, {field: kwh[field] for field in fields}, labels)
        spans = _spans(table, labels, heading, across, years)
        spans = spans if registers else _with_days(table, spans, labels)
        (start, end), day = spans.bounds(), np.where(spans.last == NO_DAY, spans.first, NO_DAY)
        summary = heading.is_year and not all(span.is_year for span in across) if heading else bool(across)
        frame = {**details, **bands, "start": start, "end": end, "place": table.places, "dated": spans.last != NO_DAY}
        frame |= {"day": day, "summary": summary, "register": registers, "midnight": midnight}
        frame |= {} if member is None else {"member": member, "kind": fields[0].kind}
        billed = labels.keep & ~np.isnan(list(bands.values())).all(axis=0)
        table.refuse(Message("the period ends before it starts"), billed & (end <= start))
        frames.append(pd.DataFrame(frame)[billed & (end > start)])
        if periods and not registers and (lone := labels.keep & (day != NO_DAY)).any():
            # A month's first or last day plainly stands for it. Any other date may be that of the invoice.
            cause = Message("a bill with only one date, like this, was taken to cover that date's calendar month")
            table.findings.note_once(table.places, lone & (invoiced | (month_of(day - 1) == month_of(day + 1))), cause)
    empty = labels.keep & np.isnan(list(kwh.values())).all(axis=0)
    table.note(Message("no energy is given, so the row was left out"), empty)
    texts = dict.fromkeys(("supply_point", "kind", "unknown_word", "status"), "str")
    return pd.concat(frames, ignore_index=True).astype(texts)


def _spans(
    table: Table, labels: Labels, heading: Span | None, across: dict[Span, Span], years: dict[int, int]
) -> Spans:
    """Each row's period, for the columns under this heading."""
    if spans := labels.spans:
        year = np.where(spans.year > 0, spans.year, heading.year if heading else labels.year)
        if (rows := labels.keep & (year == 0)).any():
            start = dating.first_year(table, years.get(spans.month[rows][0]))
            year[rows] = start + dating.years_on(spans.take(rows), labels.series[rows])
        return spans._replace(year=year)
    repeats = not across and pd.Index(labels.series[labels.keep]).has_duplicates
    span = (
        across[heading]
        if heading
        else dating.whole_span(table, list(across.values()), bool(labels.year.any()), repeats)
    )
    spans = Spans.of([span], np.zeros(len(labels.keep), dtype=int))
    if span.year < 1970:
        first = (
            labels.year if labels.year.any() else dating.first_year(table, years.get(next(iter(across), span).month))
        )
        return spans._replace(year=spans.year + first)
    return spans


def _with_days(table: Table, spans: Spans, labels: Labels) -> Spans:
    """Where a member's dates mostly follow each other, each stands for its day and not for its month."""
    if not (lone := labels.keep & (spans.first != NO_DAY)).any():
        return spans
    series = labels.series[lone]
    days = (series << 20) + spans.first[lone]  # Each series has a range of numbers to itself.
    distinct = np.unique(days)
    daily = (np.bincount(distinct >> 20, np.isin(distinct + 1, distinct)) >= np.bincount(distinct >> 20) / 2)[series]
    clock = any(re.search(r"\d:\d\d", cell) for cell in table.body.row(int(lone.argmax())))
    if len(days) > _MOST_ROWS_A_DAY * len(distinct) and (clock or daily.any()):
        raise table.body.error(Message("there are many figures for each day: give them as meter readings"))
    lone[lone] = daily & (spans.last[lone] == NO_DAY)
    return spans._replace(last=np.where(lone, spans.first, spans.last))
