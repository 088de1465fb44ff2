"""Bills as arrays: what every method is asked about."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from lpcore.community.members import HOUSEHOLD
from lpcore.community.site import Site
from lpcore.community.tariffs import TOTAL, Tariff, band_cover, built_in_tariffs
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.profiles import Profiles, power_class

_FITTED_TARIFFS = ("it-f123", "uk-rag", "uk-economy7", "es-20td", "fr-hphc", "single")


def fitted_tariffs() -> list[Tariff]:
    """The tariffs that a model file has its own learners for. The list is part of the model format."""
    return [built_in_tariffs()[name] for name in _FITTED_TARIFFS]


@lru_cache(maxsize=64)
def _column_of_hour(tariff: Tariff, columns: tuple[str, ...], timeline: Timeline) -> np.ndarray:
    return tariff.column_of(timeline.times, columns)


@lru_cache(maxsize=16)
def band_shares(tariff: Tariff, timeline: Timeline) -> np.ndarray:
    """Each hour's fraction in each band, shaped (hours, bands)."""
    return tariff.band_shares(timeline.times)


@dataclass(frozen=True, eq=False)
class Layout:
    """One way of billing a month: energy columns that together cover each of the tariff's bands once."""

    tariff: Tariff
    columns: tuple[str, ...]
    timeline: Timeline

    @property
    def name(self) -> str:
        """The name of this kind of bill in a model. It is empty for bands that models are not fitted for."""
        if len(self.columns) == 1:
            return TOTAL
        return "+".join(self.columns) if self.tariff in fitted_tariffs() else ""

    @cached_property
    def column(self) -> np.ndarray:
        """Each hour's position in `columns`. An hour that is split counts for its largest band."""
        return _column_of_hour(self.tariff, self.columns, self.timeline)

    @property
    def shares(self) -> np.ndarray:
        """Each hour's fraction in each column, shaped (hours, columns)."""
        cover = band_cover(self.tariff)[[list(self.tariff.columns).index(column) for column in self.columns]]
        return band_shares(self.tariff, self.timeline) @ cover.T

    @cached_property
    def hours(self) -> np.ndarray:
        """How many hours each column has in each slot, shaped (months, columns, 72)."""
        return np.stack([self.timeline.slot_sums(share) for share in self.shares.T], axis=1)


@dataclass(frozen=True, eq=False)
class Batch:
    """The bills of one month and layout: `kwh` is (len(rows), columns)."""

    month: int
    layout: Layout
    rows: np.ndarray
    kwh: np.ndarray

    @property
    def weights(self) -> np.ndarray:
        """(columns, 72): times typical days of mean 1, each column's share of the month's energy."""
        hours = self.layout.hours[self.month]
        return hours / hours.sum()

    @property
    def shares(self) -> np.ndarray:
        """Each column's share of the bill. A bill of zero has the shares of a constant load."""
        total = self.kwh.sum(axis=1, keepdims=True)
        return np.where(total > 0, self.kwh / np.maximum(total, 1e-300), self.weights.sum(axis=1))


