"""A made-up town, whose loads follow from the attributes by a known rule."""

import numpy as np
import pandas as pd

from lpcore.community.readings import Readings

HOURS = pd.date_range("2025-01-01", "2026-01-01", freq="h", tz="Europe/Rome", inclusive="left", name="time")


def town(count=30):
    """Schools draw 10 W/m² from 08:00 to 16:00 on weekdays, and else 2. Depots draw 1 W/m², or 2 in summer."""
    generator = np.random.default_rng(0)
    attributes = pd.DataFrame(
        {
            "use": np.resize(["school", "depot"], count),
            "floor_area_m2": generator.uniform(500, 5000, count).round(),
            "colour": generator.choice(["red", "grey"], count),
        },
        pd.Index([f"b{number}" for number in range(count)], name="building"),
    )
    open_now = (HOURS.day_of_week < 5) & (HOURS.hour >= 8) & (HOURS.hour < 16)
    per_m2 = {"school": np.where(open_now, 0.01, 0.002), "depot": np.where(HOURS.month.isin([6, 7, 8]), 0.002, 0.001)}
    kwh = {name: per_m2[use] * area * generator.lognormal(0, 0.05) for name, use, area, _ in attributes.itertuples()}
    return attributes, Readings(pd.DataFrame(kwh, HOURS))
