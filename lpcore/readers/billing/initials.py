"""Months written as their initials, which only the run of all twelve tells apart."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

import numpy as np

from lpcore.readers.cells import Grid, matching

_INITIALS = ("JFMAMJJASOND", "GFMAMGLASOND", "EFMAMJJASOND")
"""In English, French and German; Italian; Spanish."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def with_months_spelled(grid: Grid) -> Grid:
    """The grid with names in place of the initials that run along a row or down a column."""
    letter = np.array([column.where(matching(column.texts, r"[A-Za-z]\.?")) for column in grid.columns])
    changes: dict[int, dict[int, str]] = defaultdict(dict)
    for row in np.flatnonzero(letter.sum(axis=0) >= 12).tolist():
        positions = np.flatnonzero(letter[:, row]).tolist()
        for place, month in _months([grid.columns[at][row] for at in positions]).items():
            changes[positions[place]][row] = month
    for position in np.flatnonzero(letter.sum(axis=1) >= 12).tolist():
        rows, column = np.flatnonzero(letter[position]), grid.columns[position]
        if len(column.texts) >= len(set(_INITIALS[0])):
            months = _months(column.where(column.texts)[rows].tolist())
            changes[position] |= {int(rows[place]): month for place, month in months.items()}
    columns = (column.with_texts(changes[at]) if changes[at] else column for at, column in enumerate(grid.columns))
    return replace(grid, columns=tuple(columns))


def _months(letters: list[str]) -> dict[int, str]:
    """By place, the months of letters that follow the calendar from any month on, each once or once for every band.

    The first letter may be another heading, such as "N." above the rows' numbers.
    """
    written = "".join(letter[0] for letter in letters).upper()
    for skipped, times, initials in product((0, 1), (1, 2, 3, 4), _INITIALS):
        run, year = written[skipped:], "".join(initial * times for initial in initials)
        if len(run) >= len(year) and (start := (year * (len(run) // len(year) + 2)).find(run)) >= 0:
            return {skipped + place: _MONTHS[(start + place) // times % 12] for place in range(len(run))}
    return {}
