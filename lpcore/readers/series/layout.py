"""Sort a table's columns into figures, members and labels, and gather the proposal for them."""

import re

import numpy as np
import pandas as pd
from babel.languages import get_official_languages

from lpcore.readers.cells import Column
from lpcore.readers.mapping import Item, as_key, column_keys
from lpcore.readers.numbers import is_missing, is_number
from lpcore.readers.series.proposal import GIVEN, PRICES, TAKEN, Context, Flow, Series, propose, role_by_words
from lpcore.readers.series.stamps import DAY, HOUR
from lpcore.readers.series.table import Table
from lpcore.readers.series.title import direction_in_title, unit_in_title
from lpcore.readers.series.words import SUPPLY_POINT, has, heading
from lpcore.readers.words import WORDS
from lpcore.readers.zones import site_of_timezone
from lpcore.words import Message

MOST_LABELS, _SAMPLE_ROWS = 50, 20_000


class Layout:
    """A table's `member` column, its other `texts`, the `label` that says what each row holds, and the `items`.

    Columns that the user has `named` as the members', even none, overrule the search for one.
    """

    def __init__(self, table: Table, flow: Flow, named: list[int] | None = None) -> None:
        self.table, self.flow, columns, wall = table, flow, table.body.columns, table.stamps.wall
        numeric, texts = _kinds_of_column(table)
        member = _member_columns(table, numeric, texts) if named is None and flow is not PRICES else named or []
        # The sample is some whole days throughout the file, by member and in order of time.
        day = ((wall - wall.min()) // DAY).astype(np.int32)
        every = min(len(wall) // _SAMPLE_ROWS, int(day.max()) // 3) + 1
        rows = np.flatnonzero(day % (every + (every % 7 == 0)) == 0)
        self._rows = rows[np.lexsort([wall[rows], *(columns[at].codes[rows] for at in member[:1])])]
        self.member, self.texts = member[:1], [at for at in texts if at not in member[:1]]
        kinds = self._label_columns(numeric := [at for at in numeric if at not in self.member])
        if len(kinds) == 1 and len(columns[kinds[0]].texts) > MOST_LABELS and flow is not PRICES:
            self.member, kinds = self.member or (kinds if named is None else []), []
        self.label = Column.joined([columns[at] for at in kinds]) if kinds else None
        figures = [at for at in numeric if at not in self.member + kinds]
        self.items = self._items([len(columns) - 1] if table.slots else figures, kinds)

    def _label_columns(self, numeric: list[int]) -> list[int]:
        """Those whose texts state a direction, and those that tell rows of one time and member apart."""
        names, columns, rows = self.table.names, self.table.body.columns, self._rows
        few = {at: columns[at].distinct for at in self.texts if len(columns[at].texts) <= MOST_LABELS}

        def states_direction(at: int) -> bool:
            said = [one for one in map(heading, few[at]) if not one.has("idle")]
            aside = self.flow is PRICES or has(names[at], "aside", "member", "supply", "customer", "name")
            # "Electric usage" in every row says less than headings that go both ways.
            outdone = len(said) == 1 and any(heading(names[at]).direction in GIVEN for at in numeric)
            return not aside and any((one.direction and not outdone) or one.has("other_energy") for one in said)

        def repeats(positions: list[int]) -> float:
            keys = [self.table.stamps.wall[rows], *(columns[at].codes[rows] for at in positions + self.member)]
            return float(pd.MultiIndex.from_arrays(keys).duplicated().mean())

        found = list(filter(states_direction, few))
        codes = [at for at in numeric[: -1 if self.table.slots else None] if len(numeric) > 1]
        for at in (at for at in self.texts + codes if at not in found and len(columns[at].texts) > 1):
            if (before := repeats(found)) <= 0.2:
                break
            replaces = any(has(text, "replaces") for text in few.get(at, []))
            if not replaces and (at in self.texts or _may_be_codes(self.table, at)):
                found += [at] * (repeats([*found, at]) < before - 0.1)
        for at in found[::-1] if len(found) > 1 else ():  # A unit or a status may only go along with the real label.
            silent = not any(role_by_words(text, self.flow) for text in few.get(at, []))
            if silent and repeats([other for other in found if other != at]) <= repeats(found) + 0.01:
                found.remove(at)
        return found

    def _items(self, figures: list[int], kinds: list[int]) -> list[Item]:
        table, flow, rows = self.table, self.flow, self._rows
        texts = {at: "" if table.slots else table.names[at] for at in figures}
        series = {at: Series(text, flow, table.export.role(text), table.owner(at)) for at, text in texts.items()}
        held = [at for at in figures if series[at].role != "ignore"]
        for at, values in zip(held, table.numbers(held), strict=True):
            series[at].values = values[rows]
        context, labels = _context(table, table.stamps.wall[rows] // HOUR % 24, not self.member), []
        if self.label:
            # The labels give the direction, and the columns only hold figures: one heading may cover both ways.
            labels = [Series(text, flow, table.export.role(text) if text else None) for text in self.label.distinct]
            member = sum(table.body.columns[at].codes[rows] for at in self.member)
            times, place = np.unique(table.stamps.wall[rows] + member * 1e6 * DAY, return_inverse=True)
            wide = np.full((len(labels), len(times)), np.nan)
            wide[self.label.codes[rows], place] = series[held[0]].values if held else np.nan
            for one, values in zip(labels, wide, strict=True):
                one.values = values
            if flow is not PRICES and len(held) == 1 and any(one.said.direction or one.described for one in labels):
                series[held[0]].role, series[held[0]].described = flow.plain, True
            propose(list(series.values()), flow, context._replace(hour=context.hour * 0, stated=None))
            alone = context.wide and not any(one.role == "member" for one in series.values())
            propose(labels, flow, context._replace(hour=times // HOUR % 24, wide=alone, has_unit=True))
        else:
            propose(list(series.values()), flow, context)
        keys = column_keys(table.headings)
        roles, names = (("price", "ignore"), ()) if flow is PRICES else ((*TAKEN, *GIVEN, "ignore"), ("names",))
        items = [Item(keys[at], at, str(one.role), roles + names, one.sure) for at, one in series.items()]
        for at in {*self.texts, *kinds, *self.member}:
            items.append(Item(keys[at], at, "names" if at in self.member else "ignore", (*names, "ignore")))
        for one in labels:
            key = f"{keys[kinds[0]]}>{as_key(one.text)}"
            items.append(Item(key, kinds[0], str(one.role), roles, one.sure, one.text))
        return sorted(items, key=lambda item: item.column)


def _context(table: Table, hour: np.ndarray, wide: bool) -> Context:
    """A table is familiar if the heading of its times is known, and so is a language of the place."""
    spoken = set(get_official_languages(site_of_timezone(table.options.timezone or "UTC").country, de_facto=True))
    familiar = (not table.label or has(table.label, "time", "who")) and (not spoken or spoken & {*WORDS["languages"]})
    in_cells = any(heading(column[0]).unit for column in table.body.columns[:30])
    has_unit = table.options.unit or table.export.unit or in_cells or unit_in_title(table)
    return Context(hour, direction_in_title(table), wide, bool(familiar), bool(has_unit))


def _kinds_of_column(table: Table) -> tuple[list[int], list[int]]:
    """The columns of figures and those of text, among those that hold anything but times."""
    headings, numeric, texts = table.headings, list[int](), list[int]()
    free = {at: column for at, column in enumerate(table.body.columns) if at not in table.times}
    # One number in every row is a code, the customer's or the product's, if it is long or others vary.
    code = r"\d{4,}([.,]0)?" if any(len(column.texts) > 10 for column in free.values()) else r"\d{7,}([.,]0)?"
    for at, column in free.items():
        numbers, filled, said = is_number(column).sum(), (~is_missing(column)).sum(), heading(table.names[at])
        headed = (said.unit and (numbers or column[0][:1].isdigit())) or (numbers and said.has("price"))
        constant = len(column.texts) == 1 < len(column) and re.fullmatch(code, column[0])
        if filled and not (headed or (numbers * 2 >= filled and not constant)):
            texts.append(at)
        elif filled and (headings[at] or not any(headings)):
            numeric.append(at)
        elif filled and at > min(table.times):
            cause = Message("a number stands in a column with no header: is a decimal comma splitting it?")
            raise table.body.error(cause, int(column.blank.argmin()))
    return numeric, texts


def _may_be_codes(table: Table, at: int) -> bool:
    """Whether a column of numbers has a few whole ones, under a heading that names no quantity."""
    texts = table.body.columns[at].texts
    few = len(texts) <= len(table.body) / (table.slots or 1) / 2 and not has(table.names[at], "quantity", "other")
    return few and not texts.str.fullmatch(r"-?\d+[.,](\d\d+|[1-9])").any()


def _member_columns(table: Table, numeric: list[int], texts: list[int]) -> list[int]:
    """Those whose heading says that they name members, the best first, and those of supply points."""
    body = table.body

    def identifies(at: int) -> bool:
        """A column of numbers under `Home 1` holds readings, and one under `id` may number the rows."""
        name, column = table.names[at], body.columns[at]
        if has(name, "amount", "register", "other", "symbol") or table.export.role(name):
            return False
        if at in texts:  # "Name" or "Meter" may also head the quantities of one meter.
            quantities = all(has(text, "quantity", "other") for text in column.texts[:20])
            return not quantities or has(name, "member", "supply", "customer")
        if table.slots or re.search(r"\d", name) or len(numeric) < 2:
            return bool(table.slots)
        stamps = len(pd.unique(table.stamps.wall))
        few = len(column.texts) <= max(2 * len(body) // stamps, len(body) // 20)
        # Unless times repeat, members can only follow one another, each with several rows.
        blocks = np.count_nonzero(np.diff(column.codes)) < len(column.texts)
        return bool(few and (stamps < 0.9 * len(body) or blocks)) and _may_be_codes(table, at)

    free, tags = sorted(numeric + texts), ("member", "supply", "customer", "name", "meter")
    by_heading = [at for tag in tags for at in free if has(table.names[at], tag) and identifies(at)]
    return by_heading + [at for at in free if SUPPLY_POINT.fullmatch(body.columns[at][0])]
