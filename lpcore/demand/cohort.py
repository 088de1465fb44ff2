"""Measured meters, as the methods learn from them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.community.readings import MIN_MONTH_COVERAGE
from lpcore.community.site import Site
from lpcore.community.tariffs import TOTAL, Tariff, built_in_tariffs
from lpcore.community.timeline import Timeline
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Layout, Query, fitted_tariffs, unit_mean

MIN_POOLED_METERS = 5
"""A stored profile is the mean of at least this many meters, so that no model file holds anybody's own."""


BillKind = tuple[Tariff, tuple[str, ...]]
"""A tariff and the energy columns of its bills."""


def training_layouts() -> list[BillKind]:
    """The kinds of bill that the methods are fitted for: each of `fitted_tariffs`, and F1 with F23."""
    return [*((tariff, tariff.bands) for tariff in fitted_tariffs()), (built_in_tariffs()["it-f123"], ("F1", "F23"))]


@dataclass(frozen=True, eq=False)
class Cohort:
    """Meters of one category at one site. `kwh` is (meters, hours), NaN where missing or removed.

    `weather` holds what was measured of `ghi` and `temp_air`, by hour of the timeline. `kind` is their kind of
    member, where more is known than the category.
    """

    site: Site
    timeline: Timeline
    category: str
    meters: pd.Index
    kwh: np.ndarray
    weather: pd.DataFrame | None = None
    kind: str | None = None

    def take(self, keep: np.ndarray) -> "Cohort":
        """The meters where `keep` is true."""
        return replace(self, meters=self.meters[keep], kwh=self.kwh[keep])

    @cached_property
    def typical_kw(self) -> np.ndarray:
        """Typical days by meter and month, (meters, months, 72). A month with too few readings is all NaN."""
        timeline = self.timeline
        typical = np.stack([timeline.typical_days(row) for row in self.kwh])
        coverage = np.stack([timeline.monthly_sums(np.isfinite(row)) for row in self.kwh])
        usable = (coverage >= MIN_MONTH_COVERAGE * timeline.slot_hours.sum(axis=1)) & (typical.sum(axis=2) > 0)
        return np.where(usable[:, :, None], typical, np.nan)

    @cached_property
    def valid(self) -> np.ndarray:
        """By meter and month: whether there are typical days."""
        return np.isfinite(self.typical_kw[:, :, 0])

    @cached_property
    def mean_kw(self) -> np.ndarray:
        """Mean power by meter and month, zero where not valid."""
        hours = self.timeline.slot_hours
        return np.nan_to_num((self.typical_kw * hours).sum(axis=2) / hours.sum(axis=1))

    @cached_property
    def shapes(self) -> np.ndarray:
        """`typical_kw` scaled to a mean of 1."""
        return unit_mean(self.typical_kw, self.timeline)

    @cached_property
    def weight(self) -> np.ndarray:
        """By meter and month. A community sums energy, so large users count more, but at most twice the median."""
        return np.clip(self.mean_kw / np.median(self.mean_kw[self.valid]), 0.25, 2.0) * self.valid

    def query(self, tariff: Tariff, columns: tuple[str, ...], profiles: Profiles, category: str | None = None) -> Query:
        """The bills that these meters would have had. `category` overrides their own, and their kind."""
        kind, category = category or self.kind or self.category, category or self.category
        layout = Layout(tariff, columns, self.timeline)
        # By meter, month and column: each slot's power times its hours in that column.
        kwh = np.einsum("mts,tcs->mtc", np.nan_to_num(self.typical_kw), layout.hours)
        year = profiles.get(category, self.site.country, self.site.latitude < 0, kind=kind)
        prior = unit_mean(year[self.timeline.calendar_month], self.timeline)[None].astype(np.float32)
        first = np.zeros(self.valid.shape, dtype=int)
        return Query(self.site, self.timeline, category, (layout,), first, kwh, self.valid, prior, first[:, 0])

    def total_query(self, profiles: Profiles) -> Query:
        """Their bills as one total a month."""
        return self.query(built_in_tariffs()["single"], (TOTAL,), profiles)

    def prior(self, profiles: Profiles) -> np.ndarray:
        """Their standard typical days, (months, 72), with a mean of 1."""
        return self.total_query(profiles).priors[0]
