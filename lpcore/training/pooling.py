"""Standard profiles from measured meters."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from lpcore.archive import Arrays
from lpcore.community.members import BUSINESS, CATEGORIES, HOUSEHOLD, sector_of
from lpcore.community.timeline import SLOTS
from lpcore.demand.cohort import MIN_POOLED_METERS, Cohort
from lpcore.demand.profiles import SETTLED_COUNTRIES, TRADE, Profiles

_WORKDAY_BLUR_MONTHS, _WEEKEND_BLUR_MONTHS = 0.55, 1.5
"""Neighbouring months steady a profile. A month has few weekend days, so their ratio to workdays is blurred more."""


def pool(cohorts: Sequence[Cohort], otherwise: np.ndarray | None = None) -> np.ndarray | None:
    """The cohorts' mean typical days, (12, 72). Months with too few meters come from `otherwise`, or give None."""
    shape, level, weight, meters = np.zeros((12, SLOTS)), np.zeros(12), np.zeros(12), np.zeros(12)
    for cohort in cohorts:
        # A product with this sums the timeline's months into calendar months.
        month = np.eye(12)[cohort.timeline.calendar_month]
        usual_kw = cohort.mean_kw.sum(axis=1, keepdims=True) / cohort.valid.sum(axis=1, keepdims=True)
        shape += month.T @ np.einsum("mt,mts->ts", cohort.weight, np.nan_to_num(cohort.shapes))
        level += (cohort.mean_kw / usual_kw).sum(axis=0) @ month
        weight += cohort.weight.sum(axis=0) @ month
        meters += (cohort.valid @ month > 0).sum(axis=0)
    enough = meters >= MIN_POOLED_METERS
    if not enough.any() or (otherwise is None and not enough.all()):
        return None
    counts = sum(cohort.valid.sum(axis=0) @ np.eye(12)[cohort.timeline.calendar_month] for cohort in cohorts)
    shape, level = shape / np.maximum(weight, 1e-12)[:, None], level / np.maximum(counts, 1)
    if otherwise is not None:
        other_level = otherwise.mean(axis=1)
        shape = np.where(enough[:, None], shape, otherwise / other_level[:, None])
        level = np.where(enough, level, other_level * level[enough].mean() / other_level[enough].mean())
    return blurred(np.maximum(shape, 0.01)) * level[:, None]


def blurred(shape: np.ndarray) -> np.ndarray:
    """Typical days of mean 1, (12, 72), steadied by those of the neighbouring months."""
    workday = np.tile(shape[:, :24], 3)
    ratio = gaussian_filter1d(shape / workday, _WEEKEND_BLUR_MONTHS, axis=0, mode="wrap")
    return gaussian_filter1d(workday, _WORKDAY_BLUR_MONTHS, axis=0, mode="wrap") * ratio


def _members(cohorts: Sequence[Cohort], category: str, country: str | None = None) -> list[Cohort]:
    return [
        cohort
        for cohort in cohorts
        if category in (cohort.category, sector_of(cohort.category)) and country in (None, cohort.site.country)
    ]


def national_profiles(cohorts: Sequence[Cohort], otherwise: Profiles | None = None) -> Arrays:
    """A `category/COUNTRY` profile wherever there are enough meters."""
    profiles = {}
    for country, southern in {cohort.site.country: cohort.site.latitude < 0 for cohort in cohorts}.items():
        for category in CATEGORIES:
            standard = otherwise.get(category, country, southern) if otherwise else None
            profile = pool(_members(cohorts, category, country), standard)
            if profile is not None:
                profiles[f"{category}/{country}"] = profile
    return profiles


def fit_profiles(cohorts: Sequence[Cohort], published: Arrays) -> Profiles:
    """National profiles, the fallbacks for other countries, and a trade for each kind with enough meters.

    Households fall back on the mean of the national profiles. A business of no finer kind falls back on the mean of
    G25 and the measured buildings, and the finer kinds on all their buildings. Cohorts that name a kind serve only
    its trade: Norway's electric heating must not set everybody's seasons.
    """
    trades = _measured_trades(cohorts)
    cohorts = [cohort for cohort in cohorts if not cohort.kind]
    national = national_profiles(cohorts)
    profiles = {**published, **national}
    southern = {cohort.site.country for cohort in cohorts if cohort.site.latitude < 0}
    homes = [key for key in profiles if key.startswith(HOUSEHOLD) and key[-2:] not in SETTLED_COUNTRIES]
    profiles[HOUSEHOLD] = np.mean([np.roll(profiles[key], 6 * (key[-2:] in southern), axis=0) for key in homes], axis=0)
    for category in CATEGORIES[1:]:
        profile = pool(_members(cohorts, category))
        if profile is not None:
            profiles[category] = profile
    g25 = published[f"{BUSINESS}/DE"]
    profiles[BUSINESS] = (profiles.get(BUSINESS, g25) + g25) / 2
    # A country's measured buildings are schools and universities, which only half stand for its businesses.
    profiles |= {key: (own + profiles[BUSINESS]) / 2 for key, own in national.items() if key.startswith(BUSINESS)}
    return Profiles({key: profile.astype(np.float32) for key, profile in (profiles | trades).items()})


def _measured_trades(cohorts: Sequence[Cohort]) -> Arrays:
    by_kind: dict[str, list[Cohort]] = {}
    for cohort in cohorts:
        if cohort.category != HOUSEHOLD:
            by_kind.setdefault(cohort.kind or cohort.category, []).append(cohort)
    return {f"{TRADE}/{kind}": profile for kind, own in by_kind.items() if (profile := pool(own)) is not None}
