"""Simulated members of every kind, so that a stack also meets the shops, bars and farms that no meter shows.

They are only ever learned from, and never scored on.
"""

import numpy as np
import pandas as pd

from lpcore.community.members import kinds
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.profiles import TRADE, Profiles

_SITE = Site(48.0, 8.0, "UTC", "ZZ")
_YEAR = Timeline("2025-01", "2025-12", _SITE.timezone, _SITE.country)
_PER_KIND = 24
_MEDIAN_KW = 15.0


def simulated_cohorts(profiles: Profiles, seed: int) -> list[Cohort]:
    """A cohort for each kind whose trades `profiles` holds."""
    generator = np.random.default_rng(seed)
    every = [profile for key, profile in profiles.arrays.items() if key.startswith(f"{TRADE}/")]
    cohorts = []
    for kind, category in kinds()["category"].items():
        if trades := profiles.trades(kind):
            days = [_member(trades[n % len(trades)], generator.choice(every), generator) for n in range(_PER_KIND)]
            names = pd.Index([f"simulated {kind} {n}" for n in range(_PER_KIND)])
            cohorts.append(Cohort(_SITE, _YEAR, category, names, np.stack(list(map(_YEAR.expand, days))), kind=kind))
    return cohorts


def _member(trade: np.ndarray, other: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Typical days in kW, (12, 72): a trade's, with a part of another's, flatter or sharper, earlier or later."""
    part = generator.beta(1, 3)
    logs = (1 - part) * np.log(trade) + part * np.log(other)
    level = logs.mean(axis=1, keepdims=True)
    days = (logs - level).reshape(12, 3, 24)
    days = np.roll(days, generator.choice([-1, 0, 1], p=[0.2, 0.6, 0.2]), axis=2)
    # A member works on a Saturday or a Sunday, or does not, where a trade's mean does so by halves.
    days[:, 1:] += generator.normal(0, 0.2, (2, 1)) * (days[:, :1] - days[:, 1:])
    # Large users are flatter than small ones, as the measured buildings are.
    log_size = generator.normal(0, 1.5)
    sharpness = generator.gamma(4, 0.22) * np.exp(-0.12 * log_size)
    by_month = level + generator.normal(0, generator.uniform(0.02, 0.15), (12, 1))
    return _MEDIAN_KW * np.exp(sharpness * days.reshape(12, -1) + by_month + log_size)
