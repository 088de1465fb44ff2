"""Any table file as grids of cells. The content decides how it is read, never the name."""

import datetime as dt
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, Grid, quoted
from lpcore.readers.delimited import SEPARATORS, read_delimited
from lpcore.readers.encoding import as_utf8
from lpcore.readers.markup import MARKUP, read_markup
from lpcore.readers.source import PRINTED, Source
from lpcore.readers.workbook import WORKBOOK, read_workbook
from lpcore.words import Message


def read_grids(source: Source) -> list[Grid]:
    """One grid for a text file, and one for each visible sheet that holds anything. The first has the file's notes."""
    file, content, notes = source.name, source.content, list(source.notes)
    if content.startswith(PRINTED):
        raise InputError(Message("a PDF or a picture cannot be read: type its figures into a spreadsheet"), file)
    if not (is_workbook := content.startswith(WORKBOOK)):
        content, guesses = as_utf8(source)
        notes += guesses
    if is_workbook or MARKUP.match(content):
        sheets = (read_workbook if is_workbook else read_markup)(content, file)
        for name in (name for name, rows in sheets.items() if rows is None):
            notes.append(Problem(Message("the hidden sheet {name} was left out", name=quoted(name)), file))
        grids = [_grid(file, name, rows) for name, rows in sheets.items() if rows]
    else:
        grids = [read_delimited(content, file)]
    if not (grids := list(filter(len, map(_without_rules, grids)))):
        raise InputError(Message("the file is empty"), file)
    for at, grid in enumerate(grids if len(grids) > 1 else []):
        grids[at] = replace(grid, file=Message("{file}, sheet {sheet}", file=file, sheet=grid.sheet), workbook=file)
    return [replace(_unpacked(grid), notes=() if at else tuple(notes)) for at, grid in enumerate(grids)]


def _grid(file: str, sheet: str, rows: list[list[Any]]) -> Grid:
    columns = []
    for cells in zip_longest(*rows, fillvalue=""):
        # True equals 1, and would share its code.
        typed = np.array([str(cell) if isinstance(cell, bool) else cell for cell in cells], dtype=object)
        codes, values = pd.factorize(typed, use_na_sentinel=False)
        texts = Column.of(list(map(_text, values)))
        stored = np.array([value if isinstance(value, int | float) else np.nan for value in values], dtype=float)
        columns.append(Column(codes.astype(np.int32), texts.texts.take(texts.codes), stored))
    return Grid(file, tuple(columns), np.arange(1, len(rows) + 1), sheet).trimmed()


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return pd.Timestamp(value).round("s").isoformat() if isinstance(value, dt.datetime) else str(value)


def _without_rules(grid: Grid) -> Grid:
    """A row of dashes near the top, for units that are not there or as a rule under the header, says nothing."""
    ruled = [at for at in range(min(len(grid), 12)) if not "".join(grid.row(at)).strip("-–=")]
    return grid.take(np.delete(np.arange(len(grid)), ruled)) if ruled else grid


def _unpacked(grid: Grid) -> Grid:
    """A spreadsheet that opened a CSV with the wrong separator saves each line as one cell."""
    lines = grid.columns[0]
    packed = [lines[at] for at in range(min(len(grid), 50)) if set(SEPARATORS) & set(lines[at])]
    if len(grid.columns) > 1 or len(packed) < 0.7 * min(len(grid), 50) or not any(map(str.isalpha, packed[0])):
        return grid
    inner = read_delimited("\n".join(lines.where(lines.texts)).encode(), grid.file)
    return replace(grid, columns=inner.columns, rows=grid.rows[inner.rows - 1], separator=inner.separator)
