"""A study's load and plants, ready to be balanced again at other sizes without reconstructing anything."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.demand.load import Load
from lpcore.memo import Memo
from lpcore.planning.battery import dispatch
from lpcore.planning.exemption import is_exempt
from lpcore.planning.plan import Battery, Plan, scheme_of
from lpcore.planning.schemes.base import nominal_kw
from lpcore.results import Results
from lpcore.sharing.balance import Flows, balance_hours, share
from lpcore.sharing.fixed import FixedKeys
from lpcore.solar.plant import Plant, equator_azimuth, yield_per_kwp
from lpcore.words import Message

IDENTITY = ["supply_point", "kind", "status"]
"""The columns of the register that end every table of members."""


def ratio(part: np.ndarray, whole: np.ndarray | float) -> np.ndarray:
    """`part / whole`, and zero where there is no whole."""
    return part / np.where(whole > 1e-12, whole, np.inf)


def _start(plant: Plant) -> tuple[bool, str]:
    """What orders plants by age. Without a date, an existing plant is the oldest and a new one the newest."""
    return not plant.existing, plant.started or ("" if plant.existing else "9")


@dataclass(frozen=True, eq=False)
class Balance:
    """Expected energy in kWh by hour, for several cases of plant sizes and several batteries.

    `kwp` is (plants, cases). `production` and `own_use` are (plants, cases, hours). `shared`, without the battery, and
    the `variance` of withdrawal less injection, kWh², are (cases, hours). `charge`, `discharge` and what the battery
    adds to sharing are (cases, batteries, hours). Under fixed keys, `by_member` has each member's surplus and draw
    from the grid, (2, members, cases, batteries, months).
    """

    kwp: np.ndarray
    capacity_kwh: np.ndarray
    production: np.ndarray
    own_use: np.ndarray
    shared: np.ndarray
    charge: np.ndarray
    discharge: np.ndarray
    battery_shared: np.ndarray
    variance: np.ndarray
    by_member: np.ndarray | None = None


class Community:
    """`plants` are in the order in which they started: existing ones first. At least one is new, if only of 0 kWp.

    `cohort` numbers their start dates: plants of one date have one number. With a `sample`, about that many
    members stand for all under fixed keys.
    `yields` is their production in kWh per kWp, (plants, hours). `weights` turns hourly values into an average year.
    """

    def __init__(self, results: Results, sample: int | None = None) -> None:
        self.results, self._memo, self._sample = results, Memo(), sample
        self.weights = results.year_weights[results.timeline.month]
        study = results.study
        default = Plant(0.0, azimuth=equator_azimuth(study.site), name=Message("New plant"))
        plants, kwh = list(study.plants), list(results.by_plant_kwh)
        self.size_is_estimated = bool(results.flows.production.any()) and not any(plant.kwp for plant in plants)
        if self.size_is_estimated:
            plants, kwh = plants or [default], kwh or [results.flows.production]
            usual = max(float(yield_per_kwp(default, study.site, results.weather).sum()), 1.0)
            plants = [replace(plant, kwp=float(own.sum()) / usual) for plant, own in zip(plants, kwh, strict=True)]
        if all(plant.existing for plant in plants):
            plants, kwh = [*plants, default], [*kwh, np.zeros(len(self.weights))]
        order = sorted(range(len(plants)), key=lambda position: _start(plants[position]))
        self.plants = tuple(plants[position] for position in order)
        self.kwp = np.array([plant.kwp for plant in self.plants], dtype=float)
        self.is_new = np.array([not plant.existing for plant in self.plants])
        starts = sorted(set(map(_start, self.plants)))
        self.cohort = np.array([starts.index(_start(plant)) for plant in self.plants])
        self.has_existing = bool(self.kwp[~self.is_new].any())
        self.new_kwp = float(self.kwp[self.is_new].sum())
        self.yields = np.array([self._yield(plants[position], kwh[position]) for position in order])

    def _yield(self, plant: Plant, kwh: np.ndarray) -> np.ndarray:
        results = self.results
        if plant.kwp > 0:
            return kwh / plant.kwp
        if results.own_production and self.kwp.any():
            return results.flows.production / self.kwp.sum()
        return yield_per_kwp(plant, results.study.site, results.weather)

    @cached_property
    def hosts(self) -> dict[str, Load]:
        """The load of each member with a plant behind their meter."""
        return {p.member: self.results.load.select([p.member]) for p in self.plants if p.member is not None}

    @cached_property
    def mix(self) -> np.ndarray:
        """Each plant's share of the new power."""
        return self.is_new * (self.kwp / self.new_kwp if self.new_kwp else 1 / self.is_new.sum())

    @cached_property
    def _roofs(self) -> np.ndarray:
        """The most kWp of each plant that grows, and zero for the others."""
        roofs = np.array([np.inf if plant.roof_kwp is None else plant.roof_kwp for plant in self.plants])
        return np.where(self.mix > 0, roofs, 0)

    @property
    def roof_kwp(self) -> float:
        """What the new plants' own roofs hold in all. It is infinite unless each has a limit."""
        return float(self._roofs.sum())

    def total_when(self, plant: int, kwp: float) -> float:
        """The total of new power at which one growing plant reaches `kwp`, or its roof is full."""
        return float(np.minimum(self.mix * kwp / self.mix[plant], self._roofs).sum())

    def sized(self, new_kwp: np.ndarray) -> np.ndarray:
        """kWp shaped (plants, cases), when the new plants grow to these totals in proportion.

        A plant whose roof is full stops growing, until all are. The study's own total keeps the study's sizes.
        """
        mix, roofs = self.mix[:, None], self._roofs[:, None]
        # Sizes are linear in the total between the points at which a roof fills.
        growth = np.unique(np.minimum([0, *ratio(self._roofs, self.mix), np.inf], 2.0**50))
        corners = np.minimum(mix * growth, roofs)
        sizes = np.array([np.interp(new_kwp, corners.sum(axis=0), row) for row in corners])
        sizes += mix * np.maximum(new_kwp - self.roof_kwp, 0)
        return np.where(self.is_new[:, None] & (new_kwp != self.new_kwp), sizes, self.kwp[:, None]).round(9)

    def kw(self, kwp: np.ndarray) -> np.ndarray:
        """The nominal power of sizes shaped (plants, cases)."""
        return nominal_kw(kwp, [[plant.dc_ac_ratio] for plant in self.plants])

    def part_of_new(self, kwp: np.ndarray) -> np.ndarray:
        """Each plant's share of the new power, (plants, cases). It carries that share of the battery and set-up."""
        new = kwp * self.is_new[:, None]
        return np.where(new.any(axis=0), ratio(new, new.sum(axis=0)), self.mix[:, None])

    def grants_percent(self, plan: Plan) -> np.ndarray:
        """The capital grant of each plant."""
        return np.where(self.is_new, plan.costs.grant_percent, [plant.past_grant_percent for plant in self.plants])

    @cached_property
    def age_years(self) -> np.ndarray:
        """How long each plant has run when the studied months end."""
        end = self.results.timeline.months[-1].end_time
        days = [(end - pd.Timestamp(p.started)).days if p.existing and p.started else 0 for p in self.plants]
        return np.maximum(days, 0) / 365.25

    @cached_property
    def is_person(self) -> np.ndarray:
        """Whether each of the load's members is a real one, rather than the extra load of a what-if."""
        results = self.results
        added = [member.name for member in results.study.added_members]
        return results.load.members.isin(results.bills.members.index) | results.load.members.isin(added)

    @cached_property
    def register(self) -> pd.DataFrame:
        """The register of the real members."""
        return self.results.register[self.is_person]

    def exempt(self, plan: Plan) -> tuple[pd.Series, Load]:
        """Whether each member is other than a business, and those members' load."""

        def find() -> tuple[pd.Series, Load]:
            load, exempt = self.results.load, is_exempt(self.results.register, plan)
            return exempt, load.select(load.members[exempt])

        return self._memo.get("exempt", (plan.exempt_categories, plan.exempt_members), find)

    def within_hour_variance(self, load: Load, production_kwh: np.ndarray) -> np.ndarray | float:
        """What the study's settlement over less than an hour adds to the variance, kWh²."""
        site, weather, settlement = self.results.study.site, self.results.weather, self.results.settlement
        return settlement.variance(load, production_kwh, site, weather) if settlement else 0.0

    @cached_property
    def _keys(self) -> FixedKeys | None:
        flows = self.results.flows
        if flows.keys is None or self._sample is None:
            return flows.keys
        usual = self.mix @ self.yields
        usual *= self.results.load.total.sum() / 2 / max(usual.sum(), 1)
        return flows.keys.sampled(self._sample, flows.production if self.kwp.any() else usual, flows.behind_meter)

    def is_credited(self, kwp: np.ndarray, plan: Plan) -> np.ndarray:
        """Whether surplus is credited on members' bills, for each case of sizes shaped (plants, cases)."""
        limit = scheme_of(plan).credit_up_to_kw
        return (self.kw(kwp).sum(axis=0) <= limit) & (limit > 0)

    def flows(self, load: Load, kwp: np.ndarray) -> Flows:
        """The study's balance, without a battery, for another load and these sizes of the plants."""
        production = kwp[:, None] * self.yields
        hosts = [member for member in self.hosts if member in load.members]
        behind = {member: production[self.is_behind(member)].sum(axis=0) for member in hosts}
        total = production.sum(axis=0)
        return share(load, total, behind, self.within_hour_variance(load, total), self.results.flows.keys)

    def is_behind(self, member: str) -> np.ndarray:
        """Whether each plant is behind this member's meter."""
        return np.array([plant.member == member for plant in self.plants])

    def balance(self, new_kwp: np.ndarray, capacity_kwh: np.ndarray, battery: Battery, output: float = 1.0) -> Balance:
        """Balance every hour for each total of new power and each battery capacity. `output` scales production."""
        load, kwp = self.results.load, self.sized(new_kwp)
        production = kwp[:, :, None] * self.yields[:, None] * output
        total, own_use = production.sum(axis=0), np.zeros(production.shape)
        variance = np.array([load.variance + self.within_hour_variance(load, kwh) for kwh in total])
        hosts = [(host, production[self.is_behind(member)]) for member, host in self.hosts.items()]
        by_host, all_shared = balance_hours(load.total, variance, total, hosts)
        for member, kwh in zip(self.hosts, by_host, strict=True):
            own_use[self.is_behind(member)] = kwh
            for cohort in np.unique(self.cohort[self.is_behind(member)]):
                alike = self.is_behind(member) & (self.cohort == cohort)
                own_use[alike] = own_use[alike].sum(axis=0) * ratio(production[alike], production[alike].sum(axis=0))
        if keys := self._keys:
            charge, discharge = dispatch(total - load.total, capacity_kwh, battery)
            shared, by_member = self._by_keys(keys, production, discharge - charge, capacity_kwh)
            gain = shared[:, -len(capacity_kwh) :] - shared[:, :1]
            return Balance(
                kwp, capacity_kwh, production, own_use, shared[:, 0], charge, discharge, gain, variance, by_member
            )
        # The battery is offered the surplus where production exceeds the mean load, and else the unmet demand.
        local = all_shared + own_use.sum(axis=0)
        spare = np.where(total > load.total, total - local, np.minimum(local - load.total, 0))
        charge, discharge = dispatch(spare, capacity_kwh, battery)
        return Balance(kwp, capacity_kwh, production, own_use, all_shared, charge, discharge, discharge, variance)

    def _by_keys(
        self, keys: FixedKeys, production: np.ndarray, from_battery: np.ndarray, capacity_kwh: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Shared kWh, (cases, batteries, hours), where the first is without a battery, and `Balance.by_member`.

        What a battery gives is divided by the same coefficients, so not all of it is shared.
        """
        if capacity_kwh[0]:
            from_battery = np.pad(from_battery, ((0, 0), (1, 0), (0, 0)))
        cases, batteries, hours = from_battery.shape
        behind = {member: production[self.is_behind(member)].sum(axis=0).repeat(batteries, 0) for member in self.hosts}
        found = keys.balance((production.sum(axis=0)[:, None] + from_battery).reshape(-1, hours), behind)
        by_member = np.reshape([found.surplus, found.grid_import], (2, cases, batteries, len(found.members), -1))
        return found.hourly.reshape(from_battery.shape), np.moveaxis(by_member[:, :, -len(capacity_kwh) :], 3, 1)