@dataclass(frozen=True, eq=False)
class Query:
    """The bills of members of one category, for every month of a timeline.

    `kwh[member, month]` holds the columns of `layouts[layout_of[member, month]]`, padded with zeros. `billed`
    is false for months that were estimated. A member's standard profile is `priors[prior_of[member]]`, shaped
    (months, 72) with a mean of 1 in each month. `trade_priors` are the positions of those that are a kind's own.
    """

    site: Site
    timeline: Timeline
    category: str
    layouts: tuple[Layout, ...]
    layout_of: np.ndarray
    kwh: np.ndarray
    billed: np.ndarray
    priors: np.ndarray
    prior_of: np.ndarray
    trade_priors: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.kwh)

    def take(self, rows: np.ndarray) -> "Query":
        """The members at these positions."""
        fields = ("layout_of", "kwh", "billed", "prior_of")
        return replace(self, **{name: getattr(self, name)[rows] for name in fields})

    def batches(self) -> Iterator[Batch]:
        """Every bill once, grouped by month and layout."""
        for month in range(len(self.timeline.months)):
            for index, layout in enumerate(self.layouts):
                rows = np.flatnonzero(self.layout_of[:, month] == index)
                if len(rows):
                    yield Batch(month, layout, rows, self.kwh[rows, month, : len(layout.columns)])

    def prior(self, batch: Batch) -> np.ndarray:
        """The standard typical days of a batch's members, shaped (rows, 72)."""
        return self.priors[self.prior_of[batch.rows], batch.month]

    def blank_shapes(self) -> np.ndarray:
        """An array for a method's answer, shaped (members, months, 72)."""
        return np.empty((*self.layout_of.shape, SLOTS), dtype=np.float32)

    @cached_property
    def mean_kw(self) -> np.ndarray:
        """Mean power by member and month."""
        return self.kwh.sum(axis=2) / self.timeline.slot_hours.sum(axis=1)

    @cached_property
    def season(self) -> np.ndarray:
        """By month: 1 in midwinter and -1 in midsummer."""
        return np.cos((self.timeline.calendar_month + 0.3) * np.pi / 6) * (1 if self.site.latitude >= 0 else -1)

    @cached_property
    def evidence(self) -> np.ndarray:
        """By member and month: whether the bill is real and not zero, and so says something of the member."""
        return self.billed & (self.mean_kw > 0)

    def mean_and_slope(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each member's mean of `values`, (members, months, k), and its slope on `season`, shrunk if months are few."""
        # Both are weighted sums over the months with evidence: slope = sum(s v) / (sum(s²) + 0.5), for s centred.
        weight = (self.evidence / np.maximum(self.evidence.sum(axis=1, keepdims=True), 1)).astype(np.float32)
        season = (self.evidence * (self.season - (weight @ self.season)[:, None])).astype(np.float32)
        slope_weight = season / ((season**2).sum(axis=1, keepdims=True) + 0.5)
        mean, slope = np.moveaxis(np.stack([weight, slope_weight], axis=1) @ values, 1, 0)
        return mean, slope

    @cached_property
    def log_kw(self) -> np.ndarray:
        """The logarithm of `mean_kw`, with 10 W added for the bills of zero."""
        return np.log(self.mean_kw + 0.01).astype(np.float32)

    @cached_property
    def seasonality(self) -> np.ndarray:
        """By member: half the log ratio of midwinter to midsummer use. Electric heating makes it large."""
        return self.mean_and_slope(self.log_kw[:, :, None])[1][:, 0]


def unit_mean(typical_days: np.ndarray, timeline: Timeline) -> np.ndarray:
    """Scale typical days, (..., months, 72), to a mean of 1 over each month's hours."""
    hours = timeline.slot_hours
    mean = (typical_days * hours).sum(axis=-1, keepdims=True) / hours.sum(axis=-1, keepdims=True)
    return typical_days / np.maximum(mean, 1e-12)


def standard_profiles(
    profiles: Profiles, details: pd.DataFrame, category: str, site: Site, timeline: Timeline
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct profiles of these members, (profiles, months, 72) with their seasons, and each member's one.

    `details` has rows of `Bills.members`. Members of one kind, region and class of contracted power share a profile.
    """
    region, regions = pd.factorize(details["region"].astype(object).fillna(site.region or ""))
    power = power_class(details["contracted_kw"].to_numpy(dtype=float))
    kind, kinds = pd.factorize(details["kind"])
    if category != HOUSEHOLD:
        region, power = np.zeros_like(region), np.zeros_like(power)  # Only homes' profiles depend on these.
    alike, of_member = np.unique(np.column_stack([region, power, kind]), axis=0, return_inverse=True)
    year = [profiles.get(category, site.country, site.latitude < 0, regions[r], p, kinds[k]) for r, p, k in alike]
    return np.stack(year)[:, timeline.calendar_month], of_member.ravel()
