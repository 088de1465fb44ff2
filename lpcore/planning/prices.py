"""The market price of each hour of a study, and the value of a shared kWh."""

import numpy as np
import pandas as pd

from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.planning.plan import Plan, Prices, scheme_of
from lpcore.words import Message


def with_currency(unit: str, currency: str | None) -> str:
    """A unit such as `EUR/kWh` with the sign of this currency. Other units stay as they are."""
    from babel.numbers import get_currency_symbol

    return unit.replace("EUR", get_currency_symbol(currency or "EUR", "en_GB")) if "EUR" in unit else unit


def saving_eur_per_kwh(plan: Plan) -> float:
    """What a shared kWh takes off a member's bill, or its flat value."""
    scheme = scheme_of(plan)
    saved = sum(getattr(plan.prices, name) * scheme.share_saved(name) for name in scheme.saved)
    return float(saved + plan.prices.flat_eur_per_kwh * scheme.uses_flat_value)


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
