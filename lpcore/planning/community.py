"""A study's load and plants, ready to be balanced again at other sizes without reconstructing anything."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.demand.load import Load
from lpcore.memo import Memo
from lpcore.planning.battery import dispatch
from lpcore.planning.exemption import is_exempt
from lpcore.planning.plan import Battery, Plan
from lpcore.results import Results
from lpcore.sharing.balance import Flows, balance_hours, share
from lpcore.solar.plant import Plant, equator_azimuth, yield_per_kwp
from lpcore.words import Message

IDENTITY = ["supply_point", "kind", "status"]
"""The columns of the register that end every table of members."""


@dataclass(frozen=True, eq=False)
class Balance:
    """Expected energy in kWh by hour, for several cases of plant sizes and several batteries.

    `kwp` is (plants, cases). `production`, `own_use` and `shared` (without the battery) are (plants, cases, hours).
    `charge` and `discharge` are (cases, batteries, hours), and all that is discharged is shared.
    """

    kwp: np.ndarray
    capacity_kwh: np.ndarray
    production: np.ndarray
    own_use: np.ndarray
    shared: np.ndarray
    charge: np.ndarray
    discharge: np.ndarray


class Community:
    """`plants` are in the order in which they started: existing ones first. At least one is new, if only of 0 kWp.

    `yields` is their production in kWh per kWp, (plants, hours). `weights` turns hourly values into an average year.
    """

    def __init__(self, results: Results) -> None:
        self.results, self._memo = results, Memo()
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
        order = np.argsort([not plant.existing for plant in plants], kind="stable")
        self.plants = tuple(plants[position] for position in order)
        self.kwp = np.array([plant.kwp for plant in self.plants], dtype=float)
        self.is_new = np.array([not plant.existing for plant in self.plants])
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

    def sized(self, new_kwp: np.ndarray) -> np.ndarray:
        """kWp shaped (plants, cases), when the new plants grow in proportion to these totals."""
        # Rounding keeps a plant of exactly 200 kW in its size class.
        return np.where(self.is_new[:, None], np.outer(self.mix, new_kwp), self.kwp[:, None]).round(9)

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

    def exempt(self, plan: Plan) -> tuple[pd.Series, np.ndarray]:
        """Whether each member is other than a business, and those members' load in kWh by hour."""

        def find() -> tuple[pd.Series, np.ndarray]:
            load, exempt = self.results.load, is_exempt(self.results.register, plan)
            return exempt, load.select(load.members[exempt]).total

        return self._memo.get("exempt", (plan.exempt_categories, plan.exempt_members), find)

    def within_hour_variance(self, load: Load, production_kwh: np.ndarray) -> np.ndarray | float:
        """What the study's settlement over less than an hour adds to the variance, kWh²."""
        study, weather = self.results.study, self.results.weather
        return study.settlement.variance(load, production_kwh, study.site, weather) if study.settlement else 0.0

    def flows(self, load: Load, kwp: np.ndarray) -> Flows:
        """The study's balance, without a battery, for another load and these sizes of the plants."""
        production = kwp[:, None] * self.yields
        hosts = [member for member in self.hosts if member in load.members]
        behind = {member: production[self.is_behind(member)].sum(axis=0) for member in hosts}
        total = production.sum(axis=0)
        return share(load, total, behind, self.within_hour_variance(load, total))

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
        # Each plant is credited with the sharing that the older ones leave, up to its own injection.
        injection = production - own_use
        by_older_plants = injection.cumsum(axis=0) - injection
        shared = np.clip(all_shared - by_older_plants, 0, np.maximum(injection, 0))
        # The battery is offered the surplus where production exceeds the mean load, and else the unmet demand.
        local = all_shared + own_use.sum(axis=0)
        spare = np.where(total > load.total, total - local, np.minimum(local - load.total, 0))
        return Balance(kwp, capacity_kwh, production, own_use, shared, *dispatch(spare, capacity_kwh, battery))
