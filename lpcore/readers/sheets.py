"""Rows of typed cells, as workbooks and their XML and HTML forms hold them, as grids."""

import datetime as dt
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lpcore.errors import Problem
from lpcore.readers import limits
from lpcore.readers.cells import Column, Grid, cleaned, quoted
from lpcore.words import Message

Sheets = dict[str, list[list[Any]]]
"""Each sheet's rows by its name. A blank cell is ""."""


def as_grids(file: str, sheets: Sheets, hidden: list[str], notes: tuple[Problem, ...] = ()) -> list[Grid]:
    """The sheets that hold anything. The first carries the notes, and one on each hidden sheet."""
    grids = [grid for grid in (_grid(file, name, rows) for name, rows in sheets.items()) if len(grid)]
    if len(grids) > 1:
        grids = [
            replace(grid, file=Message("{file}, sheet {sheet}", file=file, sheet=grid.sheet), workbook=file)
            for grid in grids
        ]
    notes += tuple(Problem(Message("the hidden sheet {name} was left out", name=quoted(name)), file) for name in hidden)
    return [replace(grid, notes=notes) for grid in grids[:1]] + grids[1:]


def require_cells(cells: int, file: str) -> None:
    """Refuse a workbook of this many cells, if they are too many."""
    limits.require_within(cells, limits.WORKBOOK_CELLS, "workbook cells", file)


def _grid(file: str, sheet: str, rows: list[list[Any]]) -> Grid:
    columns = tuple(_column(cells) for cells in zip_longest(*rows, fillvalue=""))
    return Grid(file, columns, np.arange(1, len(rows) + 1), sheet).trimmed()


def _column(cells: tuple[Any, ...]) -> Column:
    # True equals 1, and would share its code.
    codes, values = pd.factorize(
        np.array([str(cell) if isinstance(cell, bool) else cell for cell in cells], dtype=object), use_na_sentinel=False
    )
    texts = cleaned(pa.array([_text(value) for value in values], pa.large_string()))
    stored = np.array([value if isinstance(value, int | float) else np.nan for value in values], dtype=float)
    return Column(codes.astype(np.int32), pd.Index(texts, dtype="str"), stored)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    if isinstance(value, dt.datetime):
        return pd.Timestamp(value).round("s").isoformat()
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
