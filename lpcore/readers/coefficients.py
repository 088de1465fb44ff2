"""A user's table of coefficients, or the file that a Spanish distributor was given."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.readers.cells import Column, Each, Grid, fold, unescaped
from lpcore.readers.grids import read_grids
from lpcore.readers.source import Files, one_source
from lpcore.readers.tables import named_tables
from lpcore.readers.words import WORDS, columns_named
from lpcore.sharing.keys import YEAR_HOURS, Coefficients
from lpcore.words import Message

_ROUNDING = 0.002
"""A sum this near to 1, as that of three times 33.3%, is taken for 1."""


def read_coefficients(file: Files) -> Coefficients:
    """Rows of a member's name or supply point, optionally an hour of the year, and a coefficient or percentage."""
    source = one_source(file)
    grid, found = _table(read_grids(source)[0])
    names = next(column for at, column in enumerate(grid.columns) if at not in found.values())
    values = _numbers(cells := grid.columns[found["coefficient"]])
    grid.refuse(~(values >= 0), Message("{cell} is not a coefficient", cell=Each(cells)))
    grid.refuse(names.blank, Message("the coefficient {cell} has no member", cell=Each(cells)))
    row, table = np.zeros(len(grid), dtype=int), np.zeros((YEAR_HOURS if "hour" in found else 1, len(names.texts)))
    if "hour" in found:
        row = pd.RangeIndex(1, YEAR_HOURS + 1).get_indexer(_numbers(cells := grid.columns[found["hour"]]))
        grid.refuse(row < 0, Message("{cell} is not an hour from 1 to 8760", cell=Each(cells)))
    twice = pd.Index(names.codes.astype(int) * YEAR_HOURS + row).duplicated()
    grid.refuse(twice, Message("{cell} already has a coefficient", cell=Each(names)))
    table[row, names.codes] = values
    sums = table.sum(axis=1)
    if off := np.flatnonzero(abs(sums / (100 if np.median(sums) > 10 else 1) - 1) > _ROUNDING).tolist():
        cause = Message("the coefficients add up to {total:g}, and must add up to 1, or to 100%", total=sums[off[0]])
        raise grid.error(Message("in hour {hour}, {cause}", hour=off[0] + 1, cause=cause) if "hour" in found else cause)
    year = re.search(r"_(20\d\d)(?!\d)", Path(source.name).stem)
    frame = pd.DataFrame(table / sums[:, None], columns=unescaped(names.texts))
    return Coefficients(frame, source.name, int(year[1]) if year else None)


def _table(grid: Grid) -> tuple[Grid, dict[str, int]]:
    """The rows between any headings and any total, and the positions of the `coefficient` and the `hour`."""
    table = next(named_tables([grid], "coefficients", ("coefficient",), figures=False), None)
    if table and (found := columns_named(table.names, "coefficients")) and len(found) < len(grid.columns):
        grid = table.body
    else:
        found = {2: {"coefficient": 1}, 3: {"hour": 1, "coefficient": 2}}.get(len(grid.columns), {})
        grid = (
            grid if any(re.fullmatch(r"[\d %]+", fold(text)) for text in grid.row(0)[1:]) else grid.take(slice(1, None))
        )
    if not found or not len(grid):
        raise grid.error(Message("each row needs a member's name or supply point, and then a coefficient"))
    has_total = len(grid) > 1 and set(map(fold, grid.row(len(grid) - 1))) & set(WORDS["common"]["total"].split())
    return grid.take(slice(-1)) if has_total else grid, found


def _numbers(column: Column) -> np.ndarray:
    """Either mark is the decimal one: no coefficient has thousands."""
    typed = pd.to_numeric(column.texts.str.rstrip("% ").str.replace(",", "."), errors="coerce")
    return column.where(np.where(np.isnan(column.stored), typed, column.stored))
