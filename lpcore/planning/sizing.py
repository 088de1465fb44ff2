"""How big a plant, and what battery? The same hours, balanced again for a grid of sizes."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.errors import InputError, require_range
from lpcore.planning import finance
from lpcore.planning.appraisal import require_year
from lpcore.planning.community import Community, ratio
from lpcore.planning.plan import Plan, scheme_of
from lpcore.planning.project import Project, investment_eur, net
from lpcore.planning.sensitivity import causes, joined
from lpcore.results import Results
from lpcore.sharing.ranges import Z_P90, p10_p90, shared_covariance
from lpcore.solar.plant import Plant
from lpcore.words import Message

_SIZES, _BATTERIES, _BATTERIES_UNDER_FIXED_KEYS = 40, 8, 4
_LARGEST_KWP = 1e7
_SIZES_WITH_OWN_RANGE = 6
_SAMPLE = 16
"""Under fixed keys, about this many members stand for all."""
NEARLY_ALL = 0.9
"""The share of the best size's net present value that the suggested size must reach."""


@dataclass(frozen=True, eq=False)
class Sizing:
    """Sizes are the total kWp of the new plants, which grow in proportion. Existing plants stay as they are.

    `curves` is by `kwp`, for an average year with the plan's battery. `npv_eur`, `shared_kwh` and `within_limits`
    have a row for each size and a column for each battery capacity in kWh. `best_kwp` is the best size with the
    plan's battery, and `best_pair` the best (kWp, kWh) of all. `limit_kwp` is what the roof and budget allow.
    `plateau_kwp` has the ends of the sizes around the best that have nearly all its value, and `suggested_kwp` is the
    smallest size that has.
    """

    curves: pd.DataFrame
    npv_eur: pd.DataFrame
    shared_kwh: pd.DataFrame
    within_limits: pd.DataFrame
    current_kwp: float
    battery_kwh: float
    limit_kwp: float | None
    best_kwp: float
    best_pair: tuple[float, float]
    reason: str
    suggested_kwp: float
    plateau_kwp: tuple[float, float]
    currency: str


