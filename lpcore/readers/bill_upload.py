"""All that the pages need of the bill reader: read files in steps, show how they were read, and correct bills."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError, Problem
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.files import OpenFiles, layouts_in
from lpcore.readers.billing.options import CHOICES, ROLES, Options
from lpcore.readers.billing.revision import (
    as_billed,
    energy_columns,
    for_export,
    with_files,
    with_members,
    with_rows,
    with_tariff,
)
from lpcore.readers.bills import open_files
from lpcore.readers.cells import Grid, column_letter
from lpcore.words import Message

__all__ = [
    "CHOICES", "ROLES", "FaultyRows", "OpenFiles", "Options", "as_billed", "bills_from_grids",
    "energy_columns", "faulty_rows", "for_export", "layouts_in", "open_files", "with_files", "with_members",
    "with_rows", "with_tariff",
]  # fmt: skip

_MOST_ROWS, _MOST_COLUMNS = 200, 150


class FaultyRows:
    """The rows of one `file` or sheet that have a fault. `cells` has their texts by row number and column letter."""

    def __init__(self, grid: Grid, numbers: list[int]) -> None:
        self._grid, self._rows = grid, np.flatnonzero(np.isin(grid.rows, numbers))[:_MOST_ROWS]
        letters = [column_letter(position) for position in range(min(len(grid.columns), _MOST_COLUMNS))]
        self.file = grid.file
        self.cells = pd.DataFrame([grid.row(row)[: len(letters)] for row in self._rows], grid.rows[self._rows], letters)

    def corrected(
        self, files: OpenFiles, cells: pd.DataFrame, left_out: np.ndarray
    ) -> tuple[OpenFiles, tuple[Problem, ...]]:
        """The files with these edited `cells`, less the rows `left_out`, and a note on each changed row."""
        grid, rows, texts, columns = self._grid, self._rows, cells.fillna("").to_numpy(), list(self._grid.columns)
        changed = (texts != self.cells.to_numpy()) & ~left_out[:, None]
        for at in np.flatnonzero(changed.any(axis=0)).tolist():
            columns[at] = columns[at].with_texts({rows[n]: str(texts[n, at]) for n in np.flatnonzero(changed[:, at])})
        new = replace(grid, columns=tuple(columns)).take(np.delete(np.arange(len(grid)), rows[left_out])).trimmed()
        said = {True: Message("left out by you"), False: Message("corrected by you")}
        notes = tuple(grid.problem(said[left_out[n]], rows[n]) for n in np.flatnonzero(changed.any(axis=1) | left_out))
        return [(name, [new if one is grid else one for one in grids]) for name, grids in files], notes


def faulty_rows(files: OpenFiles, error: InputError, most: int) -> list[FaultyRows]:
    """The rows that the error names, in the first `most` files or sheets that have any."""
    numbers: dict[str | None, list[int]] = {}
    for problem in error.problems:
        if problem.row:
            numbers.setdefault(problem.file, []).append(problem.row)
    faulty = [grid for _, grids in files for grid in grids if grid.file in numbers]
    return [FaultyRows(grid, numbers[grid.file]) for grid in faulty[:most]]
