"""Fit how far real load strays from a method's reconstruction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares, nnls

from lpcore.community.tariffs import built_in_tariffs
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.cohort import Cohort, training_layouts
from lpcore.demand.completion import Group
from lpcore.demand.conserve import Cells
from lpcore.demand.day_effects import sun_elevation
from lpcore.demand.load import Load, Scatter
from lpcore.demand.methods.base import Method
from lpcore.demand.profiles import SETTLED_COUNTRIES, Profiles
from lpcore.demand.query import Layout, unit_mean
from lpcore.demand.reconstruct import parts_of
from lpcore.sharing.balance import expected_minimum
from lpcore.sharing.ranges import unrevealed_effect

_SHAPE_FACTORS = 16
_SHAPE_SCALE_LIMITS = (0.25, 4.0)
_GROUP_SIZE, _DRAWS_PER_METER = 3, 1000
_BILLS = ("single", "it-f123", "uk-rag")
_SUNNY_HOURS = ((10, 15), (8, 17))
"""Clock hours in which a small and a large plant exceed the load. Errors in these sums are errors in sharing."""


@dataclass(frozen=True, eq=False)
class _Trial:
    """A cohort reconstructed from one kind of bill. Arrays are (meters, hours), and zero where not measured.

    `scale`, (meters, 1), brings the median meter to 1 kW and none above 2, or a few large ones would decide all.
    """

    cohort: Cohort
    load: Load
    mean: np.ndarray
    error: np.ndarray
    scale: np.ndarray


def _trial(
    method: Method, cohort: Cohort, profiles: Profiles, scatter: Scatter, tariff_name: str, with_weather: bool = False
) -> _Trial:
    tariff = built_in_tariffs()[tariff_name]
    group = Group(cohort.meters, cohort.query(tariff, tariff.bands, profiles), np.zeros(cohort.valid.shape))
    parts = parts_of(group, method, scatter, Cells(cohort.timeline, tariff), cohort.weather if with_weather else None)
    load = Load(cohort.timeline, cohort.meters, tuple(parts))
    mean = load.by_member(part.hourly() for part in load.parts) * np.isfinite(cohort.kwh)
    usual_kw = np.maximum(mean.sum(axis=1) / (mean > 0).sum(axis=1), 1e-9)[:, None]
    scale = np.minimum(1, 2 * np.median(usual_kw) / usual_kw) / np.median(usual_kw)
    return _Trial(cohort, load, mean, np.nan_to_num(cohort.kwh) - mean, scale)


def _shape_factors(cohorts: Sequence[Cohort], profiles: Profiles) -> np.ndarray:
    """The main ways in which a meter's typical days differ, relatively, from the standard ones."""
    covariance, total = np.zeros((SLOTS, SLOTS)), 0.0
    for cohort in cohorts:
        prior = cohort.prior(profiles)
        departure, weight = (cohort.shapes / prior - 1)[cohort.valid], cohort.weight[cohort.valid]
        covariance += (departure.T * weight) @ departure
        total += weight.sum()
    # Principal components, each scaled by its standard deviation.
    variances, vectors = np.linalg.eigh(covariance / total)
    return vectors[:, -_SHAPE_FACTORS:] * np.sqrt(np.maximum(variances[-_SHAPE_FACTORS:], 1e-12))


def _variance_sums(trial: _Trial) -> np.ndarray:
    """By clock hour, (24, 2, 3): the normal equations of `linear` and `square`.

    Weighting by 1 / mean makes the fitted variances add up to the observed ones, as a community's must.
    """
    mean = trial.mean * trial.scale
    terms = (mean * trial.scale, mean**2, (trial.error * trial.scale) ** 2)
    by_time = np.array([[term.sum(axis=0) for term in terms], [(term * mean).sum(axis=0) for term in terms]])
    return np.moveaxis(by_time @ np.eye(24)[trial.cohort.timeline.slot % 24], 2, 0)


def _common_sums(trial: _Trial) -> np.ndarray:
    """Products between different meters, of their day-to-day errors and of their means. The ratio is `common`."""
    timeline, mean = trial.cohort.timeline, trial.mean * trial.scale
    error = np.where(mean > 0, trial.error * trial.scale, np.nan)
    # Errors in the typical days cancel across the meters that were fitted on, and would hide what is common.
    error = np.nan_to_num([row - timeline.typical_days(row)[timeline.month, timeline.slot] for row in error])
    # The sum over pairs of different meters is (sum)² - sum of squares.
    products = np.array([(values.sum(axis=0) ** 2).sum() - (values**2).sum() for values in (error, mean)])
    return products / len(mean)