def _steps(top: float, count: int) -> np.ndarray:
    """`count` round numbers from zero to at least `top`."""
    least = max(top / (count - 1), 0.1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    return (np.arange(count) * steps[steps >= least * (1 - 1e-9)][0]).round(6)


def _cost_eur(community: Community, plan: Plan, new_kwp: np.ndarray, capacity_kwh: np.ndarray) -> np.ndarray:
    """The investment after any grant, shaped (sizes, batteries)."""
    investment, grant = investment_eur(community, plan, community.sized(new_kwp), capacity_kwh)
    return (investment - grant).sum(axis=0)


def _limits_kwp(community: Community, plan: Plan) -> dict[str, float]:
    """The largest size that each limit allows with the plan's battery."""
    roof, budget = (
        min(community.roof_kwp, np.inf if plan.limits.roof_kwp is None else plan.limits.roof_kwp),
        plan.limits.budget_eur,
    )
    limits = {"roof": roof} if roof < np.inf else {}
    if budget is None:
        return limits

    def is_too_dear(hundredths: int) -> bool:
        cost = _cost_eur(community, plan, np.array([hundredths / 100]), np.array([plan.battery.capacity_kwh]))
        return bool(cost.item() > budget + 1e-6)

    sizes = range(1, int(100 * _LARGEST_KWP))
    if is_too_dear(sizes[-1]):
        limits["budget"] = bisect_left(sizes, True, key=is_too_dear) / 100
    return limits


def _class_edges(community: Community, plan: Plan) -> dict[float, float]:
    """The totals at which a new plant reaches the end of a size class, and that end in kW."""
    return {
        round(community.total_when(position, kwp), 8): float(end)
        for end in scheme_of(plan).class_limits_kw
        for position, plant in enumerate(community.plants)
        if community.mix[position] > 0 and (kwp := end * max(plant.dc_ac_ratio, 1)) <= (plant.roof_kwp or np.inf)
    }


def _usual_top_kwp(community: Community, limit: float | None) -> float:
    """Enough to produce twice the year's demand, or a little past a lower limit."""
    weights = community.weights
    kwh_per_kwp = max(community.mix @ community.yields @ weights, 200)
    top = 2 * community.results.load.total @ weights / kwh_per_kwp
    return max(min(top, 1.5 * limit) if limit else top, 1.2 * community.new_kwp, 3.0)


class _Grid:
    """Sizes up to `top_kwp`, and those in `also_kwp`, by batteries. Its tables are shaped (sizes, batteries)."""

    def __init__(self, community: Community, plan: Plan, top_kwp: float, also_kwp: Iterable[float] = ()) -> None:
        self.community, self.plan = community, plan
        self.limits, self.edges = _limits_kwp(community, plan), _class_edges(community, plan)
        steps = np.minimum(_steps(top_kwp, _SIZES), _LARGEST_KWP)
        special = [size for size in (*self.limits.values(), *self.edges, *also_kwp) if size <= steps[-1]]
        self.kwp = kwp = np.union1d(steps, [community.new_kwp, *special])
        self.demand_kwh = community.results.load.total @ community.weights
        batteries = _BATTERIES_UNDER_FIXED_KEYS if community.results.flows.keys else _BATTERIES
        # A battery of much more than half a day's demand is seldom emptied overnight.
        capacity = np.union1d(_steps(max(self.demand_kwh / 365 / 2, 3), batteries), [plan.battery.capacity_kwh])
        self.capacity_kwh, self.own_battery = capacity, int(capacity.searchsorted(plan.battery.capacity_kwh))
        self.project = Project(community, plan, kwp, capacity)
        self.first = {name: total.sum(axis=0) for name, total in self.project.year(plan).items()}
        self.npv_eur, self.cost_eur = self.npv_if(1.0), _cost_eur(community, plan, kwp, capacity)
        budget = np.inf if plan.limits.budget_eur is None else plan.limits.budget_eur
        self.allowed = (kwp[:, None] <= self.limits.get("roof", np.inf)) & (self.cost_eur <= budget + 0.005)
        score = np.where(self.allowed, self.npv_eur.round(2), -np.inf)
        row, column = divmod(score.argmax(), len(capacity))
        self.best_kwp = float(kwp[score[:, self.own_battery].argmax()])
        self.best_pair = float(kwp[row]), float(capacity[column])

    def npv_if(self, sharing: np.ndarray | float) -> np.ndarray:
        """The net present value with the income from sharing scaled."""
        return finance.npv_eur(net(self.project.added(self.plan, sharing)), self.plan.costs.discount_percent)

    @cached_property
    def plateau(self) -> tuple[float, float, float]:
        """The smallest allowed size with nearly all the best one's value, and the ends of the run around the best."""
        npv, best = self.npv_eur[:, self.own_battery], int(self.kwp.searchsorted(self.best_kwp))
        good = self.allowed[:, self.own_battery] & (npv >= NEARLY_ALL * npv[best]) & (npv[best] > 0)
        good[best] = True
        run = self.kwp[good & ((~good).cumsum() == (~good)[:best].sum())]
        return float(self.kwp[good][0]), float(run[0]), float(run[-1])

    @property
    def ends_rising(self) -> bool:
        """Whether one more kWp still pays at the largest sizes, apart from any fall into another size class."""
        gains = np.diff(self.npv_eur[:, self.own_battery])[~np.isin(self.kwp[:-1], list(self.edges))]
        return bool(gains[-1] > 0)

    def redrawn(self, top_kwp: float) -> "_Grid":
        """A grid to another size. It keeps the best sizes found, so its own are no worse."""
        return _Grid(self.community, self.plan, top_kwp, (self.best_kwp, self.best_pair[0]))


def _search(community: Community, plan: Plan) -> _Grid:
    """The usual sizes, widened to a limit if the value still rises, and narrowed if all that matters is small."""
    limit = min(_limits_kwp(community, plan).values(), default=None)
    grid = _Grid(community, plan, _usual_top_kwp(community, limit))
    if limit and limit > grid.kwp[-1] and grid.ends_rising:
        grid = grid.redrawn(limit)
    while 0 < (wanted := max(grid.best_kwp, grid.best_pair[0], community.new_kwp)) < grid.kwp[-1] / 3:
        # The true best may be anywhere up to the next size tried.
        narrower = grid.redrawn(max(2 * wanted, grid.kwp[grid.kwp > wanted][0]))
        if narrower.kwp[-1] >= grid.kwp[-1]:
            break
        grid = narrower
    return grid


def _sizes_with_own_range(grid: _Grid) -> np.ndarray:
    """A few sizes, closer together where they are small and ranges change fastest. Other ranges are interpolated."""
    spread = grid.kwp[-1] * np.linspace(0, 1, _SIZES_WITH_OWN_RANGE) ** 2.5
    return np.union1d(spread, [grid.community.new_kwp, grid.best_kwp, grid.plateau[0]])


def _shared_variance(grid: _Grid) -> np.ndarray:
    """The variance of a year's shared energy, kWh²."""
    community, some = grid.community, _sizes_with_own_range(grid)
    load, weights = community.results.load, community.results.year_weights
    known = [weights @ shared_covariance(load, community.flows(load, s)) @ weights for s in community.sized(some).T]
    return np.interp(grid.kwp, some, np.sqrt(np.maximum(known, 0))) ** 2


def _overall_range(grid: _Grid, sharing: list[np.ndarray]) -> list[np.ndarray]:
    """The net present value's P10 and P90 by size. `sharing` has the factors at the load's P10 and P90."""
    plan, some, own = grid.plan, _sizes_with_own_range(grid), grid.own_battery
    project = Project(grid.community, plan, some, grid.capacity_kwh[[own]])
    produces = grid.first["shared_kwh"][:, own] > 0
    factors = [np.interp(some, grid.kwp, np.where(produces, factor[:, own], 1))[:, None] for factor in sharing]
    cases = causes(plan, grid.community.results, factors)
    estimate = net(project.added(plan))
    by_cause = np.array([[net(project.added(*case)) for case in ends] for ends in cases])
    discounts = finance.discounted(np.ones(plan.costs.years + 1), plan.costs.discount_percent)
    changes = [(end - estimate)[:, 0] @ discounts for end in joined(estimate, by_cause, discounts)]
    return [grid.npv_eur[:, own] + np.interp(grid.kwp, some, change) for change in changes]


def _curves(grid: _Grid) -> pd.DataFrame:
    first, shared = grid.first, grid.first["shared_kwh"]
    ceiling = np.minimum(first["injection_kwh"], grid.demand_kwh - first["own_use_kwh"])
    low, high = p10_p90(shared, _shared_variance(grid)[:, None], ceiling)
    columns = {
        **{name: first[name] for name in ("production_kwh", "own_use_kwh", "shared_kwh")},
        "shared_kwh_p10": low,
        "shared_kwh_p90": high,
        "production_shared_percent": 100 * ratio(shared, first["production_kwh"]),
        "demand_covered_percent": 100 * ratio(shared + first["own_use_kwh"], grid.demand_kwh),
        "net_investment_eur": grid.cost_eur,
        "npv_eur": grid.npv_eur,
        "npv_eur_p10": grid.npv_if(ratio(low, shared)),
        "npv_eur_p90": grid.npv_if(ratio(high, shared)),
        "within_limits": grid.allowed,
    }
    by_size = {name: column[:, grid.own_battery] for name, column in columns.items()}
    overall = _overall_range(grid, [ratio(low, shared), ratio(high, shared)])
    by_size |= dict(zip(("npv_eur_overall_p10", "npv_eur_overall_p90"), overall, strict=True))
    results, project = grid.community.results, grid.project
    by_output = (shared - project.year(grid.plan, project.lower)["shared_kwh"].sum(axis=0)) / (1 - project.lower)
    by_sun = by_output * Z_P90 * (0 if results.own_production else results.weather.yearly_sd)
    for end, side, by_load in (("p10", -1, low), ("p90", 1, high)):
        by_size[f"shared_kwh_overall_{end}"] = (shared + side * np.hypot(by_load - shared, by_sun))[:, grid.own_battery]
    return pd.DataFrame(by_size, pd.Index(grid.kwp, name="kwp"))


def _limit_reason(limit: str, kwp: float, is_reached: bool) -> str:
    if limit == "roof":
        if is_reached:
            return Message("A larger plant would be worth more, but the roof allows {kwp:,g} kWp.", kwp=kwp)
        return Message("It is the best size that the roof allows.")
    if is_reached:
        return Message("A larger plant would be worth more, but the budget allows {kwp:,g} kWp.", kwp=kwp)
    return Message("It is the best size that the budget allows.")


def _class_reason(grid: _Grid) -> str:
    """Why the best size is at the end of a size class."""
    end = grid.edges[grid.best_kwp]
    if end == max(grid.edges.values()):
        falls = Message("Above {kw:,g} kW a plant earns no premium.", kw=end)
    else:
        falls = Message("Above {kw:,g} kW a plant earns a lower premium on all that it shares.", kw=end)
    if grid.limits or not grid.ends_rising:
        return falls
    return Message(
        "{reason} After that the value rises again, so a much larger plant could be worth more. "
        "The roof or the budget decides: give a limit, or try larger sizes.",
        reason=falls,
    )


def _reason(grid: _Grid, curves: pd.DataFrame) -> str:
    """Why the best size is no larger."""
    npv, best, limits = curves["npv_eur"], grid.best_kwp, grid.limits
    rising = bool((npv[npv.index > best] > npv[best]).any()) or best == npv.index[-1]
    binding = min(limits, key=limits.__getitem__, default=None)
    if not curves["within_limits"].any():
        return Message("The budget does not cover the battery and the set-up cost, even without a new plant.")
    if binding and rising and limits[binding] <= npv.index[-1]:
        return _limit_reason(binding, limits[binding], best == limits[binding])
    if best == 0:
        return Message("No new plant earns back its cost at these prices.")
    if npv[best] < 0:
        return Message("None of the sizes tried earns back the whole investment. This one loses least.")
    if rising:
        return Message(
            "The value is still rising at the largest size tried: each further kWp earns more than it costs. "
            "The roof or the budget decides: give a limit, or try larger sizes."
        )
    if best in grid.edges:
        return _class_reason(grid)
    step = curves.loc[best:].iloc[:2].diff().iloc[1]
    return Message(
        "Further panels would cost more than they earn: members would use only {share:.0%} of the extra production.",
        share=float(ratio(step["shared_kwh"] + step["own_use_kwh"], step["production_kwh"])),
    )


def size_plant(results: Results, plan: Plan | None = None, up_to_kwp: float | None = None) -> Sizing:
    """Try 40 sizes by 8 batteries, and also the study's own, the limits and the ends of the premium's size classes.

    The sizes reach `up_to_kwp`. By default they start out to twice the size that produces the year's demand, and
    close in on the best.
    """
    require_year(results)
    community, plan = Community(results, _SAMPLE), (plan or Plan()).at(results.study.site)
    if up_to_kwp is None:
        grid = _search(community, plan)
    else:
        require_range(Message("the largest size to try"), up_to_kwp, 1, _LARGEST_KWP, " kWp")
        grid = _Grid(community, plan, up_to_kwp)
    curves, batteries = _curves(grid), pd.Index(grid.capacity_kwh, name="battery_kwh")
    return Sizing(
        curves,
        pd.DataFrame(grid.npv_eur, curves.index, batteries),
        pd.DataFrame(grid.first["shared_kwh"], curves.index, batteries),
        pd.DataFrame(grid.allowed, curves.index, batteries),
        community.new_kwp,
        plan.battery.capacity_kwh,
        min(grid.limits.values(), default=None),
        grid.best_kwp,
        grid.best_pair,
        _reason(grid, curves),
        grid.plateau[0],
        grid.plateau[1:],
        str(plan.currency),
    )


def resized_plants(results: Results, new_kwp: float) -> tuple[Plant, ...]:
    """The study's plants, existing ones first, with the new ones grown in proportion to this total."""
    if results.own_production:
        raise InputError(Message("your own production series fixes the output: remove it to change the size"))
    community = Community(results)
    sizes = community.sized(np.array([new_kwp]))[:, 0]
    return tuple(replace(plant, kwp=float(kwp)) for plant, kwp in zip(community.plants, sizes, strict=True))
