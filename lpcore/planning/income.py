"""What a year of energy earns."""

import numpy as np

from lpcore.planning.community import Balance, Community
from lpcore.planning.plan import Plan, scheme_of
from lpcore.planning.prices import prices_on

SHARING_INCOME = ("premium_eur", "refund_eur", "flat_value_eur")
INCOME = (*SHARING_INCOME, "sales_eur", "bills_avoided_eur")
Year = dict[str, np.ndarray]
"""Totals of one year by name, each shaped (cases, batteries)."""


def ratio(part: np.ndarray, whole: np.ndarray | float) -> np.ndarray:
    """`part / whole`, and zero where there is no whole."""
    return part / np.where(whole > 1e-12, whole, np.inf)


def _over_hours(by_battery: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Sum (cases, batteries, hours) times (cases, hours) over the hours."""
    return (by_battery @ weight[:, :, None])[:, :, 0]


def _exempt_share(community: Community, balance: Balance, plan: Plan) -> np.ndarray:
    """The share of each hour's withdrawal that is not a business's, shaped (cases, hours)."""
    load, (exempt, theirs) = community.results.load, community.exempt(plan)
    hosted = [plant.member is not None and bool(exempt[plant.member]) for plant in community.plants]
    share = ratio(theirs - balance.own_use[hosted].sum(axis=0), load.total - balance.own_use.sum(axis=0))
    return np.clip(share, 0, 1)


def by_plant(community: Community, balance: Balance, plan: Plan) -> dict[str, np.ndarray]:
    """A year's `injection_kwh`, `shared_kwh` and `premium_eur`, each shaped (plants, cases, batteries).

    What the battery gives out is credited to the plants in proportion to what it took from each.
    """
    weights, scheme = community.weights, scheme_of(plan)
    price = prices_on(community.results.timeline, plan.prices)
    exempt = _exempt_share(community, balance, plan) if plan.costs.grant_percent else 0.0
    injection = balance.production - balance.own_use
    surplus = np.maximum(injection - balance.shared, 0)
    # Each hour's charge comes from the plants in proportion to their surplus.
    taken = np.array([_over_hours(balance.charge, part * weights) for part in ratio(surplus, surplus.sum(axis=0))])
    portion = ratio(taken, taken.sum(axis=0))
    given = portion * (balance.discharge @ weights)
    premium = np.zeros(taken.shape)
    for plant, is_new in enumerate(community.is_new if scheme.has_premium else ()):
        grant = plan.costs.grant_percent * is_new
        eur_per_kwh = scheme.premium(balance.kwp[plant, :, None], price, plan.region, grant, exempt) * weights / 1000
        direct = (balance.shared[plant] * eur_per_kwh).sum(axis=1, keepdims=True)
        premium[plant] = direct + portion[plant] * _over_hours(balance.discharge, eur_per_kwh)
    return {
        "injection_kwh": (injection @ weights)[:, :, None] - taken + given,
        "shared_kwh": (balance.shared @ weights)[:, :, None] + given,
        "premium_eur": premium,
    }


def _reserved_eur(community: Community, balance: Balance, plan: Plan, plants: dict[str, np.ndarray]) -> np.ndarray:
    """The premium on sharing beyond the threshold, among the plants that earn a premium."""
    scheme, within, shared = scheme_of(plan), 0.0, np.zeros(plants["shared_kwh"].shape[1:])
    for plant, grant in enumerate(plan.costs.grant_percent * community.is_new):
        if (threshold := scheme.threshold(grant)) is None:
            continue
        eligible = scheme.is_eligible(balance.kwp[plant, :, None], grant)
        within += eligible * threshold * plants["injection_kwh"][plant]
        shared += eligible * plants["shared_kwh"][plant]
    return plants["premium_eur"].sum(axis=0) * ratio(np.maximum(shared - within, 0), shared)


def year_of(community: Community, balance: Balance, plan: Plan) -> Year:
    """Energy and income of an average year, or of the study's months if there are under twelve.

    `plan` has its site's defaults filled in. Sales and bills avoided leave out existing plants, whose owners have
    them anyway.
    """
    weights, new, scheme = community.weights, community.is_new, scheme_of(plan)
    plants = by_plant(community, balance, plan)
    shared = plants["shared_kwh"].sum(axis=0)
    sale = prices_on(community.results.timeline, plan.prices) * weights / 1000
    given, taken = balance.discharge @ weights, balance.charge @ weights
    production, own_use = balance.production @ weights, balance.own_use @ weights
    sold = (balance.production @ sale - balance.own_use @ sale)[new].sum(axis=0)[:, None]
    totals = {
        "production_kwh": production.sum(axis=0)[:, None],
        "own_use_kwh": own_use.sum(axis=0)[:, None],
        "injection_kwh": plants["injection_kwh"].sum(axis=0),
        "shared_kwh": shared,
        "battery_shared_kwh": given,
        "battery_loss_kwh": taken - given,
        "premium_eur": plants["premium_eur"].sum(axis=0),
        "reserved_eur": _reserved_eur(community, balance, plan, plants),
        "refund_eur": shared * scheme.refund_eur_per_mwh / 1000,
        "flat_value_eur": shared * plan.prices.flat_eur_per_kwh * scheme.uses_flat_value,
        "sales_eur": sold + balance.discharge @ sale - balance.charge @ sale,
        "bills_avoided_eur": own_use[new].sum(axis=0)[:, None] * plan.prices.retail_eur_per_kwh,
        "co2_avoided_kg": (production[new].sum(axis=0)[:, None] - taken + given) * (plan.co2_kg_per_kwh or 0),
    }
    return {name: np.broadcast_to(total, shared.shape) for name, total in totals.items()}
