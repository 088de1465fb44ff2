"""Sort a table's columns into figures, members and labels, and gather the proposal for them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from babel.languages import get_official_languages

from lpcore.errors import InputError
from lpcore.readers.cells import Column, fold
from lpcore.readers.mapping import Item, column_keys, label_key
from lpcore.readers.numbers import is_missing, is_number
from lpcore.readers.series import words
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import GIVEN, PRICES, TAKEN, Context, Flow, Series, propose, role_by_words
from lpcore.readers.series.stamps import DAY, HOUR
from lpcore.readers.series.table import Table
from lpcore.readers.series.timing import Timing
from lpcore.readers.series.title import direction_in_title, unit_in_title
from lpcore.readers.series.values import Figures
from lpcore.readers.zones import site_of_timezone
from lpcore.words import Message

_MOST_LABELS, _SAMPLE_STAMPS = 50, 20_000
_SLOTS = -1
"""Stands for a day's intervals, where they are columns."""


class Layout:
    """A table's `member` column, the `label` that says what each row holds, and the proposal as `items`."""

    def __init__(
        self, timing: Timing, figures: Figures, flow: Flow, options: Options, member: int | None = None,
        find_member: bool = True,
    ) -> None:  # fmt: skip
        numeric, texts = _kinds_of_column(timing)
        if find_member and flow is not PRICES:
            member = _member_column(timing, numeric, texts)
        self.timing, self.figures, self.flow, self.member = timing, figures, flow, member
        table = timing.table
        self.texts = [at for at in texts if at != member]
        self._rows = _sampled_rows(timing, member)
        kinds = self._label_columns([at for at in numeric if at != member])
        if len(kinds) == 1 and len(table.body.columns[kinds[0]].texts) > _MOST_LABELS and flow is not PRICES:
            if member is None and find_member:
                self.member, self.texts = kinds[0], [at for at in texts if at != kinds[0]]
            kinds = []
        self.label = _joined([table.body.columns[at] for at in kinds])
        columns = [at for at in numeric if at != self.member and at not in kinds]
        self._stamps = (self._rows[:, None] * (len(timing.slots) or 1) + np.arange(len(timing.slots) or 1)).ravel()
        hour, stated = timing.stamps.wall[self._stamps] // HOUR % 24, direction_in_title(table)
        familiar, has_unit = _is_familiar(timing, options.timezone), _has_unit(table, [*numeric, *texts], options)
        self._context = Context(hour, stated, self.member is None, familiar, has_unit)
        self.items = self._items([_SLOTS] if timing.slots else columns, kinds)

    def _label_columns(self, numeric: list[int]) -> list[int]:
        """Those whose texts state a direction, and those that tell rows of one time and member apart."""
        table, rows = self.timing.table, self._rows
        columns, found = table.body.columns, []
        for at in self.texts:
            aside = words.has(table.names[at], words.ASIDE | (words.ANY_MEMBER - words.MEMBER[4]))
            labels = columns[at].distinct if len(columns[at].texts) <= _MOST_LABELS and not aside else []
            if self.flow is not PRICES and any(
                words.direction(t) or words.has(t, words.OTHER_ENERGY) for t in labels if fold(t) not in words.NO_USE
            ):
                found.append(at)
        key = self.timing.stamps.wall[:: len(self.timing.slots) or 1][rows]

        def repeats(positions: list[int]) -> float:
            parts = [key, *(columns[at].codes[rows] for at in (*positions, self.member) if at is not None)]
            return float(pd.MultiIndex.from_arrays(parts).duplicated().mean())

        codes = [
            at
            for at in numeric
            if len(numeric) > (not self.timing.slots) and _may_be_codes(table.names[at], columns[at])
        ]
        for at in (at for at in (*self.texts, *codes) if at not in found and len(columns[at].texts) > 1):
            if (before := repeats(found)) <= 0.2:
                break
            if not any(words.has(text, words.REPLACES) for text in columns[at].distinct[:20]):
                found += [at] * (repeats([*found, at]) < before - 0.1)
        # A unit or a status may only go along with the label that counts.
        for at in found[::-1] if len(found) > 1 else ():
            silent = not any(map(role_by_words, columns[at].distinct[:_MOST_LABELS], [self.flow] * _MOST_LABELS))
            if silent and repeats([other for other in found if other != at]) <= repeats(found) + 0.01:
                found.remove(at)
        return found

    def _items(self, columns: list[int], kinds: list[int]) -> list[Item]:
        table, flow = self.timing.table, self.flow
        keys = column_keys([" ".join((table.owners.get(at, ""), name)).strip() for at, name in enumerate(table.names)])
        roles = ("price", "ignore") if flow is PRICES else (*TAKEN, *GIVEN, "ignore")
        series = self._column_series(columns)
        labels = self._label_series(series) if self.label else []
        if labels:
            self._propose_with_labels(series, labels)
        else:
            propose(series, flow, self._context)
        of_columns = (*roles, "names") if flow is not PRICES else roles
        # A day's intervals answer to the heading of their first.
        at_of = [self.timing.slots[0] if at == _SLOTS else at for at in columns]
        items = [Item(keys[at], at, str(one.role), of_columns, one.sure) for at, one in zip(at_of, series, strict=True)]
        for at in {*self.texts, *kinds, *([] if self.member is None else [self.member])}:
            choices = ("ignore",) if flow is PRICES else ("names", "ignore")
            items.append(Item(keys[at], at, "names" if at == self.member else "ignore", choices))
        items += [
            Item(label_key(keys[kinds[0]], one.text), kinds[0], str(one.role), roles, one.sure, one.text)
            for one in labels
        ]
        return sorted(items, key=lambda item: item.column)

    def _column_series(self, columns: list[int]) -> list[Series]:
        table, nothing = self.timing.table, np.full(len(self._stamps), np.nan)
        if columns == [_SLOTS]:
            return [Series("", self.figures.by_stamp(self.timing.slots)[self._stamps])]
        series = [
            Series(table.names[at], nothing, table.owner(at), table.export.role(table.names[at])) for at in columns
        ]
        wanted = [
            (at, one)
            for at, one in zip(columns, series, strict=True)
            if (one.role or role_by_words(one.text, self.flow)) != "ignore"
        ]
        self.figures.parse([at for at, _ in wanted])
        for at, one in wanted:
            one.values = self.figures.parsed[at][self._rows]
        return series

    def _label_series(self, series: list[Series]) -> list[Series]:
        """The first column of figures, as one series for each label over the same times."""
        assert self.label
        values = next((one.values for one in series if np.isfinite(one.values).any()), None)
        columns = self.timing.table.body.columns
        member = 0 if self.member is None else self.timing.by_stamp(columns[self.member].codes)[self._stamps]
        times, place = np.unique(self.timing.stamps.wall[self._stamps] + member * 1e6 * DAY, return_inverse=True)
        wide = np.full((len(self.label.texts), len(times)), np.nan)
        wide[self.timing.by_stamp(self.label.codes)[self._stamps], place] = np.nan if values is None else values
        self._label_hours = times // HOUR % 24
        role = self.timing.table.export.role
        return [
            Series(text, row, role=role(text) if text else None)
            for text, row in zip(self.label.distinct, wide, strict=True)
        ]

    def _propose_with_labels(self, series: list[Series], labels: list[Series]) -> None:
        """The labels give the direction, and the columns only hold figures: one heading may cover both ways."""
        flow, context = self.flow, self._context
        held = [one for one in series if (one.role or role_by_words(one.text, flow)) != "ignore"]
        if flow is not PRICES and len(held) == 1 and any(words.direction(one.text) or one.role for one in labels):
            held[0].role = flow.plain
        propose(series, flow, replace(context, hour=np.zeros_like(context.hour), stated=None))
        wide = context.wide and not any(one.role == "member" for one in series)
        propose(labels, flow, replace(context, hour=self._label_hours, wide=wide, has_unit=True))


