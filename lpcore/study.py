"""The one run: a `Study` in, `Results` out."""

import numpy as np

from lpcore.community.bills import Bills
from lpcore.community.coverage import Period, in_period
from lpcore.community.local_bands import bills_at
from lpcore.community.readings import Readings, matched, with_metered_members
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load
from lpcore.demand.measured import with_readings
from lpcore.demand.model import Model, shipped_model
from lpcore.demand.reconstruct import billed_timeline, reconstruct
from lpcore.errors import InputError
from lpcore.memo import Memo, remembered, remembering
from lpcore.results import Results
from lpcore.settings import LoadChange, Study, WithinHour, for_a_year
from lpcore.sharing.balance import share
from lpcore.sharing.best import named_keys
from lpcore.sharing.fixed import Behind, FixedKeys, normalised
from lpcore.sharing.keys import POOLED, Coefficients
from lpcore.sharing.prosumers import before_own_plant
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant, unit_plant, yield_per_kwp
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.words import Message

__all__ = ["LoadChange", "Study", "WithinHour", "for_a_year", "run_study"]


def run_study(study: Study, memo: Memo | None = None) -> Results:
    """Reconstruct the load, simulate the plants and share hour by hour.

    Pass the same `memo` again, and only the steps whose inputs changed are computed.
    """
    with remembering(memo or Memo()):
        return _run(study)


@remembered
def _run(study: Study) -> Results:
    site, model = study.site, study.model or shipped_model()
    readings = _matched(study.readings, study.bills) if study.readings and study.use_readings else None
    bills = _bills_to_study(study.bills, site, study.period, readings)
    timeline = _timeline(billed_timeline(bills, site, study.whole_year))
    weather = _weather(timeline, site, study.weather)

    own_production = production_on(timeline, study.production) if study.production else None
    by_plant_kwh = _production_by_plant(study.plants, site, weather, own_production)
    production_kwh = own_production.kwh.to_numpy(dtype=float) if own_production else by_plant_kwh.sum(axis=0)

    actual_weather = weather if weather.kind == "actual" else None
    load = _reconstructed(bills, readings, site, timeline, study.method, model, actual_weather)
    load = _with_added_members(load, study, model)
    load = _before_existing_plants(load, study, model, by_plant_kwh)
    load = study.what_if.apply(load, site, weather) if study.what_if else load

    settlement, behind = _settlement(study), _behind_meters(study.plants, by_plant_kwh, load)
    within_hour = settlement.variance(load, production_kwh, site, weather) if settlement else 0.0
    keys = _fixed_keys(study, bills, load, weather, production_kwh, behind)
    flows = share(load, production_kwh, behind, within_hour, keys)
    return Results(study, bills, load, weather, own_production, by_plant_kwh, flows, settlement)


_matched, _weather = remembered(matched), remembered(weather_on)


@remembered
def _bills_to_study(bills: Bills, site: Site, period: Period | None, readings: Readings | None) -> Bills:
    bills, _ = bills_at(bills, site)
    bills = in_period(bills, period)
    return with_metered_members(bills, readings, site.timezone) if readings else bills


@remembered
def _timeline(wanted: Timeline) -> Timeline:
    """An equal timeline from an earlier run has its calendar worked out already."""
    return wanted


def _production_by_plant(plants: tuple[Plant, ...], site: Site, weather: Weather, own: Production | None) -> np.ndarray:
    """kWh, shaped (plants, hours). The user's `own` production is divided by size."""
    kwp = np.array([plant.kwp for plant in plants], dtype=float)
    if own is not None:
        return np.outer(kwp / kwp.sum() if kwp.any() else np.ones(len(kwp)) / max(len(kwp), 1), own.kwh)
    return kwp[:, None] * _yields(tuple(map(unit_plant, plants)), site, weather)


@remembered
def _yields(units: tuple[Plant, ...], site: Site, weather: Weather) -> np.ndarray:
    """kWh per kWp, shaped (plants, hours)."""
    return np.reshape([yield_per_kwp(unit, site, weather) for unit in units], (len(units), len(weather.frame)))


@remembered
def _reconstructed(
    bills: Bills,
    readings: Readings | None,
    site: Site,
    timeline: Timeline,
    method: str,
    model: Model,
    weather: Weather | None,
) -> Load:
    load = reconstruct(bills, site, method, model, weather.frame if weather else None, timeline)
    return with_readings(load, readings) if readings else load


def _with_added_members(load: Load, study: Study, model: Model) -> Load:
    for added in study.added_members:
        if added.name in load.members:
            raise InputError(
                Message('there is already a member named "{name}": give the added one another name', name=added.name)
            )
        load = load.plus(added.part(load.timeline, model.scatter(added.category, study.method, study.site.country)))
    return load


def _before_existing_plants(load: Load, study: Study, model: Model, by_plant_kwh: np.ndarray) -> Load:
    """A member's bills are net of a plant that they already have. This gives their whole use."""
    site = study.site
    for member, kwh in _behind_meters(study.plants, by_plant_kwh, load, existing_only=True).items():
        kind = study.bills.members["kind"].get(member)
        standard = model.profiles.get(load.categories[member], site.country, site.latitude < 0, site.region, kind=kind)
        load = before_own_plant(load, member, kwh, load.timeline.expand(standard))
    return load


def _settlement(study: Study) -> WithinHour | None:
    """The study's own settlement, or else the country's. None is the whole hour."""
    if study.settlement_minutes == 60:
        return None
    return study.settlement or Settlement(study.settlement_minutes)


def _fixed_keys(
    study: Study, bills: Bills, load: Load, weather: Weather, production_kwh: np.ndarray, behind: Behind
) -> FixedKeys | None:
    """The members' coefficients, or None if production is pooled."""
    name, timeline, nothing = study.keys_name, load.timeline, np.zeros(len(load.timeline))
    if name == POOLED:
        return None
    # Against no production, this is the members' own variance within the hour, which they divide by load.
    variance = (
        settlement.variance(load, nothing, study.site, weather) if (settlement := _settlement(study)) else nothing
    )
    within_hour = variance / np.maximum(load.total, 1e-12)
    if not isinstance(study.keys, Coefficients):
        return named_keys(name, load, production_kwh, behind, within_hour)
    table, cell = study.keys.on(timeline, bills.members["supply_point"].reindex(load.members))
    # Whoever has bills and no coefficient gets nothing. Added and assumed members join as newcomers.
    named = load.select([*table.index, *bills.members.index.difference(bills.assumed.index)])
    values = normalised(table.reindex(named.members, fill_value=0).to_numpy())
    return FixedKeys(name, named, values, cell, within_hour).on(load)


def _behind_meters(
    plants: tuple[Plant, ...], by_plant_kwh: np.ndarray, load: Load, existing_only: bool = False
) -> dict[str, np.ndarray]:
    """Production in kWh by hour behind each member's meter."""
    behind: dict[str, np.ndarray] = {}
    for plant, kwh in zip(plants, by_plant_kwh, strict=True):
        if plant.member is None or (existing_only and not plant.existing):
            continue
        if plant.member not in load.members:
            raise InputError(
                Message(
                    '{plant} is behind the meter of "{member}", who is not a member',
                    plant=plant.name,
                    member=plant.member,
                )
            )
        behind[plant.member] = behind.get(plant.member, 0) + kwh
    return behind
