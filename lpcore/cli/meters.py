"""`lpcore meters`: print readings as the tidy hourly table."""

import argparse
import sys
from functools import partial

from lpcore.cli.reading_options import HELP, add_options, answering
from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.readers.meters import read_meters
from lpcore.report.tables import to_csv


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """The options on how to read meter files, which `lpcore study` and `lpcore train` take too."""
    parser.add_argument("--timezone", metavar="ZONE", help="the local time zone, such as Europe/Rome")
    add_options(parser, "meter", [option for option in HELP if option != "zone"])


def read(files: list[str], arguments: argparse.Namespace, timezone: str | None) -> Readings:
    """Read meter files with those options, say what was read, and warn of what was assumed."""
    readings = answering(partial(read_meters, files, timezone), arguments, "meter")
    print(checks.overview(readings.kwh).line(), file=sys.stderr)
    for note in readings.notes:
        print(f"warning: {note}", file=sys.stderr)
    return readings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    sys.stdout.write(to_csv(read(arguments.files, arguments, arguments.timezone).tidy()))
