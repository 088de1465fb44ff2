"""Does it pay? One study under one plan."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.memo import Memo
from lpcore.planning import finance
from lpcore.planning.assumptions import assumptions_table, caution, remarks
from lpcore.planning.community import IDENTITY, Balance, Community
from lpcore.planning.income import INCOME, SHARING_INCOME, by_plant, year_of
from lpcore.planning.plan import Plan
from lpcore.planning.sensitivity import varied_plans
from lpcore.planning.split import Split, split_income
from lpcore.results import Results
from lpcore.sharing.balance import credit_members
from lpcore.sharing.ranges import Z_P90
from lpcore.study import Study, for_a_year, run_study
from lpcore.words import Message

_LEAST_WEATHER_SD = 0.04
"""Assumed: even a measured year differs from the mean over a plant's life."""


def require_year(results: Results) -> None:
    """Refuse results that cover less than a year."""
    if results.yearly is None:
        raise InputError(
            Message("this needs a whole year: add bills, or have the missing months estimated (whole year)")
        )


class Appraisal:
    """Each figure is worked out when first asked for. `plan` has the site's defaults filled in."""

    def __init__(self, results: Results, plan: Plan) -> None:
        self.results, self.plan, self._given = results, plan.at(results.study.site), plan
        self._community = Community(results)
        self._case = np.array([self._community.new_kwp]), np.array([plan.battery.capacity_kwh])
        self._balances: dict[float, Balance] = {}

    def _balance(self, output: float = 1.0) -> Balance:
        if output not in self._balances:
            self._balances[output] = self._community.balance(*self._case, self.plan.battery, output)
        return self._balances[output]

    def _flows(self, plan: Plan, sharing: float = 1.0, weather: float = 1.0) -> dict[str, np.ndarray]:
        outputs = weather * finance.output_by_year(plan.costs)[[0, -1]]
        first, last = (year_of(self._community, self._balance(output), plan) for output in outputs)
        return {name: flow[0, 0] for name, flow in finance.cash_flows(plan, *self._case, first, last, sharing).items()}

    def _npv(self, plan: Plan, weather: float = 1.0) -> float:
        return float(finance.npv_eur(finance.net(self._flows(plan, 1, weather)), plan.costs.discount_percent))

    @cached_property
    def first_year(self) -> dict[str, float]:
        """Energy, income and avoided CO2, with the battery. `reserved_eur` is a part of `premium_eur`."""
        year = {name: total.item() for name, total in year_of(self._community, self._balance(), self.plan).items()}
        return year | {
            "sharing_income_eur": sum(year[name] for name in SHARING_INCOME),
            "income_eur": sum(year[name] for name in INCOME),
            "premium_eur_per_mwh": 1000 * year["premium_eur"] / (year["shared_kwh"] or 1),
        }

    def sharing_eur_per_kwh(self, exempt: bool) -> float:
        """What a shared kWh earns in the first year if a member who is, or is not, exempt withdraws it."""
        marked = tuple(self.results.load.members) if exempt else ()
        all_alike = replace(self.plan, exempt_categories=(), exempt_members=marked)
        year = year_of(self._community, self._balance(), all_alike)
        return sum(year[name].item() for name in SHARING_INCOME) / (year["shared_kwh"].item() or 1)

    @cached_property
    def _sharing(self) -> dict[str, float]:
        """Shared energy relative to the estimate, by suffix. A battery is taken to leave the error as it is."""
        totals, year = self.results.yearly or self.results.summary, self.first_year
        # No more can be shared than is both injected and withdrawn.
        most = max(min(year["injection_kwh"], totals["load_kwh"] - year["own_use_kwh"]) - year["shared_kwh"], 0)
        errors = {end: min(totals[f"shared_kwh{end}"] - totals["shared_kwh"], most) for end in ("", "_p10", "_p90")}
        return {end: 1 + error / (year["shared_kwh"] or 1) for end, error in errors.items()}

    @cached_property
    def _net(self) -> dict[str, np.ndarray]:
        require_year(self.results)
        return {end: finance.net(self._flows(self.plan, sharing)) for end, sharing in self._sharing.items()}

    @cached_property
    def _weather_step(self) -> float:
        results = self.results
        return Z_P90 * max(0 if results.own_production else results.weather.yearly_sd, _LEAST_WEATHER_SD)

    @cached_property
    def headline(self) -> dict[str, Any]:
        """The figures to decide on. It can be written as JSON.

        `_p10` and `_p90` mark the figure if sharing is low or high, so `payback_years_p10` is the longer one.
        `_weather_p10` and `_weather_p90` do so for production. No payback or no rate of return is None.
        """
        plan, year = self.plan, self.first_year
        investment = finance.investment_eur(plan, *self._case).item()
        grant = investment * plan.costs.grant_percent / 100
        figures: dict[str, Any] = {
            "scheme": plan.scheme,
            "region": plan.region,
            "years": plan.costs.years,
            "new_kwp": self._community.new_kwp,
            "battery_kwh": plan.battery.capacity_kwh,
            "investment_eur": investment,
            "grant_eur": grant,
            "net_investment_eur": investment - grant,
            "running_eur": abs(float(self.cash_flows.loc[1, "running_eur"])),
            **year,
        }
        for end, sharing in self._sharing.items():
            net = self._net[end]
            figures |= {f"{name}{end}": year[name] * sharing for name in ("shared_kwh", "premium_eur")}
            figures |= {
                f"sharing_income_eur{end}": year["sharing_income_eur"] * sharing,
                f"income_eur{end}": year["income_eur"] + year["sharing_income_eur"] * (sharing - 1),
                f"npv_eur{end}": float(finance.npv_eur(net, plan.costs.discount_percent)),
                f"irr_percent{end}": finance.irr_percent(net),
                f"payback_years{end}": finance.payback_years(net),
            }
        for end, side in (("p10", -1), ("p90", 1)):
            figures[f"npv_eur_weather_{end}"] = self._npv(plan, 1 + side * self._weather_step)
        return figures

    @cached_property
    def cash_flows(self) -> pd.DataFrame:
        """EUR by `year`, from 0: each kind (costs are negative), `net_eur`, `discounted_eur` and running totals."""
        table = pd.DataFrame(self._flows(self.plan)).rename_axis("year")
        table["net_eur"] = self._net[""]
        table["discounted_eur"] = finance.discounted(self._net[""], self.plan.costs.discount_percent)
        return table.assign(**{f"cumulative_eur{end}": net.cumsum() for end, net in self._net.items()})

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """`npv_low_eur` and `npv_high_eur` when one `factor` moves down and up by `change`. The widest is first."""
        figures = self.headline
        sun = Message("±{share:.0%}", share=self._weather_step)
        rows: list[tuple[Any, ...]] = [
            (Message("Shared energy"), Message("P10 to P90"), figures["npv_eur_p10"], figures["npv_eur_p90"]),
            (Message("Sunshine"), sun, figures["npv_eur_weather_p10"], figures["npv_eur_weather_p90"]),
        ]
        rows += [(factor, change, *map(self._npv, plans)) for factor, change, plans in varied_plans(self.plan)]
        rows = sorted((row for row in rows if abs(row[3] - row[2]) >= 0.01), key=lambda row: -abs(row[3] - row[2]))
        table = pd.DataFrame(rows, columns=["factor", "change", "npv_low_eur", "npv_high_eur"], dtype=object)
        return table.astype({"npv_low_eur": float, "npv_high_eur": float})

    @cached_property
    def plants(self) -> pd.DataFrame:
        """Each plant's first year, in the order in which sharing is credited."""
        community = self._community
        table = pd.DataFrame(
            [(plant.name, plant.member, plant.existing, plant.kwp) for plant in community.plants],
            columns=["plant", "member", "existing", "kwp"],
        )
        # A default name is a message, which only an object column keeps.
        table["plant"] = pd.Series([plant.name for plant in community.plants], dtype=object)
        table["production_kwh"] = self._balance().production[:, 0] @ community.weights
        table["own_use_kwh"] = self._balance().own_use[:, 0] @ community.weights
        for name, total in by_plant(community, self._balance(), self.plan).items():
            table[name] = total[:, 0, 0]
        return table[(table["kwp"] > 0) | (not community.kwp.any())]

    @cached_property
    def battery_hourly(self) -> pd.DataFrame:
        """`battery_charge_kwh`, taken from the surplus, and `battery_discharge_kwh`, shared on top, by hour."""
        balance = self._balance()
        columns = {"battery_charge_kwh": balance.charge[0, 0], "battery_discharge_kwh": balance.discharge[0, 0]}
        return pd.DataFrame(columns, self.results.timeline.times)

    @cached_property
    def exempt(self) -> pd.Series:
        """By member, whether they count as other than a business. The extra load of a what-if is left out."""
        return self._community.exempt(self.plan)[0][self._community.is_person]

    @cached_property
    def split(self) -> Split:
        """Who gets what of the first year's income."""
        load, flows, weights = self.results.load, self.results.flows, self._community.weights
        year, rule = self.first_year, self.plan.split
        members = load.categories.to_frame().assign(
            exempt=self._community.exempt(self.plan)[0],
            load_kwh=load.weighted(weights),
            shared_kwh=credit_members(load, flows, (flows.shared + self._balance().discharge[0, 0]) * weights),
        )
        total = year["sharing_income_eur"] + year["sales_eur"] * rule.with_sales
        producers = self.plants[["plant", "member", "shared_kwh"]]
        split = split_income(total, year["reserved_eur"], members, producers, rule, self._community.is_person)
        return replace(split, members=split.members.join(self.results.register[IDENTITY]))

    @cached_property
    def payback_after_split_years(self) -> float | None:
        """The payback if members and social ends take their first year's share of the split in every year."""
        split, flows = self.split, self.cash_flows
        paid_out = (split.parts["members"] + split.parts["social_ends"]) / (split.total_eur or 1)
        income = flows[list(SHARING_INCOME)].sum(axis=1) + flows["sales_eur"] * self.plan.split.with_sales
        return finance.payback_years((flows["net_eur"] - paid_out * income).to_numpy())

    @cached_property
    def assumptions(self) -> pd.DataFrame:
        """`Group`, `Assumption`, `Value` (a number or a text), `Unit` and `Basis`."""
        return assumptions_table(self._given, self.plan, self._community.register)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before relying on the money. The first says what to check before investing."""
        return (caution(self.plan), *remarks(self._community, self.plan))


def appraise(results: Results, plan: Plan | None = None) -> Appraisal:
    """The money of a study, per average year.

    With under twelve months, `first_year`, `plants` and `split` cover those months alone, and the figures over the
    project's life raise `InputError`: run the study with `whole_year` for them.
    """
    return Appraisal(results, plan or Plan())


def whole_year_appraisal(study: Study, plan: Plan, memo: Memo) -> Appraisal:
    """The money of a study. With under twelve months of bills, the rest of the year is estimated."""
    appraisal = appraise(run_study(for_a_year(study), memo), plan)
    _ = appraisal.headline  # It is lazy: raise any InputError now, not halfway through a document.
    return appraisal
