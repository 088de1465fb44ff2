"""Conserve bills that do not follow calendar months over their own dates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.bills import Bills
from lpcore.load import Load, Part
from lpcore.tariffs import band_cover
from lpcore.timeline import Timeline


def conserve_periods(load: Load, bills: Bills) -> Load:
    """Rescale each of `bills.periods`, column by column, to its billed energy."""
    if bills.periods is None or bills.periods.empty:
        return load
    timeline, periods = load.timeline, bills.periods.sort_values("start", kind="stable")
    clock = timeline.clock.normalize()
    bounds = np.column_stack([clock.searchsorted(pd.DatetimeIndex(periods[edge])) for edge in ("start", "end")])
    kwh = periods.reindex(columns=list(bills.tariff.columns)).to_numpy(dtype=float)
    covers = band_cover(bills.tariff) > 0
    band = bills.tariff.band_of(timeline.times)
    periods_of = periods.groupby("member").indices
    parts: list[Part] = []
    for part in load.parts:
        for rows, own in _by_dates(part, periods_of, bounds):
            alike = part.take(rows)
            parts.append(_rescaled(alike, timeline, bounds[own[0]], kwh[own], covers, band) if own.size else alike)
    return replace(load, parts=tuple(parts))


def _by_dates(
    part: Part, periods_of: dict[str, np.ndarray], bounds: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Members billed on the same dates: their rows in the part, and their periods, (members, periods)."""
    own = [periods_of.get(member, np.empty(0, dtype=int)) for member in part.members]
    alike: dict[bytes, list[int]] = {}
    for row, periods in enumerate(own):
        alike.setdefault(bounds[periods].tobytes(), []).append(row)
    for rows in alike.values():
        yield np.array(rows), np.stack([own[row] for row in rows])


def _rescaled(
    part: Part, timeline: Timeline, bounds: np.ndarray, kwh: np.ndarray, covers: np.ndarray, band: np.ndarray
) -> Part:
    period = np.zeros(len(timeline), dtype=int)
    for number, (start, end) in enumerate(bounds, 1):
        period[start:end] = number
    _, first, cell = np.unique(period * part.values.shape[1] + part.cell, return_index=True, return_inverse=True)
    values = part.values[:, part.cell[first]]
    hours = np.bincount(cell, part.factor)
    for number in range(len(bounds)):
        inside = np.flatnonzero(period[first] == number + 1)
        column = covers[:, band[first[inside]]]
        # The small constant lets a period be scaled up from a month of zero.
        shape = values[:, inside] + 1e-12
        scale = np.nan_to_num(kwh[:, number]) / np.maximum(shape @ (column * hours[inside]).T, 1e-300)
        values[:, inside] = shape * (np.where(column.any(axis=1), scale, 0) @ column)
    return replace(part, values=values, cell=cell.astype(np.int32))
