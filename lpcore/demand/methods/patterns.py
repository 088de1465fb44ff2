"""Giannuzzo 2024, sections 3.3 and 3.4: drop rare days, then find the typical monthly load patterns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lpcore.demand.cohort import MIN_POOLED_METERS, Cohort
from lpcore.demand.learning.learners import stopping_early

_DAY_CLUSTER_COUNTS = (4, 8, 12, 16, 20)
_PATTERN_COUNTS = range(4, 21)
_RARE_DAY_SHARE = 0.05
_MOST_DAYS_CLUSTERED = 1500


@dataclass(frozen=True, eq=False)
class Clustering:
    """`label` is each row's cluster, or -1 in a dropped one. `davies_bouldin` has rows of (clusters, index)."""

    label: np.ndarray
    davies_bouldin: np.ndarray


def cluster(
    profiles: np.ndarray,
    meters: np.ndarray,
    counts: Iterable[int],
    least_share: float,
    seed: int,
    most_rows: int | None = None,
    starts: int = 1,
) -> Clustering:
    """k-means on profiles scaled to their peak (Eq. 3), with the k of lowest Davies-Bouldin index.

    Clusters with under `least_share` of the rows or of the meters are dropped (Eqs. 5 and 6).
    """
    from sklearn.cluster import KMeans
    from sklearn.metrics import davies_bouldin_score

    scaled = profiles / np.maximum(profiles.max(axis=1, keepdims=True), 1e-12)
    sample = scaled[np.random.default_rng(seed).permutation(len(scaled))[:most_rows]]
    distinct = len(np.unique(sample.round(6), axis=0))
    with stopping_early():
        fits = [KMeans(k, n_init=starts, random_state=seed).fit(sample) for k in counts if k < distinct]
    if not fits:
        return Clustering(np.zeros(len(profiles), dtype=int), np.empty((0, 2)))
    curve = np.array([(fit.n_clusters, davies_bouldin_score(sample, fit.labels_)) for fit in fits])
    label = fits[curve[:, 1].argmin()].predict(scaled)
    rows = np.bincount(label)
    users = np.array([len(np.unique(meters[label == k])) for k in range(len(rows))])
    kept = (rows >= least_share * len(label)) & (users >= least_share * len(np.unique(meters)))
    kept[rows.argmax()] = True
    # The kept clusters are renumbered from 0.
    return Clustering(np.where(kept, np.cumsum(kept) - 1, -1)[label], curve)


def _whole_days(cohort: Cohort) -> tuple[np.ndarray, ...]:
    """For each meter's complete 24-hour days: the meter, the first hour, the profile, and season x 7 + weekday."""
    clock = cohort.timeline.clock
    starts = np.flatnonzero((clock.hour[:-23] == 0) & (clock.hour[23:] == 23))
    days = cohort.kwh[:, starts[:, None] + np.arange(24)]
    meter, day = np.nonzero(np.isfinite(days).all(axis=2))
    # 0 is the local winter: December to February in the north.
    season = (clock.month[starts] + 6 * (cohort.site.latitude < 0)) % 12 // 3
    return meter, starts[day], days[meter, day], np.asarray(season * 7 + clock.day_of_week[starts])[day]


def rare_hours(cohorts: Sequence[Cohort], seed: int) -> list[np.ndarray]:
    """For each cohort, (meters, hours): true on days whose shape is rare for their season and weekday."""
    by_cohort = [_whole_days(cohort) for cohort in cohorts]
    meter, start, days, subset = (np.concatenate(column) for column in zip(*by_cohort, strict=True))
    cohort_of = np.repeat(np.arange(len(cohorts)), [len(own[0]) for own in by_cohort])
    rare = np.zeros(len(days), dtype=bool)
    for rows in (np.flatnonzero(subset == value) for value in np.unique(subset)):
        # One number for each meter, distinct across cohorts.
        meters = meter[rows] * len(cohorts) + cohort_of[rows]
        found = cluster(days[rows], meters, _DAY_CLUSTER_COUNTS, _RARE_DAY_SHARE, seed, _MOST_DAYS_CLUSTERED)
        rare[rows] = found.label < 0
    masks = [np.zeros(cohort.kwh.shape, dtype=bool) for cohort in cohorts]
    for index, mask in enumerate(masks):
        own = rare & (cohort_of == index)
        mask[meter[own, None], start[own, None] + np.arange(24)] = True
    return masks


@dataclass(frozen=True, eq=False)
class Patterns:
    """One row per valid meter-month of the cohorts, in order: its meter, typical days without rare ones, and label.

    `daily` is the month's mean day scaled to its peak, which is what the paper clusters.
    """

    meter: np.ndarray
    shapes: np.ndarray
    daily: np.ndarray
    clustering: Clustering
    rare_day_share: float


def find_patterns(cohorts: Sequence[Cohort], seed: int, least_share: float = 0.03) -> Patterns:
    """Filter and cluster. A pattern must also pool at least five meters.

    The paper's `least_share` is 0.10, for five clusters. With the dozen or more found here it would drop most.
    """
    masks = rare_hours(cohorts, seed)
    by_cohort = []
    for cohort, rare in zip(cohorts, masks, strict=True):
        usual = np.stack([cohort.timeline.typical_days(row) for row in np.where(rare, np.nan, cohort.kwh)])
        usual = np.where(np.isnan(usual), cohort.typical_kw, usual)
        meter, month = np.nonzero(cohort.valid)
        hours = cohort.timeline.slot_hours[month].reshape(-1, 3, 24)
        daily = (usual[meter, month].reshape(-1, 3, 24) * hours).sum(axis=1) / hours.sum(axis=1)
        daily = np.maximum(daily, 1e-9)
        shapes = usual[meter, month] / daily.mean(axis=1, keepdims=True)
        by_cohort.append((cohort.meters.to_numpy(dtype=str)[meter], shapes, daily / daily.max(axis=1, keepdims=True)))
    meter, shapes, daily = (np.concatenate(column) for column in zip(*by_cohort, strict=True))
    found = cluster(daily, meter, _PATTERN_COUNTS, least_share, seed, starts=3)
    pooled = np.array([len(set(meter[found.label == k])) >= MIN_POOLED_METERS for k in range(found.label.max() + 1)])
    # The last entry is what a label of -1 picks.
    renumbered = np.append(np.where(pooled, np.cumsum(pooled) - 1, -1), -1)
    label = renumbered[found.label] if pooled.any() else np.zeros(len(meter), dtype=int)
    share = sum(mask.sum() for mask in masks) / sum(np.isfinite(cohort.kwh).sum() for cohort in cohorts)
    return Patterns(meter, shapes, daily, replace(found, label=label), float(share))
