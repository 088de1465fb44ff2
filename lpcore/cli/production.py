"""`lpcore production`: print a plant's own production by the hour."""

import argparse
import sys
from functools import partial

from lpcore.cli.reading_options import HELP, add_options, answering
from lpcore.community import checks
from lpcore.readers.production import read_production
from lpcore.readers.source import Files
from lpcore.report.tables import to_csv
from lpcore.solar.weather import Production


def add_reading_options(parser: argparse.ArgumentParser, short: bool = False) -> None:
    """The options on how to read a production file, which `lpcore study` takes too."""
    add_options(parser, "production", [option for option in HELP if option not in ("zone", "member")], short)


def read(files: Files, arguments: argparse.Namespace, timezone: str | None, short: bool = False) -> Production:
    """Read production with those options, and say what was read."""
    production = answering(partial(read_production, files, timezone), arguments, "production", short)
    print(checks.overview(production.kwh).line(production=True), file=sys.stderr)
    return production


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--timezone", metavar="ZONE", help="the local time zone, such as Europe/Rome")
    add_reading_options(parser, short=True)


def run(arguments: argparse.Namespace) -> None:
    production = read(arguments.files, arguments, arguments.timezone, short=True)
    for note in production.notes:
        print(f"warning: {note}", file=sys.stderr)
    kwh = production.kwh.dropna().tz_convert(arguments.timezone or production.kwh.index.tz)
    sys.stdout.write(to_csv(kwh.rename_axis("time").reset_index(name="kwh")))
