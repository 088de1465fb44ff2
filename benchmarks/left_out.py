"""Business meters by country, each with a model that saw nothing of that country's set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesRegressor

from benchmarks import cases
from lpcore.community.bills import Bills
from lpcore.community.members import BUSINESS, HOUSEHOLD, kinds
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.load import Load
from lpcore.demand.methods.base import Method
from lpcore.demand.methods.slp import StandardProfile
from lpcore.demand.model import DEFAULT_METHOD, METHODS, Model
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Query
from lpcore.demand.reconstruct import reconstruct
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import weather_on
from lpcore.training import datasets
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import fit_profiles
from lpcore.training.published import french_trades

SETS = {"GB": "UK", "US": "USA", "CH": "Switzerland", "NO": "Norway", "DE": "Germany", "FR": "France"}
BILLS = {"Red/Amber/Green": "uk-rag", "F1/F2/F3": "it-f123", "One total": "single"}
_BILL_KINDS = [(tariff, tariff.bands) for tariff in map(get_tariff, BILLS.values())]
_FRENCH_KINDS = {
    "manufacturing": "factory", "non_food_trade": "shop", "food_trade": "supermarket", "education": "school",
    "offices": "office", "crops_and_transport": "farm", "livestock_and_campsites": "farm",
    "water_and_telecom": "water-pumps", "restaurants": "restaurant", "food_industry": "factory", "wine": "factory",
    "rental_and_energy": "business", "hotels": "hotel", "bakeries": "bakery", "property_management": "common-parts",
    "hospitals": "hospital", "recreation": "sports", "construction": "factory",
}  # fmt: skip
_LEAST_COVERAGE = 0.95


@dataclass(frozen=True, eq=False)
class Estate:
    """Meters that share a place and a year, with the kind of each."""

    site: Site
    timeline: Timeline
    measured: pd.DataFrame
    kind: pd.Series

    @cached_property
    def yield_kwh(self) -> np.ndarray:
        return yield_per_kwp(Plant(1), self.site, weather_on(self.timeline, self.site, None))

    def bills(self, tariff: str, kind_known: bool = True) -> Bills:
        kind = self.kind if kind_known else pd.Series(BUSINESS, self.kind.index)
        categories = kind.map(kinds()["category"]).to_dict()
        bills = bills_from_readings(Readings(self.measured), get_tariff(tariff), self.site.timezone, categories)
        return replace(bills, register=kind.to_frame("kind"))

    def load(self, bills: Bills, model: Model, method: str = DEFAULT_METHOD) -> Load:
        if model.has_seen(bills.members.index).any():
            raise ValueError("a model cannot be scored on meters that it was fitted on")
        return reconstruct(bills, self.site, method, model, timeline=self.timeline)

    def groups(self) -> Iterator[pd.Index]:
        """Random groups of five to ten, about one for every two meters. A small estate is one group."""
        generator, meters = np.random.default_rng(0), self.measured.columns
        for _ in range(len(meters) // 2 if len(meters) > 5 else 1):
            yield meters[generator.permutation(len(meters))[: generator.integers(5, 11)]]


@cache
def estates(country: str) -> list[Estate]:
    """A set's meters that are 95% complete in every month. A French sector is an estate by itself."""
    if country == "FR":
        site, sectors = datasets.FRANCE, datasets.french_sectors(datasets.data_folder())
        year = Timeline("2015-01", "2015-11", site.timezone, site.country)
        sectors = Readings(sectors).on(year)
        return [Estate(site, year, sectors[[name]], pd.Series({name: kind})) for name, kind in _FRENCH_KINDS.items()]
    together: dict[tuple[Site, Timeline], list[Cohort]] = {}
    for cohort in cases.building_cohorts():
        if cohort.site.country == country:
            together.setdefault((cohort.site, cohort.timeline), []).append(cohort)
    found = []
    for (site, timeline), own in together.items():
        kwh = pd.concat([pd.DataFrame(c.kwh.T, timeline.times, c.meters) for c in own], axis=1)
        kwh = kwh.loc[:, kwh.notna().groupby(timeline.month).mean().min() >= _LEAST_COVERAGE]
        kind = pd.Series({meter: c.kind or c.category for c in own for meter in c.meters})
        found += [Estate(site, timeline, kwh, kind[kwh.columns])] * (kwh.shape[1] > 0)
    return found


def training_without(country: str) -> tuple[list[Cohort], Profiles]:
    """The other sets' meters, and profiles without this set. BDEW's are in every fold."""
    cohorts = [cohort for cohort in cases.building_cohorts() if cohort.site.country != country]
    hidden = french_trades(datasets.data_folder()) if country == "FR" else {}
    return cohorts, fit_profiles(cohorts, {key: p for key, p in cases.published().items() if key not in hidden})


@cache
def _homes_without_london() -> Model:
    cohorts = [cohort for cohort in cases.home_cohorts() if cohort.site.country != "GB"]
    profiles = fit_profiles(cohorts, cases.published())
    return fit_model(cohorts, profiles, "A fold", methods=[DEFAULT_METHOD], bill_kinds=_BILL_KINDS)


@cache
def model_without(country: str) -> Model:
    """The default method, fitted without this set, and without the London homes."""
    cohorts, profiles = training_without(country)
    homes = _homes_without_london()
    of_homes = {key: profile for key, profile in homes.profiles.arrays.items() if key.startswith(HOUSEHOLD)}
    profiles = Profiles(profiles.arrays | of_homes)
    return fit_model(cohorts, profiles, "A fold", homes, methods=[DEFAULT_METHOD], bill_kinds=_BILL_KINDS)


class PlainExtraTrees(StandardProfile):
    """The baseline: 60 trees with leaves of 8, from the bands' levels, their yearly means, the level and the season."""

    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        shapes, self.trees_ = np.vstack([cohort.shapes[cohort.valid] for cohort in cohorts]), {}
        for tariff, columns in _BILL_KINDS:
            queries = [cohort.query(tariff, columns, profiles) for cohort in cohorts]
            x = np.vstack([self._features(query)[query.billed] for query in queries])
            trees = ExtraTreesRegressor(60, min_samples_leaf=8, random_state=0)
            self.trees_[queries[0].layouts[0].name] = trees.fit(x, shapes)
        return self

    def predict(self, query: Query) -> np.ndarray:
        x = self._features(query)
        return self.trees_[query.layouts[0].name].predict(x.reshape(-1, x.shape[2])).reshape(*x.shape[:2], -1)

    @staticmethod
    def _features(query: Query) -> np.ndarray:
        hours = query.layouts[0].hours.sum(axis=2)
        levels = query.kwh[:, :, : hours.shape[1]] / hours / np.maximum(query.mean_kw, 1e-9)[:, :, None]
        yearly = np.broadcast_to(query.mean_and_slope(levels)[0][:, None], levels.shape)
        return np.dstack([levels, yearly, query.log_kw, np.broadcast_to(query.season, query.log_kw.shape)])


def rivals_without(country: str) -> Iterator[tuple[str, Model]]:
    """Each rival's title, and a model in which it takes the default method's place. Only its mean load is scored."""
    cohorts, model = training_without(country)[0], model_without(country)
    rivals: dict[str, type[Method]] = {"Extra trees": PlainExtraTrees}
    rivals |= {str(method.title): method for name, method in METHODS.items() if name != DEFAULT_METHOD}
    for title, method in rivals.items():
        fitted = method(0, _BILL_KINDS).fit(cohorts, model.profiles)
        yield title, replace(model, methods={(BUSINESS, DEFAULT_METHOD): fitted})
