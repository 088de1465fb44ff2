"""Fit a model to a user's own meters, and say how it compares with the shipped one."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import BUSINESS, CATEGORIES, HOUSEHOLD, sector_of
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import Tariff, usual_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import BillKind, Cohort
from lpcore.demand.model import METHOD_TITLES, SECTORS, Model, fingerprints, shipped_model
from lpcore.demand.profiles import TRADE, Profiles
from lpcore.demand.query import fitted_tariffs
from lpcore.demand.reconstruct import billed_timeline
from lpcore.errors import InputError, Progress, no_progress
from lpcore.solar.plant import Plant, equator_azimuth, yield_per_kwp
from lpcore.solar.weather import Weather, weather_on
from lpcore.training.cleaning import clean
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import national_profiles
from lpcore.training.validation import Fold, score_community, split_meters, unseen_load, without
from lpcore.words import Message, Plural

MIN_METERS, MIN_MONTHS = 10, 3
"""A sector is fitted if this many meters each have this many usable months."""
_FOLDS = 3
_PRODUCTION_PER_LOAD = 0.5
"""The plant that shared energy is scored against makes this share of the meters' energy."""


@dataclass(frozen=True, eq=False)
class Training:
    """`cleaning` has a row per category. `scores` has one per method and model (`own`, `shipped`), in percent."""

    model: Model
    sectors: tuple[str, ...]
    tariff: Tariff
    cleaning: pd.DataFrame
    scores: pd.DataFrame
    notes: tuple[str, ...]


