"""Yearly cash flows, in today's money and before tax, and the figures that sum them up."""

import numpy as np

from lpcore.planning.plan import Costs
from lpcore.solar.plant import Plant


def output_by_year(costs: Costs) -> np.ndarray:
    """Production in each year of the project, relative to the first."""
    return (1 - costs.degradation_percent / 100) ** np.arange(costs.years)


def loan_payments(plant: Plant, years: int) -> np.ndarray:
    """What is paid on each unit borrowed, from year 0 to `years`: an annuity, and at the end all that is still owed."""
    present = (1 + plant.loan_rate_percent / 100) ** -np.arange(1.0, plant.loan_years + 1)
    payments = np.zeros(years + 1)
    payments[1 : len(present) + 1] = 1 / present.sum()
    if len(present) > years:
        payments[years] += present[years:].sum() / present[years - 1] / present.sum()
    return payments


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
