"""One table of bills: its columns, each with what its heading says, and the question about them."""

from dataclasses import dataclass, replace
from dataclasses import field as default
from functools import cached_property
from itertools import pairwise

import numpy as np

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.readers.billing.context import Context
from lpcore.readers.billing.meaning import Lexicon, Meaning
from lpcore.readers.billing.options import ROLES, Options
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Column, fold
from lpcore.readers.dates import DATE_ORDERS
from lpcore.readers.findings import Findings
from lpcore.readers.headers import Headed, is_axis
from lpcore.readers.mapping import Item, MappingQuestion, column_keys, for_shell
from lpcore.readers.numbers import NO_VALUE, NUMBER
from lpcore.words import Message

PERIOD_ROLES = ("month", "start", "end")
MOST_BANDS, _SAMPLE_TEXTS = 6, 40


@dataclass(eq=False)
class Field:
    """A column under its `key` and the `levels` of its heading. Its `role` is one of `ROLES`, perhaps `chosen`.

    When members run across, `member` and `kind` say whose energy it holds. `guess` is a role that lacks evidence, and
    `labels` has the user's roles for the rows that hold a folded text. `sample` is some of its distinct texts.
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

    def __post_init__(self) -> None:
        texts = self.cells.texts[:: len(self.cells.texts) // _SAMPLE_TEXTS + 1].tolist()
        self.sample = [text for text in texts if text.lower() not in NO_VALUE]
        self.numeric = share([NUMBER.fullmatch(text) for text in self.sample]) >= 0.5

    @cached_property
    def top(self) -> list[str]:
        """The texts of its first rows that are not blank."""
        return self.cells.texts[self.cells.codes[~self.cells.blank][:_SAMPLE_TEXTS]].tolist()

    @cached_property
    def daily(self) -> bool:
        """Whether it holds mostly single days that follow each other, and more of them than a year has months."""
        spans = ([parse_span(text, order) for text in self.cells.texts[:400]] for order in DATE_ORDERS)
        days = ({span.first.toordinal() for span in own if span and span.first and not span.last} for own in spans)
        return any(sum(day + 1 in own for day in own) > max(len(own) / 2, 12) for own in days)

    @property
    def opening(self) -> bool | None:
        """For a register: whether it is the reading at the start of the period."""
        return self.meaning.has("start") if self.meaning.is_register else None

    @property
    def slot(self) -> tuple[object, ...]:
        """Two energy columns in one slot would give two figures for one bill."""
        return self.member, self.meaning.span, self.meaning.band or TOTAL, self.opening

    def is_called(self, name: str) -> bool:
        """Whether the user means this column, whatever the letter case."""
        return name == self.key or (bool(fold(name)) and fold(name) == fold(self.key))


def share(found: list) -> float:
    """The share of true items."""
    return sum(map(bool, found)) / max(len(found), 1)


class Table:
    """The `fields` of a block, but for those that are blank throughout. `context` is set once they have roles."""

    context: Context

    def __init__(self, block: Headed, options: Options, lexicon: Lexicon, findings: Findings) -> None:
        self.block, self.body, self.options, self.lexicon, self.findings = block, block.body, options, lexicon, findings
        rows, self.places = block.header, findings.places(self.body.file, self.body.rows)
        # A group's heading that has only spread this far heads nothing.
        own = [["" if cell == left else cell for left, cell in pairwise(["", *row])] for row in rows[:-1]] + rows[-1:]
        headed = [any(row[at] for row in own) for at in range(len(block.names))]
        keys = column_keys([name if is_headed else "" for name, is_headed in zip(block.names, headed, strict=True)])
        axes = list(map(is_axis, rows))
        self.fields: list[Field] = []
        for at, cells in enumerate(self.body.columns):
            meaning = Meaning()
            for row, axis in zip(rows, axes, strict=True):
                level = Meaning(span=parse_span(row[at])) if axis and row[at].isdigit() else lexicon[row[at]]
                # A group's heading does not reach a column that names itself, such as "Mese".
                meaning = level if level.is_label and not meaning.is_energy else meaning | level
            if headed[at] or not cells.blank.all():
                self.fields.append(Field(keys[at], [row[at] for row in rows if row[at]], meaning, cells))

    def having(self, *roles: str) -> list[Field]:
        """The fields in these roles, from left to right. Those still open have the role ""."""
        return [field for field in self.fields if field.role in roles]

    @property
    def energy(self) -> list[Field]:
        return self.having("energy")

    @property
    def periods(self) -> list[Field]:
        return self.having(*PERIOD_ROLES)

    def note(self, cause: Message, rows: np.ndarray | None = None) -> None:
        """A note on each of these rows, or on the table as a whole."""
        if rows is None:
            return self.findings.notes.append(self.body.problem(cause))
        self.findings.note(self.places, rows, cause)

    def refuse(self, cause: Message, rows: np.ndarray) -> None:
        self.findings.refuse(self.places, rows, cause)


class ColumnsQuestion(MappingQuestion):
    """The answer is `columns`: roles by the items' keys, for the guesses and whatever else is to change."""

    def __init__(self, question: str, table: Table) -> None:
        fields, tariffs = table.fields, [table.options.tariff] if table.options.tariff else built_in_tariffs().values()
        bands = [*(column for tariff in tariffs for column in tariff.columns), *(f.meaning.band for f in fields)]
        titles = ROLES | {band: Message("Energy: {band}", band=band) for band in bands if band}
        titles[TOTAL] = Message("Energy: all hours")
        of_rows, items = ("energy", "ignore", *(band for band in titles if band not in ROLES)), []
        for at, field in enumerate(fields):
            energy = "member_use" if field.member else field.meaning.band or "energy"
            role = field.guess or (energy if field.role == "energy" else field.role)
            items.append(Item(field.key, at, role, tuple(titles), sure=not field.guess))
            labelled = field.labels or field.guess == "member" or (field.chosen and role == "member")
            for text in field.sample if labelled and len(field.sample) <= MOST_BANDS else []:
                role = field.labels.get(fold(text), "energy")
                items.append(Item(f"{field.key}>{text}", at, role, of_rows, True, text))
        body = replace(table.body, columns=tuple(field.cells for field in fields))
        super().__init__(question, [" ".join(field.levels) for field in fields], body, items, titles)
        self.choices = {}

    def flag(self, option: str) -> str:
        guesses = [f"{item.key}={item.role}" for item in self.items if not item.sure] or ["HEADING=ROLE"]
        return " ".join(f"--column {for_shell(guess)}" for guess in guesses[:4])
