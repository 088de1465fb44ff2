"""How sure the money is: costs and prices moved one at a time, and all causes of error joined in one range."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lpcore.planning.community import ratio
from lpcore.planning.plan import Plan, numbers_of
from lpcore.planning.prices import with_currency
from lpcore.results import Results
from lpcore.sharing.ranges import Z_P90
from lpcore.words import Message

_LEAST_WEATHER_SD = 0.04
"""Assumed: even a measured year differs from the mean over a plant's life."""
_PRICES = tuple(("prices", name) for name in numbers_of(Plan().prices))
_COSTS = (
    ("costs", "plant_eur_per_kwp"),
    ("costs", "setup_eur"),
    ("costs", "upkeep_eur_per_kwp"),
    ("costs", "administration_eur"),
    ("battery", "cost_eur_per_kwh"),
)
_OTHERS = {("costs", "discount_percent"): 40, ("costs", "degradation_percent"): 50, ("costs", "inflation_percent"): 50}
"""Settings outside the likely range, and the percentage by which each is moved down and up."""
Case = tuple[Plan, np.ndarray | float, float]
"""A plan, and the factors on the income from sharing and on production."""


def weather_step(results: Results) -> float:
    """How far production's P10 and P90 are from the estimate, relatively."""
    return Z_P90 * max(0 if results.own_production else results.weather.yearly_sd, _LEAST_WEATHER_SD)


def _scaled(plan: Plan, settings: Sequence[tuple[str, str]], factor: float) -> Plan:
    for group, name in settings:
        values = getattr(plan, group)
        about = numbers_of(values)[name].metadata
        if name == "market_eur_per_mwh" and (series := values.series):
            plan = plan.changed(group, series=replace(series, eur_per_mwh=tuple(factor * np.array(series.eur_per_mwh))))
        else:
            plan = plan.changed(group, **{name: np.clip(getattr(values, name) * factor, about["low"], about["high"])})
    return plan


def _down_and_up(plan: Plan, settings: Sequence[tuple[str, str]], percent: float) -> list[Plan]:
    return [_scaled(plan, settings, 1 + side * percent / 100) for side in (-1, 1)]


def causes(plan: Plan, results: Results, sharing: Sequence[np.ndarray | float]) -> list[list[Case]]:
    """The low and the high case of load, sun, prices and costs. `sharing` has the factors at the load's P10 and P90."""
    step = weather_step(results)
    return [
        [(plan, factor, 1.0) for factor in sharing],
        [(plan, 1.0, 1 - step), (plan, 1.0, 1 + step)],
        [(moved, 1.0, 1.0) for moved in _down_and_up(plan, _PRICES, plan.spread.prices_percent)],
        [(moved, 1.0, 1.0) for moved in _down_and_up(plan, _COSTS, plan.spread.costs_percent)],
    ]


def joined(estimate: np.ndarray, by_cause: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
    """The cash flows at which their sum by `weights` is at its P10 and its P90. Years are the last axis.

    `by_cause`, (causes, 2, ...), has the flows with each cause at either end. Causes are independent, so their effects
    on the sum add in squares, and each moves the flows in proportion to its effect.
    """
    change, ends = by_cause - estimate, []
    for side in (-1, 1):
        effect = np.maximum(side * change @ weights, 0)
        effect *= np.arange(2).reshape(2, *[1] * (effect.ndim - 2)) == effect.argmax(axis=1, keepdims=True)
        part = ratio(effect, np.sqrt((effect**2).sum(axis=(0, 1))))
        ends.append(estimate + (part[..., None] * change).sum(axis=(0, 1)))
    return ends


def varied_plans(plan: Plan) -> Iterator[tuple[str, str, list[Plan]]]:
    """For each setting: its label, how far it moves in words, and the plans with it lower and higher."""
    percents = dict.fromkeys(_COSTS, plan.spread.costs_percent) | dict.fromkeys(_PRICES, plan.spread.prices_percent)
    for (group, name), percent in (percents | _OTHERS).items():
        about, plans = numbers_of(getattr(plan, group))[name].metadata, _down_and_up(plan, [(group, name)], percent)
        if name == "market_eur_per_mwh" and plan.prices.series:
            yield about["label"], Message("±{share:.0%}", share=percent / 100), plans
            continue
        plans.sort(key=lambda moved: getattr(getattr(moved, group), name))
        low, high = (getattr(getattr(moved, group), name) for moved in plans)
        if low < high:
            yield about["label"], _span(low, high, with_currency(about["unit"], plan.currency)), plans


def _span(low: float, high: float, unit: str) -> str:
    if unit == "%":
        return Message("{low:,.8g} to {high:,.8g}%", low=low, high=high)
    return Message("{low:,.8g} to {high:,.8g} {unit}", low=low, high=high, unit=unit)