def _monthly_sums(trial: _Trial) -> np.ndarray:
    """Squared errors of the sunny hours' energy: observed and predicted, within a month and across two months."""
    timeline, cohort = trial.cohort.timeline, trial.cohort
    month, hour = np.eye(len(timeline.months))[timeline.month], timeline.slot % 24
    per_kwh = cohort.weight / np.maximum(trial.mean @ month, 1e-9)
    sums = np.zeros((2, 2))
    for start, end in _SUNNY_HOURS:
        sunny = ((hour >= start) & (hour < end)).astype(float)
        error = (trial.error * sunny) @ month * per_kwh
        effect = unrevealed_effect(max(trial.load.parts, key=lambda part: len(part.members)), timeline, sunny)
        for row, products in enumerate((error.T @ error, (cohort.weight.T @ cohort.weight) * (effect @ effect.T))):
            # Months by months: the diagonal is within a month, and the rest across two.
            sums[row] += np.trace(products), products.sum() - np.trace(products)
    return sums


def _variances(trial: _Trial, scatter: Scatter) -> np.ndarray:
    """The linear and the square part of the hourly variance, (2, meters, hours)."""
    by_hour = scatter.by_hour[trial.cohort.timeline.slot % 24]
    return np.stack([scatter.linear * trial.mean, scatter.square * trial.mean**2]) * by_hour


def _small_groups(trial: _Trial, scatter: Scatter, generator: np.random.Generator) -> np.ndarray:
    """Random daylight hours of random groups of three: real load, mean, both `_variances`, and a random production."""
    cohort, draws = trial.cohort, _DRAWS_PER_METER * len(trial.mean)
    sun = np.sin(np.radians(sun_elevation(cohort.site, cohort.timeline)))
    if not (sun > 0).any():
        return np.empty((5, 0))
    hour = generator.choice(np.flatnonzero(sun > 0), draws)
    meters = generator.integers(len(trial.mean), size=(_GROUP_SIZE, draws))
    scale, mean = trial.scale[meters, 0], trial.mean[meters, hour]
    # The median meter is scaled to 1 kW, so this spans small plants under cloud to large ones in full sun.
    production = _GROUP_SIZE * sun[hour] * np.exp(generator.uniform(np.log(0.4), np.log(8), draws))
    real, variances = mean + trial.error[meters, hour], _variances(trial, scatter)[:, meters, hour]
    sums = np.sum([real * scale, mean * scale, *(variances * scale**2)], axis=1)
    distinct = (meters != np.roll(meters, 1, axis=0)).all(axis=0)
    return np.vstack([sums, production])[:, distinct & (mean > 0).all(axis=0)]


def _unbiasing_scales(groups: np.ndarray, keep_linear: bool) -> list[float]:
    """Factors on the two parts of the variance that least bias sharing, over small and large loads and plants."""
    if not groups.size:
        return [1.0, 1.0]
    real, mean, linear, square, production = groups
    # Six cases: thirds by load, each with a small or a large production.
    case = 2 * np.searchsorted(np.quantile(mean, [1 / 3, 2 / 3]), mean) + (production > _GROUP_SIZE)
    truth = np.maximum(np.bincount(case, np.minimum(real, production)), 1e-12)
    # What holds each factor at 1 where the data says nothing of it.
    stiffness = np.array([10.0 if keep_linear else 0.001, 0.001])

    def misfit(logs: np.ndarray) -> np.ndarray:
        expected = expected_minimum(mean, np.exp(logs) @ [linear, square], production)
        return np.concatenate([np.bincount(case, expected) / truth - 1, stiffness * logs])

    return np.exp(least_squares(misfit, np.zeros(2), bounds=(np.log(0.05), np.log(10)), xtol=1e-3).x).tolist()


