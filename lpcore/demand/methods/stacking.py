"""Elechiguerra's stacking (2019), learning how a member departs from their country's standard profile.

1. The *anchor* is the best linear guess of that departure from the bill's bands. It works for any tariff.
2. A stack of learners predicts what the anchor missed, from the bill, the member's other months and the season.
3. Day effects turn typical days into real ones.

Businesses have a stack of their own, in `lpcore.demand.learning.business`. Those of a format 1 model file are
predicted here, as homes are.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, branches, nest, under
from lpcore.community.members import BUSINESS, CATEGORIES, sector_of
from lpcore.community.tariffs import built_in_tariffs
from lpcore.demand import day_effects
from lpcore.demand.cohort import Cohort, training_layouts
from lpcore.demand.learning import learners
from lpcore.demand.learning.business import BusinessStack
from lpcore.demand.learning.stack import Stack, fit_stack, main_axes, second_moment
from lpcore.demand.methods.base import Method
from lpcore.demand.profiles import SETTLED_COUNTRIES, Profiles
from lpcore.demand.query import Layout, Query
from lpcore.words import Message

LEARNERS: dict[str, learners.Learner] = {
    "linear": partial(learners.linear, penalty=0.3),
    "support vector": partial(learners.support_vector, c=0.2, components=64),
    "forest": partial(learners.forest, trees=12, depth=5, leaf=20, features=0.25, rows=0.5),
    "extra trees": partial(learners.extra_trees, trees=40, leaves=90, leaf=4, features=0.5),
    "boosted trees": partial(learners.boosted, rounds=25, rate=0.12, depth=3, leaf=20, features=0.25, rows=0.4),
    "neural": partial(learners.neural, layers=(24,), penalty=5.0, epochs=25, rate=0.005),
}
_OUTPUTS = 20
_MOST_ROWS = 3000
_BILL_NOISE = 1e-6
_FLOOR = 0.02
"""Of the month's mean: the least that a slot, or a band's mean in the features, is taken to be."""


@dataclass(frozen=True, eq=False)
class _Correction:
    """A stack for one kind of bill. It predicts principal `components`, from features within the `limits` seen."""

    stack: Stack
    components: np.ndarray
    limits: np.ndarray
    offset: np.ndarray

    @classmethod
    def fit(cls, x: np.ndarray, missed: np.ndarray, weight: np.ndarray, meters: np.ndarray, seed: int) -> "_Correction":
        # A few erratic meters would otherwise decide the fit. The offset then takes back the bias of discounting them.
        size = (missed**2).mean(axis=1)
        robust = weight / np.sqrt(1 + size / max(np.median(size), 1e-12))
        components = main_axes(second_moment(missed, robust), _OUTPUTS)
        limits = np.percentile(x, [0.5, 99.5], axis=0).astype(np.float32)
        x = np.clip(x, *limits)
        stack = fit_stack(LEARNERS, x, missed @ components, meters, robust / robust.mean(), seed=seed)
        offset = np.average(missed - stack.predict(x) @ components.T, axis=0, weights=weight)
        return cls(stack, components, limits, offset.astype(np.float32))

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.stack.predict(np.clip(x, *self.limits)) @ self.components.T + self.offset

    def to_arrays(self) -> Arrays:
        own = {"components": self.components, "limits": self.limits, "offset": self.offset}
        return own | nest("stack", self.stack.to_arrays())

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "_Correction":
        return cls(Stack.from_arrays(under("stack", arrays)), arrays["components"], arrays["limits"], arrays["offset"])


class Stacking(Method):
    """One stack per fitted kind of bill. Any other tariff has its own anchor, and borrows the Italian stack.

    `covariance_` is that of meters' departures from their profile. In the countries of `anchor_only_`, whoever has the
    national profile gets no correction: those learned abroad would only lead away from the country's known mean.
    """

    title = Message("Stacking")
    summary = Message(
        "Several models, fitted on real meters, each predict a member's typical days from their bills, and a last one"
        " blends their predictions (after Elechiguerra)."
    )

    covariance_: np.ndarray
    corrections_: dict[str, _Correction]
    businesses_: BusinessStack | None = None
    day_effects_: Arrays
    anchor_only_: np.ndarray

    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        sector, bill_kinds = sector_of(cohorts[0].category), self.bill_kinds or training_layouts()
        unmeasured = sorted(set(SETTLED_COUNTRIES) - {cohort.site.country for cohort in cohorts})
        self.anchor_only_ = np.array([c for c in unmeasured if f"{sector}/{c}" in profiles.arrays], dtype="U2")
        self.day_effects_ = day_effects.fit_day_effects(cohorts, profiles)
        self.corrections_ = {}
        if sector == BUSINESS:
            self.businesses_ = BusinessStack.fit(cohorts, profiles, bill_kinds, self.random_state)
            return self
        departures = np.vstack([(c.shapes - c.prior(profiles))[c.valid] for c in cohorts])
        self.covariance_ = second_moment(departures, np.concatenate([c.weight[c.valid] for c in cohorts]))
        for tariff, columns in bill_kinds:
            generator, rows = np.random.default_rng(self.random_state), []
            for cohort in cohorts:
                generator.random(cohort.valid.shape)  # Unused, but a seed must keep giving the model that it gave.
                query = cohort.query(tariff, columns, profiles)
                rows.append(self._examples(cohort, query, cohort.valid))
            x, missed, weight, meters = (np.concatenate(column) for column in zip(*rows, strict=True))
            kept = generator.permutation(len(x))[:_MOST_ROWS]
            correction = _Correction.fit(x[kept], missed[kept], weight[kept], meters[kept], self.random_state)
            self.corrections_[query.layouts[0].name] = correction
        return self

    def _examples(self, cohort: Cohort, query: Query, chosen: np.ndarray) -> tuple[np.ndarray, ...]:
        """For the chosen meter-months: features, what the anchor missed, weight and meter."""
        anchor = self._anchor(query)
        meters = cohort.meters.to_numpy(dtype=str)[np.nonzero(chosen)[0]]
        features = _features(query, anchor, query.layouts[0])
        return features[chosen], (cohort.shapes - anchor)[chosen], cohort.weight[chosen], meters

    def _anchor(self, query: Query) -> np.ndarray:
        """The profile, conditioned on the bill as if departures were jointly normal.

        anchor = prior + (shares - prior W') (W C W' + noise)⁻¹ W C, where C is `covariance_` and W turns typical days
        into the bands' shares. This is kriging, or one Kalman update.
        """
        anchor = query.blank_shapes()
        for batch in query.batches():
            weights, prior = batch.weights, query.prior(batch)
            with_bands = weights @ self.covariance_
            gain = np.linalg.solve(with_bands @ weights.T + _BILL_NOISE * np.eye(len(weights)), with_bands)
            surprise = batch.shares - prior @ weights.T.astype(np.float32)
            anchor[batch.rows, batch.month] = prior + surprise.astype(np.float32) @ gain.astype(np.float32)
        return anchor

    def predict(self, query: Query) -> np.ndarray:
        anchor_only = query.site.country in self.anchor_only_
        if self.businesses_:
            national = ~np.isin(query.prior_of, query.trade_priors)
            return np.maximum(self.businesses_.predict(query, national & anchor_only), _FLOOR)
        anchor = self._anchor(query)
        shapes, italian = anchor.copy(), built_in_tariffs()["it-f123"]
        for index, layout in enumerate(query.layouts if self.corrections_ and not anchor_only else ()):
            known = layout if layout.name else Layout(italian, italian.bands, query.timeline)
            if (own := query.layout_of == index).any():
                shapes[own] += self.corrections_[known.name].predict(_features(query, anchor, known)[own])
        return np.maximum(shapes, _FLOOR, out=shapes)

    def hourly_factors(self, query: Query, weather: pd.DataFrame | None) -> tuple[np.ndarray, np.ndarray]:
        factors = day_effects.hourly_factors(self.day_effects_, query, weather)
        if self.businesses_:
            return self.businesses_.day_factors(query, factors)
        return factors, day_effects.seasonality_class(query)

    def pooled(self) -> "Stacking":
        anchor_only = copy.copy(self)
        anchor_only.corrections_ = {}
        anchor_only.businesses_ = self.businesses_ and replace(self.businesses_, by_bill={})
        return anchor_only

    def to_arrays(self) -> Arrays:
        arrays = {"anchor_only": self.anchor_only_, **nest("days", self.day_effects_)}
        if self.businesses_:
            return arrays | nest("businesses", self.businesses_.to_arrays())
        arrays["covariance"] = self.covariance_
        for name, correction in self.corrections_.items():
            arrays |= nest(f"corrections/{name}", correction.to_arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        method = cls()
        method.anchor_only_, method.day_effects_ = arrays["anchor_only"], under("days", arrays)
        if businesses := under("businesses", arrays):
            method.businesses_ = BusinessStack.from_arrays(businesses)
        else:
            method.covariance_ = arrays["covariance"]
        by_name = branches(under("corrections", arrays))
        method.corrections_ = {name: _Correction.from_arrays(own) for name, own in by_name.items()}
        return method


def _features(query: Query, anchor: np.ndarray, layout: Layout) -> np.ndarray:
    """By member and month. Bands are read off the anchor, so months billed in other ways count too."""
    # Each band's log mean power, in the anchor against the standard profile.
    band_mean = (layout.hours / layout.hours.sum(axis=2, keepdims=True)).astype(np.float32).transpose(0, 2, 1)
    by_month = [np.log(np.maximum(days.swapaxes(0, 1) @ band_mean, 0) + _FLOOR) for days in (anchor, query.priors)]
    bands = (by_month[0] - by_month[1][:, query.prior_of]).swapaxes(0, 1)
    # A month is described by those, by the contrasts between neighbouring bands, and by its level.
    month = np.concatenate([bands, bands[:, :, 1:] - bands[:, :, :-1], query.log_kw[:, :, None]], axis=2)
    month = month[:, :, -1:] if len(layout.columns) == 1 else month
    # A member is described by their mean month, how it follows the seasons, and how far months stray from it.
    usual, seasonal_slope = query.mean_and_slope(month)
    unusual = month - usual[:, None]
    unsteadiness = query.mean_and_slope(np.abs(unusual))[0]
    mid_month_day = query.timeline.calendar_month * 30.4 + 15
    daylight = (day_effects.day_length(np.clip(query.site.latitude, -60, 60), mid_month_day)[:, None] - 12) / 4
    category = np.array([query.category == name for name in CATEGORIES[2:]])
    by_member = np.concatenate([usual, seasonal_slope, unsteadiness], axis=1)[:, None]
    columns = [month, unusual[:, :, -1:], by_member, query.season[:, None], daylight, category]
    shape = query.layout_of.shape
    return np.concatenate([np.broadcast_to(c, (*shape, c.shape[-1])) for c in columns], axis=2, dtype=np.float32)
