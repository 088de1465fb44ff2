"""Read the user's own market prices."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.timeline import local_midnight
from lpcore.errors import InputError
from lpcore.planning.plan import PriceSeries
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Column, Grid, fold, quoted
from lpcore.readers.dates import date_orders
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import decimal_mark, is_number, parse_numbers
from lpcore.readers.questions import without_questions
from lpcore.readers.series.clock import instants, read_clock, stated_lead
from lpcore.readers.series.options import Options, ask
from lpcore.readers.series.stamps import HOUR, parse_stamps
from lpcore.readers.series.table import NothingToRead, Table, find_table
from lpcore.readers.series.timing import Timing, find_timing
from lpcore.readers.source import Source, as_sources
from lpcore.words import Message

_PRICE_WORDS = {"price", "prezzo", "precio", "prix", "preis", "eur", "€"}
_CENTS = re.compile(r"\b(c|cts?|ceur|(euro?)?cent\w*|p|pence)\b")
_LAYOUT = Message("prices need a first column of times, and one column headed price, in EUR/MWh")
_LONGEST_GAP_HOURS = 3
_MOST_YEARS = 20
_MOST_EUR_PER_MWH = 20_000


def read_prices(
    file: str | Path | Source, timezone: str, site: Site | None = None, **answers: str | None
) -> PriceSeries:
    """A table with times as meter files have them, or a first column of dates or months, and one column of prices.

    Prices are EUR/MWh, unless their heading or the title says kWh. Times without an offset are on the clock
    of `timezone`, unless their heading says UTC.
    """
    (source,) = as_sources(file)
    try:
        table = find_table(_with_months_as_dates(read_grids(source)[0]))
    except NothingToRead:
        raise InputError(_LAYOUT, source.name) from None
    with without_questions("time,price"):
        prices, body = _prices(table, timezone)
    differs = (prices != prices.groupby(level=0).transform("first")).to_numpy()
    body.refuse(body.columns[0], differs, lambda cell: Message("{cell} already has another price", cell=cell))
    hourly = _hourly(prices.groupby(level=0).first(), source.name)
    return PriceSeries(source.name, hourly.index[0].isoformat(), tuple(hourly))


def _no_time(cell: str) -> str:
    return Message("{cell} is not a time, date or month such as 2025-03-04 13:00", cell=cell)


def _with_months_as_dates(grid: Grid) -> Grid:
    """In the first column, "gen-25" and 20250101 become 2025-01-01."""

    def as_date(text: str) -> str:
        span = None if ":" in text else parse_span(text)
        if span and span.year and span.months == 1 and (not span.first or text.isdigit()):
            return str(span.first or f"{span.year}-{span.month:02}-01")
        return text

    return replace(grid, columns=(Column.of(grid.columns[0].map(as_date).tolist()), *grid.columns[1:]))


def _prices(table: Table, timezone: str) -> tuple[pd.Series, Grid]:
    """EUR/MWh by the start of each row's interval, and those rows."""
    body = table.body
    order = "mdy" if date_orders(body.columns[0].distinct) == {"mdy"} else "dmy"
    try:
        timing = find_timing(table, Options(timezone, date_order=order))
    except NothingToRead:
        timing = None
    if timing is None or not (timing.stamps.clock > 0).any():
        eur_per_mwh = _eur_per_mwh(table, _price_column(table, timing.used if timing else {0}))
        return pd.Series(eur_per_mwh, _days(body, order, timezone)), body
    position = _price_column(table, {*timing.used, *timing.slots})
    # A footer may be left out, but not a price.
    undated = ~np.isin(body.rows, timing.table.body.rows)
    body.refuse(body.columns[0], undated & is_number(body.columns[position]), _no_time)
    eur_per_mwh = _eur_per_mwh(timing.table, position)
    return pd.Series(eur_per_mwh, _starts(timing, eur_per_mwh, timezone)), timing.table.body


