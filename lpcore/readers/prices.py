"""Read the user's own market prices."""

import re
import tomllib
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.timeline import local_midnight
from lpcore.errors import InputError
from lpcore.planning.plan import Plan, PriceSeries
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Column, Grid, fold, quoted
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import is_missing, is_number
from lpcore.readers.questions import Question
from lpcore.readers.series import words
from lpcore.readers.series.clock import instants, read_clock
from lpcore.readers.series.options import Options, ask
from lpcore.readers.series.proposal import PRICES
from lpcore.readers.series.roles import find_roles
from lpcore.readers.series.stamps import DAY, HOUR, is_date
from lpcore.readers.series.table import NothingToRead, Table, find_table
from lpcore.readers.series.timing import Timing, find_timing
from lpcore.readers.series.values import Figures
from lpcore.readers.source import Files, as_sources
from lpcore.readers.zones import site_of_timezone
from lpcore.resources import DATA_DIR
from lpcore.words import Message

UNITS = {"mwh": Message("Per MWh"), "kwh": Message("Per kWh")}
_CENTS = re.compile(r"\b(c|cts?|ceur|(euro?)?cent\w*|p|pence|[oø]re|gr|rp|snt)\b")
_LONGEST_GAP_HOURS = 3
_MOST_YEARS = 20
_MOST_EUR_PER_MWH, _MOST_PER_EUR = 20_000, 400
_KNOWN = tomllib.loads((DATA_DIR / "price_zones.toml").read_text("utf-8"))


def read_prices(file: Files, timezone: str, site: Site | None = None, **answers: str | None) -> PriceSeries:
    """Hourly prices per MWh from tables with times as meter files have them, or with dates or months.

    Another currency than the site's is not converted, and `source` says so.
    Prices are per MWh, unless a heading, a label or the title says kWh. Times without an offset are on the clock of
    `timezone`, unless the file names another. Of several zones, the `site`'s is read, and `source` then names it.
    A doubt raises a `Question`, answered by `zone`, `unit`, `stamps`, `clock`, `decimal`, `date_order` or `columns`.
    """
    options, sources = Options(timezone, **answers), as_sources(file)
    if not sources:
        raise InputError(Message("no file was given"))
    site = site or site_of_timezone(timezone)
    tables = [table for source in sources for table in _tables(read_grids(source), source.name)]
    parts, zones, currencies = zip(*(_prices(table, options, site) for table in tables), strict=True)
    prices, name = pd.concat(parts), ", ".join(filter(None, (sources[0].name + " ..." * (len(sources) > 1), zones[0])))
    named, usual = sorted(set(currencies) - {""}), _currency(site)
    if len(named) > 1:
        raise InputError(Message("the files have prices in different currencies: {currencies}", currencies=named))
    if named not in ([], [usual]):
        name = Message(
            "{file} (in {currency}, but counted unconverted as {usual})", file=name, currency=named[0], usual=usual
        )
    if (differs := prices.groupby(level=0).nunique() > 1).any():
        raise InputError(Message("two files or sheets have different prices for {when:time}", when=differs.idxmax()))
    hourly = _hourly(prices.groupby(level=0).first(), sources[0].name)
    return PriceSeries(name, hourly.index[0].isoformat(), tuple(hourly))


def _tables(grids: list[Grid], file: str) -> list[Table]:
    """The first sheet with dates, and those that have the same headings."""
    tables = []
    for grid in grids:
        # A spreadsheet saves a price as it shows it: "€88.25" or "88,25 €".
        bare = grid.rewritten(r"^(-?)€ ?(-?\d)|(\d) ?€$", r"\1\2\3")
        with suppress(NothingToRead):
            tables.append(find_table(_with_months_as_dates(bare)))
    if not tables:
        raise InputError(PRICES.no_column, file)
    return [table for table in tables if table.names == tables[0].names]