def fit_scatter(
    method: Method, cohorts: Sequence[Cohort], profiles: Profiles, linear: float | None = None
) -> tuple[Scatter, dict[str, list[float]]]:
    """Match a method's scatter to its errors on these meters.

    Also returns three factors for each country: on `linear` and `square`, which leave the shared energy of three
    members unbiased, and on the variance of `shape`, which matches their errors over all months.

    The errors are in-sample, so give a method that pools its meters and cannot have memorised them. `linear`
    fixes that coefficient: large buildings cannot show it, but a small shop switches appliances as a home does.
    """
    scatter = Scatter(0.0, 0.0, 0.0, _shape_factors(cohorts, profiles), 1.0, 0.0)
    by_hour, common, paired = np.zeros((24, 2, 3)), np.zeros(2), np.zeros(2)
    monthly = {cohort.site.country: np.zeros((2, 2)) for cohort in cohorts}
    banded = []
    for cohort in cohorts:
        for tariff in _BILLS:
            trial = _trial(method, cohort, profiles, scatter, tariff)
            by_hour += _variance_sums(trial)
            monthly[cohort.site.country] += _monthly_sums(trial)
        banded.append(trial)
        without_weather = _common_sums(trial)
        common += without_weather
        if cohort.weather is not None:
            paired += without_weather[0], _common_sums(_trial(method, cohort, profiles, scatter, tariff, True))[0]
    # Rows of [terms of linear and square | observed squared error].
    equations = by_hour.sum(axis=0)
    keep_linear = linear is not None
    if linear is None:
        linear, square = nnls(equations[:, :2], equations[:, 2])[0]
    else:
        square = max((equations[0, 2] - linear * equations[0, 0]) / equations[0, 1], 0.01)
    observed, predicted = np.sum(list(monthly.values()), axis=0)
    within, across = observed / np.maximum(predicted, 1e-12)
    scatter = replace(
        scatter,
        linear=float(linear),
        square=float(square),
        by_hour=by_hour[:, 0, 2] / np.maximum(by_hour[:, 0, :2] @ [linear, square], 1e-12),
        common=float(max(common[0] / max(common[1], 1e-12), 0)),
        weather_share=float(np.clip(1 - paired[1] / paired[0], 0, 1)) if paired[0] > 0 else 0.0,
        shape=(scatter.shape * np.sqrt(within)).astype(np.float32),
        persistence=float(np.clip(across / max(within, 1e-12), 0, 1)) if predicted[1] > 0 else 1.0,
    )
    generator, scales, departures = np.random.default_rng(method.random_state), {}, []
    for country, (observed, predicted) in monthly.items():
        trials = [trial for trial in banded if trial.cohort.site.country == country]
        groups = np.hstack([_small_groups(trial, scatter, generator) for trial in trials])
        of_shape = observed.sum() / max(within * predicted @ [1, scatter.persistence], 1e-12)
        scales[country] = [*_unbiasing_scales(groups, keep_linear), float(np.clip(of_shape, *_SHAPE_SCALE_LIMITS))]
        # Each meter's observed variance against the predicted one. Their spread is `variance_sd`.
        logs = np.log(
            np.concatenate([(t.error**2).sum(axis=1) / _variances(t, scatter).sum(axis=(0, 2)) for t in trials]) + 0.05
        )
        departures += list(logs - logs.mean())
    return replace(scatter, variance_sd=float(np.std(departures))), scales


def _sunny_error(truth: np.ndarray, guess: np.ndarray, timeline: Timeline) -> np.ndarray:
    """Mean squared error in the sunny hours' share, of typical days (..., months, 72) scaled to the true bands."""
    hour, errors = np.arange(SLOTS) % 24, []
    for tariff, columns in training_layouts():
        hours = Layout(tariff, columns, timeline).hours / timeline.slot_hours.sum(axis=1)[:, None, None]
        real, guessed = truth[..., None, :] * hours, guess[..., None, :] * hours
        scaled = guessed * real.sum(axis=-1, keepdims=True) / guessed.sum(axis=-1, keepdims=True)
        errors += [(scaled - real).sum(axis=-2) @ ((hour >= start) & (hour < end)) for start, end in _SUNNY_HOURS]
    return np.mean(np.square(errors), axis=0)


def abroad_spread(sector: str, cohorts: Sequence[Cohort], profiles: Profiles) -> float:
    """How far a country's profile is from the other countries' mean, relative to how far a meter is from its own."""
    year = Timeline("2025-01", "2025-12", "UTC", "")
    southern = {cohort.site.country for cohort in cohorts if cohort.site.latitude < 0}
    national = [
        unit_mean(np.roll(profile, 6 * (key[-2:] in southern), axis=0), year)
        for key, profile in profiles.arrays.items()
        if key.startswith(f"{sector}/") and key[-2:] not in SETTLED_COUNTRIES
    ]
    if len(national) < 2:
        return 1.0
    between = np.mean([_sunny_error(own, (sum(national) - own) / (len(national) - 1), year) for own in national])
    errors = [_sunny_error(c.shapes, c.prior(profiles), c.timeline)[c.valid] for c in cohorts]
    within = np.average(np.concatenate(errors), weights=np.concatenate([c.weight[c.valid] for c in cohorts]))
    return float(np.sqrt(between / within))
