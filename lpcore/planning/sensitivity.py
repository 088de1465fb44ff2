"""A plan's costs and prices, moved down and up one at a time to see what matters most."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lpcore.planning.plan import Plan, numbers_of
from lpcore.words import spaced

_SWINGS = (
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


def swings(plan: Plan) -> Iterator[tuple[str, str, list[Plan]]]:
    """For each setting: its label, how far it moves in words, and the plans with it lower and higher."""
    for group, name, percent in _SWINGS:
        settings, factors = getattr(plan, group), np.array([1 - percent / 100, 1 + percent / 100])
        about = numbers_of(settings)[name].metadata
        if name == "market_eur_per_mwh" and (series := settings.series):
            moved = (replace(series, eur_per_mwh=tuple(factor * np.array(series.eur_per_mwh))) for factor in factors)
            yield about["label"], f"±{percent}%", [plan.changed(group, series=prices) for prices in moved]
            continue
        values = np.sort(np.clip(getattr(settings, name) * factors, about["low"], about["high"]))
        change = f"{spaced(values[0], '.8g')} to {spaced(values[1], '.8g')} {about['unit']}"
        plans = [plan.changed(group, **{name: value}) for value in values]
        yield about["label"], change.replace("EUR", "€").replace(" %", "%"), plans
