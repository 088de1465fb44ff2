"""Find the table in a grid: its title lines, its header and its dated rows."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers.cells import Column, Grid
from lpcore.readers.series import words
from lpcore.readers.series.stamps import is_date
from lpcore.words import Message

NO_DATES = Message("no column of dates was found; readings need a date and a time of day")
_HEAD_ROWS, _HEAD_COLUMNS = 80, 30


class NothingToRead(InputError):
    """A file or sheet that holds something else. Among others that can be read, it is only left out."""


@dataclass(frozen=True, eq=False)
class Table:
    """`names` are the headers of `body`'s columns, "" where there is none. `title` holds the rows above them."""

    title: list[list[str]]
    names: list[str]
    body: Grid

    def named(self, vocabulary: frozenset[str]) -> list[int]:
        """The positions of the columns with one of these words in their header."""
        return [position for position, name in enumerate(self.names) if words.has(name, vocabulary)]

    def sample(self, position: int) -> list[str]:
        """Some of a column's filled cells, from top to bottom."""
        column = self.body.columns[position]
        filled = np.flatnonzero(~column.blank)
        return [column[row] for row in filled[:: max(len(filled) // 25, 1)]]


def find_table(grid: Grid) -> Table:
    """The table whose rows hold dates. One whose dates run across is turned round."""
    rows = [[cell for cell in grid.row(at)[:_HEAD_COLUMNS] if cell] for at in range(min(len(grid), 12))]
    if not rows:
        raise NothingToRead(NO_DATES, grid.file)
    dates = [sum(map(is_date, row)) for row in rows]
    top = int(np.argmax(dates))
    if dates[top] > max(len(rows[top]) / 2, 1) and top + 1 < len(grid) and not any(dates[top + 1 :]):
        table = _dates_down(_turned(_from(grid, top)))
        table = table and replace(table, title=[grid.row(above) for above in range(top)])
    else:
        table = _dates_down(_with_joined_dates(grid)) or _dates_down(replace(grid, columns=grid.columns[::-1]))
    if table is None:
        raise NothingToRead(NO_DATES, grid.file)
    return table


def _dates_down(grid: Grid) -> Table | None:
    head = grid.take(slice(_HEAD_ROWS)) if len(grid) > _HEAD_ROWS else grid
    dated = np.array([_dated(column) for column in head.columns[:_HEAD_COLUMNS]])
    if not dated.any():
        return None
    # Title lines can hold dates too, but in another column or with a header between them and the table.
    column = int(np.argmax(dated.sum(axis=1)))
    cells = [head.columns[column][position] for position in range(len(head))]
    dates = np.flatnonzero(dated[column])
    labelled = [
        position
        for position in range(dates[-1])
        if not dated[column, position]
        and words.has(cells[position], words.DATE | words.START | words.END | words.COUNTER)
        and not re.search(r"\d{4}", cells[position])
        and dated[column, position + 1 : position + 4].any()
    ]
    if labelled:
        header = cells.index(cells[labelled[-1]])
    elif (header := int(dates[0]) - 1) > 0 and _only_units(head.row(header)):
        header -= 1
    if header < 0 or sum(map(bool, head.row(header))) < min(len(grid.columns) - 1, 2):
        return Table([head.row(p) for p in range(header + 1)], [""] * len(grid.columns), _from(grid, header + 1))
    title, names, first = [head.row(position) for position in range(header)], head.row(header), header + 1
    if _only_units(head.row(first)):
        names = [f"{name} ({unit})" if unit else name for name, unit in zip(names, head.row(first), strict=True)]
        first += 1
    elif title and _only_units(names[:column] + names[column + 1 :]) and all(title[-1][column + 1 :]):
        names = [f"{above} ({name})" for above, name in zip(title.pop(), names, strict=True)]
    return Table(title, names, _from(grid, first))


def _from(grid: Grid, position: int) -> Grid:
    return grid.take(slice(position, None))


def _dated(column: Column) -> np.ndarray:
    """A bare number can be a date only below a header that says so."""
    dates = column.map(is_date, bool)
    if not dates.any():
        return dates
    bare = column.where(column.texts.str.fullmatch(r"[\d]+([.,]\d+)?"))
    said = np.logical_or.accumulate(column.map(lambda text: text[:1].isalpha() and words.has(text, words.DATE), bool))
    return dates & (~bare | said)


def _only_units(row: list[str]) -> bool:
    units = [words.unit_in(cell) and not words.own_words(cell) and len(words.words(cell)) == 1 for cell in row]
    return (
        any(units)
        and not any(re.search(r"\d\d", cell) for cell in row)
        and sum(map(bool, units)) * 2 >= sum(map(bool, row))
    )


def _with_joined_dates(grid: Grid) -> Grid:
    """Columns for the year, month and day become one."""
    for position in range(min(len(grid), 20)):
        row = [" ".join(words.words(cell)) for cell in grid.row(position)[:_HEAD_COLUMNS]]
        found = [next((at for at, cell in enumerate(row) if cell in part), None) for part in words.CALENDAR]
        parts = [grid.columns[at] for at in found if at is not None]
        if len(parts) == 3 and position + 1 < len(grid) and len(parts[2][position + 1]) <= 2:
            codes, triples = pd.MultiIndex.from_arrays([part.codes for part in parts]).factorize()
            texts = ["-".join(part.texts[code] for part, code in zip(parts, triple, strict=True)) for triple in triples]
            texts[codes[position]] = "date"
            others = [column for at, column in enumerate(grid.columns) if at not in found]
            return replace(grid, columns=(Column.of([text.strip("-") for text in texts]).take(codes), *others))
    return grid


def _turned(grid: Grid) -> Grid:
    """Rows become columns. A problem then names the row of the dates."""
    texts = np.array([column.where(column.texts) for column in grid.columns]).T
    stored = np.array([column.where(column.stored) for column in grid.columns]).T
    codes = np.arange(len(grid.columns))
    columns = tuple(
        Column(codes, pd.Index(row, dtype="str"), values) for row, values in zip(texts, stored, strict=True)
    )
    return replace(grid, columns=columns, rows=np.full(len(codes), grid.rows[0]))
