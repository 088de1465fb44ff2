"""Members' category, region and power: from the rows of their bills, or from a list kept apart."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lpcore.bills import DETAILS
from lpcore.digits import spaced
from lpcore.members import HOUSEHOLD
from lpcore.readers.billing.blocks import Block
from lpcore.readers.billing.fields import PERIOD_ROLES, Field, having
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.labels import Labels, about
from lpcore.readers.billing.meaning import Lexicon, category_of, region_of
from lpcore.readers.billing.table import Table
from lpcore.readers.billing.words import YES
from lpcore.readers.cells import SHEET, Column, Grid, fold, quoted
from lpcore.readers.numbers import DECIMALS, is_missing, parse_numbers
from lpcore.readers.words import split

_TITLE_ROWS = 10


def details_of(table: Table, labels: Labels) -> dict[str, Any]:
    """The entries' columns that describe the member."""
    details: dict[str, Any] = {"member": labels.member, "id": labels.id, "category": table.context.category}
    for role, read, fallback in (("category", category_of, "read as household"), ("region", region_of, "not used")):
        for field in having(table.fields, role):
            known = pd.Index([read(text) for text in field.cells.distinct], dtype="str")
            details[role] = known.take(field.cells.codes)
            unknown = field.cells.where(known.isna()) & ~is_missing(field.cells) & labels.keep
            unknown[unknown] = ~pd.Index(field.cells.codes[unknown]).duplicated()
            cause = f"is not a {role} that lpcore knows, and was {fallback}"
            table.findings.note(table.places, unknown, about(field.cells, cause))
    for field in having(table.fields, "contracted_kw"):
        details["contracted_kw"] = _contracted_kw(field)
    for field in having(table.fields, "estimated"):
        details["estimated"] = field.cells.map(lambda text: fold(text) in YES, bool)
    for field in table.fields:
        if fold(field.key) == "motivazione":
            details["replaces"] = field.cells.map(lambda text: "sostitutiv" in fold(text), bool)
    return details


def _contracted_kw(field: Field) -> np.ndarray:
    """3,450 and 3.450 are both 3.45 kW, whether the heading says kW or W, and whatever mark the energy has."""
    bare = Column.of([re.sub(r"(?i)\s*k(w|va)$", "", text) for text in field.cells.distinct])
    readings = [parse_numbers(bare, mark) for mark in DECIMALS]
    stored, watts = field.cells.stored, "w" in split(field.key)
    power = field.cells.where(np.where(np.isnan(stored), (np.fmax if watts else np.fmin)(*readings), stored))
    return np.where(power > 0, power / (1000 if watts else 1), np.nan)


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
    listed = pd.DataFrame(details_of(table, Labels(table, np.full((len(table.body), 1), np.nan), None)))
    keys = pd.concat([listed["id"], listed["member"]], keys=range(2)).droplevel(0).map(fold)
    row_of = {key: row for row, key in keys[(keys != "") & ~keys.duplicated()].items()}
    rows = np.full(len(entries), -1)
    for name in ("member", "id"):
        codes, texts = pd.factorize(entries[name])
        found = np.array([row_of.get(fold(text), -1) for text in texts])[codes]
        rows = np.where(found < 0, rows, found)
    matched = len(np.unique(rows[rows >= 0]))
    if not matched and SHEET not in table.body.file:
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


def one_set_per_member(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Give each member's rows their first stated category, region and power."""
    bills = bills.assign(**{name: _first_stated(bills, name, findings) for name in DETAILS if name in bills})
    return bills.assign(category=bills["category"].fillna(HOUSEHOLD))


def _first_stated(bills: pd.DataFrame, name: str, findings: Findings) -> pd.api.extensions.ExtensionArray:
    member = bills["member"].cat.codes.to_numpy()
    codes, values = pd.factorize(bills[name].astype(float if name == "contracted_kw" else "str"))
    stated = np.flatnonzero(codes >= 0)
    stated = stated[~pd.Index(member[stated]).duplicated()]
    first = np.full(member.max() + 1, -1)
    first[member[stated]] = codes[stated]
    differs = (codes >= 0) & (codes != first[member])
    differs[differs] = ~pd.Index(member[differs]).duplicated()
    cause = f"changes {name.replace('_kw', ' power')} here: the first was kept"
    findings.note(bills["place"].to_numpy(), differs, lambda i: f"{quoted(bills['member'].iloc[i])} {cause}")
    return values.array.take(first[member], allow_fill=True)
