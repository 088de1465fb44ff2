"""Move load to the sunny hours of the same day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.timeline import Timeline
from lpcore.demand.load import Part
from lpcore.end_uses.heat import day_numbers

_SUNNY_SHARE_OF_PEAK = 0.5
_MOST_ROUNDS = 200
_TOLERANCE = 1e-6


def _ratio(wanted: np.ndarray, found: np.ndarray) -> np.ndarray:
    return np.divide(wanted, found, out=np.ones(len(found)), where=found > 0)


def shifted(kwh: np.ndarray, share: np.ndarray | float, ghi: pd.Series) -> np.ndarray:
    """Hourly `kwh` after a `share` of each hour that is not sunny has gone to the sunny ones, in step with the sun.

    An hour is sunny with at least half of its day's highest irradiance. A day without sun stays as it is.
    """
    day = day_numbers(ghi.index)
    sunny = (ghi >= _SUNNY_SHARE_OF_PEAK * ghi.groupby(day).transform("max")).to_numpy()
    # An hour without any load cannot be scaled up, so it receives nothing.
    pull = ghi.clip(lower=0).to_numpy() * sunny * (kwh > 0)
    daily_pull = np.bincount(day, pull)
    taken = kwh * share * ~sunny * (daily_pull[day] > 0)
    return kwh - taken + pull * _ratio(np.bincount(day, taken), daily_pull)[day]


def shifted_part(part: Part, timeline: Timeline, share: np.ndarray, ghi: pd.Series) -> Part:
    """A part after `shifted`, keeping both its own energy on each day and every member's in each month.

    One hourly factor serves all members, so it would add energy to those who already use more at midday.
    Members and days are therefore rescaled in turn until both sums hold (iterative proportional fitting).
    """
    factor = part.factor * _ratio(shifted(part.total, share, ghi), part.total)
    day, cells = day_numbers(ghi.index), part.values.shape[1]
    # A cell that serves several months is split, since each month gets its own scale.
    kept, cell = np.unique(timeline.month * cells + part.cell, return_inverse=True)
    values = part.values.take(kept % cells, axis=1)
    daily = replace(part, factor=factor).weighted(np.ones(len(timeline)), day)
    member_kwh, daily_kwh = part.weighted(np.ones(len(timeline)), timeline.month), np.bincount(day, part.total)
    day_scale = np.ones(len(daily_kwh))
    for month in range(len(timeline.months)):
        days = np.unique(day[timeline.month == month])
        block = daily[:, days]
        for _ in range(_MOST_ROUNDS):
            scale = _ratio(member_kwh[:, month], block @ day_scale[days])
            step = _ratio(daily_kwh[days], scale @ block * day_scale[days])
            day_scale[days] *= step
            if np.abs(step - 1).max() < _TOLERANCE:
                break
        values[:, kept // cells == month] *= scale[:, None]
    measured = None if part.measured is None else part.measured[:, kept % cells]
    return replace(part, values=values, cell=cell, factor=factor * day_scale[day], measured=measured)
