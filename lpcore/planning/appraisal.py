"""Does it pay? One study under one plan."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.memo import Memo
from lpcore.planning import finance, parties
from lpcore.planning.assumptions import assumptions_table, caution, missing_prices, remarks, request_for
from lpcore.planning.community import IDENTITY, Community
from lpcore.planning.income import INCOME, SHARING_INCOME, year_of
from lpcore.planning.plan import Plan, scheme_of
from lpcore.planning.prices import saving_eur_per_kwh
from lpcore.planning.project import COSTS, KINDS, LOAN, Flows, Project, net
from lpcore.planning.sensitivity import Case, causes, joined, varied_plans, weather_step
from lpcore.planning.split import Split, split_income
from lpcore.planning.surplus import surplus_credit
from lpcore.results import Results
from lpcore.sharing.balance import credit_members
from lpcore.sharing.fixed import normalised
from lpcore.study import Study, for_a_year, run_study
from lpcore.words import Message


def require_year(results: Results) -> None:
    """Refuse results that cover less than a year."""
    if results.yearly is None:
        raise InputError(
            Message("this needs a whole year: add bills, or have the missing months estimated (whole year)")
        )


def _measures(net_eur: np.ndarray, plan: Plan) -> dict[str, float | None]:
    return {
        "npv_eur": float(finance.npv_eur(net_eur, plan.costs.discount_percent)),
        "irr_percent": finance.irr_percent(net_eur),
        "payback_years": finance.payback_years(net_eur),
    }


class Appraisal:
    """Each figure is worked out when first asked for. `plan` has the site's defaults filled in.

    A first year's figures are the whole community's. Those over the project's life are the new investment's.
    """

    def __init__(self, results: Results, plan: Plan) -> None:
        self.results, self.plan, self._given = results, plan.at(results.study.site), plan
        self._community = community = Community(results)
        self._project = Project(
            community, self.plan, np.array([community.new_kwp]), np.array([plan.battery.capacity_kwh])
        )

    @cached_property
    def missing_prices(self) -> dict[str, str]:
        """The deciding prices and costs that are not known, each with its group in the plan.

        While there are any, the figures rest on placeholders and are no verdict.
        """
        return missing_prices(self._community, self.plan)

    @cached_property
    def with_sales(self) -> bool:
        """Whether the split includes sales: by choice, or because surplus is credited on members' bills."""
        return self.plan.split.with_sales or self._is_credited

    @cached_property
    def _is_credited(self) -> bool:
        return bool(self._community.is_credited(self._project.kwp, self.plan)[0])

    @cached_property
    def payers(self) -> list[parties.Party]:
        """Who pays for the new investment."""
        return parties.payers(self._community, self.plan)

    def _by_party(self, case: Case) -> dict[parties.Party, np.ndarray]:
        """What the new investment changes for each party."""

        def of(project: Project) -> dict[parties.Party, np.ndarray]:
            return parties.by_party(self._community, self.plan, project.whole(*case), self.split, self.with_sales)

        before = of(self._project.without) if self._project.without else {}
        return {party: eur - before.get(party, 0) + 0.0 for party, eur in of(self._project).items()}

    def _nets(self, case: Case) -> np.ndarray:
        """The net cash flow by year: everybody's, and the payers'."""
        by_party = self._by_party(case)
        return np.array([sum(by_party.values()), sum(by_party[party] for party in self.payers)])

    @cached_property
    def _flows(self) -> Flows:
        require_year(self.results)
        return self._project.added(self.plan)

    @cached_property
    def first_year(self) -> dict[str, float]:
        """Energy, income and avoided CO2, with the battery. `reserved_eur` is a part of `premium_eur`."""
        year = {name: float(total.sum()) for name, total in self._project.year(self.plan).items()}
        return year | {
            "sharing_income_eur": sum(year[name] for name in SHARING_INCOME),
            "income_eur": sum(year[name] for name in INCOME),
            "premium_eur_per_mwh": 1000 * year["premium_eur"] / (year["shared_kwh"] or 1),
        }

    def sharing_eur_per_kwh(self, exempt: bool) -> float:
        """What sharing a kWh adds in the first year if a member who is, or is not, exempt withdraws it."""
        marked = tuple(self.results.load.members) if exempt else ()
        all_alike = replace(self.plan, exempt_categories=(), exempt_members=marked)
        year = year_of(self._community, self._project.balance(), all_alike)
        earned = sum(year[name].sum() for name in SHARING_INCOME) / (year["shared_kwh"].sum() or 1)
        # Where a shared kWh is not also sold, it gives up what surplus fetches.
        surplus_kwh = (year["injection_kwh"] - year["shared_kwh"]).sum()
        forgone = year["sales_eur"].sum() / surplus_kwh if scheme_of(self.plan).saved and surplus_kwh > 0 else 0.0
        return float(earned - forgone)

    @cached_property
    def _sharing(self) -> dict[str, float]:
        """Shared energy relative to the estimate, by suffix. A battery is taken to leave the error as it is."""
        totals, year = self.results.yearly or self.results.summary, self.first_year
        # No more can be shared than is both injected and withdrawn.
        most = max(min(year["injection_kwh"], totals["load_kwh"] - year["own_use_kwh"]) - year["shared_kwh"], 0)
        errors = {end: min(totals[f"shared_kwh{end}"] - totals["shared_kwh"], most) for end in ("", "_p10", "_p90")}
        return {end: 1 + error / (year["shared_kwh"] or 1) for end, error in errors.items()}

    @cached_property
    def _estimate(self) -> np.ndarray:
        require_year(self.results)
        return self._nets((self.plan, 1.0, 1.0))

    @cached_property
    def _by_cause(self) -> np.ndarray:
        """`_nets` at both ends of load, sun, prices and costs: (4, 2, 2, years + 1)."""
        cases = causes(self.plan, self.results, [self._sharing["_p10"], self._sharing["_p90"]])
        return np.array([[self._nets(case) for case in ends] for ends in cases])

    @cached_property
    def _net(self) -> dict[str, np.ndarray]:
        """`_nets` by the suffix of its keys."""
        discounts = finance.discounted(np.ones(self.plan.costs.years + 1), self.plan.costs.discount_percent)
        estimate, by_load = self._estimate, self._by_cause[0]
        low, high = joined(estimate, self._by_cause, discounts)
        return {"": estimate, "_p10": by_load[0], "_p90": by_load[1], "_overall_p10": low, "_overall_p90": high}

    @cached_property
    def headline(self) -> dict[str, Any]:
        """The figures to decide on. It can be written as JSON.

        Keys that start with `payer_` are of whoever pays for the new investment, and the others of everybody together.
        `_p10` and `_p90` mark the figure if sharing is low or high, so `payback_years_p10` is the longer one.
        `_weather_p10` and `_weather_p90` do so for production, and `_overall_p10` and `_overall_p90` for load, sun,
        prices and costs together. No payback or no rate of return is None, as both are where no price is known.
        """
        plan, year = self.plan, self.first_year
        flows = {name: flow.sum(axis=(0, 1, 2)).tolist() for name, flow in self._flows.items()}
        investment, grant = abs(flows["investment_eur"][0]), flows["grant_eur"][0]
        figures: dict[str, Any] = {
            "scheme": plan.scheme,
            "region": plan.region,
            "years": plan.costs.years,
            "new_kwp": self._community.new_kwp,
            "battery_kwh": plan.battery.capacity_kwh,
            "investment_eur": investment,
            "grant_eur": grant,
            "net_investment_eur": investment - grant,
            "running_eur": abs(flows["running_eur"][1]),
            **year,
        }
        for end, sharing in self._sharing.items():
            figures |= {f"{name}{end}": year[name] * sharing for name in ("shared_kwh", "premium_eur")}
            figures[f"sharing_income_eur{end}"] = year["sharing_income_eur"] * sharing
            figures[f"income_eur{end}"] = year["income_eur"] + year["sharing_income_eur"] * (sharing - 1)
        totals = self.results.yearly or self.results.summary
        for name in ("shared_kwh_overall_p10", "shared_kwh_overall_p90"):
            figures[name] = year["shared_kwh"] + totals[name] - totals["shared_kwh"]
        for end, (everybody, payers) in self._net.items():
            figures |= {f"{name}{end}": value for name, value in _measures(everybody, plan).items()}
            if end not in ("_p10", "_p90"):
                figures |= {f"payer_{name}{end}": value for name, value in _measures(payers, plan).items()}
        for end, (everybody, _) in zip(("p10", "p90"), self._by_cause[1], strict=True):
            figures[f"npv_eur_weather_{end}"] = float(finance.npv_eur(everybody, plan.costs.discount_percent))
        first = self._estimate[1, 1:2], self._by_cause[:, :, 1, 1:2]
        for end, eur in zip(("", "_overall_p10", "_overall_p90"), (first[0], *joined(*first, np.ones(1))), strict=True):
            figures[f"payer_gain_eur{end}"] = eur.item()
        if self.missing_prices and not (plan.prices.series or any("_eur" in name for name in plan.stated)):
            figures |= {name: None for name in figures if "payback_years" in name or "irr_percent" in name}
        return figures | {
            "added_income_eur": sum(flows[name][1] for name in INCOME),
            "fees_eur": abs(flows["fees_eur"][1]),
            "loan_eur": flows["loan_eur"][0],
            "loan_payment_eur": abs(flows["loan_payment_eur"][1]),
            "currency": plan.currency,
            "missing_prices": list(self.missing_prices),
        }

    @cached_property
    def cash_flows(self) -> pd.DataFrame:
        """By `year`, from 0: each kind (costs are negative), `net_eur`, `discounted_eur` and running totals."""
        kinds = {name: self._flows[name].sum(axis=(0, 1, 2)) for name in KINDS}
        table = pd.DataFrame({name: kinds[name] for name in (*INCOME, *COSTS)}).rename_axis("year")
        table["net_eur"] = net(self._flows)[0, 0]
        table["discounted_eur"] = finance.discounted(table["net_eur"].to_numpy(), self.plan.costs.discount_percent)
        table = table.assign(**{f"cumulative_eur{end}": nets[0].cumsum() for end, nets in self._net.items()})
        return table.assign(**{name: kinds[name] for name in LOAN})

    @cached_property
    def payer_cash_flows(self) -> pd.DataFrame:
        """By `year`, the payers' `net_eur`, and `cumulative_eur` with its overall range."""
        totals = {f"cumulative_eur{end}": self._net[end][1].cumsum() for end in ("", "_overall_p10", "_overall_p90")}
        return pd.DataFrame({"net_eur": self._estimate[1], **totals}).rename_axis("year")

    @cached_property
    def party_cash_flows(self) -> dict[parties.Party, np.ndarray]:
        """The net cash flow by year of the community, each owner, the other members and social ends.

        They add up to `net_eur` of `cash_flows`. Those for whom nothing changes are left out.
        """
        require_year(self.results)
        flows = self._by_party((self.plan, 1.0, 1.0))
        return {party: eur for party, eur in flows.items() if party in self.payers or np.abs(eur).max() >= 0.005}

    @cached_property
    def gains(self) -> pd.DataFrame:
        """Each member's and each owner's whole first year, as in `parties.gains`. It includes existing plants."""
        require_year(self.results)
        flows = self._project.whole(self.plan)
        return parties.gains(self._community, flows, self.split, self.with_sales, self._on_bills)

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """`npv_low_eur` and `npv_high_eur` when one `factor` moves down and up by `change`. The widest is first.

        The payers' are in `payer_npv_low_eur` and `payer_npv_high_eur`.
        """
        require_year(self.results)
        sun, rate = Message("±{share:.0%}", share=weather_step(self.results)), self.plan.costs.discount_percent
        moved: list[tuple[str, str, Any]] = [
            (Message("Shared energy"), Message("P10 to P90"), finance.npv_eur(self._by_cause[0], rate)),
            (Message("Sunshine"), sun, finance.npv_eur(self._by_cause[1], rate)),
        ]
        for factor, change, plans in varied_plans(self.plan):
            npv = [finance.npv_eur(self._nets((plan, 1.0, 1.0)), plan.costs.discount_percent) for plan in plans]
            moved.append((factor, change, npv))
        rows: list[tuple[Any, ...]] = [(factor, change, *np.transpose(npv).ravel()) for factor, change, npv in moved]
        rows = sorted((row for row in rows if abs(row[3] - row[2]) >= 0.01), key=lambda row: -abs(row[3] - row[2]))
        ends = ["npv_low_eur", "npv_high_eur", "payer_npv_low_eur", "payer_npv_high_eur"]
        return pd.DataFrame(rows, columns=["factor", "change", *ends], dtype=object).astype(dict.fromkeys(ends, float))

    @cached_property
    def plants(self) -> pd.DataFrame:
        """Each plant's first year, from the oldest."""
        community, year = self._community, self._project.year(self.plan)
        table = pd.DataFrame(
            [(plant.name, plant.member, plant.existing, plant.kwp) for plant in community.plants],
            columns=["plant", "member", "existing", "kwp"],
        )
        # A default name is a message, which only an object column keeps.
        table["plant"] = pd.Series([plant.name for plant in community.plants], dtype=object)
        for name in ("production_kwh", "own_use_kwh", "injection_kwh", "shared_kwh", "premium_eur"):
            table[name] = year[name][:, 0, 0]
        table["grant_percent"] = community.grants_percent(self.plan)
        return table[(table["kwp"] > 0) | (not community.kwp.any())]

    @cached_property
    def battery_hourly(self) -> pd.DataFrame:
        """By hour, `battery_charge_kwh`, `battery_discharge_kwh`, and its part of sharing, `battery_shared_kwh`."""
        balance = self._project.balance()
        columns = {"charge": balance.charge, "discharge": balance.discharge, "shared": balance.battery_shared}
        return pd.DataFrame(
            {f"battery_{name}_kwh": kwh[0, 0] for name, kwh in columns.items()}, self.results.timeline.times
        )

    @cached_property
    def exempt(self) -> pd.Series:
        """By member, whether they count as other than a business. The extra load of a what-if is left out."""
        return self._community.exempt(self.plan)[0][self._community.is_person]

    @cached_property
    def _shared_kwh(self) -> pd.Series:
        flows, by_battery = self.results.flows, self._project.balance().battery_shared[0, 0]
        return credit_members(self.results.load, flows, (flows.shared + by_battery) * self._community.weights)

    @cached_property
    def _on_bills(self) -> pd.Series:
        """What sharing, and any credit for surplus, take off each member's bill."""
        saved = self._shared_kwh * saving_eur_per_kwh(self.plan) * bool(scheme_of(self.plan).saved)
        if not self._is_credited:
            return saved
        credit = surplus_credit(self._community, self._project.balance(), self.plan)[:, 0, 0]
        return saved + (credit if self.results.flows.keys else credit * normalised(self._shared_kwh.to_numpy()))

    @cached_property
    def split(self) -> Split:
        """Who gets what of the first year's income."""
        load, year = self.results.load, self.first_year
        members = load.categories.to_frame().assign(
            exempt=self._community.exempt(self.plan)[0],
            load_kwh=load.weighted(self._community.weights),
            shared_kwh=self._shared_kwh,
        )
        total = year["sharing_income_eur"] + year["sales_eur"] * self.with_sales
        producers = self.plants[["plant", "member", "shared_kwh"]]
        # Where income comes off members' bills, that is what each contributes.
        weighed = members.assign(shared_kwh=self._on_bills.clip(lower=0)) if self._on_bills.any() else members
        split = split_income(
            total, year["reserved_eur"], weighed, producers, self.plan.split, self._community.is_person
        )
        paid = split.members.assign(shared_kwh=self._shared_kwh)
        return replace(split, members=paid.join(self.results.register[IDENTITY]))

    @cached_property
    def payback_after_split_years(self) -> float | None:
        """The payback if members and social ends take their first year's share of the split in every year."""
        split, flows = self.split, self.cash_flows
        paid_out = (split.parts["members"] + split.parts["social_ends"]) / (split.total_eur or 1)
        income = flows[list(SHARING_INCOME)].sum(axis=1) + flows["sales_eur"] * self.with_sales
        return finance.payback_years((flows["net_eur"] - paid_out * income).to_numpy())

    @cached_property
    def assumptions(self) -> pd.DataFrame:
        """`Group`, `Assumption`, `Value` (a number or a text), `Unit` and `Basis`."""
        return assumptions_table(self._given, self.plan, self._community)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before relying on the money. The first says what to give or to check."""
        first = request_for(self.missing_prices, self.plan) if self.missing_prices else caution(self.plan)
        return (first, *remarks(self._community, self.plan))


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