def _with_months_as_dates(grid: Grid) -> Grid:
    """In the first column that has any, "gen-25" and 20250101 become 2025-01-01."""

    def as_date(text: str) -> str:
        span = None if ":" in text else parse_span(text)
        if span and span.year and span.months == 1 and (not span.first or text.isdigit()):
            return str(span.first or f"{span.year}-{span.month:02}-01")
        return text

    for at, column in enumerate(grid.columns[:-1][:3]):
        # A price such as 12.25 is no month.
        if (at and is_number(column).mean() >= 0.5) or column.texts.str.fullmatch(r"\d\d?[.,]\d\d").any():
            continue
        texts = [as_date(text) for text in column.distinct]
        if any(map(is_date, texts[:100])):
            months = Column.of(texts).take(column.codes)
            return replace(grid, columns=(*grid.columns[:at], months, *grid.columns[at + 1 :]))
    return grid


def _prices(table: Table, options: Options, site: Site) -> tuple[pd.Series, str, str]:
    """Prices per MWh by the start of each interval, the zone if there were several, and any currency named."""
    timing = find_timing(table, options, days=True)
    body, figures = timing.table.body, Figures(timing.table, options.decimal)
    roles = find_roles(timing, figures, PRICES, options)
    zones = {}
    for heading, columns in roles.values.items():
        for code in pd.unique(roles.member[roles.wanted]):
            wanted = timing.by_stamp(roles.wanted & (roles.member == code))
            name = " ".join(filter(None, (heading * (len(roles.values) > 1), roles.names[code])))
            zones[name] = columns, np.flatnonzero(wanted), roles.names[code]
    values = {name: figures.by_stamp(columns)[rows] for name, (columns, rows, _) in zones.items()}
    zone = _zone(values, options.zone, site, body.file)
    columns, stamps, label = zones[zone]
    stated = [table.names[columns[0]], label, *(body.columns[at][0] for at in roles.texts), *map(" ".join, table.title)]
    currency = next(filter(None, (_currency_in(text, site) for text in stated)), "")
    most = _MOST_EUR_PER_MWH * (1 if (currency or _currency(site)) == "EUR" else _MOST_PER_EUR)
    for at in columns:
        odd = ~(np.abs(figures.parsed[at]) <= most) & ~is_missing(body.columns[at]) & roles.wanted
        body.refuse(body.columns[at], odd, lambda cell: Message("{cell} is not a market price", cell=cell))
        # A footer may be left out, but not a price.
        undated = ~np.isin(table.body.rows, body.rows) & is_number(table.body.columns[at])
        table.body.refuse(
            table.body.columns[0],
            undated & ~table.body.columns[0].map(lambda text: words.has(text, words.TOTAL | words.MEAN), bool),
            lambda cell: Message("{cell} is not a time, date or month such as 2025-03-04 13:00", cell=cell),
        )
    # A blank is an hour that the clock skips, or one that is not yet published.
    stamps, prices = stamps[np.isfinite(values[zone])], values[zone][np.isfinite(values[zone])]
    if not len(prices):
        raise InputError(PRICES.no_column, body.file)
    prices = prices * _per_mwh(stated, prices, options.unit, body.file)
    starts, rows = _starts(timing, stamps, prices, options), timing.by_stamp(body.rows)[stamps]
    series = pd.Series(prices, starts)
    if (differs := (series != series.groupby(level=0).transform("first")).to_numpy()).any():
        cause = Message("{when:time} already has another price", when=starts[differs.argmax()])
        raise InputError(cause, body.file, int(rows[differs.argmax()]))
    return series, zone if len(zones) > 1 else "", currency


def _currency(site: Site) -> str:
    return str(Plan().at(site).currency)


def _currency_in(text: str, site: Site) -> str:
    """The code of the currency that a text names, or "". Several have crowns, so the site's is tried first."""
    said = {*words.words(text), *re.findall(r"\bp/kwh|\w+", text.lower())}
    named = [code for code, signs in _KNOWN["currencies"].items() if said & {code.lower(), *signs.split()}]
    return min(named, key=lambda code: (code.lower() not in said, code != _currency(site)), default="")


