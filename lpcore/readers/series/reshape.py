"""Grids whose dates do not run down a column of their own, rewritten so that they do."""

import re
from dataclasses import replace

import numpy as np

from lpcore.readers.cells import Column, Grid, last_where, matching
from lpcore.readers.numbers import NUMBER
from lpcore.readers.series.stamps import find_slots, is_date
from lpcore.readers.series.words import has, heading

_HEAD_ROWS, _HEAD_COLUMNS = 12, 30


def with_dates_down(grid: Grid) -> tuple[list[list[str]], Grid]:
    """Any title lines that had to be set apart, and the grid."""
    rows = [grid.row(at) for at in range(min(len(grid), _HEAD_ROWS))]
    filled = [list(filter(None, row[:_HEAD_COLUMNS])) for row in rows]
    dates = [sum(map(is_date, cells)) * (len(cells) > 1) for cells in filled] or [0]
    top = int(np.argmax(dates))
    across = dates[top] > 1 and dates[top] > len(filled[top]) / 2 and top + 1 < len(grid) and not any(dates[top + 1 :])
    if across and not any(is_date(grid.columns[0][at]) for at in range(top + 1, min(len(grid), 40))):
        # Rows become columns. A problem then names the row of the dates.
        cells, width = Column.stacked(grid.columns), len(grid.columns)
        columns = tuple(cells.take(slice(at, None, len(grid))) for at in range(top, len(grid)))
        return rows[:top], replace(grid, columns=columns, rows=np.full(width, grid.rows[top]))
    return [], _with_calendar_joined(grid) or _with_date_rows_joined(grid) or _with_date_of_title(grid, rows) or grid


def _with_calendar_joined(grid: Grid) -> Grid | None:
    """Columns for the year, month and day become one. Their headings tell them, or else their figures do."""
    for position in range(min(len(grid) - 1, 20)):
        row, below = (grid.row(at)[:_HEAD_COLUMNS] for at in (position, position + 1))
        if position and any(map(is_date, row[:3])):
            break
        helpers = [at for at, cell in enumerate(row) if heading(cell).helper]
        found = [next((at for at in helpers if has(row[at], part)), -1) for part in ("year", "month", "day")]
        seen = re.search(r"(?<![^;])20\d\d;(0?[1-9]|1[012]);[0-3]?\d;", line := ";".join(below))
        if min(found) < 0 and seen and not any(map(is_date, below)):
            found = [line[: seen.start()].count(";") + shift for shift in range(3)]
        if min(found) >= 0 and len(below[found[2]]) <= 2:
            dates = Column.joined([grid.columns[at] for at in found], "-")
            dates = dates.with_texts({position: "date"}) if re.search(r"\D", row[found[2]]) else dates
            return replace(grid, columns=(dates, *(c for at, c in enumerate(grid.columns) if at not in found)))
    return None


def _with_date_rows_joined(grid: Grid) -> Grid | None:
    """A date may have a row to itself, above its times of day in the first column."""
    first, clock = grid.columns[0], r"\d\d?:\d\d(:\d\d)?( ?- ?\d\d?:\d\d(:\d\d)?)?"
    if len(first.texts) > 20_000 or (timed := first.where(matching(first.texts, clock))).sum() < len(grid) / 2:
        return None
    above = last_where(dated := first.map(is_date, bool))
    if not (timed := timed & (above >= 0)).any() or any(map(is_date, grid.row(int(timed.argmax())))):
        return None
    column = first.with_texts({row: f"{first[above[row]]} {first[row]}" for row in np.flatnonzero(timed).tolist()})
    return replace(grid, columns=(column, *grid.columns[1:])).take(~dated)


def _with_date_of_title(grid: Grid, rows: list[list[str]]) -> Grid | None:
    """A file of one day may have its date only in the title, with the hours across or down."""
    dates = [(at, c) for at, row in enumerate(rows) for c in row[:8] if not NUMBER.fullmatch(c) and is_date(c)]
    for at in range(dates[0][0] + 1, len(rows) - 1) if len(dates) == 1 and len(grid) <= 1500 else ():
        if find_slots(rows[at]) or (has(rows[at][0], "time") and rows[at + 1][0][:1].isdigit()):
            days = Column.of([""] * at + ["date"] + [dates[0][1]] * (len(grid) - at - 1))
            return replace(grid, columns=(days, *grid.columns))
    return None
