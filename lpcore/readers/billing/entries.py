"""One table's figures as entries: who, which days, and kWh by band.

Entries are a frame of labels and one column of kWh for each band word met (`bands_of`). `start` and `end` count
days from 1970, and `end` is exclusive. `dated` says that the file gave both days, and `day` is the row's lone date,
if it has one. `summary` marks a total that stands beside its months, and `replaces` a reading that corrects another.
`midnight` marks a date that is written as an instant, the start of its day.
`kind`, `status` and `tariff` are the words as typed, until `details.members_of` settles them.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.timeline import month_of
from lpcore.errors import InputError
from lpcore.readers.billing.dating import Dating, heading_span
from lpcore.readers.billing.details import details_of
from lpcore.readers.billing.fields import Field
from lpcore.readers.billing.figures import are_registers, by_band, in_kwh, require_one_column_per_slot, settle_decimal
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.periods import NO_DAY, Spans, row_spans
from lpcore.readers.billing.spans import Span
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import matching
from lpcore.readers.dates import date_order
from lpcore.readers.numbers import parse_numbers
from lpcore.words import Message

_MIDNIGHT = r".*T00:00(:00)?[-+]0\d:?\d\d"
_MOST_ROWS_A_DAY = 6


def entries_of(table: Table, decimal: str | None, years: dict[int, int]) -> pd.DataFrame:
    """`decimal` and `years`, by first month, are the other tables', for when this one does not tell."""
    decimal = settle_decimal(table, decimal)
    require_one_column_per_slot(table)
    dates = [text for field in table.periods for text in field.cells.distinct]
    dates += [level for field in table.energy for level in field.levels]
    order = date_order(dates, table.body, "month", table.options.date_order)
    figures = {field: parse_numbers(field.cells, decimal) for field in table.energy}
    labels = Labels(table, np.column_stack(list(figures.values())), row_spans(table.periods, order))
    kwh, details = in_kwh(table, figures, labels), details_of(table, labels)
    groups: dict[tuple[str | None, Span | None], list[Field]] = {}
    for field in table.energy:
        groups.setdefault((field.member, heading_span(field, order)), []).append(field)
    dating = Dating(table, labels, [heading for _, heading in groups], years)
    frames, periods = [], table.periods
    midnight = periods[0].cells.where(matching(periods[0].cells.texts, _MIDNIGHT)) if periods else False
    for (member, heading), fields in groups.items():
        bands, spans = by_band(table, {field: kwh[field] for field in fields}, labels), dating.spans(heading)
        registers = are_registers(table, fields)
        spans = spans if registers else _with_days(table, spans, labels)
        start, end = spans.bounds()
        frame: dict[str, object] = {**details, **bands, "start": start, "end": end, "place": table.places}
        frame |= {"dated": spans.last != NO_DAY, "day": np.where(spans.last == NO_DAY, spans.first, NO_DAY)}
        frame |= {"summary": dating.is_summary(heading), "register": registers, "midnight": midnight}
        if member is not None:
            frame |= {"member": member, "kind": fields[0].kind}
        billed = labels.keep & ~np.isnan(list(bands.values())).all(axis=0)
        table.refuse(Message("the period ends before it starts"), billed & (end <= start))
        frames.append(pd.DataFrame(frame)[billed & (end > start)])
        if labels.spans is not None and not registers:
            _note_lone_dates(table, spans, labels.keep)
    empty = labels.keep & np.isnan(list(kwh.values())).all(axis=0)
    table.note(Message("no energy is given, so the row was left out"), empty)
    texts = dict.fromkeys(("supply_point", "kind", "unknown_word", "status"), "str")
    return pd.concat(frames, ignore_index=True).astype(texts)


def _with_days(table: Table, spans: Spans, labels: Labels) -> Spans:
    """Where a member's dates mostly follow each other, each stands for its day and not for its month."""
    lone = labels.keep & (spans.first != NO_DAY)
    if not lone.any():
        return spans
    series = labels.series[lone]
    days = (series << 20) + spans.first[lone]
    distinct = np.unique(days)
    followed = np.bincount(distinct >> 20, np.isin(distinct + 1, distinct))
    daily = (followed >= np.bincount(distinct >> 20) / 2)[series]
    clock = any(re.search(r"\d:\d\d", cell) for cell in table.body.row(int(lone.argmax())))
    if len(days) > _MOST_ROWS_A_DAY * len(distinct) and (clock or daily.any()):
        raise InputError(Message("there are many figures for each day: give them as meter readings"), table.body.file)
    lone[lone] = daily & (spans.last[lone] == NO_DAY)
    return replace(spans, last=np.where(lone, spans.first, spans.last))


def _note_lone_dates(table: Table, spans: Spans, keep: np.ndarray) -> None:
    """A month's first or last day plainly stands for it. Any other date may be that of the invoice."""
    lone = keep & (spans.first != NO_DAY) & (spans.last == NO_DAY)
    if not any(field.meaning.has("invoice", "register") for field in table.periods):
        lone &= month_of(spans.first - 1) == month_of(spans.first + 1)
    cause = Message("a bill with only one date, like this, was taken to cover that date's calendar month")
    table.findings.note_once(table.places, lone, cause)
