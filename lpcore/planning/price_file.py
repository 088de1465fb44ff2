"""Read the user's own market prices."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.planning.plan import PriceSeries
from lpcore.readers.cells import Column, Grid, fold
from lpcore.readers.dates import date_orders
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import decimal_mark, is_number, parse_numbers
from lpcore.readers.questions import without_questions
from lpcore.readers.series.stamps import parse_stamps, says_utc
from lpcore.readers.series.words import HOUR_WORDS
from lpcore.readers.source import Source, as_sources
from lpcore.timeline import local_midnight

_PRICE_WORDS = {"price", "prezzo", "precio", "prix", "preis", "eur", "€"}
_LONGEST_GAP_HOURS = 3
_MOST_YEARS = 20
_MOST_EUR_PER_MWH = 20_000


def _times(grid: Grid, hours: Column | None, timezone: str) -> pd.DatetimeIndex:
    """The start of each row's interval."""
    column = grid.columns[0]
    days = Column.of(column.map(lambda text: re.sub(r"^\d{4}-\d\d$", r"\g<0>-01", text)).tolist())
    stamps = parse_stamps(grid, days, "mdy" if date_orders(days.distinct) == {"mdy"} else "dmy")
    clock, offset = pd.to_datetime(stamps.day + np.nan_to_num(stamps.clock), unit="s"), stamps.offset
    grid.refuse(column, clock.isna(), "is not a time, date or month such as 2025-03-04 13:00")
    if hours is not None:
        number = parse_numbers(hours, "point")
        grid.refuse(hours, ~np.isin(number, np.arange(26)), "is not the number of an hour")
        # Exchanges count the hours of a day from 1, up to 23 or 25 when the clock changes.
        starts = pd.DatetimeIndex([local_midnight(day, timezone) for day in clock.normalize()])
        if number.min() > 0:
            return starts + pd.to_timedelta(number - 1, "h")
        clock = clock.normalize() + pd.to_timedelta(number, "h")
    if np.isfinite(offset).any():
        grid.refuse(column, np.isnan(offset), "has no UTC offset, though other rows do")
        return (clock - pd.to_timedelta(offset, "s")).tz_localize("UTC").tz_convert(timezone)
    return clock.tz_localize(timezone, ambiguous=~clock.duplicated(), nonexistent="shift_forward")


def _hourly(prices: pd.Series, file: str) -> pd.Series:
    """Finer prices are averaged, and those of a whole day or month hold for all its hours."""
    times, step, clock = prices.index, pd.Timedelta(hours=1), prices.index.tz_localize(None)
    if clock[-1].year - clock[0].year > _MOST_YEARS:
        raise InputError(f"the prices span more than {_MOST_YEARS} years", file)
    if (clock == clock.normalize()).all():
        unit = "M" if (clock.day == 1).all() else "D"
        end = local_midnight((clock[-1].to_period(unit) + 1).start_time, str(times.tz))
        hours = pd.date_range(times[0], end, freq=step, inclusive="left")
        hourly = prices.set_axis(clock.to_period(unit)).reindex(hours.tz_localize(None).to_period(unit)).set_axis(hours)
    else:
        hourly = prices.resample(step).mean().ffill(limit=_LONGEST_GAP_HOURS)
    if hourly.isna().any():
        raise InputError(f"prices are missing around {hourly.isna().idxmax():%Y-%m-%d %H:%M}", file)
    return hourly


def read_prices(file: str | Path | Source, timezone: str) -> PriceSeries:
    """A table whose first column is a time, date or month, with perhaps an hour's number, and one column of prices.

    Prices are EUR/MWh, unless their heading says kWh. Times without an offset are on the clock of `timezone`,
    unless their heading says UTC.
    """
    (source,) = as_sources(file)
    grid = next(grid for grid in read_grids(source) if len(grid))
    headed = not is_number(grid.columns[-1])[0]
    in_utc = says_utc(grid.row(0)[:1])
    headings, grid = [fold(text) * headed for text in grid.row(0)], grid.take(slice(int(headed), None))
    hour = next((n for n, heading in enumerate(headings) if n and heading in HOUR_WORDS), None)
    others = [n for n in range(1, len(headings)) if n != hour]
    found = [n for n in others if len(others) == 1 or _PRICE_WORDS & set(headings[n].split())]
    if len(found) != 1 or not len(grid):
        raise InputError("prices need a first column of times, and one column headed price, in EUR/MWh", source.name)
    column, words = grid.columns[found[0]], set(headings[found[0]].split())
    with without_questions("time,price"):
        eur_per_mwh = parse_numbers(column, decimal_mark(grid, [column]))
    if "kwh" in words:
        eur_per_mwh = eur_per_mwh * (10 if words & {"c", "ct", "cent", "cents", "p"} else 1000)
    grid.refuse(column, ~(np.abs(eur_per_mwh) <= _MOST_EUR_PER_MWH), "is not a market price")
    if "mwh" not in words and 0 < np.abs(eur_per_mwh).max() < 2:
        raise InputError("these look like prices per kWh: put EUR/kWh or EUR/MWh in the heading", source.name)
    times = _times(grid, None if hour is None else grid.columns[hour], "UTC" if in_utc else timezone)
    prices = pd.Series(eur_per_mwh, times)
    differs = (prices != prices.groupby(level=0).transform("first")).to_numpy()
    grid.refuse(grid.columns[0], differs, "already has another price")
    hourly = _hourly(prices.groupby(level=0).first(), source.name)
    return PriceSeries(source.name, hourly.index[0].isoformat(), tuple(hourly))
