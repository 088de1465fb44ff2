"""Read the user's own market prices."""

import re
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.site import Site
from lpcore.community.timeline import local_midnight
from lpcore.errors import InputError
from lpcore.planning.plan import Plan, PriceSeries
from lpcore.readers import limits
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Column, Each, Grid, fold
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import is_missing, is_number
from lpcore.readers.questions import Question
from lpcore.readers.series.clock import read_clock
from lpcore.readers.series.options import Options
from lpcore.readers.series.proposal import PRICES
from lpcore.readers.series.roles import NO_COLUMN, Roles
from lpcore.readers.series.stamps import DAY, HOUR, is_date
from lpcore.readers.series.table import Table, find_tables
from lpcore.readers.series.timing import read_times
from lpcore.readers.series.words import has, heading
from lpcore.readers.source import Files, as_sources
from lpcore.readers.zones import site_of_timezone
from lpcore.resources import DATA_DIR
from lpcore.words import Message

UNITS = {"mwh": Message("Per MWh"), "kwh": Message("Per kWh")}
_CENTS = re.compile(r"\b(c|cts?|ceur|(euro?)?cent\w*|p|pence|[oø]re|gr|rp|snt)\b")
_LONGEST_GAP_HOURS, _MOST_YEARS, _MOST_EUR_PER_MWH, _MOST_PER_EUR = 3, 20, 20_000, 400
_KNOWN = tomllib.loads((DATA_DIR / "price_zones.toml").read_text("utf-8"))


def read_prices(file: Files, timezone: str, site: Site | None = None, **answers: str | None) -> PriceSeries:
    """Hourly prices per MWh, from tables with times as meter files have them, or with dates or months.

    Of several zones or currencies the `site`'s is read, or without one the euro. `source` names any that is foreign.
    A doubt raises a `Question`, answered by `zone`, `unit`, `stamps`, `clock`, `decimal`, `date_order` or `columns`.
    """
    options, sources, place = Options(timezone, **answers), as_sources(file), site or site_of_timezone(timezone)
    usual, read = str(Plan().at(place).currency), []
    wanted = usual if site else "EUR"
    if not sources:
        raise InputError(Message("no file was given"))
    for source in sources:
        tables = [one for grid in read_grids(source) for one in find_tables(_plain(grid), options) if one.names]
        if not tables:
            raise InputError(NO_COLUMN["price"], source.name)
        alike = [table for table in tables if table.names == tables[0].names]
        read += [_prices(table, place, usual, wanted) for table in alike]
    parts, zones, currencies = zip(*read, strict=True)
    name = ", ".join(filter(None, (sources[0].name + " ..." * (len(sources) > 1), zones[0])))
    if len(named := sorted(set(currencies) - {""})) > 1:
        raise InputError(Message("the files have prices in different currencies: {currencies}", currencies=named))
    if set(named) - {usual, wanted}:
        said = {"file": name, "currency": named[0], "usual": usual}
        name = Message("{file} (in {currency}, but counted unconverted as {usual})", **said)
    prices = pd.concat(parts).groupby(level=0)
    if (differs := prices.nunique() > 1).any():
        raise InputError(Message("two files or sheets have different prices for {when:time}", when=differs.idxmax()))
    hourly = _hourly(prices.first(), sources[0].name)
    return PriceSeries(name, hourly.index[0].isoformat(), tuple(hourly))


def _plain(grid: Grid) -> Grid:
    """Without euro signs. In the first column that has any, "gen-25" and 20250101 become 2025-01-01."""

    def as_date(text: str) -> str:
        span = None if ":" in text else parse_span(text)
        plain = span and span.year and span.months == 1 and (not span.first or text.isdigit())
        return str(span.first or f"{span.year}-{span.month:02}-01") if span and plain else text

    grid = grid.rewritten(r"^(-?)€ ?(-?\d)|(\d) ?€$", r"\1\2\3")
    for at, column in enumerate(grid.columns[:-1][:3]):
        # A price such as 12.25 is no month.
        priced = (at and is_number(column).mean() >= 0.5) or column.texts.str.fullmatch(r"\d\d?[.,]\d\d").any()
        texts = [] if priced else list(map(as_date, column.distinct))
        if any(map(is_date, texts[:100])):
            months = Column.of(texts).take(column.codes)
            return replace(grid, columns=(*grid.columns[:at], months, *grid.columns[at + 1 :]))
    return grid


def _prices(table: Table, site: Site, usual: str, wanted: str) -> tuple[pd.Series, str, str]:
    """Prices per MWh by the start of each interval, the zone if there were several, and any currency named."""
    whole = table.body
    read_times(table, days=True)
    body, roles, zones = table.body, Roles(table, PRICES), {}
    for name, (at, *_) in roles.values.items():
        for code in pd.unique(roles.member[roles.wanted]):
            zone = f"{name if len(roles.values) > 1 else ''} {roles.names[code]}".strip()
            zones[zone] = at, roles.wanted & (roles.member == code), roles.names[code]
    zone = _zone({name: table.numbers([at])[0][rows] for name, (at, rows, _) in zones.items()}, table, site, wanted)
    at, rows, label = zones[zone]
    values, cells = table.parsed[at], body.columns[at]
    stated = [table.names[at], label, *(body.columns[text][0] for text in roles.texts), *map(" ".join, table.title)]
    currency = next(filter(None, (_currency_in(text, usual) for text in stated)), "")
    odd = ~(np.abs(values) <= _MOST_EUR_PER_MWH * (1 if (currency or usual) == "EUR" else _MOST_PER_EUR))
    body.refuse(odd & rows & ~is_missing(cells), Message("{cell} is not a market price", cell=Each(cells)))
    if len(rest := whole.take(~np.isin(whole.rows, body.rows))) and not table.slots:
        # A footer may be left out, but not a price.
        undated = is_number(rest.columns[at]) & ~rest.columns[0].map(lambda text: has(text, "total", "mean"), bool)
        cause = Message("{cell} is not a time, date or month such as 2025-03-04 13:00", cell=Each(rest.columns[0]))
        rest.refuse(undated, cause)
    # A blank is an hour that the clock skips, or one that is not yet published.
    if not (rows := rows & np.isfinite(values)).any():
        raise body.error(NO_COLUMN["price"])
    prices = pd.Series(values[rows] * _per_mwh(stated, values[rows], table), _starts(table, rows, values))
    if (differs := prices != prices.groupby(level=0).transform("first")).any():
        cause = Message("{when:time} already has another price", when=differs.idxmax())
        raise body.error(cause, np.flatnonzero(rows)[differs.argmax()])
    return prices, zone if len(zones) > 1 else "", currency


