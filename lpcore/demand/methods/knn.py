"""Lazzeroni 2023: a bill's typical days are the mean of those of the nine most similar bills."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from lpcore.archive import Arrays
from lpcore.demand.cohort import MIN_POOLED_METERS, Cohort, training_layouts
from lpcore.demand.methods.base import Method
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Layout, Query
from lpcore.words import Message

NEIGHBOURS = 9
_MOST_EXAMPLES_A_MONTH = 50
_TIE = 1e-9


def neighbour_weights(shares: np.ndarray, known_shares: np.ndarray, neighbours: int = NEIGHBOURS) -> np.ndarray:
    """Equal weights, (bills, known bills), on the nearest by Euclidean distance (Eq. 9). Ties all count.

    `shares` and `known_shares` have a row per bill, with each band's share of its energy.
    """
    centre = known_shares.mean(axis=0)
    known = (known_shares - centre).astype(np.float32)
    # A bill's own squared length is the same for every candidate, so it is left out.
    distance = (shares - centre).astype(np.float32) @ (-2 * known.T)
    distance += (known**2).sum(axis=1)
    last = min(neighbours, len(known)) - 1
    near = (distance <= np.partition(distance, last, axis=1)[:, last, None] + _TIE).astype(np.float32)
    near /= (near @ np.ones(len(known), np.float32))[:, None]
    return near


def _alike(points: np.ndarray, meters: np.ndarray, size: int) -> Iterator[np.ndarray]:
    """Split rows into groups of similar points, halving along the main axis while both halves have enough meters."""

    def halve(rows: np.ndarray) -> Iterator[np.ndarray]:
        centred = points[rows] - points[rows].mean(axis=0)
        main_axis = np.linalg.svd(centred, full_matrices=False)[2][0]
        order = rows[np.argsort(centred @ main_axis, kind="stable")]
        halves = np.array_split(order, 2)
        if min(len(np.unique(meters[half])) for half in halves) < size:
            yield rows
        else:
            for half in halves:
                yield from halve(half)

    return halve(np.arange(len(points)))


class NearestNeighbours(Method):
    """The stored examples each pool at least five meters with similar bills.

    They are kept as ratios to their country's standard profile, so that they serve any country, and the search is
    among those within a month of the bill's season, so that a single total still finds the right ones.
    """

    title = Message("k-NN")
    summary = Message(
        "Each bill takes the typical days of the real meters whose bills are most like it (after Lazzeroni et al.)."
    )

    ratios_: np.ndarray
    season_: np.ndarray

    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        columns = zip(*(self._rows(cohort, profiles) for cohort in cohorts), strict=True)
        ratio, points, season, weight, meter = (np.concatenate(column) for column in columns)
        ratios, seasons = [], []
        for month in range(12):
            # With few meters, or part of a year, the nearest months lend theirs.
            reach = next(r for r in range(7) if len(set(meter[_apart(season, month) <= r])) >= MIN_POOLED_METERS)
            rows = np.flatnonzero(_apart(season, month) <= reach)
            size = max(MIN_POOLED_METERS, len(set(meter[rows])) // _MOST_EXAMPLES_A_MONTH)
            for group in _alike(points[rows], meter[rows], size):
                ratios.append(np.average(ratio[rows[group]], axis=0, weights=weight[rows[group]]))
                seasons.append(month)
        self.ratios_, self.season_ = np.array(ratios, dtype=np.float32), np.array(seasons)
        return self

    @staticmethod
    def _rows(cohort: Cohort, profiles: Profiles) -> tuple[np.ndarray, ...]:
        """By meter-month: ratio to the profile, band shares under all tariffs, season, weight and meter."""
        prior, (meter, month) = cohort.prior(profiles), np.nonzero(cohort.valid)
        hours = np.concatenate([Layout(*layout, cohort.timeline).hours for layout in training_layouts()], axis=1)
        shares = np.einsum("mts,tcs->mtc", cohort.shapes - prior, hours / hours.sum(axis=(1, 2), keepdims=True))
        season = _northern_month(cohort.timeline.calendar_month, cohort.site.latitude)
        by_month = ((cohort.shapes / prior)[meter, month], shares[meter, month], season[month])
        return *by_month, cohort.weight[meter, month], cohort.meters.to_numpy(dtype=str)[meter]

    def predict(self, query: Query) -> np.ndarray:
        shapes = query.blank_shapes()
        season = _northern_month(query.timeline.calendar_month, query.site.latitude)
        for batch in query.batches():
            ratios = self.ratios_[_apart(self.season_, season[batch.month]) <= 1]
            prior_of, shares = query.prior_of[batch.rows], batch.shares
            for prior in np.unique(prior_of):
                examples = ratios * query.priors[prior, batch.month]
                bills = examples @ batch.weights.T
                totals = bills.sum(axis=1, keepdims=True)
                weights = neighbour_weights(shares[prior_of == prior], bills / totals)
                shapes[batch.rows[prior_of == prior], batch.month] = weights @ (examples / totals).astype(np.float32)
        return shapes

    def to_arrays(self) -> Arrays:
        return {"ratios": self.ratios_, "season": self.season_}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        method = cls()
        method.ratios_, method.season_ = arrays["ratios"], arrays["season"]
        return method


def _northern_month(month: np.ndarray, latitude: float) -> np.ndarray:
    return (month + 6 * (latitude < 0)) % 12


def _apart(months: np.ndarray, month: int) -> np.ndarray:
    """Months apart, the short way round the year."""
    return np.abs((months - month + 6) % 12 - 6)
