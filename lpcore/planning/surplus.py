"""Surplus that is credited on members' bills, as in Spain, rather than sold."""

import numpy as np

from lpcore.planning.community import Balance, Community, ratio
from lpcore.planning.plan import Plan
from lpcore.planning.prices import prices_on


def surplus_credit(community: Community, balance: Balance, plan: Plan) -> np.ndarray:
    """A year's credit, shaped (members, cases, batteries). Under pooled keys all members count as one.

    In each month, a member's surplus earns the market price, up to the retail value of what they draw from the grid.
    """
    timeline, load = community.results.timeline, community.results.load
    by_month = np.eye(len(timeline.months))[timeline.month]
    sale = by_month * prices_on(timeline, plan.prices)[:, None] / 1000
    local = balance.own_use.sum(axis=0) + balance.shared
    surplus, drawn = balance.production.sum(axis=0) - local, load.total - local
    worth = (surplus @ sale)[:, None] + (balance.discharge - balance.battery_shared - balance.charge) @ sale
    cap = ((drawn @ by_month)[:, None] - balance.battery_shared @ by_month) * plan.prices.retail_eur_per_kwh
    of_surplus, of_draw = np.ones((2, 1, 1, 1, 1))
    if balance.by_member is not None:
        of_surplus, of_draw = (ratio(kwh, kwh.sum(axis=0)) for kwh in balance.by_member)
    return np.minimum(of_surplus * worth, of_draw * cap) @ community.results.year_weights