def _per_mwh(stated: list[str], prices: np.ndarray, table: Table) -> float:
    """The factor to a price per MWh, from the first of the texts that names a unit."""
    text = next((text for text in stated if heading(text).unit in UNITS), "")
    unit, cents = heading(text).unit or table.options.unit, _CENTS.search(fold(text or stated[0]))
    if unit not in UNITS and (0 < np.abs(prices).max() < 2 or cents):
        raise Question(Message("These look like prices per kWh. Are they?"), "unit", UNITS, table.body.file)
    return (10 if cents else 1000) if unit == "kwh" else 1


def _currency_in(text: str, usual: str) -> str:
    """The code of the currency that a text names, or "". Several have crowns, so the `usual` one is tried first."""
    said = {*heading(text).own.split(), *re.findall(r"\bp/kwh|\w+", text.lower())}
    named = [code for code, signs in _KNOWN["currencies"].items() if said & {code.lower(), *signs.split()}]
    return min(named, key=lambda code: (code.lower() not in said, code != usual), default="")


def _zone(prices: dict[str, np.ndarray], table: Table, site: Site, usual: str) -> str:
    """The zone that the user names, or else the site's, or any if all have the same prices."""

    def bare(name: str) -> str:
        return " ".join(word for word in heading(name, "price").own.split() if word != "bzn")

    first, answer = next(iter(prices)), table.options.zone
    patterns = [pattern for pattern, regions in _KNOWN["regions"].items() if site.region in regions]
    patterns += [pattern for country, pattern in _KNOWN["countries"].items() if country == site.country]
    if answer:
        known = (*_KNOWN["regions"], *_KNOWN["countries"].values())
        patterns = [re.escape(bare(answer)), *(pattern for pattern in known if re.fullmatch(pattern, bare(answer)))]
    fitting = [list(prices), [name for name in prices if name == answer]]
    fitting += [[name for name in prices if re.fullmatch(pattern, bare(name))] for pattern in patterns]
    if not answer and len(set(map(bare, prices))) == 1:
        fitting.append([name for name in prices if _currency_in(name, usual) == usual])
    if not answer and all(np.array_equal(own, prices[first], equal_nan=True) for own in prices.values()):
        fitting.append([first])
    if single := [found[0] for found in fitting if len(found) == 1]:
        return single[0]
    question = Message("Instead of one column headed price, there are several zones or kinds. Which is to be used?")
    raise Question(question, "zone", {name: name for name in prices}, table.body.file)


def _starts(table: Table, priced: np.ndarray, values: np.ndarray) -> pd.DatetimeIndex:
    """A row in the hour that the clock skips counts as the next one, whose price it must then have."""
    zone, stamps, rows = str(table.options.timezone), table.stamps, np.flatnonzero(priced)
    if not (stamps.wall % DAY).any():
        return pd.DatetimeIndex([local_midnight(day, zone) for day in pd.to_datetime(stamps.wall[rows], unit="s")])
    table.options = replace(table.options, stamps=table.options.stamps or table.export.stamps or "start")
    clock = read_clock(table, np.where(priced, 0, -1 - np.arange(len(priced))), priced, check=False)
    utc = pd.Series(clock.instants(rows, values[rows]))
    if odd := rows[utc.isna() & (pd.Series(values[rows]).where(utc.notna()).bfill() != values[rows])].tolist():
        when = stamps.time(odd[0])
        skips = Message("The clock skips {when:time}, yet it has another price than the next hour.", when=when)
        raise table.ask(Message("{change} Which clock do the times follow?", change=skips), "clock", odd[0])
    start = utc.bfill().to_numpy() - (stamps.step if clock.ends and stamps.step <= HOUR else 0)
    return pd.to_datetime(start, unit="s", utc=True).tz_convert(zone)


def _hourly(prices: pd.Series, file: str) -> pd.Series:
    """Finer prices are averaged, and those of a whole day or month hold for all its hours."""
    times, clock = prices.index, prices.index.tz_localize(None)
    limits.require_years((times[-1] - times[0]).total_seconds(), _MOST_YEARS, file)
    if (clock == clock.normalize()).all():
        unit = "M" if (clock.day == 1).all() else "D"
        end = local_midnight((clock[-1].to_period(unit) + 1).start_time, str(times.tz))
        hours = pd.date_range(times[0], end, freq="h", inclusive="left")
        hourly = prices.set_axis(clock.to_period(unit)).reindex(hours.tz_localize(None).to_period(unit)).set_axis(hours)
    else:
        hourly = prices.resample("h").mean().ffill(limit=_LONGEST_GAP_HOURS)
    if hourly.isna().any():
        raise InputError(Message("prices are missing around {when:time}", when=hourly.isna().idxmax()), file)
    return hourly
