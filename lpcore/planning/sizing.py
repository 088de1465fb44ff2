"""How big a plant, and what battery? The same hours, balanced again for a grid of sizes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.digits import spaced
from lpcore.errors import InputError, require_range
from lpcore.planning import finance
from lpcore.planning.appraisal import require_year
from lpcore.planning.community import Community
from lpcore.planning.income import Year, ratio, year_of
from lpcore.planning.plan import Plan
from lpcore.planning.rules import Rules
from lpcore.results import Results
from lpcore.solar.plant import Plant
from lpcore.uncertainty import p10_p90, shared_covariance

SIZES, BATTERIES = 40, 8
_SIZES_WITH_OWN_RANGE = 5
_HOURS_AT_ONCE = 200_000
"""Sizes times hours balanced together, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Sizing:
    """Sizes are the total kWp of the new plants, which grow in proportion. Existing plants stay as they are.

    `curves` is by `kwp`, for an average year with the plan's battery. `npv_eur`, `shared_kwh` and `within_limits`
    have a row for each size and a column for each battery capacity in kWh. `best_kwp` is the best size with the
    plan's battery, and `best_pair` the best (kWp, kWh) of all. `limit_kwp` is what the roof and budget allow.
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


def _steps(top: float, count: int) -> np.ndarray:
    """`count` round numbers from zero to at least `top`."""
    least = max(top / (count - 1), 0.1)
    steps = 10 ** np.floor(np.log10(least)) * np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    return (np.arange(count) * steps[steps >= least * (1 - 1e-9)][0]).round(6)


def _limits_kwp(plan: Plan) -> dict[str, float]:
    """The largest size that each limit allows with the plan's battery."""
    costs, roof, budget = plan.costs, plan.limits.roof_kwp, plan.limits.budget_eur
    limits = {} if roof is None else {"roof": roof}
    paid = 1 - costs.grant_percent / 100
    if budget is not None and paid * costs.plant_eur_per_kwp > 0:
        fixed = finance.investment_eur(plan, np.zeros(1), np.array([plan.battery.capacity_kwh])).item()
        limits["budget"] = max(float(np.floor((budget / paid - fixed) / costs.plant_eur_per_kwp * 100 + 1e-6)) / 100, 0)
    return limits


def _class_edges(community: Community, plan: Plan) -> dict[float, float]:
    """The totals at which a new plant reaches the end of a size class, and that end in kW."""
    ends = Rules(plan.rules).class_limits_kw if plan.scheme == "italy" else ()
    return {float(end / part): float(end) for end in ends for part in community.mix if part > 0}


def _usual_top_kwp(community: Community, limit: float | None) -> float:
    """Enough to produce twice the year's demand, or a little past a lower limit."""
    weights = community.weights
    top = 2 * community.results.load.total @ weights / max(community.mix @ community.yields @ weights, 200)
    return max(min(top, 1.5 * limit) if limit else top, 1.2 * community.new_kwp, 3.0)