def train(
    readings: Readings,
    site: Site,
    tariff: Tariff | None = None,
    categories: Mapping[str, str] | None = None,
    weather: Weather | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Training:
    """Fit all methods to the readings. Meters without a category are households.

    The model serves every tariff: `tariff` only says which bills the scores are for. `weather` counts if it is the
    readings' own. A sector with too few meters keeps the shipped model. `categories` is by meter name, and
    the same `seed` gives the same model. Too little data raises `InputError`.
    """
    progress(0.0, Message("Cleaning the readings"))
    tariff = tariff or usual_tariff(site.country)
    category = pd.Series(dict(categories or {}), dtype="str").reindex(readings.kwh.columns).fillna(HOUSEHOLD)
    notes: list[str] = []
    actual = None
    if weather is not None:
        weather = weather_on(readings.timeline(site.timezone, site.country), site, weather)
        actual = weather.frame if weather.kind == "actual" else None
        if actual is None:
            notes.append(Message("The weather is not that of the readings' dates, so nothing was learned from it."))
    cleaned = {
        name: clean(Readings(readings.kwh[meters]), site, name, actual)
        for name, meters in category.groupby(category).groups.items()
        if readings.kwh[meters].notna().any(axis=None)
    }
    cohorts = _enough([cohort for cohort, _ in cleaned.values()], notes)
    scores = _cross_validate(cohorts, readings, tariff, weather, seed, _between(progress, 0.03, 0.6), notes)
    model = _fit(cohorts, shipped_model(), seed, None, _between(progress, 0.6, 1.0))
    cleaning = pd.DataFrame({name: asdict(report) for name, (_, report) in cleaned.items()}).T
    sectors = tuple(dict.fromkeys(sector_of(cohort.category) for cohort in cohorts))
    return Training(model, sectors, tariff, cleaning, scores, tuple(notes))


def _between(progress: Progress, start: float, end: float, test: int | None = None) -> Progress:
    """Progress over one stretch of the whole. `test` numbers the fold, if it is one."""

    def advance(share: float, step: str) -> None:
        named = Message("Test {test} of {tests}: {step}", test=test, tests=_FOLDS, step=step) if test else step
        progress(start + share * (end - start), named)

    return advance


def _enough(cohorts: Sequence[Cohort], notes: list[str]) -> list[Cohort]:
    """The cohorts of the sectors that can be fitted."""
    kept, short = [], {}
    for sector in SECTORS:
        own = [cohort for cohort in cohorts if sector_of(cohort.category) == sector]
        usable = sum(int((cohort.valid.sum(axis=1) >= MIN_MONTHS).sum()) for cohort in own if len(cohort.meters))
        if usable >= MIN_METERS:
            kept += [cohort for cohort in own if len(cohort.meters)]
        elif own:
            short[sector] = usable
    if not kept:
        raise InputError(
            Message(
                "too little data to train on: it takes {meters} meters of homes, or of businesses, that each have "
                "{months} nearly complete months. Usable here: {homes} of homes and {businesses} of businesses.",
                meters=MIN_METERS,
                months=MIN_MONTHS,
                homes=short.get(HOUSEHOLD, 0),
                businesses=short.get(BUSINESS, 0),
            )
        )
    notes += [_too_few(sector, usable) for sector, usable in short.items()]
    return kept


def _too_few(sector: str, usable: int) -> Message:
    if sector == HOUSEHOLD:
        return Plural(
            "Only {count} household meter can be used, and it takes {meters} meters that each have {months} nearly "
            "complete months. The built-in model stays for those.",
            "Only {count} household meters can be used, and it takes {meters} meters that each have {months} nearly "
            "complete months. The built-in model stays for those.",
            usable,
            meters=MIN_METERS,
            months=MIN_MONTHS,
        )
    return Plural(
        "Only {count} business meter can be used, and it takes {meters} meters that each have {months} nearly "
        "complete months. The built-in model stays for those.",
        "Only {count} business meters can be used, and it takes {meters} meters that each have {months} nearly "
        "complete months. The built-in model stays for those.",
        usable,
        meters=MIN_METERS,
        months=MIN_MONTHS,
    )


def _fit(cohorts: Sequence[Cohort], base: Model, seed: int, kinds: list[BillKind] | None, progress: Progress) -> Model:
    site = cohorts[0].site
    own = {key: profile.astype(np.float32) for key, profile in national_profiles(cohorts, base.profiles).items()}
    # The user's meters stand in for their whole sector, wherever the model is then used.
    own |= {key.split("/")[0]: np.roll(profile, 6 * (site.latitude < 0), axis=0) for key, profile in own.items()}
    kept = {key: p for key, p in base.profiles.arrays.items() if _sector_of_profile(key) not in own}
    profiles = Profiles(kept | own)
    meters = sum(len(cohort.meters) for cohort in cohorts)
    model = fit_model(cohorts, profiles, str(own_title(meters)), base, seed, bill_kinds=kinds, progress=progress)
    return replace(model, about={**model.about, "own_meters": meters})


def own_title(meters: int) -> Message:
    """The title of a model fitted on this many of the user's meters, which `about["own_meters"]` keeps."""
    return Plural("Own model of {count} meter", "Own model of {count} meters", meters)


def _sector_of_profile(key: str) -> str:
    kind = key.split("/")[0]
    return sector_of(kind) if kind in (*CATEGORIES, TRADE) else HOUSEHOLD


def _cross_validate(
    cohorts: Sequence[Cohort],
    readings: Readings,
    tariff: Tariff,
    weather: Weather | None,
    seed: int,
    progress: Progress,
    notes: list[str],
) -> pd.DataFrame:
    """Mean scores of the folds, each as a community of its own that is rebuilt by a model which never saw it.

    All the meters must not be scored as one community: each fold's model has learned the other folds' habits, so
    the errors would cancel in the sum, and the own model would nearly always seem the better one.
    """
    site, categories = cohorts[0].site, {meter: cohort.category for cohort in cohorts for meter in cohort.meters}
    bills = bills_from_readings(Readings(readings.kwh[list(categories)]), tariff, site.timezone, categories)
    kinds = [(tariff, tariff.bands)] if tariff in fitted_tariffs() else None
    by_sector = pd.Index(categories).groupby(np.array([sector_of(name) for name in categories.values()]))
    splits = [split_meters(meters, _FOLDS, seed) for meters in by_sector.values()]
    # The sectors that are scored are fitted anew, so it does not matter here which meters the shipped model saw.
    base, folds = replace(shipped_model(), fitted_on=fingerprints([])), []
    for number, parts in enumerate(zip(*splits, strict=True)):
        held_out = parts[0].append(list(parts[1:]))
        step = _between(progress, number / _FOLDS, (number + 1) / _FOLDS, number + 1)
        if bills.members.index.isin(held_out).any():
            folds.append(Fold(held_out, _fit(without(cohorts, held_out), base, seed, kinds, step)))
    models = {"own": folds}
    if seen := shipped_model().has_seen(categories).sum():
        notes.append(
            Plural(
                "The built-in model was fitted on {count} meter with one of these names, so it is not scored on them.",
                "The built-in model was fitted on {count} meters with these names, so it is not scored on them.",
                int(seen),
            )
        )
    else:
        models["shipped"] = [replace(fold, model=shipped_model()) for fold in folds]
    timeline = billed_timeline(bills, site)
    return _scores(models, bills, readings, site, timeline, weather_on(timeline, site, weather))


def _scores(
    models: Mapping[str, Sequence[Fold]],
    bills: Bills,
    readings: Readings,
    site: Site,
    timeline: Timeline,
    weather: Weather,
) -> pd.DataFrame:
    actual = weather.frame if weather.kind == "actual" else None
    measured = readings.on(timeline)[bills.members.index].where(bills.billed[timeline.month])
    sun = yield_per_kwp(Plant(1, azimuth=equator_azimuth(site)), site, weather)

    def score(fold: Fold, method: str) -> dict[str, float]:
        load = unseen_load([fold], bills, site, timeline, method, actual)
        production = sun * _PRODUCTION_PER_LOAD * np.nansum(measured[load.members]) / max(sun.sum(), 1e-9)
        return score_community(load, measured, production)

    scores = {
        (method, name): pd.DataFrame([score(fold, method) for fold in folds]).mean()
        for method in METHOD_TITLES
        for name, folds in models.items()
        if method in folds[0].model.method_names(bills.members["category"])
    }
    return pd.DataFrame(scores).T.rename_axis(["method", "model"])[["nmae", "nrmse", "mrae", "bias"]]
