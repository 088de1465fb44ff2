"""Yearly cash flows, at constant prices and before tax and loans, and the figures that sum them up."""

import numpy as np

from lpcore.planning.income import INCOME, SHARING_INCOME, Year
from lpcore.planning.plan import Costs, Plan, scheme_of


def output_by_year(costs: Costs) -> np.ndarray:
    """Production in each year of the project, relative to the first."""
    return (1 - costs.degradation_percent / 100) ** np.arange(costs.years)


def investment_eur(plan: Plan, new_kwp: np.ndarray, capacity_kwh: np.ndarray) -> np.ndarray:
    """The investment before any grant, shaped (cases, batteries)."""
    plant = new_kwp[:, None] * plan.costs.plant_eur_per_kwp
    return plant + capacity_kwh * plan.battery.cost_eur_per_kwh + plan.costs.setup_eur


def cash_flows(
    plan: Plan, new_kwp: np.ndarray, capacity_kwh: np.ndarray, first: Year, last: Year, sharing: np.ndarray | float = 1
) -> dict[str, np.ndarray]:
    """Money in (positive) and out (negative) by kind, in EUR, each shaped (cases, batteries, years + 1).

    The investment falls in year 0. Income between the `first` and `last` years is interpolated along the output.
    `sharing` scales the income from sharing. A worn battery is bought again, in proportion to the years left.
    """
    costs, life = plan.costs, plan.battery.life_years
    year, output = np.arange(costs.years + 1), output_by_year(costs)
    # How far each year's output has fallen from the first year's (0) to the last's (1).
    aged = np.append(0, (1 - output) / ((1 - output[-1]) or 1))
    flows = {name: (first[name][..., None] * (1 - aged) + last[name][..., None] * aged) * (year > 0) for name in INCOME}
    for name in SHARING_INCOME:
        flows[name] *= np.asarray(sharing)[..., None]
    # The last year of the premium may be a part of one.
    flows["premium_eur"] *= np.clip(scheme_of(plan).premium_years - year + 1, 0, 1)
    investment = investment_eur(plan, new_kwp, capacity_kwh)[..., None] * (year == 0)
    running = (new_kwp * costs.upkeep_eur_per_kwp + costs.administration_eur)[:, None, None] * (year > 0)
    worn_out = (year > 0) & (year % life == 0)
    renewed = worn_out * np.minimum((costs.years - year) / life, 1)
    flows |= {
        "investment_eur": -investment,
        "grant_eur": investment * costs.grant_percent / 100,
        "running_eur": -running,
        "battery_renewal_eur": -np.outer(capacity_kwh * plan.battery.cost_eur_per_kwh, renewed),
    }
    # Adding zero turns -0.0 into 0.0.
    return {name: np.broadcast_to(flow + 0.0, investment.shape) for name, flow in flows.items()}


def net(flows: dict[str, np.ndarray]) -> np.ndarray:
    """The sum of all kinds of cash flow."""
    return np.sum(list(flows.values()), axis=0)


def discounted(net_eur: np.ndarray, discount_percent: float) -> np.ndarray:
    """Each year's cash flow at its value in year 0."""
    return net_eur / (1 + discount_percent / 100) ** np.arange(net_eur.shape[-1])


def npv_eur(net_eur: np.ndarray, discount_percent: float) -> np.ndarray:
    """The net present value of cash flows whose last axis is the year."""
    return discounted(net_eur, discount_percent).sum(axis=-1)


def irr_percent(net_eur: np.ndarray) -> float | None:
    """The discount rate at which the net present value is zero, or None if there is none or nothing is invested."""
    if net_eur[0] >= 0 or not (net_eur > 0).any():
        return None
    # The value at the project's end is a polynomial in 1 + rate, with the cash flows as its coefficients.
    roots = np.roots(net_eur)
    growth = roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)]
    # A late battery renewal can add a root near -100%, which means nothing.
    return 100 * float(growth.max() - 1) if len(growth) else None


def payback_years(net_eur: np.ndarray) -> float | None:
    """When the running total stops being negative for good, or None if it ends negative."""
    total = net_eur.cumsum()
    owing = np.flatnonzero(total < -1e-9)
    if not len(owing):
        return 0.0
    year = owing[-1]
    return None if year == len(total) - 1 else float(year - total[year] / net_eur[year + 1])
