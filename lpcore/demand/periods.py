"""Conserve bills that do not follow calendar months over their own dates."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.tariffs import band_cover
from lpcore.community.timeline import Timeline
from lpcore.demand.conserve import Cells, scale_to_bills
from lpcore.demand.load import Part
from lpcore.demand.period_scale import Grid, PeriodScale, grids_of

_TRACE_KWH = 1e-12
"""The least value in a month that a period touches, so that the period can be scaled up from a month of zero."""


@dataclass(frozen=True, eq=False)
class Periods:
    """Bills as arrays. `start` and `end` (exclusive) count a timeline's days. `kwh` has all the tariff's columns."""

    member: pd.Index
    start: np.ndarray
    end: np.ndarray
    kwh: np.ndarray

    @classmethod
    def of(cls, table: pd.DataFrame, columns: Iterable[str], timeline: Timeline) -> "Periods":
        """From a table laid out like `Bills.periods`."""
        days = timeline.clock.normalize().unique()
        start, end = (days.searchsorted(pd.DatetimeIndex(table[edge])) for edge in ("start", "end"))
        return cls(pd.Index(table["member"]), start, end, table.reindex(columns=list(columns)).to_numpy(dtype=float))


def day_of_hour(timeline: Timeline) -> np.ndarray:
    """Each hour's day, counted from 0."""
    return pd.factorize(timeline.clock.normalize())[0]


def conserve_periods(parts: Iterable[Part], bills: Bills, cells: Cells) -> Iterator[Part]:
    """The parts, with each of `bills.periods` rescaled, column by column, to its billed energy."""
    if bills.periods is None or bills.periods.empty:
        yield from parts
        return
    timeline, day = cells.timeline, day_of_hour(cells.timeline)
    periods = Periods.of(bills.periods, bills.tariff.columns, timeline)
    member_of_period, members = pd.factorize(periods.member)
    grids = grids_of(timeline.month, cells.mix, cells.of_hour, day)
    shares = cells.mixes @ band_cover(bills.tariff).T
    first_days = day[np.searchsorted(timeline.month, range(len(timeline.months)))]
    for part in parts:
        row = part.members.get_indexer(members)[member_of_period]
        own = np.flatnonzero(row >= 0)
        if not len(own):
            yield part
            continue
        period = _period_by_day(row[own], periods.start[own], periods.end[own], (len(part.members), day[-1] + 1))
        # By member and month: whether any period has a day in it.
        touched = np.maximum.reduceat(period, first_days, axis=1) > 0
        part = replace(part, values=part.values + (_TRACE_KWH * touched)[:, timeline.month[cells.first_hour]])
        yield replace(part, scale=_fitted_scale(part, grids, period, periods.kwh[own], shares))


def _period_by_day(row: np.ndarray, start: np.ndarray, end: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """By member and day: the period's number, counted from 1, or 0 where there is none."""
    days = end - start
    period = np.zeros(shape, dtype=np.int32)
    # Lay all periods' days end to end, then move each run to its place in the flattened table.
    place = np.arange(days.sum()) + np.repeat(row * shape[1] + start - (days.cumsum() - days), days)
    period.ravel()[place] = np.repeat(np.arange(1, len(row) + 1, dtype=np.int32), days)
    return period


def _fitted_scale(
    part: Part, grids: tuple[Grid, ...], period: np.ndarray, kwh: np.ndarray, shares: np.ndarray
) -> PeriodScale:
    """`kwh` is (periods, columns), NaN where a bill lacks the column, and `shares` is (band mixes, columns)."""
    energy = np.zeros((len(shares), len(kwh) + 1))
    for grid in grids:
        daily = grid.by_column(part.values, part.factor, grid.column)
        energy[grid.mix] += np.bincount(period[:, grid.days].ravel(), daily.ravel(), len(kwh) + 1)
    scale, filled = np.ones(energy.shape), np.isfinite(kwh)
    # A row's filled columns, read as the bits of one number, tell its layout.
    layout = filled @ (1 << np.arange(filled.shape[1]))
    for rows in (np.flatnonzero(layout == code) for code in np.unique(layout)):
        used = filled[rows[0]]
        scale[:, rows + 1] = scale_to_bills(energy[:, rows + 1].T, shares[:, used], kwh[rows][:, used]).T
    return PeriodScale(grids, period, scale)