def _zone(prices: dict[str, np.ndarray], answer: str | None, site: Site, file: str) -> str:
    """The zone that the user names, or else the site's, or any if all have the same prices."""

    def bare(name: str) -> str:
        return " ".join(word for word in words.words(name) if word not in words.PRICE | {"mwh", "kwh", "bzn"})

    first = next(iter(prices))
    if len(prices) == 1:
        return first
    if answer:
        patterns = [re.escape(bare(answer))]
        patterns += [p for p in (*_KNOWN["regions"], *_KNOWN["countries"].values()) if re.fullmatch(p, bare(answer))]
    else:
        patterns = [pattern for pattern, regions in _KNOWN["regions"].items() if site.region in regions]
        patterns += [_KNOWN["countries"][site.country]] if site.country in _KNOWN["countries"] else []
    for found in (
        [answer] if answer in prices else [],
        *([n for n in prices if re.fullmatch(p, bare(n))] for p in patterns),
    ):
        if len(found) == 1:
            return found[0]
    in_own_currency = [name for name in prices if _currency_in(name, site) == _currency(site)]
    if not answer and len(in_own_currency) == 1 and len(set(map(bare, prices))) == 1:
        return in_own_currency[0]
    if not answer and all(np.array_equal(values, prices[first], equal_nan=True) for values in prices.values()):
        return first
    question = Message("Instead of one column headed price, there are several zones or kinds. Which is to be used?")
    raise Question(question, "zone", {name: name for name in prices}, file)


def _per_mwh(stated: list[str], prices: np.ndarray, answer: str | None, file: str) -> float:
    """The factor to EUR/MWh, from the first of the texts that names a unit."""
    text = next((fold(text) for text in stated if words.unit_in(text) in UNITS), fold(stated[0]))
    unit = words.unit_in(text) if words.unit_in(text) in UNITS else answer
    if unit not in UNITS and (0 < np.abs(prices).max() < 2 or _CENTS.search(text)):
        raise Question(Message("These look like prices per kWh. Are they?"), "unit", UNITS, file)
    return (10 if _CENTS.search(text) else 1000) if unit == "kwh" else 1


def _starts(timing: Timing, stamps: np.ndarray, prices: np.ndarray, options: Options) -> pd.DatetimeIndex:
    """A row in the hour that the clock skips counts as the next one, whose price it must then have."""
    zone, wall, body = str(options.timezone), timing.stamps.wall, timing.table.body
    if not (wall % DAY).any():
        return pd.DatetimeIndex([local_midnight(day, zone) for day in pd.to_datetime(wall[stamps], unit="s")])
    priced, values = np.zeros(len(wall), dtype=bool), np.full(len(wall), np.nan)
    priced[stamps], values[stamps] = True, prices
    options = replace(options, stamps=options.stamps or timing.table.export.stamps or "start")
    clock = read_clock(timing, np.where(priced, 0, -1 - np.arange(len(wall))), priced, options, check=False)
    utc = pd.Series(instants(clock, stamps, values[stamps]))
    if (odd := utc.isna() & (pd.Series(prices).where(utc.notna()).bfill() != prices)).any():
        row = stamps[odd.argmax()] // (len(timing.slots) or 1)
        question = Message(
            "The clock skips {cell}, and yet it has another price than the next hour. Which clock do the times follow?",
            cell=quoted(" ".join(body.columns[at][row] for at in sorted(timing.used))),
        )
        raise ask(question, "clock", body.file, body.rows[row])
    start = utc.bfill().to_numpy() - (clock.step if clock.ends and clock.step <= HOUR else 0)
    return pd.to_datetime(start, unit="s", utc=True).tz_convert(zone)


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
