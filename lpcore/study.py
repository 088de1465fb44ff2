"""The one top-level run: bills and settings in, results out."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pandas as pd

from lpcore.added import AddedMember
from lpcore.bills import Bills
from lpcore.coverage import Period, between
from lpcore.errors import InputError
from lpcore.load import Load
from lpcore.local_bands import bills_at
from lpcore.memo import Memo
from lpcore.meters import Readings, matched, with_metered_members
from lpcore.methods.measured import with_readings
from lpcore.methods.model import DEFAULT_METHOD, Model, require_method, shipped_model
from lpcore.methods.reconstruct import billed_timeline, reconstruct
from lpcore.prosumers import before_own_plant
from lpcore.results import Results
from lpcore.sharing import share
from lpcore.site import Site
from lpcore.solar.plant import Plant, unit_plant, yield_per_kwp
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.timeline import Timeline


class LoadChange(Protocol):
    """A what-if. It must be hashable."""

    @property
    def description(self) -> str: ...

    def apply(self, load: Load, site: Site, weather: Weather) -> Load: ...


class WithinHour(Protocol):
    """Settlement over less than an hour. It must be hashable."""

    @property
    def minutes(self) -> int: ...

    @property
    def note(self) -> str: ...

    def variance(self, load: Load, production_kwh: np.ndarray, site: Site, weather: Weather) -> np.ndarray: ...


@dataclass(frozen=True)
class Study:
    """Everything that decides a result.

    Without `weather`, an offline estimate is used. `production` replaces the simulated output of all plants, split
    among them by size. `readings` are only scored against, unless `use_readings` puts them in place of those
    members' reconstruction. `whole_year` estimates further months when the bills cover fewer than twelve.
    `period` is the first and last month to study, as `YYYY-MM`; without it, all billed months are.
    """

    bills: Bills
    site: Site
    plants: tuple[Plant, ...] = ()
    method: str = DEFAULT_METHOD
    weather: Weather | None = None
    production: Production | None = None
    readings: Readings | None = None
    use_readings: bool = False
    model: Model | None = None
    added_members: tuple[AddedMember, ...] = ()
    what_if: LoadChange | None = None
    settlement: WithinHour | None = None
    whole_year: bool = False
    period: Period | None = None

    def __post_init__(self) -> None:
        require_method(self.method)
        object.__setattr__(self, "plants", tuple(self.plants))
        object.__setattr__(self, "added_members", tuple(self.added_members))
        object.__setattr__(self, "period", self.period and tuple(self.period))

    @property
    def months(self) -> pd.PeriodIndex:
        """The billed months that are studied."""
        months = self.bills.months
        return months[(months >= self.period[0]) & (months <= self.period[1])] if self.period else months


def for_a_year(study: Study) -> Study:
    """The study with at least twelve months. One that has them is returned as it is, so its results are reused."""
    return replace(study, whole_year=True) if len(study.months) < 12 else study


def run_study(study: Study, memo: Memo | None = None) -> Results:
    """Reconstruct the load, simulate the plants and share hour by hour.

    Pass the same `memo` again, and only the stages whose inputs changed are computed.
    """
    memo = memo or Memo()
    return memo.get("results", study, lambda: _run(study, memo))


def _run(study: Study, memo: Memo) -> Results:
    site, model = study.site, study.model or shipped_model()
    used = study.readings if study.use_readings else None
    readings = used and memo.get("readings", (used, study.bills), lambda: matched(used, study.bills))
    bills = memo.get("bills", (study.bills, study.period, readings, site), lambda: _bills(study, readings))
    wanted = billed_timeline(bills, site, study.whole_year)
    timeline = memo.get("timeline", wanted, lambda: wanted)
    weather = memo.get("weather", (timeline, site, study.weather), lambda: weather_on(timeline, site, study.weather))
    actual = weather if weather.kind == "actual" else None

    def reconstructed() -> Load:
        load = reconstruct(bills, site, study.method, model, actual.frame if actual else None, timeline)
        return with_readings(load, readings) if readings else load

    load = memo.get("load", (bills, readings, site, timeline, study.method, model, actual), reconstructed)
    load = _with_added_members(load, study, model)
    own = production_on(timeline, study.production) if study.production else None
    by_plant = _by_plant(study, own, weather, timeline, memo)
    for member, kwh in _behind_meters(study.plants, by_plant, load, existing_only=True).items():
        standard = model.profiles.get(load.categories[member], site.country, site.latitude < 0, site.region)
        load = before_own_plant(load, member, kwh, timeline.expand(standard))
    if study.what_if:
        load = study.what_if.apply(load, site, weather)
    production = by_plant.sum(axis=0) if own is None else own.kwh.to_numpy(dtype=float)
    within_hour = study.settlement.variance(load, production, site, weather) if study.settlement else 0.0
    flows = share(load, production, _behind_meters(study.plants, by_plant, load), within_hour)
    return Results(study, bills, load, weather, own, by_plant, flows)


def _bills(study: Study, readings: Readings | None) -> Bills:
    bills = bills_at(study.bills, study.site)[0]
    bills = between(bills, *study.period) if study.period else bills
    return with_metered_members(bills, readings, study.site.timezone) if readings else bills


def _with_added_members(load: Load, study: Study, model: Model) -> Load:
    for added in study.added_members:
        if added.name in load.members:
            raise InputError(f"there is already a member named {added.name!r}: give the added one another name")
        load = load.plus(added.part(load.timeline, model.scatter(added.category, study.method, study.site.country)))
    return load


def _by_plant(study: Study, own: Production | None, weather: Weather, timeline: Timeline, memo: Memo) -> np.ndarray:
    """Production in kWh, shaped (plants, hours)."""
    kwp = np.array([plant.kwp for plant in study.plants], dtype=float)
    if own is not None:
        return np.outer(kwp / kwp.sum() if kwp.any() else np.ones(len(kwp)) / max(len(kwp), 1), own.kwh)
    units = tuple(map(unit_plant, study.plants))
    yields = memo.get("yield", (units, weather), lambda: [yield_per_kwp(unit, study.site, weather) for unit in units])
    return kwp[:, None] * np.reshape(yields, (len(units), len(timeline)))


def _behind_meters(
    plants: tuple[Plant, ...], by_plant: np.ndarray, load: Load, existing_only: bool = False
) -> dict[str, np.ndarray]:
    """Production in kWh by hour behind each member's meter."""
    behind: dict[str, np.ndarray] = {}
    for plant, kwh in zip(plants, by_plant, strict=True):
        if plant.member is None or (existing_only and not plant.existing):
            continue
        if plant.member not in load.members:
            raise InputError(f"{plant.name} is behind the meter of {plant.member!r}, who is not a member")
        behind[plant.member] = behind.get(plant.member, 0) + kwh
    return behind
