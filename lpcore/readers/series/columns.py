"""Which columns and rows hold the energy wanted, whose it is, and in what unit."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, fold, quoted
from lpcore.readers.numbers import is_missing, is_number, parse_numbers
from lpcore.readers.questions import Question
from lpcore.readers.series import words
from lpcore.readers.series.options import Options
from lpcore.readers.series.table import NothingToRead, Table
from lpcore.readers.series.timing import Timing
from lpcore.words import Message


@dataclass(frozen=True)
class Flow:
    """The energy that a reader is after: the words for it, the best first, and those for the opposite.

    The rest is what the reader says when it finds no such column, no such readings, or several columns.
    """

    wanted: tuple[frozenset[str], ...]
    unwanted: frozenset[str]
    no_column: str
    no_readings: str
    which_column: str

    def excludes(self, text: str, other: frozenset[str] = words.OTHER) -> bool:
        return words.has(text, other) or (words.has(text, self.unwanted) and not words.has(text, self.wanted[0]))


CONSUMPTION = Flow(
    (words.USE,),
    words.FED_IN | words.MADE,
    Message("no column of electricity use was found beside the times"),
    Message("there are no readings of electricity use"),
    Message("Which column holds the electricity use?"),
)
PRODUCTION = Flow(
    (words.MADE, words.FED_IN),
    words.USE,
    Message("no column of production was found beside the times"),
    Message("there are no readings of production"),
    Message("Which column holds the production?"),
)


@dataclass(frozen=True, eq=False)
class Roles:
    """Positions of columns. Each list in `values` is added up, and belongs to the member that its key names.

    The key is "" if the `member` column names them, or nothing does. `labels` are the other columns of text.
    """

    values: dict[str, list[int]]
    member: int | None
    labels: list[int]
    notes: list[Problem]


def find_roles(timing: Timing, flow: Flow, options: Options) -> Roles:
    """Tell the columns apart by their headers and what they hold."""
    table, names, body = timing.table, timing.table.names, timing.table.body
    taken = timing.used | set(timing.slots)
    if timing.slots:
        taken |= {at for at, name in enumerate(names) if re.fullmatch(r"\D+\d+", name)}
    free = [at for at, column in enumerate(body.columns) if at not in taken and not is_missing(column).all()]
    numeric = [at for at in free if _holds_numbers(names[at], body.columns[at])]
    member = _member_column(timing, free, set(numeric))
    labels = sorted(set(free) - {member, *numeric})
    numeric = [at for at in numeric if at != member]
    if any(names) and (spilled := [at for at in numeric if not names[at] and at > min(taken)]):
        row = int(body.rows[np.argmax(~body.columns[spilled[0]].blank)])
        raise InputError(
            Message("a number stands in a column with no header: is a decimal comma splitting it?"), body.file, row
        )
    if timing.slots:
        return Roles({"": timing.slots}, member, labels, [])
    numeric = [at for at in numeric if names[at] or not any(names)]
    values = _value_columns(table, numeric, member is not None, flow, options)
    read = {at for group in values.values() for at in group}
    left = [quoted(names[at]) for at in numeric if at not in read]
    return Roles(
        values,
        member,
        labels,
        [Problem(Message("columns left out: {headings}", headings=left), body.file)] if left else [],
    )


def _holds_numbers(name: str, column: Column) -> bool:
    numbers = is_number(column).sum()
    return bool(numbers * 2 >= (~is_missing(column)).sum() or (numbers and words.unit_in(name)))


def _member_column(timing: Timing, free: list[int], numeric: set[int]) -> int | None:
    names, body = timing.table.names, timing.table.body
    stamps = len(body) if timing.slots else len(pd.unique(timing.stamps.wall))

    def identifies(position: int) -> bool:
        """A column of numbers under `Home 1` holds readings, and one under `id` may number the rows."""
        column = body.columns[position]
        if words.unit_in(names[position]) or words.has(names[position], words.AMOUNT | words.REGISTER | words.OTHER):
            return False
        if position not in numeric:
            return True
        whole = not column.texts.str.fullmatch(r"-?\d+[.,]\d+").any() and not re.search(r"\d", names[position])
        few = len(column.texts) <= (len(body) if timing.slots else max(2 * len(body) // stamps, len(body) // 20))
        # Unless times repeat, members can only follow one another, each with several rows.
        blocks = np.count_nonzero(np.diff(column.codes)) < len(column.texts) <= len(body) / 2
        return bool(
            whole
            and few
            and (timing.slots or stamps < 0.9 * len(body) or blocks)
            and (len(numeric) > 1 or timing.slots)
        )

    for vocabulary in words.MEMBER:
        for position in free:
            if words.has(names[position], vocabulary) and identifies(position):
                return position
    # Under any other header, the members are the texts that tell rows of the same time apart.
    when = timing.stamps.wall[:: len(timing.slots) or 1]
    for position in (at for at in free if at not in numeric):
        column = body.columns[position]
        kinds = words.USE | words.FED_IN | words.MADE | words.REPLACES | words.OTHER
        if len(column.texts) > 1 and not any(words.has(text, kinds) for text in column.distinct[:20]):
            repeats = pd.Index(when).duplicated().mean()
            if repeats > 0.2 and pd.Index(when * len(column.texts) + column.codes).duplicated().mean() < repeats / 4:
                return position
    return None


def _value_columns(table: Table, numeric: list[int], long: bool, flow: Flow, options: Options) -> dict[str, list[int]]:
    names, file = (
        [name or Message("column {number}", number=at) for at, name in enumerate(table.names, 1)],
        table.body.file,
    )
    if options.column and (chosen := [at for at in numeric if fold(names[at]) == fold(options.column)]):
        return {"": chosen[:1]}
    found = [at for at in numeric if not (flow.excludes(names[at]) or words.is_helper(names[at]))]
    if not found:
        raise NothingToRead(flow.no_column, file)
    totals = [at for at in found if words.has(names[at], words.TOTAL) and not words.own_words(names[at])]
    bands = [at for at in found if words.is_band(names[at])]
    plain = [at for at in found if not words.own_words(names[at]) and at not in totals]
    said = [at for at in found if any(words.has(names[at], kind) for kind in flow.wanted)]
    if len(bands) > 1 and not plain and len(bands) + len(totals) == len(found) and _take_turns(table, bands):
        return {"": bands}
    quantities = any(words.has(names[at], words.USE | words.AMOUNT) for at in found) and len(said) < 2
    if not (long or plain or (quantities and len(found) == 1)):
        members = [at for at in found if at not in totals] or totals
        named = {words.without_unit(names[at]).removeprefix("'"): [at] for at in members}
        if len(named) < len(members):
            raise InputError(Message("two columns have the same header: give each member a name of their own"), file)
        return {"": members} if len(members) == 1 and (totals or not table.names[members[0]]) else named
    preferences = (
        *(lambda name, kind=kind: words.has(name, kind) for kind in flow.wanted),
        lambda name: words.unit_in(name) or words.has(name, words.AMOUNT | words.REGISTER),
        lambda name: not words.own_words(name),
        lambda name: not words.has(name, words.REGISTER),
        lambda name: (words.unit_in(name) or "").endswith("h"),
    )
    for prefer in preferences:
        found = [at for at in found if prefer(names[at])] or found
    if len(found) > 1:
        raise Question(flow.which_column, "column", {names[at]: names[at] for at in found}, file)
    return {"": found}


def _take_turns(table: Table, bands: list[int]) -> bool:
    """Bands fill, or as registers rise, one at a time. Members who are called P1 and P2 do not."""
    values = np.nan_to_num([parse_numbers(table.body.columns[at], "point") for at in bands])
    return any(((active > 0).sum(axis=0) > 1).mean() < 0.1 for active in (values, np.diff(values)) if active.size)
