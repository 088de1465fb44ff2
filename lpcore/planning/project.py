"""The cash flows of a community's plants, for one size or for many."""

from functools import cached_property

import numpy as np

from lpcore.planning import finance
from lpcore.planning.community import Balance, Community
from lpcore.planning.income import INCOME, SHARING_INCOME, Year, year_of
from lpcore.planning.plan import Plan, Prices, scheme_of

COSTS = ("investment_eur", "grant_eur", "running_eur", "battery_renewal_eur")
LOAN = ("loan_eur", "loan_payment_eur")
KINDS = (*INCOME, *COSTS, *LOAN)
"""The kinds of cash flow. They add up to the net."""
Flows = dict[str, np.ndarray]
"""`KINDS`, with money out negative, each shaped (plants, cases, batteries, years + 1). Beside them are `shared_kwh`,
`reserved_eur` (a part of the premium), and `fees_eur` and `administration_eur` (parts of the running costs)."""

_HOURS_AT_ONCE = 200_000
"""Sizes times hours balanced together, which bounds the memory."""


def investment_eur(community: Community, plan: Plan, kwp: np.ndarray, capacity_kwh: np.ndarray) -> list[np.ndarray]:
    """The investment and the grant on it, each (plants, cases, batteries), for sizes shaped (plants, cases)."""
    costs, new = plan.costs, (kwp * community.is_new[:, None])[:, :, None]
    builds = new.any(axis=0) | (capacity_kwh > 0) | (not community.has_existing)
    common = capacity_kwh * plan.battery.cost_eur_per_kwh + costs.setup_eur * builds
    investment = new * costs.plant_eur_per_kwp + community.part_of_new(kwp)[:, :, None] * common
    eligible = scheme_of(plan).eligible_cost_eur(community.kw(kwp), costs.grant_percent)[:, :, None]
    return [investment, np.minimum(investment, eligible) * costs.grant_percent / 100]


def net(flows: Flows) -> np.ndarray:
    """The sum over kinds and plants, shaped (cases, batteries, years + 1)."""
    return np.sum([flows[name].sum(axis=0) for name in KINDS], axis=0)


class Project:
    """Each total of new power with each battery. `plan` has its site's defaults filled in.

    The hours are balanced at the first year's output and at a lower one. Other outputs lie on the line through both.
    """

    def __init__(self, community: Community, plan: Plan, new_kwp: np.ndarray, capacity_kwh: np.ndarray) -> None:
        self.community, self.plan, self.new_kwp, self.capacity_kwh = community, plan, new_kwp, capacity_kwh
        self.kwp = community.sized(new_kwp)
        self.lower = min(float(finance.output_by_year(plan.costs)[-1]), 0.95)
        self._balances: dict[tuple[float, int], Balance] = {}
        self._years: dict[tuple[Prices, float], Year] = {}
        self._batches = np.array_split(
            new_kwp, min(len(new_kwp), len(new_kwp) * len(community.weights) // _HOURS_AT_ONCE + 1)
        )

    def balance(self, output: float = 1.0, batch: int = 0) -> Balance:
        """The hours of one batch of sizes. They are kept unless there are several batteries, which take much memory."""
        balance = self._balances.get((output, batch))
        balance = balance or self.community.balance(self._batches[batch], self.capacity_kwh, self.plan.battery, output)
        if len(self.capacity_kwh) == 1:
            self._balances[output, batch] = balance
        return balance

    def year(self, plan: Plan, output: float = 1.0) -> Year:
        """A year at this output. `plan` may differ from the project's in its prices and costs."""
        if (plan.prices, output) not in self._years:
            years = [year_of(self.community, self.balance(output, n), plan) for n in range(len(self._batches))]
            joined = {name: np.concatenate([year[name] for year in years], axis=1) for name in years[0]}
            self._years[plan.prices, output] = joined
        return self._years[plan.prices, output]

    def _income(self, plan: Plan, sharing: np.ndarray | float, weather: float) -> Flows:
        first, lower, year = self.year(plan), self.year(plan, self.lower), np.arange(plan.costs.years + 1)
        # How far each year's output is along the way from the first year's (0) to the lower one (1).
        along = np.append(0, (1 - weather * finance.output_by_year(plan.costs)) / (1 - self.lower))
        flows = {
            name: (first[name][..., None] * (1 - along) + lower[name][..., None] * along) * (year > 0)
            for name in (*INCOME, "reserved_eur", "shared_kwh")
        }
        # The premium is not indexed, and its last year may be a part of one.
        years_left = scheme_of(plan).premium_years - self.community.age_years[:, None, None, None]
        paid = np.clip(years_left - year + 1, 0, 1) / (1 + plan.costs.inflation_percent / 100) ** (year - 1.0)
        for name in (*SHARING_INCOME, "reserved_eur"):
            flows[name] *= np.asarray(sharing)[..., None] * (paid if name in ("premium_eur", "reserved_eur") else 1)
        return flows

    def _costs(self, plan: Plan) -> Flows:
        community, costs, battery = self.community, plan.costs, plan.battery
        year, new = np.arange(costs.years + 1), community.is_new[:, None]
        investment, grant = (eur[..., None] for eur in investment_eur(community, plan, self.kwp, self.capacity_kwh))
        part, upkeep, fees = (
            by_plant[:, :, None, None] * (year > 0)
            for by_plant in (
                community.part_of_new(self.kwp),
                self.kwp * new * costs.upkeep_eur_per_kwp,
                scheme_of(plan).fees_eur(community.kw(self.kwp), new),
            )
        )
        # A worn battery is bought again, in proportion to the years left.
        renewed = (year % battery.life_years == 0) * np.minimum((costs.years - year) / battery.life_years, 1)
        loan = (investment - grant) * np.reshape([p.loan_percent / 100 for p in community.plants], (-1, 1, 1, 1))
        payments = np.array([finance.loan_payments(plant, costs.years) for plant in community.plants])
        return {
            "investment_eur": -investment * (year == 0),
            "grant_eur": grant * (year == 0),
            "running_eur": -upkeep - fees - part * costs.administration_eur,
            "battery_renewal_eur": -part * np.outer(self.capacity_kwh * battery.cost_eur_per_kwh, renewed),
            "loan_eur": loan * (year == 0),
            "loan_payment_eur": -loan * payments[:, None, None],
            "fees_eur": -fees,
            "administration_eur": -part * costs.administration_eur,
        }

    def whole(self, plan: Plan, sharing: np.ndarray | float = 1.0, weather: float = 1.0) -> Flows:
        """All the community's flows. `sharing` scales the income from sharing, and `weather` the production."""
        flows = self._income(plan, sharing, weather) | self._costs(plan)
        return {name: np.broadcast_to(flow, flows["sales_eur"].shape) for name, flow in flows.items()}

    @cached_property
    def without(self) -> "Project | None":
        """The community with its existing plants alone, if it has any."""
        return Project(self.community, self.plan, np.zeros(1), np.zeros(1)) if self.community.has_existing else None

    def added(self, plan: Plan, sharing: np.ndarray | float = 1.0, weather: float = 1.0) -> Flows:
        """The new investment's flows: what the community has with it, less what it has without."""
        flows = self.whole(plan, sharing, weather)
        before = self.without.whole(plan, 1.0, weather) if self.without else dict.fromkeys(flows, np.zeros(1))
        scaled = {name: np.asarray(sharing)[..., None] for name in (*SHARING_INCOME, "reserved_eur")}
        # Adding zero turns -0.0 into 0.0.
        return {name: flow - before[name] * scaled.get(name, 1) + 0.0 for name, flow in flows.items()}