def _is_familiar(timing: Timing, timezone: str | None) -> bool:
    """Whether the heading of the times is known, and so is a language of the place. "Datum" alone is in a dozen."""
    spoken = get_official_languages(site_of_timezone(timezone or "UTC").country, de_facto=True)
    known = not timing.label or words.has(timing.label, words.TIME | words.ANY_MEMBER)
    return known and not (spoken and words.LANGUAGES.isdisjoint(spoken))


def _has_unit(table: Table, columns: list[int], options: Options) -> bool:
    """Whether a unit of energy or power is given other than in a heading."""
    in_cells = any(words.unit_in(table.body.columns[at][0]) for at in columns[:30])
    return bool(options.unit or table.export.unit or in_cells or unit_in_title(table))


def _kinds_of_column(timing: Timing) -> tuple[list[int], list[int]]:
    """The columns of figures and those of text, among those that hold anything but times."""
    names, body = timing.table.names, timing.table.body
    taken = timing.used | set(timing.slots)
    if timing.slots:
        taken |= {at for at, name in enumerate(names) if re.fullmatch(r"\D+\d+", name)}
    numeric: list[int] = []
    texts: list[int] = []
    varying = any(len(column.texts) > 10 for at, column in enumerate(body.columns) if at not in taken)
    for at, column in enumerate(body.columns):
        if at not in taken and (filled := (~is_missing(column)).sum()):
            numbers = is_number(column).sum()
            said = bool((numbers or column[0][:1].isdigit()) and words.unit_in(names[at]))
            said = said or bool(numbers and words.has(names[at], words.PRICE))
            # One number in every row is a code, the customer's or the product's, if it is long or others vary.
            pattern = r"\d{4,}" if varying else r"\d{7,}"
            code = len(column.texts) == 1 < len(column) and re.fullmatch(pattern + "([.,]0)?", column[0]) and not said
            (numeric if (numbers * 2 >= filled or said) and not code else texts).append(at)
    if any(names) and (
        spilled := [at for at in numeric if not names[at] and at > min(taken) and at not in timing.table.owners]
    ):
        row = int(body.rows[np.argmax(~body.columns[spilled[0]].blank)])
        raise InputError(
            Message("a number stands in a column with no header: is a decimal comma splitting it?"), body.file, row
        )
    return [at for at in numeric if names[at] or not any(names) or at in timing.table.owners], texts


