"""One table of bills with all that is needed to read it, and the question about its columns."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.readers.billing.context import Context
from lpcore.readers.billing.fields import PERIOD_ROLES, Field, having
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import ROLES, Options
from lpcore.readers.cells import Grid
from lpcore.readers.mapping import Item, MappingQuestion
from lpcore.words import Message

_MOST_LABELS, _MOST_IN_FLAG = 6, 4


@dataclass(frozen=True, eq=False)
class Table:
    body: Grid
    fields: list[Field]
    context: Context
    options: Options
    lexicon: Lexicon
    findings: Findings

    def having(self, *roles: str) -> list[Field]:
        return having(self.fields, *roles)

    @cached_property
    def energy(self) -> list[Field]:
        return self.having("energy")

    @cached_property
    def periods(self) -> list[Field]:
        return self.having(*PERIOD_ROLES)

    @cached_property
    def constant(self) -> Field | None:
        """The column by which registers are multiplied, as for a meter behind current transformers."""
        registers = any(field.meaning.is_register for field in self.energy)
        named = (f for f in self.having("ignore") if f.numeric and f.meaning.has("factor") and not f.chosen)
        return next(named, None) if registers else None

    @cached_property
    def places(self) -> np.ndarray:
        return self.findings.places(self.body.file, self.body.rows)

    def note(self, cause: Message, rows: np.ndarray | None = None) -> None:
        """A note on each of these rows, or on the table as a whole."""
        if rows is None:
            self.findings.notes.append(self.body.problem(cause))
        else:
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
        of_rows = ("energy", "ignore", *(band for band in titles if band not in ROLES))
        items = []
        for at, field in enumerate(fields):
            energy = "member_use" if field.member else field.meaning.band or "energy"
            role = field.guess or (energy if field.role == "energy" else field.role)
            items.append(Item(field.key, at, role, tuple(titles), sure=not field.guess))
            labelled = field.labels or field.guess == "member" or (field.chosen and role == "member")
            for label in field.sample if labelled and len(field.sample) <= _MOST_LABELS else []:
                items.append(Item(f"{field.key}>{label}", at, field.choice(label) or "energy", of_rows, True, label))
        body = replace(table.body, columns=tuple(field.cells for field in fields))
        super().__init__(question, [" ".join(field.levels) for field in fields], body, items, titles)
        self.choices = {}

    def flag(self, option: str) -> str:
        guesses = [f"{item.key}={item.role}" for item in self.items if not item.sure] or ["HEADING=ROLE"]
        return " ".join('--column "{}"'.format(re.sub(r'["$`\\!]', " ", guess)) for guess in guesses[:_MOST_IN_FLAG])
