"""Move a member's use into the hours when they say that they are open."""

import numpy as np
import pandas as pd
from scipy.ndimage import convolve1d

from lpcore.community.openings import closed_hours, weekly_hours
from lpcore.community.timeline import Timeline

_BASE_QUANTILE = 0.15
"""Of a month's predicted hours: the load that stays on when nobody is there."""
_RAMP = np.array([0.15, 0.7, 0.15])
"""People come before the doors open and leave after they close."""
_STATED_WEIGHT = 0.5
"""The stated hours, as a block, get this share of the use above the base. The rest keeps the predicted course."""
_WHILE_CLOSED = 0.3
"""What is left of the predicted use above the base, outside the hours and in a closure."""


def with_opening(expected: np.ndarray, opening: pd.Series, timeline: Timeline) -> np.ndarray:
    """A method's hourly load, with the same monthly sums and base load, fitted to a row of `stated_openings`."""
    base = pd.Series(expected).groupby(timeline.month).transform("quantile", _BASE_QUANTILE).to_numpy()
    base = np.minimum(base, expected)
    activity, month = expected - base, timeline.month

    def like_activity(course: np.ndarray) -> np.ndarray:
        return course * (timeline.monthly_sums(activity) / np.maximum(timeline.monthly_sums(course), 1e-12))[month]

    moved = activity
    if opening["opening_hours"]:
        weekday = np.where(timeline.holiday, 6, timeline.clock.day_of_week)
        is_open = convolve1d(weekly_hours(opening["opening_hours"])[weekday, timeline.clock.hour], _RAMP)
        predicted = like_activity(activity * (_WHILE_CLOSED + (1 - _WHILE_CLOSED) * is_open))
        moved = _STATED_WEIGHT * like_activity(is_open) + (1 - _STATED_WEIGHT) * predicted
    return base + like_activity(moved * np.where(closed_hours(opening["closure"], timeline), _WHILE_CLOSED / 3, 1))
