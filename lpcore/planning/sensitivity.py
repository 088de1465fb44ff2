"""A plan's costs and prices, moved down and up one at a time to see what matters most."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpcore.planning.plan import Plan, numbers_of
from lpcore.words import Message

_FACTORS = (
    ("costs", "plant_eur_per_kwp", 20),
    ("costs", "setup_eur", 50),
    ("costs", "upkeep_eur_per_kwp", 30),
    ("costs", "administration_eur", 30),
    ("costs", "discount_percent", 40),
    ("costs", "degradation_percent", 50),
    ("battery", "cost_eur_per_kwh", 20),
    ("prices", "retail_eur_per_kwh", 30),
    ("prices", "flat_eur_per_kwh", 30),
    ("prices", "market_eur_per_mwh", 30),
)
"""Settings, and the percentage by which each is moved down and up."""


def varied_plans(plan: Plan) -> Iterator[tuple[str, str, list[Plan]]]:
    """For each setting: its label, how far it moves in words, and the plans with it lower and higher."""
    for group, name, percent in _FACTORS:
        settings, factors = getattr(plan, group), np.array([1 - percent / 100, 1 + percent / 100])
        about = numbers_of(settings)[name].metadata
        if name == "market_eur_per_mwh" and (series := settings.series):
            moved = (replace(series, eur_per_mwh=tuple(factor * np.array(series.eur_per_mwh))) for factor in factors)
            yield (
                about["label"],
                Message("±{share:.0%}", share=percent / 100),
                [plan.changed(group, series=prices) for prices in moved],
            )
            continue
        values = np.sort(np.clip(getattr(settings, name) * factors, about["low"], about["high"]))
        plans = [plan.changed(group, **{name: value}) for value in values]
        yield about["label"], _span(float(values[0]), float(values[1]), about["unit"]), plans


def _span(low: float, high: float, unit: str) -> str:
    if unit == "%":
        return Message("{low:,.8g} to {high:,.8g}%", low=low, high=high)
    return Message("{low:,.8g} to {high:,.8g} {unit}", low=low, high=high, unit=unit.replace("EUR", "€"))