def _price_column(table: Table, times: set[int]) -> int:
    others = [at for at, column in enumerate(table.body.columns) if at not in times and not column.blank.all()]
    found = [at for at in others if len(others) == 1 or _PRICE_WORDS & set(fold(table.names[at]).split())]
    if len(found) != 1:
        raise InputError(_LAYOUT, table.body.file)
    return found[0]


def _eur_per_mwh(table: Table, position: int) -> np.ndarray:
    body, column, heading = table.body, table.body.columns[position], fold(table.names[position])
    if "wh" not in heading:
        heading += " " + fold(" ".join(cell for row in table.title for cell in row))
    prices = parse_numbers(column, decimal_mark(body, [column]))
    if "kwh" in heading:
        prices = prices * (10 if _CENTS.search(heading) else 1000)
    body.refuse(
        column, ~(np.abs(prices) <= _MOST_EUR_PER_MWH), lambda cell: Message("{cell} is not a market price", cell=cell)
    )
    if "mwh" not in heading and 0 < np.abs(prices).max() < 2:
        raise InputError(Message("these look like prices per kWh: put EUR/kWh or EUR/MWh in the heading"), body.file)
    return prices


def _days(body: Grid, order: str, timezone: str) -> pd.DatetimeIndex:
    """The local midnight of each date in the first column."""
    column = body.columns[0]
    days, month_first = (pd.to_datetime(parse_stamps(body, column, way).day, unit="s") for way in (order, "mdy"))
    body.refuse(column, days.isna(), _no_time)
    # Where months come first, dates have no points and lists no semicolons.
    if (month_first.day == 1).all() and (days.day > 1).any() and body.separator != ";" and "." not in column[0]:
        row = int(np.argmax(days.day > 1))
        question = Message("Does {cell} have the day or the month first?", cell=quoted(column[row]))
        raise ask(question, "date_order", body.file, body.rows[row])
    return pd.DatetimeIndex([local_midnight(day, timezone) for day in days])


def _starts(timing: Timing, prices: np.ndarray, timezone: str) -> pd.DatetimeIndex:
    """A row in the hour that the clock skips counts as the next one, whose price it must then have."""
    body = timing.table.body
    options = Options(timezone, stamps="start", clock="local" if stated_lead(timing, timezone) is None else None)
    clock = read_clock(timing, np.zeros(len(body)), np.ones(len(body), dtype=bool), options)
    utc = pd.Series(instants(clock, np.arange(len(body)), prices)).bfill().to_numpy()
    body.refuse(
        body.columns[0], np.isnan(utc), lambda cell: Message("{cell} lies in the hour that the clock skips", cell=cell)
    )
    if clock.ends and clock.step <= HOUR:
        utc = utc - clock.step
    return pd.to_datetime(utc, unit="s", utc=True).tz_convert(timezone)


def _hourly(prices: pd.Series, file: str) -> pd.Series:
    """Finer prices are averaged, and those of a whole day or month hold for all its hours."""
    times, step, clock = prices.index, pd.Timedelta(hours=1), prices.index.tz_localize(None)
    if clock[-1].year - clock[0].year > _MOST_YEARS:
        raise InputError(Message("the prices span more than {years} years", years=_MOST_YEARS), file)
    if (clock == clock.normalize()).all():
        unit = "M" if (clock.day == 1).all() else "D"
        end = local_midnight((clock[-1].to_period(unit) + 1).start_time, str(times.tz))
        hours = pd.date_range(times[0], end, freq=step, inclusive="left")
        hourly = prices.set_axis(clock.to_period(unit)).reindex(hours.tz_localize(None).to_period(unit)).set_axis(hours)
    else:
        hourly = prices.resample(step).mean().ffill(limit=_LONGEST_GAP_HOURS)
    if hourly.isna().any():
        raise InputError(Message("prices are missing around {when:time}", when=hourly.isna().idxmax()), file)
    return hourly