def _years(community: Community, plan: Plan, kwp: np.ndarray, capacity: np.ndarray, output: float) -> Year:
    batches = np.array_split(kwp, min(len(kwp), -(-len(kwp) * len(community.weights) // _HOURS_AT_ONCE)))
    years = [year_of(community, community.balance(batch, capacity, plan.battery, output), plan) for batch in batches]
    return {name: np.concatenate([year[name] for year in years]) for name in years[0]}


def _shared_variance(community: Community, kwp: np.ndarray) -> np.ndarray:
    """The variance of a year's shared energy, kWh²: worked out at a few sizes, the study's among them."""
    load, weights = community.results.load, community.results.year_weights
    some = np.union1d(kwp[-1] * np.linspace(0, 1, _SIZES_WITH_OWN_RANGE + 1) ** 2.5, [community.new_kwp])
    known = [weights @ shared_covariance(load, community.flows(load, s)) @ weights for s in community.sized(some).T]
    return np.interp(kwp, some, np.sqrt(np.maximum(known, 0))) ** 2


def _reason(curves: pd.DataFrame, best: float, limits: dict[str, float], edges: dict[float, float]) -> str:
    npv = curves["npv_eur"]
    rising = bool((npv[npv.index > best] > npv[best]).any()) or best == npv.index[-1]
    binding = min(limits, key=limits.__getitem__, default=None)
    if not curves["within_limits"].any():
        return "The budget does not cover the battery and the set-up cost, even without a new plant."
    if binding and rising and limits[binding] <= npv.index[-1]:
        larger = f"A larger plant would be worth more, but the {binding} allows {spaced(limits[binding], 'g')} kWp."
        return larger if best == limits[binding] else f"It is the best size that the {binding} allows."
    if best == 0:
        return "No new plant earns back its cost at these prices."
    if npv[best] < 0:
        return "No size earns back the whole investment. This one loses least."
    if rising:
        return (
            "The value is still rising at the largest size tried, because each further kWp earns more than it costs. "
            "The roof or the budget decides: give a limit, or try larger sizes."
        )
    if best in edges:
        edge = spaced(edges[best], "g")
        return f"Above {edge} kW a plant falls into a class with a lower premium on all that it shares."
    step = curves.loc[best:].iloc[:2].diff().iloc[1]
    used = 100 * ratio(step["shared_kwh"] + step["own_use_kwh"], step["production_kwh"])
    return (
        f"This size has the highest net present value. Beyond it, members would use only {used:.0f}% of the extra "
        "production, and further panels would cost more than they earn."
    )


def _size(community: Community, plan: Plan, top_kwp: float) -> Sizing:
    limits, edges = _limits_kwp(plan), _class_edges(community, plan)
    kwp = _steps(top_kwp, SIZES)
    kwp = np.union1d(kwp, [community.new_kwp, *(size for size in (*limits.values(), *edges) if size <= kwp[-1])])
    demand = community.results.load.total @ community.weights
    # A battery of much more than half a day's demand is seldom emptied overnight.
    capacity = np.union1d(_steps(max(demand / 365 / 2, 3), BATTERIES), [plan.battery.capacity_kwh])
    first, last = (_years(community, plan, kwp, capacity, out) for out in finance.output_by_year(plan.costs)[[0, -1]])

    def npv(sharing: np.ndarray | float) -> np.ndarray:
        flows = finance.cash_flows(plan, kwp, capacity, first, last, sharing)
        return finance.discounted(finance.net(flows), plan.costs.discount_percent).sum(axis=-1)

    shared, value = first["shared_kwh"], npv(1.0)
    ceiling = np.minimum(first["injection_kwh"], demand - first["own_use_kwh"])
    low, high = p10_p90(shared, _shared_variance(community, kwp)[:, None], ceiling)
    cost = finance.investment_eur(plan, kwp, capacity) * (1 - plan.costs.grant_percent / 100)
    budget = np.inf if plan.limits.budget_eur is None else plan.limits.budget_eur
    allowed = (kwp[:, None] <= limits.get("roof", np.inf)) & (cost <= budget + 0.005)
    columns = {
        **{name: first[name] for name in ("production_kwh", "own_use_kwh", "shared_kwh")},
        "shared_kwh_p10": low,
        "shared_kwh_p90": high,
        "production_shared_percent": 100 * ratio(shared, first["production_kwh"]),
        "demand_covered_percent": 100 * ratio(shared + first["own_use_kwh"], demand),
        "net_investment_eur": cost,
        "npv_eur": value,
        "npv_eur_p10": npv(ratio(low, shared)),
        "npv_eur_p90": npv(ratio(high, shared)),
        "within_limits": allowed,
    }
    sizes, batteries = pd.Index(kwp, name="kwp"), pd.Index(capacity, name="battery_kwh")
    own = batteries.get_loc(plan.battery.capacity_kwh)
    curves = pd.DataFrame({name: column[:, own] for name, column in columns.items()}, sizes)
    score = np.where(allowed, value.round(2), -np.inf)
    best, (row, column) = float(kwp[score[:, own].argmax()]), divmod(score.argmax(), len(capacity))
    return Sizing(
        curves,
        pd.DataFrame(value, sizes, batteries),
        pd.DataFrame(shared, sizes, batteries),
        pd.DataFrame(allowed, sizes, batteries),
        community.new_kwp,
        plan.battery.capacity_kwh,
        min(limits.values(), default=None),
        best,
        (float(kwp[row]), float(capacity[column])),
        _reason(curves, best, limits, edges),
    )


def size_plant(results: Results, plan: Plan | None = None, up_to_kwp: float | None = None) -> Sizing:
    """Try 40 sizes by 8 batteries, and also the study's own, the limits and the ends of the premium's size classes.

    The sizes reach `up_to_kwp`, or by default twice the size that produces the year's demand.
    """
    require_year(results)
    community, plan = Community(results), (plan or Plan()).at(results.study.site)
    if up_to_kwp is not None:
        require_range("the largest size to try", up_to_kwp, 1, 1e7, " kWp")
        return _size(community, plan, up_to_kwp)
    limit = min(_limits_kwp(plan).values(), default=None)
    sizing = _size(community, plan, _usual_top_kwp(community, limit))
    if limit and sizing.best_kwp == sizing.curves.index[-1] < limit:
        return _size(community, plan, limit)
    return sizing


def resized_plants(results: Results, new_kwp: float) -> tuple[Plant, ...]:
    """The study's plants, existing ones first, with the new ones grown in proportion to this total."""
    if results.own_production:
        raise InputError("your own production series fixes the output: remove it to change the size")
    community = Community(results)
    sizes = community.sized(np.array([new_kwp]))[:, 0]
    return tuple(replace(plant, kwp=float(kwp)) for plant, kwp in zip(community.plants, sizes, strict=True))
