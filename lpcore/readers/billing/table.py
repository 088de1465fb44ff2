"""One table of bills, with all that is needed to read it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpcore.readers.billing.context import Context
from lpcore.readers.billing.fields import Field, having
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.proposal import ColumnsQuestion
from lpcore.readers.cells import Grid


@dataclass(frozen=True, eq=False)
class Table:
    body: Grid
    fields: list[Field]
    context: Context
    options: Options
    lexicon: Lexicon
    findings: Findings

    @cached_property
    def energy(self) -> list[Field]:
        return having(self.fields, "energy")

    @cached_property
    def constant(self) -> Field | None:
        """The column by which registers are multiplied, as for a meter behind current transformers."""
        registers = any(field.meaning.is_register for field in self.energy)
        named = (f for f in having(self.fields, "ignore") if f.numeric and f.meaning.has("factor") and not f.chosen)
        return next(named, None) if registers else None

    @cached_property
    def places(self) -> np.ndarray:
        return self.findings.places(self.body.file, self.body.rows)

    def question(self, cause: str) -> ColumnsQuestion:
        """The table's first rows and its columns' roles, for the user to confirm or change."""
        return ColumnsQuestion(cause, self.body, self.fields, self.options)

    def note(self, cause: str) -> None:
        """A note on the table as a whole."""
        self.findings.notes.append(self.body.problem(cause))