def _sampled_rows(timing: Timing, member: int | None) -> np.ndarray:
    """The rows of some whole days throughout the file, by member and in order of time."""
    wall = timing.stamps.wall[:: len(timing.slots) or 1]
    day = ((wall - wall.min()) // DAY).astype(np.int32)
    every = min(len(timing.stamps.wall) // _SAMPLE_STAMPS, int(day.max()) // 3) + 1
    rows = np.flatnonzero(day % (every + (every % 7 == 0)) == 0)
    members = np.zeros(len(rows)) if member is None else timing.table.body.columns[member].codes[rows]
    return rows[np.lexsort((wall[rows], members))]


def _may_be_codes(name: str, column: Column) -> bool:
    """Whether a column of numbers has a few whole ones, under a heading that names no quantity."""
    if words.has(name, words.QUANTITY | words.OTHER) or len(column.texts) > len(column) / 2:
        return False
    return not column.texts.str.fullmatch(r"-?\d+[.,](\d\d+|[1-9])").any()


def _member_column(timing: Timing, numeric: list[int], texts: list[int]) -> int | None:
    """The column whose heading says that it names members, or else one of supply points."""
    table, body = timing.table, timing.table.body

    def identifies(at: int) -> bool:
        """A column of numbers under `Home 1` holds readings, and one under `id` may number the rows."""
        name, column = table.names[at], body.columns[at]
        if (
            words.has(name, words.AMOUNT | words.REGISTER | words.OTHER)
            or words.unit_in(name)
            or table.export.role(name)
        ):
            return False
        if at in texts:
            # "Name" or "Meter" may also head the quantities of one meter.
            quantities = all(words.has(text, words.QUANTITY | words.OTHER) for text in column.distinct[:20])
            return not quantities or any(words.has(name, vocabulary) for vocabulary in words.MEMBER[:3])
        if timing.slots or re.search(r"\d", name) or len(numeric) < 2:
            return bool(timing.slots)
        stamps = len(pd.unique(timing.stamps.wall))
        few = len(column.texts) <= max(2 * len(body) // stamps, len(body) // 20)
        # Unless times repeat, members can only follow one another, each with several rows.
        blocks = np.count_nonzero(np.diff(column.codes)) < len(column.texts)
        return bool(few and (stamps < 0.9 * len(body) or blocks)) and _may_be_codes(name, column)

    free = sorted((*numeric, *texts))
    said = {at: set(words.words(table.names[at])) for at in free}
    by_heading = (at for vocabulary in words.MEMBER for at in free if said[at] & vocabulary and identifies(at))
    by_code = (at for at in free if words.SUPPLY_POINT.fullmatch(body.columns[at][0]))
    return next(by_heading, next(by_code, None))


def _joined(columns: list[Column]) -> Column | None:
    """Each row's texts in these columns, as one."""
    if len(columns) < 2:
        return columns[0] if columns else None
    codes, combined = pd.MultiIndex.from_arrays([column.codes for column in columns]).factorize()
    texts = [" ".join(column.distinct[code] for column, code in zip(columns, row, strict=True)) for row in combined]
    return Column.of(texts).take(codes)
