"""The market price of each hour of a study."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.planning.plan import Prices


def prices_on(timeline: Timeline, prices: Prices) -> np.ndarray:
    """EUR/MWh by hour. An hour that a series lacks takes its mean for that month of the year and time of day."""
    series = prices.series
    if series is None:
        return np.full(len(timeline), prices.market_eur_per_mwh)
    times = pd.date_range(series.start, periods=len(series.eur_per_mwh), freq="h").tz_convert(timeline.timezone)
    known = pd.Series(series.eur_per_mwh, times)
    usual = known.groupby(times.month * 24 + times.hour).mean().reindex(timeline.clock.month * 24 + timeline.clock.hour)
    hourly = known.reindex(timeline.times).to_numpy()
    hourly = np.where(np.isnan(hourly), usual, hourly)
    if np.isnan(hourly).any():
        months = ", ".join(timeline.clock[np.isnan(hourly)].month_name().unique())
        raise InputError(f"there are no prices for {months}, in any year", series.source)
    return hourly
