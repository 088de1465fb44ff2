"""The numbers in a table of readings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lpcore.errors import InputError
from lpcore.readers.cells import Column, fold, quoted
from lpcore.readers.numbers import decimal_mark, is_missing, parse_numbers
from lpcore.readers.series import words
from lpcore.readers.series.columns import Roles
from lpcore.readers.series.options import Options
from lpcore.readers.series.table import Table
from lpcore.readers.series.timing import Timing
from lpcore.words import Message


def read_values(table: Table, positions: Sequence[int], decimal: str | None) -> dict[int, np.ndarray]:
    """The numbers in these columns, NaN where a cell is blank. Any other text is refused."""
    body = table.body
    # One long column is parsed much faster than a hundred short ones.
    columns = [body.columns[at] for at in positions]
    starts = np.cumsum([0, *(len(column.texts) for column in columns)], dtype=np.int32)
    cells = Column(
        np.concatenate([column.codes + start for column, start in zip(columns, starts, strict=False)]),
        columns[0].texts.append([column.texts for column in columns[1:]]),
        np.concatenate([column.stored for column in columns]),
    )
    stacked = replace(body, columns=(cells,), rows=np.tile(body.rows.astype(np.int32), len(columns)))
    values = parse_numbers(cells, decimal_mark(stacked, [cells], decimal))
    if len(faulty := np.flatnonzero(~(np.abs(values) < 1e15) & ~is_missing(cells))[:200]):
        faulty = faulty[np.argsort(stacked.rows[faulty], kind="stable")]
        raise InputError(
            stacked.problem(Message("{cell} is not a number", cell=quoted(cells[at])), at) for at in faulty
        )
    return dict(zip(positions, values.reshape(len(columns), -1), strict=True))


def values_by_stamp(timing: Timing, roles: Roles, members: np.ndarray, options: Options) -> dict[str, np.ndarray]:
    """For each key of `roles.values`, one number for each stamp."""
    table = timing.table
    numbers = read_values(table, [at for group in roles.values.values() for at in group], options.decimal)
    if timing.slots:
        days = np.column_stack([numbers[at] for at in timing.slots])
        _unpad_split_days(days, timing.stamps.day[:: len(timing.slots)], members)
        return {"": days.ravel()}
    series = {}
    for header, group in roles.values.items():
        parts = np.array([numbers.pop(at) for at in group])
        series[header] = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    for position in roles.labels:
        unused = table.body.columns[position].map(lambda text: fold(text) in words.NO_USE, bool)
        for values in series.values() if unused.any() else ():
            values[unused & np.isnan(values)] = 0.0
    return series


def _unpad_split_days(values: np.ndarray, day: np.ndarray, members: np.ndarray) -> None:
    """The 25-hour day can come as two rows, until 03:00 and from 02:00, each filled up with zeros."""
    two, three = values.shape[1] * 2 // 24, values.shape[1] * 3 // 24
    for row in np.flatnonzero((np.diff(day) == 0) & (np.diff(members) == 0)):
        for first, second in ((row, row + 1), (row + 1, row)):
            if not ((values[first, three:] > 0).any() or (values[second, :two] > 0).any()):
                values[[row, row + 1]] = values[[first, second]]
                values[row, three:] = values[row + 1, :two] = np.nan
                break
