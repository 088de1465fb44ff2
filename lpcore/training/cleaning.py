"""From raw readings to a cohort (Giannuzzo 2024, sections 3.2 and 3.3)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.members import HOUSEHOLD
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.demand.cohort import Cohort

LONGEST_FILLED_GAP_HOURS = 3
LOW_HOUSEHOLD_MONTH_KWH = 0.1 * 3800 / 12
"""Eq. 4: a tenth of an average English home's month. For a business it is a tenth of its own median month."""
SPIKE_FACTOR = 20
"""An hour this many times a meter's 99th percentile is a fault. The paper's Tukey fences would cut real peaks."""


@dataclass(frozen=True)
class Cleaning:
    """What cleaning changed. Months are meter-months."""

    meters_kept: int
    meters_dropped: int
    hours_filled: int
    spikes_removed: int
    incomplete_months: int
    low_months: int
    months_kept: int


def fill_short_gaps(kwh: np.ndarray) -> np.ndarray:
    """Interpolate gaps of up to three hours in one meter's series, and leave longer ones whole."""
    known = np.flatnonzero(np.isfinite(kwh))
    if len(known) < 2:
        return kwh
    missing = np.flatnonzero(np.isnan(kwh[known[0] : known[-1]])) + known[0]
    after = np.searchsorted(known, missing)
    # A gap's length is the distance between the known hours on either side, less one.
    short = missing[known[after] - known[after - 1] <= LONGEST_FILLED_GAP_HOURS + 1]
    filled = kwh.copy()
    filled[short] = np.interp(short, known, kwh[known])
    return filled


def clean(
    readings: Readings, site: Site, category: str, weather: pd.DataFrame | None = None
) -> tuple[Cohort, Cleaning]:
    """Remove spikes, fill short gaps, and drop incomplete and nearly empty months. `weather` is indexed by time."""
    timeline = readings.timeline(site.timezone, site.country)
    table = readings.on(timeline).dropna(axis=1, how="all")
    raw = table.to_numpy(dtype=float).T
    usual_peak = np.nanpercentile(raw, 99, axis=1, keepdims=True)
    spikes = (raw > SPIKE_FACTOR * usual_peak) & (usual_peak > 0)
    kwh = np.stack([fill_short_gaps(row) for row in np.where(spikes, np.nan, raw)])
    if weather is not None:
        weather = weather.tz_convert(site.timezone).reindex(timeline.times)
    filled = Cohort(site, timeline, category, table.columns, kwh, weather)

    month_kwh = pd.DataFrame(filled.mean_kw * timeline.slot_hours.sum(axis=1)).where(filled.valid)
    least = LOW_HOUSEHOLD_MONTH_KWH if category == HOUSEHOLD else 0.1 * month_kwh.median(axis=1)
    kept = month_kwh.ge(least, axis=0).to_numpy()
    touched = np.stack([timeline.monthly_sums(np.isfinite(row)) > 0 for row in raw])
    report = Cleaning(
        meters_kept=int(kept.any(axis=1).sum()),
        meters_dropped=readings.kwh.shape[1] - int(kept.any(axis=1).sum()),
        hours_filled=int((np.isnan(raw) & np.isfinite(kwh)).sum()),
        spikes_removed=int(spikes.sum()),
        incomplete_months=int((touched & ~filled.valid).sum()),
        low_months=int((filled.valid & ~kept).sum()),
        months_kept=int(kept.sum()),
    )
    return replace(filled, kwh=np.where(kept[:, timeline.month], kwh, np.nan)).take(kept.any(axis=1)), report
