"""How far the sharing that is lost to shorter settlement periods may be from the estimate."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from lpcore.community.members import STREET_LIGHTING
from lpcore.demand.load import Load
from lpcore.results import Results
from lpcore.sharing.ranges import joined

HOUSE_RATIOS = (1.33, 3.43, 0.98)
"""Measured over predicted loss for three houses, each unseen and known by its bills: see `benchmarks.variability`."""
_SUN_FACTOR = 2.0
"""Measured plants lost up to about twice the estimate. Plants that stand far apart are assumed to lose down to half."""


def member_factors(members: float, ratios: Sequence[float] = HOUSE_RATIOS) -> np.ndarray:
    """The P10 and P90 of the real loss over the estimate, for this many like members.

    It is Student's prediction interval for the mean of their log ratios. Their own habits average out with their
    number. The doubt that comes of having measured so few houses does not.
    """
    logs = np.log(ratios)
    half_width = stdtrit(len(logs) - 1, 0.9) * logs.std(ddof=1) * np.sqrt(1 / members + 1 / len(logs))
    return np.exp(logs.mean() + np.array([-half_width, half_width]))


def _like_members(load: Load) -> float:
    """How many equal members would average out as these do. One large member among small ones counts as about one."""
    hours = np.ones(len(load.timeline))
    kwh = np.concatenate([[0.0], *(part.weighted(hours) for part in load.parts if part.kind != STREET_LIGHTING)])
    return float(kwh.sum() ** 2 / (kwh @ kwh)) if kwh.any() else 1.0


def loss_range(hourly: Results, short: Results) -> tuple[float, float]:
    """The likely least and most loss, as shares of what `hourly` shares. `short` is that study in shorter periods."""
    load, lost, shared = short.load, hourly.flows.shared - short.flows.shared, hourly.flows.shared.sum()
    if short.settlement is None or lost.sum() <= 0:
        return 0.0, 0.0
    of_members, of_all = (
        short.settlement.variance(load, kwh, short.study.site, short.weather)
        for kwh in (np.zeros(len(lost)), short.flows.production)
    )
    members = _like_members(load)
    # Under fixed keys, each of n members meets an nth of the sun, which has 1 / n² of its variance.
    of_sun = (of_all - of_members) / (1 if short.flows.keys is None else members)
    # Each hour's loss is put down to the members and the sun in proportion to their variance.
    loss = lost.sum() / shared
    by_members = lost @ (of_members / np.maximum(of_members + of_sun, 1e-18)) / shared
    low, high = joined(
        loss,
        loss + by_members * (member_factors(members) - 1),
        loss + (loss - by_members) * (np.array([1 / _SUN_FACTOR, _SUN_FACTOR]) - 1),
    )
    return low, min(high, 1.0)
