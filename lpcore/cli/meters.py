"""`lpcore meters`: print readings as the tidy hourly table."""

import argparse
import sys

from lpcore.community.readings import Readings
from lpcore.readers.meters import read_meters
from lpcore.readers.questions import Question
from lpcore.readers.series.options import CHOICES
from lpcore.report.tables import to_csv

_OPTIONS = {
    "unit": "the unit of values, where a file names none",
    "stamps": "what a time marks of its interval",
    "clock": "the clock of times without a UTC offset; standard is winter time all year",
    "values": "whether values are a running total",
    "repeats": "which of two different readings for one time counts",
    "negatives": "what a negative value becomes",
    "decimal": "the decimal mark",
    "date_order": "day or month first",
    "column": "the header of the column to read",
    "member": "the member of files that name none (default: from the file's name)",
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """The options on how to read meter files, which `lpcore study` and `lpcore train` take too."""
    parser.add_argument("--timezone", metavar="ZONE", help="the local time zone, such as Europe/Rome")
    group = parser.add_argument_group("meter files", "Needed only where a file can be read in several ways.")
    for option, text in _OPTIONS.items():
        flag, choices = f"--meter-{option.replace('_', '-')}", CHOICES.get(option)
        group.add_argument(flag, choices=choices, metavar=None if choices else "NAME", help=text)


def read(files: list[str], arguments: argparse.Namespace, timezone: str | None) -> Readings:
    """Read meter files with those options, and warn of what was assumed."""
    try:
        readings = read_meters(files, timezone, **{name: getattr(arguments, f"meter_{name}") for name in _OPTIONS})
    except Question as asked:
        option, place = f"meter_{asked.option}" if asked.option in _OPTIONS else asked.option, asked.problems[0]
        raise Question(asked.question, option, asked.choices, place.file, place.row) from None
    for note in readings.notes:
        print(f"warning: {note}", file=sys.stderr)
    return readings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    add_reading_options(parser)


def run(arguments: argparse.Namespace) -> None:
    sys.stdout.write(to_csv(read(arguments.files, arguments, arguments.timezone).tidy()))
