"""A scale for each member that changes with their own billing dates, applied without a members-by-hours table.

Within a month, the hours of one band form a grid of cells by days. A member's load on that grid is the outer
product of their cell values and their daily scales, so sums over members or hours are small matrix products.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Grid:
    """The `hours` of one month and band mix. Hour `hours[i]` lies in `cells[row[i]]` and on `days[column[i]]`."""

    mix: int
    hours: np.ndarray
    cells: np.ndarray
    row: np.ndarray
    days: np.ndarray
    column: np.ndarray

    def by_column(self, values: np.ndarray, weight: np.ndarray, column: np.ndarray) -> np.ndarray:
        """Each member's `values` times an hourly `weight`, summed by a `column` (0, 1, ...) for each of `hours`."""
        width = column.max() + 1
        weights = np.bincount(self.row * width + column, weight[self.hours], len(self.cells) * width)
        return values[:, self.cells] @ weights.reshape(-1, width)


def grids_of(month: np.ndarray, mix: np.ndarray, cell: np.ndarray, day: np.ndarray) -> tuple[Grid, ...]:
    """Grids that cover every hour once, from each hour's month, band mix, cell and day."""
    key = month * (mix.max() + 1) + mix
    every = (np.flatnonzero(key == value) for value in np.unique(key))
    return tuple(
        Grid(mix[h[0]], h, *np.unique(cell[h], return_inverse=True), *np.unique(day[h], return_inverse=True))
        for h in every
    )


@dataclass(frozen=True, eq=False)
class PeriodScale:
    """A member's scale in an hour is `by_period[band mix, period[member, day]]`.

    The methods take a part's `values`, (members, cells), and leave out its hourly factor.
    """

    grids: tuple[Grid, ...]
    period: np.ndarray
    by_period: np.ndarray

    def take(self, rows: np.ndarray) -> "PeriodScale":
        """The members at these positions."""
        return replace(self, period=self.period[rows])

    def _daily(self) -> Iterator[tuple[Grid, np.ndarray]]:
        """Each grid with its scales, (members, days)."""
        return ((grid, self.by_period[grid.mix].take(self.period[:, grid.days])) for grid in self.grids)

    @property
    def _hours(self) -> int:
        return sum(len(grid.hours) for grid in self.grids)

    def hourly(self) -> np.ndarray:
        """The scale, shaped (members, hours)."""
        hourly = np.empty((len(self.period), self._hours))
        for grid, scale in self._daily():
            hourly[:, grid.hours] = scale[:, grid.column]
        return hourly

    def summed(self, values: np.ndarray, power: int = 1) -> np.ndarray:
        """By hour: the sum over members of their scaled values to this `power`."""
        sums = np.empty(self._hours)
        for grid, scale in self._daily():
            sums[grid.hours] = ((values[:, grid.cells] ** power).T @ scale**power)[grid.row, grid.column]
        return sums

    def weighted(self, values: np.ndarray, weight: np.ndarray, group: np.ndarray) -> np.ndarray:
        """Scaled values times an hourly `weight`, summed by hourly `group`. Shaped (members, groups)."""
        sums = np.zeros((len(values), group.max() + 1))
        for grid, scale in self._daily():
            # A scale is constant within a day, so sum by (group, day) pair first and scale after.
            pairs, pair = np.unique(group[grid.hours] * len(grid.days) + grid.column, return_inverse=True)
            group_of_pair, day_of_pair = np.divmod(pairs, len(grid.days))
            by_pair = grid.by_column(values, weight, pair) * scale[:, day_of_pair]
            groups = np.unique(group_of_pair)
            sums[:, groups] += by_pair @ (group_of_pair[:, None] == groups).astype(float)
        return sums
