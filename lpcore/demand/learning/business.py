"""The stack for businesses, which differ from one another mostly in how far they swing between open and closed.

Four guesses at a member's typical days are blended:

1. the *anchor*: their kind's profile, flattened or sharpened until it fits the bill;
2. a network's correction of the anchor;
3. extra trees that see the bills and the kind's profile;
4. extra trees that see the bills alone, and so cannot be misled by a member who is unlike their kind.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lpcore.archive import Arrays, branches, nest, under
from lpcore.community.members import BUSINESS
from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.community.timeline import SLOTS
from lpcore.demand import day_effects
from lpcore.demand.cohort import BillKind, Cohort
from lpcore.demand.learning import learners
from lpcore.demand.learning.predictors import Predictor, Trees, predictor_from_arrays
from lpcore.demand.learning.simulated import simulated_cohorts
from lpcore.demand.learning.stack import main_axes, second_moment
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Layout, Query

_BLEND, _BLEND_FOR_TOTALS = (0.25, 0.2, 0.35, 0.2), (0.05, 0.25, 0.4, 0.3)
"""Weights of the four guesses. They are fixed: five countries are too few to fit them for a sixth."""
_AMPLITUDE_VARIANCE = 0.5
"""Of a member's swing about their mean, relative to their profile's."""
_BILL_NOISE = 1e-6
_FLAT_CONTRAST = 0.02
"""A member whose bands' mean powers differ by this share keeps half the predicted swing. With none, none is left."""
_SIMULATED_SHARE, _VAGUE_SHARE = 0.3, 0.4
"""Of the examples: those of simulated members, and those of whom no more than "business" is said."""
_OUTPUTS, _MOST_ROWS = 16, 6000
_DAY_CLASSES = np.array([(0.0, 1), (0.4, 1), (0.4, 3), (1.0, 1), (1.0, 3), (1.6, 1), (1.6, 3)])
"""The strength of the day effects, and a position in `day_effects.SEASONALITIES`."""
_HEATED_SEASONALITY = 0.18


def _parts_of_week() -> np.ndarray:
    """(72, 7): the means over five spans of a workday, and over the daytime of Saturday and of Sunday."""
    day, hour = np.divmod(np.arange(SLOTS), 24)
    spans = [(0, 0, 5), (0, 5, 8), (0, 8, 13), (0, 13, 17), (0, 17, 22), (1, 9, 19), (2, 9, 19)]
    inside = np.array([(day == d) & (hour >= start) & (hour < end) for d, start, end in spans], dtype=np.float32).T
    return inside / inside.sum(axis=0)


_PARTS_OF_WEEK = _parts_of_week()


