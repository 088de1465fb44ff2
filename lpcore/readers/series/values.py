"""The numbers in a table of readings, and the sum of a meter's phases or bands."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers.cells import Column, quoted
from lpcore.readers.numbers import decimal_mark, is_missing, parse_numbers
from lpcore.readers.series.table import Table
from lpcore.words import Message


@dataclass(eq=False)
class Figures:
    """The columns of a table that were `parsed`, each once. Text is NaN, and a fault only in a column that is read."""

    table: Table
    decimal: str | None
    parsed: dict[int, np.ndarray] = field(default_factory=dict)

    def parse(self, positions: Sequence[int]) -> None:
        body = self.table.body
        if not (positions := [at for at in positions if at not in self.parsed]):
            return
        # One long column is parsed much faster than a hundred short ones.
        columns = [body.columns[at] for at in positions]
        starts = np.cumsum([0, *(len(column.texts) for column in columns)], dtype=np.int32)
        cells = Column(
            np.concatenate([column.codes + start for column, start in zip(columns, starts, strict=False)]),
            columns[0].texts.append([column.texts for column in columns[1:]]),
            np.concatenate([column.stored for column in columns]),
        )
        stacked = replace(body, columns=(cells,), rows=np.tile(body.rows.astype(np.int32), len(columns)))
        values = parse_numbers(cells, decimal_mark(stacked, [cells], self.decimal))
        values[np.abs(values) >= 1e15] = np.nan
        self.parsed.update(zip(positions, values.reshape(len(columns), -1), strict=True))

    def read(self, positions: Sequence[int]) -> list[np.ndarray]:
        """The numbers in these columns, NaN where a cell is blank. Any other text is refused."""
        self.parse(positions)
        body = self.table.body
        faults = sorted(
            (row, at)
            for at in positions
            if (unread := np.isnan(self.parsed[at])).any()
            for row in np.flatnonzero(unread & ~is_missing(body.columns[at]))[:200].tolist()
        )
        if faults:
            raise InputError(
                body.problem(Message("{cell} is not a number", cell=quoted(body.columns[at][row])), row)
                for row, at in faults[:200]
            )
        return [self.parsed[at] for at in positions]

    def by_stamp(self, positions: Sequence[int]) -> np.ndarray:
        """The numbers in these columns, row by row."""
        self.parse(positions)
        return np.column_stack([self.parsed[at] for at in positions]).ravel()


def added(parts: Sequence[np.ndarray]) -> np.ndarray:
    """Bands leave each other blank. But where all parts usually have a value, a blank one leaves the sum unknown."""
    if len(parts) == 1:
        return parts[0]
    return np.where(_complete(np.isfinite(parts).sum(axis=0)), np.nansum(parts, axis=0), np.nan)


def added_by_time(values: np.ndarray, wanted: np.ndarray, time: np.ndarray, label: np.ndarray) -> np.ndarray:
    """Add up the wanted rows that have one `time` and other labels, in the first. The rest are no longer `wanted`."""
    rows = np.flatnonzero(wanted)
    parts = pd.DataFrame({"time": time[rows], "label": label[rows], "value": values[rows]})
    # In the hour that comes twice, each label comes twice.
    by_time = parts.groupby(["time", parts.groupby(["time", "label"]).cumcount()])["value"]
    values = values.copy()
    values[rows] = by_time.transform("sum").where(_complete(by_time.transform("count").to_numpy()))
    wanted[rows] = by_time.cumcount() == 0
    return values


def _complete(count: np.ndarray) -> np.ndarray:
    return count >= max(np.median(count[count > 0]) if count.any() else 1, 1)


def unpad_split_days(values: np.ndarray, day: np.ndarray, members: np.ndarray) -> None:
    """The 25-hour day can come as two rows, until 03:00 and from 02:00, each filled up with zeros."""
    two, three = values.shape[1] * 2 // 24, values.shape[1] * 3 // 24
    for row in np.flatnonzero((np.diff(day) == 0) & (np.diff(members) == 0)):
        for first, second in ((row, row + 1), (row + 1, row)):
            if not ((values[first, three:] > 0).any() or (values[second, :two] > 0).any()):
                values[[row, row + 1]] = values[[first, second]]
                values[row, three:] = values[row + 1, :two] = np.nan
                break
