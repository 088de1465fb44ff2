"""A table's columns, each with what its heading says."""

from collections import Counter
from dataclasses import dataclass
from dataclasses import field as default
from functools import cached_property

import pandas as pd

from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Column, column_letter, fold
from lpcore.readers.dates import DATE_ORDERS
from lpcore.readers.headers import is_axis
from lpcore.readers.numbers import NO_VALUE, NUMBER

PERIOD_ROLES = ("month", "start", "end")
_KEYS = (
    "member", "id", "supply_point", "kind", "unknown_word", "status", "tariff", "category", "region", "contracted_kw",
    "estimated", "start", "end", "dated", "day", "summary", "register", "replaces", "midnight", "place",
)  # fmt: skip
"""The columns of entries that hold no energy."""
_SAMPLE_TEXTS = 40


@dataclass(eq=False)
class Field:
    """A column and its role, a key of `options.ROLES`, which the user may have `chosen`.

    `key` names it in `Options.columns`: its heading, with its letter if that is blank or repeated. `levels` are the
    headings above it, from the top. When members run across, `member` and `kind` say whose energy it holds.
    `guess` is a role that lacks evidence, and `labels` has the user's roles for the rows that hold a folded text.
    """

    key: str
    levels: list[str]
    meaning: Meaning
    cells: Column
    role: str = ""
    chosen: bool = False
    member: str | None = None
    kind: str | None = None
    guess: str = ""
    labels: dict[str, str] = default(default_factory=dict)

    @cached_property
    def sample(self) -> list[str]:
        """Some of its distinct texts."""
        texts = self.cells.texts[:: len(self.cells.texts) // _SAMPLE_TEXTS + 1].tolist()
        return [text for text in texts if text.lower() not in NO_VALUE]

    @cached_property
    def top(self) -> list[str]:
        """The texts of its first rows that are not blank."""
        return self.cells.texts[self.cells.codes[~self.cells.blank][:_SAMPLE_TEXTS]].tolist()

    @cached_property
    def numeric(self) -> bool:
        return share([NUMBER.fullmatch(text) for text in self.sample]) >= 0.5

    @property
    def opening(self) -> bool | None:
        """For a register: whether it is the reading at the start of the period."""
        return self.meaning.has("start") if self.meaning.is_register else None

    @property
    def slot(self) -> tuple[object, ...]:
        """Two energy columns in one slot would give two figures for one bill."""
        return self.member, self.meaning.span, self.meaning.band or TOTAL, self.opening

    @cached_property
    def daily(self) -> bool:
        """Whether it holds mostly single days that follow each other, and more of them than a year has months."""
        texts = self.cells.texts[:400].tolist()
        for order in DATE_ORDERS if len(texts) > 14 else ():
            spans = (parse_span(text, order) for text in texts)
            days = {span.first.toordinal() for span in spans if span and span.first and not span.last}
            if sum(day + 1 in days for day in days) > max(len(days) / 2, 12):
                return True
        return False

    def choice(self, label: str) -> str | None:
        """What the user said of the rows with this text."""
        return self.labels.get(fold(label))

    def is_called(self, name: str) -> bool:
        """Whether the user means this column, whatever the letter case."""
        return name == self.key or (bool(fold(name)) and fold(name) == fold(self.key))


def bands_of(entries: pd.DataFrame) -> list[str]:
    """The entries' columns of kWh."""
    return [column for column in entries if column not in _KEYS]


def share(found: list) -> float:
    """The share of true items."""
    return sum(map(bool, found)) / max(len(found), 1)


def having(fields: list[Field], *roles: str) -> list[Field]:
    """The fields in these roles, from left to right."""
    return [field for field in fields if field.role in roles]


def fields_of(block: Block, lexicon: Lexicon) -> list[Field]:
    """The block's columns, but for those that are blank throughout."""
    rows = block.header
    axes = [is_axis(row) for row in rows]
    fields = {}
    for position, cells in enumerate(block.body.columns):
        levels, meaning = [row[position] for row in rows if row[position]], Meaning()
        for row, axis in zip(rows, axes, strict=True):
            text = row[position]
            level = Meaning(span=parse_span(text)) if axis and text.isdigit() else lexicon(text)
            # A group's heading does not reach a column that names itself, such as "Mese".
            meaning = level if level.is_label and not meaning.is_energy else meaning | level
        # A group's heading that has only spread this far heads nothing.
        own = (row is rows[-1] or row[position - 1 : position] != [row[position]] for row in rows if row[position])
        headed = any(own)
        if headed or not cells.blank.all():
            fields[position] = Field(" ".join(levels) if headed else "", levels, meaning, cells)
    counts = Counter(field.key for field in fields.values())
    for position, field in fields.items():
        if not field.key:
            field.key = f"column {column_letter(position)}"
        elif counts[field.key] > 1:
            field.key += f" (column {column_letter(position)})"
    return list(fields.values())
