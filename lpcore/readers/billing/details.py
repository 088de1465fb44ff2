"""A list of members with their category, region or power, kept apart from the bills."""

import numpy as np
import pandas as pd

from lpcore.bills import DETAILS
from lpcore.digits import spaced
from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.fields import PERIOD_ROLES, having
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import Grid, fold

_TITLE_ROWS = 10


def list_in(grid: Grid, lexicon: Lexicon) -> list[Block]:
    """What lies under a heading of members, in a grid that has no table of figures."""
    for row in range(min(len(grid) - 1, _TITLE_ROWS)):
        headings = [lexicon(cell) for cell in grid.row(row) if cell]
        if len(headings) > 1 and any(h.is_label and h.has("name", "surname", "supply", "code") for h in headings):
            return [Block([], [grid.row(row)], grid.take(slice(row + 1, None)))]
    return []


def lists_members(table: Table) -> bool:
    """Whether it describes members, and has neither energy nor periods."""
    fields = table.fields
    billed = having(fields, "energy", "year", *PERIOD_ROLES) or any(field.meaning.span for field in fields)
    return bool(having(fields, "member", "id") and having(fields, *DETAILS)) and not billed


def with_details(entries: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The entries with what the list says of their supply point or, failing that, of their name."""
    listed = pd.DataFrame(Labels(table, np.full((len(table.body), 1), np.nan), None).details("comma"))
    keys = pd.concat([listed["id"], listed["member"]], keys=range(2)).droplevel(0).map(fold)
    row_of = {key: row for row, key in keys[(keys != "") & ~keys.duplicated()].items()}
    rows = np.full(len(entries), -1)
    for name in ("member", "id"):
        codes, texts = pd.factorize(entries[name])
        found = np.array([row_of.get(fold(text), -1) for text in texts])[codes]
        rows = np.where(found < 0, rows, found)
    matched = len(np.unique(rows[rows >= 0]))
    if not matched and ", sheet " not in table.body.file:
        cause = "no column holds energy in kWh, and none of these members has a bill in the other files"
        table.findings.faults.append(table.body.problem(cause))
    table.note(
        f"read as details of the members: "
        f"{spaced(matched)} of its {spaced(len(listed))} rows match a bill's name or code"
    )
    stated = listed.reindex(rows).set_axis(entries.index)
    return entries.assign(
        **{
            field.role: stated[field.role].where(stated[field.role].notna(), entries.get(field.role))
            for field in having(table.fields, *DETAILS)
        }
    )
