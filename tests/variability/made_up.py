"""Made-up minute readings and loads, whose variability is known by construction."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load, Part, Scatter

OCTOBER = Timeline("2025-10", "2025-10", "Europe/Rome", "IT")


def minutes(kw, start="2025-01-06"):
    return pd.Series(kw, pd.date_range(start, periods=len(kw), freq="min", tz="Europe/Rome"))


def bursts(days, seed=0):
    """0.2 kW, and in half of the hours a heater of 1 to 3 kW for the second quarter hour."""
    generator = np.random.default_rng(seed)
    heater = generator.uniform(1, 3, days * 24) * (generator.random(days * 24) < 0.5)
    return minutes((0.2 + np.outer(heater, np.arange(60) // 15 == 1)).ravel())


def as_csv(kw):
    return kw.rename("kw").rename_axis("time").to_csv(date_format="%Y-%m-%dT%H:%M:%S%z", float_format="%.4f").encode()


def load_of(kw, relative_variance=0.0, measured=False, timeline=OCTOBER):
    """A member for each row of hourly power. A row of one value is a level load."""
    values = np.array(kw, dtype=float).reshape(len(kw), -1)
    hours, names = len(timeline), pd.Index(np.arange(len(kw)).astype(str))
    part = Part(
        names,
        "household",
        values,
        np.arange(hours) % values.shape[1],
        np.ones(hours),
        np.zeros(hours, dtype=int),
        np.zeros((len(kw), 1)),
        Scatter(0.0, relative_variance, 0.0, np.zeros((72, 1)), 0.0, 0.0),
        np.ones(values.shape, dtype=bool) if measured else None,
    )
    return Load(timeline, names, (part,))