@dataclass(frozen=True, eq=False)
class _Learners:
    """Guesses 2 to 4 for one kind of bill. Each predicts principal components, from features within `limits`."""

    network: Predictor
    trees: Predictor
    blind_trees: Predictor
    missed_axes: np.ndarray
    shape_axes: np.ndarray
    limits: np.ndarray

    @classmethod
    def fit(cls, x: np.ndarray, anchor: np.ndarray, shapes: np.ndarray, weight: np.ndarray, seed: int) -> "_Learners":
        limits = np.percentile(x, [0.5, 99.5], axis=0).astype(np.float32)
        x, missed, swing = np.clip(x, *limits), shapes - anchor, shapes - 1
        missed_axes, shape_axes = (main_axes(second_moment(y, weight), _OUTPUTS) for y in (missed, swing))
        weight = _robust(missed, weight)
        network = learners.neural(x, missed @ missed_axes, weight, seed, (24,), penalty=5.0, epochs=25, rate=0.005)
        trees = learners.extra_trees(x, swing @ shape_axes, weight, seed, trees=30, leaves=200, features=0.4)
        blind = learners.extra_trees(_blind(x), swing @ shape_axes, weight, seed, trees=20, leaves=150, features=1.0)
        return cls(network, _rounded(trees), _rounded(blind), missed_axes, shape_axes, limits)

    def predict(self, x: np.ndarray, anchor: np.ndarray, blend: tuple[float, ...]) -> np.ndarray:
        x, (of_anchor, of_network, of_trees, of_blind) = np.clip(x, *self.limits), blend
        swing = of_trees * self.trees.predict(x) + of_blind * self.blind_trees.predict(_blind(x))
        corrected = (of_anchor + of_network) * anchor + of_network * self.network.predict(x) @ self.missed_axes.T
        return corrected + (of_trees + of_blind) + swing @ self.shape_axes.T

    def to_arrays(self) -> Arrays:
        arrays = {"missed_axes": self.missed_axes, "shape_axes": self.shape_axes, "limits": self.limits}
        for name in ("network", "trees", "blind_trees"):
            arrays |= nest(name, getattr(self, name).to_arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "_Learners":
        network, trees, blind = (predictor_from_arrays(under(n, arrays)) for n in ("network", "trees", "blind_trees"))
        return cls(network, trees, blind, arrays["missed_axes"], arrays["shape_axes"], arrays["limits"])


@dataclass(frozen=True, eq=False)
class BusinessStack:
    """`covariance` is that of members' departures from their profile, once its amplitude is matched to theirs.

    `weekend_drop` is the measured meters' mean `_weekend_drop`: that of all but schools, then that of schools.
    """

    covariance: np.ndarray
    weekend_drop: np.ndarray
    by_bill: dict[str, _Learners]

    @classmethod
    def fit(
        cls, measured: Sequence[Cohort], profiles: Profiles, bill_kinds: Sequence[BillKind], seed: int
    ) -> "BusinessStack":
        simulated, generator = simulated_cohorts(profiles, seed), np.random.default_rng(seed)
        cohorts, weights = [*measured, *simulated], _weights(measured, simulated)
        kept_share = _MOST_ROWS / sum(cohort.valid.sum() for cohort in cohorts)
        # Each example is a cohort, the category that is said of it (None for its kind), its meter-months and weights.
        examples = []
        for cohort, weight in zip(cohorts, weights, strict=True):
            kept = cohort.valid & (generator.random(weight.shape) < kept_share)
            vague = generator.random(weight.shape) < _VAGUE_SHARE
            examples += [
                (cohort, said, rows, weight) for said, rows in ((None, kept & ~vague), (BUSINESS, kept & vague))
            ]
        shapes = np.vstack([cohort.shapes[rows] for cohort, _, rows, _ in examples])
        weight = np.concatenate([weight[rows] for _, _, rows, weight in examples])
        stack = None
        for tariff, columns in bill_kinds:
            queries = [(cohort.query(tariff, columns, profiles, said), rows) for cohort, said, rows, _ in examples]
            if stack is None:
                priors = np.vstack([query.priors[query.prior_of][rows] for query, rows in queries])
                stack = cls(_covariance(shapes, priors, weight), _usual_weekend_drops(measured), {})
            anchors = [(query, rows, stack.anchor(query)) for query, rows in queries]
            x = np.vstack([_features(query, anchor, query.layouts[0])[rows] for query, rows, anchor in anchors])
            anchor = np.vstack([anchor[rows] for _, rows, anchor in anchors])
            stack.by_bill[queries[0][0].layouts[0].name] = _Learners.fit(x, anchor, shapes, weight, seed)
        assert stack is not None
        return stack

    def anchor(self, query: Query) -> np.ndarray:
        """The profile, conditioned on the bill as if departures were jointly normal (kriging).

        With the profile's swing d = prior - 1, departures have the covariance K = `covariance` + v d d', so the bill
        first sets the amplitude. anchor = prior + (shares - prior W') (W K W' + noise)⁻¹ W K, for band weights W.
        """
        anchor = query.blank_shapes()
        for batch in query.batches():
            weights, prior_of = batch.weights, query.prior_of[batch.rows]
            swing = query.priors[:, batch.month] - 1.0
            # By profile, band and slot.
            with_bands = (
                weights @ self.covariance + _AMPLITUDE_VARIANCE * (swing @ weights.T)[..., None] * swing[:, None]
            )
            gain = np.linalg.solve(with_bands @ weights.T + _BILL_NOISE * np.eye(len(weights)), with_bands)
            prior = query.prior(batch)
            surprise = batch.shares - prior @ weights.T
            anchor[batch.rows, batch.month] = prior + np.einsum("mb,mbs->ms", surprise, gain[prior_of])
        return anchor

    def predict(self, query: Query, anchor_only: np.ndarray) -> np.ndarray:
        """Typical days, (members, months, 72). The members marked in `anchor_only` get no other guess."""
        anchor = self.anchor(query)
        shapes, italian, kept_swing = anchor.copy(), built_in_tariffs()["it-f123"], _kept_swing(query)
        for index, layout in enumerate(query.layouts):
            known = layout if layout.name else Layout(italian, italian.bands, query.timeline)
            own = query.layout_of == index
            if self.by_bill and (learned := own & ~anchor_only[:, None]).any():
                x, blend = (
                    _features(query, anchor, known)[learned],
                    _BLEND_FOR_TOTALS if known.name == TOTAL else _BLEND,
                )
                shapes[learned] = self.by_bill[known.name].predict(x, anchor[learned], blend)
        return 1 + (shapes - 1) * kept_swing[:, None, None]

    def day_factors(self, query: Query, by_seasonality: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `Method.hourly_factors`, from the factors of a member with the usual drop at weekends.

        Whoever uses as much on Sundays as on workdays does not close at Christmas either.
        """
        drop = query.mean_and_slope(_weekend_drop(self.anchor(query))[:, :, None])[0][:, 0]
        usual = max(self.weekend_drop[int(query.category == "school")], 0.05)
        strength = _kept_swing(query) * drop / usual
        seasonality = np.where(query.seasonality > _HEATED_SEASONALITY, 3, 1)
        strengths, seasonalities = _DAY_CLASSES.T
        # The nearest strength decides, and the seasonality breaks the tie.
        apart = np.abs(strength[:, None] - strengths) + 1e-3 * (seasonality[:, None] != seasonalities)
        factors = 1 + strengths[:, None] * (by_seasonality[seasonalities.astype(int)] - 1)
        return np.clip(factors, *day_effects.FACTOR_LIMITS), apart.argmin(axis=1)

    def to_arrays(self) -> Arrays:
        arrays = {"covariance": self.covariance, "weekend_drop": self.weekend_drop}
        for name, own in self.by_bill.items():
            arrays |= nest(f"bills/{name}", own.to_arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "BusinessStack":
        by_bill = {name: _Learners.from_arrays(own) for name, own in branches(under("bills", arrays)).items()}
        return cls(arrays["covariance"], arrays["weekend_drop"], by_bill)


def _weights(measured: Sequence[Cohort], simulated: Sequence[Cohort]) -> list[np.ndarray]:
    """By cohort, meter and month. A country counts by the square root of its meters, since they are alike."""
    meters = Counter(cohort.site.country for cohort in measured for _ in cohort.meters)
    real = [cohort.weight / np.sqrt(meters[cohort.site.country]) for cohort in measured]
    of_simulated = sum(weight.sum() for weight in real) * _SIMULATED_SHARE / (1 - _SIMULATED_SHARE)
    rows = sum(cohort.valid.sum() for cohort in simulated)
    return real + [cohort.valid * of_simulated / rows for cohort in simulated]


def _robust(missed: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Weights of mean 1 that discount the erratic meters, a few of which would otherwise decide the fit."""
    size = (missed**2).mean(axis=1)
    robust = weight / np.sqrt(1 + size / max(np.median(size), 1e-12))
    return robust / robust.mean()


def _covariance(shapes: np.ndarray, priors: np.ndarray, weight: np.ndarray) -> np.ndarray:
    swing, departure = priors - 1, shapes - priors
    amplitude = (departure * swing).sum(axis=1) / np.maximum((swing**2).sum(axis=1), 1e-9)
    rest = departure - amplitude[:, None] * swing
    return second_moment(rest, _robust(rest, weight))


def _weekend_drop(shapes: np.ndarray) -> np.ndarray:
    """A workday's mean less a Sunday's, for typical days of mean 1."""
    return shapes[..., :24].mean(axis=-1) - shapes[..., 48:].mean(axis=-1)


def _usual_weekend_drops(cohorts: Sequence[Cohort]) -> np.ndarray:
    drops = []
    for schools in (False, True):
        own = [cohort for cohort in cohorts if (cohort.category == "school") == schools] or cohorts
        drop = np.concatenate([_weekend_drop(cohort.shapes[cohort.valid]) for cohort in own])
        drops.append(np.average(drop, weights=np.concatenate([cohort.weight[cohort.valid] for cohort in own])))
    return np.array(drops)


def _kept_swing(query: Query) -> np.ndarray:
    """By member, 0 to 1: it falls to 0 as all their bills come to show the same power in every band."""
    squares, bills = np.zeros((2, len(query)))
    for batch in query.batches():
        hours = batch.weights.sum(axis=1)
        if (hours > 0).sum() > 1:
            evidence = batch.kwh.sum(axis=1) > 0
            squares[batch.rows] += evidence * ((batch.shares[:, hours > 0] / hours[hours > 0] - 1) ** 2).mean(axis=1)
            bills[batch.rows] += evidence
    return np.where(bills > 0, squares / np.maximum(squares + bills * _FLAT_CONTRAST**2, 1e-12), 1).astype(np.float32)


def _features(query: Query, anchor: np.ndarray, layout: Layout) -> np.ndarray:
    """By member and month. Bands are read off the anchor, so months billed in other ways count too."""
    # A month is described by each band's mean power over the month's, and by its level.
    band_mean = (layout.hours / layout.hours.sum(axis=2, keepdims=True)).astype(np.float32).transpose(0, 2, 1)
    month = query.log_kw[:, :, None]
    if len(layout.columns) > 1:
        month = np.concatenate([(anchor.swapaxes(0, 1) @ band_mean).swapaxes(0, 1), month], axis=2)
    # A member is described by their mean month, how its level follows the seasons, and how far months stray from it.
    usual, seasonal_slope = query.mean_and_slope(month)
    unusual = month[:, :, -1:] - usual[:, None, -1:]
    unsteadiness = query.mean_and_slope(np.abs(unusual))[0]
    by_member = np.concatenate([usual, seasonal_slope[:, -1:], unsteadiness], axis=1)[:, None]
    of_kind = [(query.priors @ _PARTS_OF_WEEK)[query.prior_of], anchor @ _PARTS_OF_WEEK]
    columns, shape = [month, unusual, by_member, query.season[:, None], *of_kind], query.layout_of.shape
    return np.concatenate([np.broadcast_to(c, (*shape, c.shape[-1])) for c in columns], axis=2, dtype=np.float32)


def _blind(x: np.ndarray) -> np.ndarray:
    """The features that do not depend on the member's kind."""
    return x[:, : -2 * _PARTS_OF_WEEK.shape[1]]


def _rounded(trees: Trees) -> Trees:
    """With leaves in steps far below the error, which makes the file a third of the size."""
    return replace(trees, value=np.round(trees.value * 2048) / 2048)
