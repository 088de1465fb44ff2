"""`lpcore prices`: print market prices by the hour."""

import argparse
import sys
from functools import partial

import pandas as pd

from lpcore.cli.reading_options import add_options, answering
from lpcore.community.site import Site
from lpcore.planning.plan import PriceSeries
from lpcore.readers.prices import read_prices
from lpcore.readers.source import Files
from lpcore.report.tables import to_csv


def add_reading_options(parser: argparse.ArgumentParser, short: bool = False) -> None:
    """The options on how to read a price file, which `lpcore study` takes too."""
    add_options(parser, "price", ("zone", "unit", "stamps", "clock", "decimal", "date_order", "columns"), short)


def read(
    files: Files, arguments: argparse.Namespace, timezone: str, site: Site | None = None, short: bool = False
) -> PriceSeries:
    """Read prices with those options, and say what was read."""
    prices = answering(partial(read_prices, files, timezone, site), arguments, "price", short)
    hours, mean = len(prices.eur_per_mwh), sum(prices.eur_per_mwh) / len(prices.eur_per_mwh)
    print(f"Read {prices.source}: {hours} h from {prices.start}, at a mean of {mean:.2f} per MWh.", file=sys.stderr)
    return prices


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--timezone", metavar="ZONE", required=True, help="the local time zone, such as Europe/Rome")
    add_reading_options(parser, short=True)


def run(arguments: argparse.Namespace) -> None:
    prices = read(arguments.files, arguments, arguments.timezone, short=True)
    start = pd.Timestamp(prices.start).tz_convert(arguments.timezone)
    times = pd.date_range(start, periods=len(prices.eur_per_mwh), freq="h")
    sys.stdout.write(to_csv(pd.DataFrame({"time": times, "eur_per_mwh": prices.eur_per_mwh})))
