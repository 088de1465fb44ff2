"""Read a table that describes buildings: a name, a floor area, perhaps a use, and any other columns."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.buildings.attributes import AREA, USE
from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, Grid, fold, quoted
from lpcore.readers.grids import read_tables
from lpcore.readers.headers import Word
from lpcore.readers.limits import require_within
from lpcore.readers.numbers import decimal_mark, is_missing, is_number, parse_numbers
from lpcore.readers.source import Files, Source, one_source
from lpcore.words import Message, Plural

ATTRIBUTE_TEMPLATE = (
    "building,use,floor_area_m2,floors,year_built,heating\n"
    "Primary school,school,2400,2,1975,gas\n"
    "Town hall,office,1150,3,,heat pump\n"
)
_NAME = "building"
_HEADINGS = {
    _NAME: (
        r"member|pod|cups|prm|mpan|meter( id)?|codice pod|contatore",
        r"(building|edificio|batiment|gebaude)( (id|name))?|(nome|id) edificio",
        r"name|nome|nombre|nom|denominazione|membro|socio|utente",
        r"u?id|codice|code",
    ),
    AREA: (r".*\b(m2|mq|sqm|sq m)\b.*", r".*\b(area|superficie|surface|\w*flache|sqft|sq ft|ft2)\b.*"),
    USE: (
        r"(building |primary |main )?(use|usage)|primaryspaceusage|(destinazione( d)? )?uso|destinazione|nutzung",
        r"(building )?type|category|kind|tipo|tipologia|categoria",
    ),
}
"""For each role, the patterns of its folded heading, the surest first."""
_FLOOR = r"\b(floor|utile|lorda|netta|total|totale|gross)\b"
_AREA_UNIT = r"(?:m2|m²|mq|sqm)\.?"
_M2_PER_SQUARE_FOOT = 0.09290304
_MOST_BUILDINGS, _MOST_COLUMNS = 20_000, 200


@dataclass(frozen=True, eq=False)
class AttributeTable:
    """`table` is indexed by name, with `use`, `floor_area_m2` and the other columns: numbers, or lower-case texts."""

    table: pd.DataFrame
    notes: tuple[Problem, ...]


def read_attributes(file: Files, decimal: str | None = None) -> AttributeTable:
    """Read the first sheet that has a floor area. A column is numeric if most of its cells are; blanks are unknown.

    `decimal` is `point` or `comma`, for a file that leaves it open. Areas in square feet become m².
    """
    body, headings, roles = _find_table(one_source(file))
    require_within(len(body), _MOST_BUILDINGS, "rows", body.file)
    require_within(len(headings), _MOST_COLUMNS, "columns", body.file)
    names = _names(body, body.columns[roles[_NAME]])
    role_of = {position: role for role, position in roles.items()}
    columns: dict[str, Column] = {}
    for position, (heading, column) in enumerate(zip(headings, body.columns, strict=True)):
        name = role_of.get(position) or heading
        if name and position != roles[_NAME]:
            taken = name in columns or (name in roles and position not in role_of)
            columns[f"{name} ({position + 1})" if taken else name] = column
    numeric = [
        name
        for name, column in columns.items()
        if name == AREA or (name != USE and 2 * is_number(column).sum() > (~is_missing(column)).sum())
    ]
    mark = decimal_mark(body, [columns[name] for name in numeric], decimal)
    table = pd.DataFrame({USE: "building"}, index=pd.Index(names, name=_NAME))
    notes = [
        *body.notes,
        body.problem(Message("the floor area was read from {heading}", heading=quoted(headings[roles[AREA]]))),
    ]
    for name, column in columns.items():
        if name not in numeric:
            table[name] = pd.Series(column.map(str.lower), table.index, dtype="str").mask(is_missing(column))
            continue
        table[name] = numbers = parse_numbers(column, mark)
        wrong = _rows(~is_missing(column) & ~(numbers > 0 if name == AREA else np.isfinite(numbers)))
        if name == AREA and len(wrong):
            raise InputError(
                body.problem(Message("{cell} is not a floor area above zero", cell=quoted(column[row])), row)
                for row in wrong
            )
        if len(wrong):
            cause = Plural(
                "{heading} has {count} cell like {cell}: not a number, so unknown",
                "{heading} has {count} cells like {cell}: not numbers, so unknown",
                len(wrong),
                heading=quoted(name),
                cell=quoted(column[wrong[0]]),
            )
            notes.append(body.problem(cause, wrong[0]))
    if re.search(r"\b(sqft|ft2?|feet)\b", fold(headings[roles[AREA]])):
        table[AREA] *= _M2_PER_SQUARE_FOOT
    table[USE] = table[USE].fillna("other")
    unknown = table[AREA].isna().to_numpy()
    notes += [
        body.problem(Message("{building} has no floor area: left out", building=quoted(names[row])), row)
        for row in _rows(unknown)
    ]
    return AttributeTable(table[~unknown], tuple(notes))


def _roles(headings: list[str]) -> dict[str, int]:
    """The position of each role that the headings have."""
    folded, roles = [fold(heading) for heading in headings], {}
    for role, patterns in _HEADINGS.items():
        found = [at for pattern in patterns for at, text in enumerate(folded) if re.fullmatch(pattern, text)]
        if role == AREA:
            found = [at for at in found if not re.search(r"\b(kwh|per)\b", folded[at])]
            found.sort(key=lambda at: not re.search(_FLOOR, folded[at]))
        if found:
            roles[role] = found[0]
    return roles


def _word(text: str) -> Word:
    roles = _roles([text])
    return Word.KNOWN | (Word.QUANTITY if AREA in roles else Word.LABEL) if roles else Word(0)


def _find_table(source: Source) -> tuple[Grid, list[str], dict[str, int]]:
    """The rows under the header, its headings, and the position of each role. The name is else the first column."""
    for table in read_tables(source, _word, _AREA_UNIT):
        roles = _roles(table.names)
        if AREA in roles and (_NAME in roles or 0 not in roles.values()):
            return table.body, table.names, {_NAME: 0, **roles}
    cause = Message("no table was found with a column of names and one of floor areas, such as floor_area_m2")
    raise InputError(cause, source.name)


def _names(body: Grid, column: Column) -> list[str]:
    names = column.map(str).tolist()
    faults = [body.problem(Message("the building has no name"), row) for row in _rows(column.blank)]
    for row in _rows(pd.Index(names).duplicated() & ~column.blank):
        faults.append(body.problem(Message("{building} is listed twice", building=quoted(names[row])), row))
    if faults:
        raise InputError(faults)
    return names


def _rows(chosen: np.ndarray) -> list[int]:
    return np.flatnonzero(chosen).tolist()
