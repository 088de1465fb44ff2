"""What a year of energy earns."""

import numpy as np

from lpcore.planning.community import Balance, Community, ratio
from lpcore.planning.plan import Plan, scheme_of
from lpcore.planning.prices import prices_on, saving_eur_per_kwh
from lpcore.planning.surplus import surplus_credit
from lpcore.sharing.balance import expected_minimum

SHARING_INCOME = ("premium_eur", "refund_eur", "flat_value_eur")
INCOME = (*SHARING_INCOME, "sales_eur", "bills_avoided_eur")
Year = dict[str, np.ndarray]
"""Totals of one year by name, each shaped (plants, cases, batteries)."""


def _over_hours(by_battery: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Sum (cases, batteries, hours) times (cases, hours) over the hours."""
    return (by_battery @ weight[:, :, None])[:, :, 0]


def _eligible(community: Community, balance: Balance, plan: Plan) -> np.ndarray:
    """Whether each plant earns the premium, shaped (plants, cases)."""
    scheme = scheme_of(plan)
    each = zip(community.plants, community.kw(balance.kwp), community.grants_percent(plan), strict=True)
    return np.array([scheme.is_eligible(kw, grant) & scheme.admits(plant) for plant, kw, grant in each])


def _credited(community: Community, balance: Balance, injection: np.ndarray, eligible: np.ndarray) -> np.ndarray:
    """Shared kWh by plant, (plants, cases, hours).

    Plants that earn the premium come first, the oldest before the others, so that theirs is min(eligible injection,
    withdrawal). Plants of one date, and all that earn none, share in proportion to their injection.
    """
    if len(injection) == 1:
        return balance.shared[None]
    turn = np.where(eligible, community.cohort[:, None], len(eligible))
    shared, own_use = np.zeros(injection.shape), balance.own_use.sum(axis=0)
    offered, before = np.zeros((2, *own_use.shape))
    for now in np.unique(turn):
        theirs = injection * (turn == now)[:, :, None]
        offered, so_far = offered + theirs.sum(axis=0), balance.shared
        if now < turn.max():
            used = expected_minimum(community.results.load.total, balance.variance, own_use + offered) - own_use
            so_far = np.where((turn > now).any(axis=0)[:, None], np.clip(used, before, so_far), so_far)
        shared += (so_far - before) * ratio(theirs, theirs.sum(axis=0))
        before = so_far
    return shared


def _exempt_shares(community: Community, balance: Balance, plan: Plan, shared: np.ndarray) -> list[np.ndarray]:
    """The share of energy that goes to members who are not businesses, by case and hour.

    The first is of what plants with a grant share, which is matched with those members first. The second is of all
    withdrawal, and so of what the battery gives.
    """
    exempt, theirs = community.exempt(plan)
    hosted = [plant.member is not None and bool(exempt[plant.member]) for plant in community.plants]
    own_use, granted = balance.own_use[hosted].sum(axis=0), community.grants_percent(plan) > 0
    injection = (balance.production - balance.own_use)[granted].sum(axis=0)
    matched = expected_minimum(theirs.total, theirs.variance, own_use + injection) - own_use
    withdrawal = community.results.load.total - balance.own_use.sum(axis=0)
    shares = ratio(matched, shared[granted].sum(axis=0)), ratio(theirs.total - own_use, withdrawal)
    return [np.clip(share, 0, 1) for share in shares]


def _premium_eur(
    community: Community, balance: Balance, plan: Plan, shared: np.ndarray, portion: np.ndarray
) -> np.ndarray:
    """Each plant's premium, were it eligible, on its `shared` energy and on its `portion` of the battery's."""
    scheme, grants, premium = scheme_of(plan), community.grants_percent(plan), np.zeros(portion.shape)
    if not scheme.has_premium:
        return premium
    price, mwh = prices_on(community.results.timeline, plan.prices), community.weights / 1000
    exempt = _exempt_shares(community, balance, plan, shared) if grants.any() else [np.zeros(1)] * 2
    for plant, kw in enumerate(community.kw(balance.kwp)):
        direct = stored = scheme.premium(kw[:, None], price, plan.region, grants[plant], exempt[0]) * mwh
        if grants[plant] and balance.capacity_kwh.any():
            stored = scheme.premium(kw[:, None], price, plan.region, grants[plant], exempt[1]) * mwh
        premium[plant] = (shared[plant] * direct).sum(axis=1, keepdims=True)
        premium[plant] += portion[plant] * _over_hours(balance.battery_shared, stored)
    return premium


def _reserved_eur(community: Community, plan: Plan, eligible: np.ndarray, year: Year) -> np.ndarray:
    """The premium on sharing beyond the threshold. Plants with the same threshold are tested together."""
    thresholds = [scheme_of(plan).threshold(grant) for grant in community.grants_percent(plan)]
    reserved = np.zeros(year["premium_eur"].shape)
    for threshold in {threshold for threshold in thresholds if threshold is not None}:
        inside = (eligible & (np.array(thresholds) == threshold)[:, None])[:, :, None]
        shared, injection = ((year[name] * inside).sum(axis=0) for name in ("shared_kwh", "injection_kwh"))
        reserved += inside * year["premium_eur"] * ratio(np.maximum(shared - threshold * injection, 0), shared)
    return reserved


def _sales_eur(
    community: Community, balance: Balance, plan: Plan, injection: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """What each plant's energy sells for, or is credited with. The battery's effect goes to the new plants."""
    sale = prices_on(community.results.timeline, plan.prices) * community.weights / 1000
    for_battery = community.part_of_new(balance.kwp)[:, :, None]
    by_battery = balance.discharge @ sale - balance.charge @ sale
    if not scheme_of(plan).saved:
        direct = (injection @ sale) * community.is_new[:, None]
        return direct[:, :, None] + for_battery * by_battery
    sold = ((injection - shared) @ sale)[:, :, None] + for_battery * (by_battery - balance.battery_shared @ sale)
    credited = community.is_credited(balance.kwp, plan)
    if not credited.any():
        return sold
    lost = credited[:, None] * (sold.sum(axis=0) - surplus_credit(community, balance, plan).sum(axis=0))
    return sold - lost * ratio(balance.kwp, balance.kwp.sum(axis=0))[:, :, None]


def year_of(community: Community, balance: Balance, plan: Plan) -> Year:
    """Each plant's energy and income in an average year, or in the study's months if there are under twelve.

    `plan` has its site's defaults filled in. What the battery gives out is credited to the plants in proportion to
    what it took from each. An existing plant's own use is left out of the income, as its owner has that anyway, and
    so are its sales where sharing does not change them.
    """
    weights, new, scheme = community.weights, community.is_new[:, None, None], scheme_of(plan)
    eligible, injection = _eligible(community, balance, plan), balance.production - balance.own_use
    shared = _credited(community, balance, injection, eligible)
    surplus = np.maximum(injection - shared, 0)
    # Each hour's charge comes from the plants in proportion to their surplus.
    taken = np.array([_over_hours(balance.charge, part * weights) for part in ratio(surplus, surplus.sum(axis=0))])
    portion = ratio(taken, taken.sum(axis=0))
    given, gained = (portion * (kwh @ weights) for kwh in (balance.discharge, balance.battery_shared))
    production, own_use, direct = ((kwh @ weights)[:, :, None] for kwh in (balance.production, balance.own_use, shared))
    year = {
        "production_kwh": production,
        "own_use_kwh": own_use,
        "injection_kwh": production - own_use - taken + given,
        "shared_kwh": direct + gained,
        "battery_shared_kwh": gained,
        "battery_loss_kwh": taken - given,
        "premium_eur": _premium_eur(community, balance, plan, shared, portion) * eligible[:, :, None],
    }
    year |= {
        "reserved_eur": _reserved_eur(community, plan, eligible, year),
        "refund_eur": year["shared_kwh"] * scheme.refund_eur_per_mwh / 1000,
        "flat_value_eur": year["shared_kwh"] * saving_eur_per_kwh(plan),
        "sales_eur": _sales_eur(community, balance, plan, injection, shared),
        "bills_avoided_eur": own_use * new * plan.prices.retail_eur_per_kwh,
        "co2_avoided_kg": (production * new - taken + given) * (plan.co2_kg_per_kwh or 0),
    }
    return {name: np.broadcast_to(total, given.shape) for name, total in year.items()}
