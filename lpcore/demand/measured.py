"""Put members' own readings in place of their reconstruction."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.readings import Readings
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load, Part

_MOST_GAP_SCALE = 3.0
"""If bill and readings disagree, a short gap must not swallow the whole difference."""


def with_readings(load: Load, readings: Readings) -> Load:
    """Use readings where there are any. Gaps are reconstructed, and take what the bill leaves for them."""
    kwh = readings.on(load.timeline).dropna(axis=1, how="all")
    parts = [_overlaid(part, kwh, load.timeline) for part in load.select(kwh.columns).parts]
    return replace(load, parts=(*load.without(kwh.columns).parts, *parts))


def _overlaid(part: Part, kwh: pd.DataFrame, timeline: Timeline) -> Part:
    readings = kwh[part.members].to_numpy(dtype=float).T
    measured = np.isfinite(readings)
    # One number for each month and band: the sets of hours whose sum is billed.
    bill = timeline.month * (part.band.max() + 1) + part.band
    values = part.hourly()
    for row, known in enumerate(measured):
        unmetered_kwh = np.bincount(bill, values[row] - np.nan_to_num(readings[row]))
        gap_kwh = np.bincount(bill, values[row] * ~known)
        scale = np.clip(unmetered_kwh / np.maximum(gap_kwh, 1e-12), 0, _MOST_GAP_SCALE)
        billed = part.level_sd[row, timeline.month] == 0
        values[row] = np.where(known, readings[row], values[row] * np.where(billed, scale[bill], 1))
    complete = np.stack([timeline.monthly_sums(~known) == 0 for known in measured])
    return replace(part.with_hourly(values, measured), level_sd=np.where(complete, 0, part.level_sd))
