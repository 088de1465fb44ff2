"""The market price of each hour of a study."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.planning.plan import Prices
from lpcore.words import Message


def prices_on(timeline: Timeline, prices: Prices) -> np.ndarray:
    """EUR/MWh by hour. An hour that a series lacks takes its mean for that month of the year and time of day."""
    series = prices.series
    if series is None:
        return np.full(len(timeline), prices.market_eur_per_mwh)
    times = pd.date_range(series.start, periods=len(series.eur_per_mwh), freq="h").tz_convert(timeline.timezone)
    known = pd.Series(series.eur_per_mwh, times)
    by_month_and_hour = known.groupby([times.month, times.hour]).mean()
    usual = by_month_and_hour.reindex(pd.MultiIndex.from_arrays([timeline.clock.month, timeline.clock.hour]))
    hourly = known.reindex(timeline.times).to_numpy()
    hourly = np.where(np.isnan(hourly), usual, hourly)
    if np.isnan(hourly).any():
        first = timeline.clock[np.isnan(hourly)].to_series().groupby(lambda time: time.month, sort=False).first()
        months = [Message("{month:month_name}", month=time.date()) for time in first]
        raise InputError(Message("there are no prices for {months}, in any year", months=months), series.source)
    return hourly
