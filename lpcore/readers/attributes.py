"""Read a table that describes buildings: a name, a floor area, perhaps a use, and any other columns."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.buildings.attributes import AREA, USE
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, Each, fold, for_row, quoted
from lpcore.readers.findings import alike
from lpcore.readers.grids import read_grids
from lpcore.readers.limits import require_within
from lpcore.readers.numbers import decimal_mark, is_missing, is_number, parse_numbers
from lpcore.readers.source import Files, one_source
from lpcore.readers.tables import named_tables
from lpcore.readers.words import columns_named
from lpcore.words import Message

ATTRIBUTE_TEMPLATE = (
    "building,use,floor_area_m2,floors,year_built,heating\n"
    "Primary school,school,2400,2,1975,gas\n"
    "Town hall,office,1150,3,,heat pump\n"
)
_M2_PER_SQUARE_FOOT, _MOST_BUILDINGS, _MOST_COLUMNS = 0.09290304, 20_000, 200


@dataclass(frozen=True, eq=False)
class AttributeTable:
    """`table` is indexed by name, with `use`, `floor_area_m2` and the other columns: numbers, or lower-case texts."""

    table: pd.DataFrame
    notes: tuple[Problem, ...]


def read_attributes(file: Files, decimal: str | None = None) -> AttributeTable:
    """Read the first sheet that has a floor area. A column is numeric if most of its cells are; blanks are unknown.

    `decimal` is `point` or `comma`, for a file that leaves it open. Areas in square feet become m².
    """
    source = one_source(file)
    bare = (grid.rewritten(r"(?i)^([\d., ']*\d) ?(?:m2|m²|mq|sqm)\.?$", r"\1") for grid in read_grids(source))
    for found in named_tables(bare, "attributes", ("building", USE)):
        roles = columns_named(found.names, "attributes")
        if AREA in roles and ("building" in roles or 0 not in roles.values()):
            break
    else:
        cause = Message("no table was found with a column of names and one of floor areas, such as floor_area_m2")
        raise InputError(cause, source.name)
    body, area, columns = found.body, found.names[roles[AREA]], dict[str, Column]()
    require_within(len(body), _MOST_BUILDINGS, Message("rows"), body.file)
    require_within(len(body.columns), _MOST_COLUMNS, Message("columns"), body.file)
    role_of = {at: role for role, at in {"building": 0, **roles}.items()}
    for at, (heading, column) in enumerate(zip(found.names, body.columns, strict=True)):
        if name := role_of.get(at) or heading:
            taken = at not in role_of and name in (*columns, *role_of.values())
            columns[f"{name} ({at + 1})" if taken else name] = column
    names = columns.pop("building")
    table = pd.DataFrame({USE: "building"}, pd.Index(names.map(str).tolist(), name="building"))
    body.refuse(names.blank, Message("the building has no name"))
    body.refuse(table.index.duplicated(), Message("{building} is listed twice", building=Each(names)))
    numeric = {n: c for n, c in columns.items() if n != USE and 2 * is_number(c).sum() > (~is_missing(c)).sum()}
    numeric[AREA] = columns[AREA]
    mark = decimal_mark(body, list(numeric.values()), decimal)
    notes = [*body.notes, body.problem(Message("the floor area was read from {heading}", heading=quoted(area)))]
    for name, column in columns.items():
        values = parse_numbers(column, mark) if name in numeric else pd.array(column.map(str.lower), dtype="str")
        table[name] = pd.Series(values, table.index).mask(missing := is_missing(column))
        if name == AREA:
            body.refuse(~missing & ~(values > 0), Message("{cell} is not a floor area above zero", cell=Each(column)))
        elif rows := np.flatnonzero(~missing & pd.isna(values)).tolist():
            cause = Message("{cell} under {heading} is not a number", cell=Each(column), heading=quoted(name))
            cause = for_row(cause, rows[0])
            notes.append(body.problem(Message("left out: {cause}", cause=alike(cause, len(rows))), rows[0]))
    table[AREA] *= _M2_PER_SQUARE_FOOT if re.search(r"\b(sqft|ft2?|feet)\b", fold(area)) else 1
    cause = Message("{building} has no floor area: left out", building=Each(names))
    notes += [body.problem(for_row(cause, row), row) for row in np.flatnonzero(table[AREA].isna()).tolist()]
    return AttributeTable(table.fillna({USE: "other"}).dropna(subset=AREA), tuple(notes))
