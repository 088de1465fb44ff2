"""Scale typical days so that every band of every bill is conserved, without steps at the band edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import convolve1d

from lpcore.community.tariffs import Tariff
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.query import Layout, Query, band_shares

_SMOOTH_ROUNDS = 3
_SMOOTH_LIMIT = np.log(2.0)
"""A band that is off by more than this log factor really does step, as under a timer, so the rest is not smoothed."""
_BLUR = np.array([0.05, 0.2, 0.5, 0.2, 0.05])
_FLOOR = 0.01
"""Of the month's mean: no slot is left empty, or a band made of such slots could not be scaled."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The hours of a timeline grouped by month, slot and band mix: one band, or the fractions of a split hour."""

    timeline: Timeline
    tariff: Tariff

    @cached_property
    def _mixes(self) -> tuple[np.ndarray, np.ndarray]:
        shares = band_shares(self.tariff, self.timeline)
        # A mix's key reads its fractions as digits, in minutes.
        _, first, of_hour = np.unique(
            np.rint(shares * 60).astype(int) @ 61 ** np.arange(shares.shape[1]), return_index=True, return_inverse=True
        )
        return shares[first], of_hour

    @property
    def mixes(self) -> np.ndarray:
        """Each mix's fraction in each band, shaped (mixes, bands)."""
        return self._mixes[0]

    @property
    def mix(self) -> np.ndarray:
        """Each hour's position in `mixes`."""
        return self._mixes[1]

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray]:
        # One number for each month, slot and mix, which sorts by month first.
        key = (self.timeline.month * SLOTS + self.timeline.slot) * len(self.mixes) + self.mix
        _, first, of_hour = np.unique(key, return_index=True, return_inverse=True)
        return first, of_hour

    @property
    def first_hour(self) -> np.ndarray:
        """Each cell's first hour."""
        return self._groups[0]

    @property
    def of_hour(self) -> np.ndarray:
        """Each hour's cell."""
        return self._groups[1]

    def span(self, month: int) -> slice:
        """The cells of a month."""
        start, end = np.searchsorted(self.timeline.month[self.first_hour], [month, month + 1])
        return slice(start, end)

    def membership(self, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's fraction in each column, (cells, columns): exactly, and blurred over neighbouring hours."""
        inside = layout.shares
        blurred = convolve1d(inside, _BLUR, axis=0, mode="nearest")
        mean = np.column_stack([np.bincount(self.of_hour, b) for b in blurred.T]) / np.bincount(self.of_hour)[:, None]
        return inside[self.first_hour], mean


def conserve(shapes: np.ndarray, query: Query, cells: Cells, factor: np.ndarray) -> np.ndarray:
    """Values by member and cell that, times the hourly `factor`, sum to each column of each bill.

    `shapes` is a method's typical days, (members, months, 72). The result, (members, cells), is in kWh per hour.
    """
    hours = np.bincount(cells.of_hour, factor)
    slot = query.timeline.slot[cells.first_hour]
    membership = {layout: cells.membership(layout) for layout in query.layouts}
    values = np.empty((len(query), len(hours)))
    for batch in query.batches():
        span = cells.span(batch.month)
        inside, blurred = (matrix[span] for matrix in membership[batch.layout])
        shape = np.maximum(shapes[batch.rows, batch.month][:, slot[span]], _FLOOR)
        weights = inside * hours[span, None]
        if len(batch.layout.columns) > 1:
            shape = _smoothly_towards(shape, batch.shares, weights, blurred)
        values[batch.rows, span] = shape * scale_to_bills(shape * hours[span], inside, batch.kwh)
    return values


def scale_to_bills(energy: np.ndarray, shares: np.ndarray, kwh: np.ndarray) -> np.ndarray:
    """Factors on `energy`, (bills, sets of hours), after which `energy @ shares` is `kwh`, (bills, columns).

    `shares` is each set's fraction in each column. Hours split between columns take the smaller of those columns'
    factors, so that neither is overdrawn, and whole hours take the rest. A column without whole hours decides alone.
    """
    split = shares.max(axis=1) < 1 - 1e-9
    whole = shares * ~split[:, None]
    whole_kwh = energy @ whole
    if not split.any():
        return _ratio(kwh, whole_kwh) @ whole.T
    # By bill, split set and column: which columns have a say in the split set's factor.
    ratio, touches = _ratio(kwh, energy @ shares)[:, None], shares[split] > 0
    decides = touches & (whole_kwh == 0)[:, None]
    has_say = np.where(decides.any(axis=2, keepdims=True), decides, touches)
    edge = np.where(has_say, ratio, np.inf).min(axis=2)
    left_kwh = np.maximum(kwh - (energy[:, split] * edge) @ shares[split], 0)
    scale = _ratio(left_kwh, whole_kwh) @ whole.T
    scale[:, split] = edge
    return scale


def _ratio(wanted: np.ndarray, found: np.ndarray) -> np.ndarray:
    return np.divide(wanted, found, out=np.zeros(wanted.shape), where=found > 0)


def _smoothly_towards(shape: np.ndarray, shares: np.ndarray, weights: np.ndarray, blurred: np.ndarray) -> np.ndarray:
    """Iterative proportional fitting of `shape`, (bills, cells), towards the bills' `shares`, (bills, columns).

    Each column's factor is spread over the cells by `blurred`, so that it fades across the band's edge.
    """
    weights, spread = weights.astype(np.float32), blurred.T.astype(np.float32)
    wanted = np.log(shares + 1e-6).astype(np.float32)
    log_factor, scaled = np.zeros_like(wanted), shape
    every_column = np.ones((weights.shape[1],) * 2, dtype=np.float32)
    for _ in range(_SMOOTH_ROUNDS):
        sums = scaled @ weights
        # Add log(wanted share / present share). The product with ones is a quick row sum.
        log_factor += wanted - np.log(sums / (sums @ every_column) + 1e-6)
        np.clip(log_factor, -_SMOOTH_LIMIT, _SMOOTH_LIMIT, out=log_factor)
        scaled = np.exp(log_factor @ spread)
        scaled *= shape
    return scaled
