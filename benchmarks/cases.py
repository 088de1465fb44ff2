"""The measured cases that the accuracy benchmarks score, and models fitted without their meters."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import HOUSEHOLD
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.load import Load
from lpcore.demand.model import METHODS, Model, fingerprints, shipped_model
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import Weather, weather_on
from lpcore.training import datasets
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import fit_profiles
from lpcore.training.published import published_profiles
from lpcore.training.validation import Fold, split_meters, without

BILL_TYPES = {"three bands": "uk-rag", "two bands": "uk-economy7", "one total": "single"}
KWP_PER_HOME = 70 / 37
_LEAST_COVERAGE = 0.95


@dataclass(frozen=True, eq=False)
class Case:
    """A year of meters that are each at least 95% complete in every month."""

    name: str
    site: Site
    timeline: Timeline
    measured: pd.DataFrame
    categories: dict[str, str]
    actual_weather: pd.DataFrame | None
    solar_weather: Weather | None
    cohorts: Callable[[], list[Cohort]]

    @cached_property
    def yield_kwh(self) -> np.ndarray:
        """Production per kWp at 40°, five degrees east of facing the equator."""
        plant = Plant(1, tilt=40, azimuth=175 if self.site.latitude > 0 else 5)
        return yield_per_kwp(plant, self.site, weather_on(self.timeline, self.site, self.solar_weather))

    def production(self, load: Load, kwp_per_home: float = KWP_PER_HOME) -> np.ndarray:
        """For buildings, 3,800 kWh of yearly load count as a home."""
        homes = len(load.members) if HOUSEHOLD in self.categories.values() else load.total.sum() / 3800
        return self.yield_kwh * kwp_per_home * homes

    def bills(self, tariff: str) -> Bills:
        return bills_from_readings(Readings(self.measured), get_tariff(tariff), self.site.timezone, self.categories)

    def folds(self, count: int = 5, seed: int = 0, methods: Iterable[str] = tuple(METHODS)) -> list[Fold]:
        return [
            Fold(held_out, fitted(without(self.cohorts(), held_out), tuple(methods)))
            for held_out in split_meters(self.measured.columns, count, seed)
        ]


def _complete(readings: Readings, timeline: Timeline) -> pd.DataFrame:
    kwh = readings.on(timeline)
    return kwh.loc[:, kwh.notna().groupby(timeline.month).mean().min() >= _LEAST_COVERAGE]


@cache
def home_cohorts() -> list[Cohort]:
    return datasets.home_cohorts(datasets.data_folder())


@cache
def building_cohorts() -> list[Cohort]:
    return datasets.business_cohorts(datasets.data_folder())


def _homes(name: str, title: str, weather: pd.DataFrame | None) -> Case:
    site = datasets.HOME_SITES[name]
    timeline = Timeline("2013-01", "2013-12", site.timezone, site.country)
    measured = _complete(datasets.home_readings(datasets.data_folder(), name), timeline)
    actual = None if weather is None else weather.tz_convert(site.timezone).reindex(timeline.times)
    solar = None if weather is None else Weather(weather, "actual", "Bedford")
    return Case(title, site, timeline, measured, dict.fromkeys(measured, HOUSEHOLD), actual, solar, home_cohorts)


def london() -> Case:
    return _homes("london", "London homes", datasets.bedford_weather(datasets.data_folder()))


def new_south_wales() -> Case:
    return _homes("new_south_wales", "New South Wales homes", None)


def uk_buildings() -> Case:
    site = datasets.BUILDING_SITES["Europe/London"]
    timeline = Timeline("2014-12", "2015-11", site.timezone, site.country)
    measured = _complete(Readings(pd.read_parquet(datasets.data_folder() / "buildings" / "load_uk.parquet")), timeline)
    categories = {meter: cohort.category for cohort in building_cohorts() for meter in cohort.meters}
    largest = max((c for c in building_cohorts() if c.site == site), key=lambda cohort: len(cohort.meters))
    return Case("UK buildings", site, timeline, measured, categories, largest.weather, None, building_cohorts)


@cache
def published() -> dict[str, np.ndarray]:
    return published_profiles(datasets.data_folder())


def fitted(cohorts: list[Cohort], methods: tuple[str, ...]) -> Model:
    """A model fitted as the shipped one is, on these cohorts of one sector."""
    base = None
    if cohorts[0].category != HOUSEHOLD:
        # Businesses borrow one scatter coefficient from the homes.
        homes = {key: scatter for key, scatter in shipped_model().scatters.items() if key[0] == HOUSEHOLD}
        base = replace(shipped_model(), methods={}, scatters=homes, fitted_on=fingerprints([]))
    kinds = [(tariff, tariff.bands) for tariff in map(get_tariff, BILL_TYPES.values())]
    return fit_model(cohorts, fit_profiles(cohorts, published()), "A fold", base, methods=methods, bill_kinds=kinds)


def communities(load: Load, size: int, count: int, seed: int = 0) -> Iterator[Load]:
    """Random communities of a load's members. The same seed gives the same ones for every method."""
    generator = np.random.default_rng([seed, size])
    for _ in range(count):
        yield load.select(generator.choice(sorted(load.members), size, replace=False))


def even_spread(load: Load) -> Load:
    """The baseline without a model: each band of each bill spread evenly over its hours, taken as exact."""
    parts = []
    for part in load.parts:
        bill = load.timeline.month * (part.band.max() + 1) + part.band
        values = part.weighted(np.ones(len(bill)), bill) / np.maximum(np.bincount(bill), 1)
        exact = replace(part.scatter, linear=0.0, square=0.0, common=0.0)
        parts.append(replace(part, values=values, cell=bill, factor=np.ones(len(bill)), scatter=exact))
    return replace(load, parts=tuple(parts))
