"""The options that answer a reader's questions, under a prefix for each kind of file."""

import argparse
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from lpcore.errors import InputError
from lpcore.readers.series.options import CHOICES

T = TypeVar("T")
HELP = {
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
    "columns": 'what the columns hold, as "HEADING=ROLE;...", once for each layout; "ask" shows the proposal',
    "zone": "the market zone to read (default: the site's)",
}


def add_options(parser: argparse.ArgumentParser, kind: str, options: Iterable[str], short: bool = False) -> None:
    """Flags such as `--meter-unit` for the `kind` "meter". With `short`, `--unit` does the same."""
    group = parser.add_argument_group(f"{kind} files", "Needed only where a file can be read in several ways.")
    for option in options:
        name, choices = option.replace("_", "-"), CHOICES.get(option)
        flags = [f"--{kind}-{name}", *[f"--{name}"] * short]
        metavar, action = None if choices else "ROLES" if option == "columns" else "NAME", "append"
        group.add_argument(*flags, action=action, choices=choices, metavar=metavar, help=HELP[option])


def answering(read: Callable[..., T], arguments: argparse.Namespace, kind: str, short: bool = False) -> T:
    """What `read(**answers)` gives. A question names its flag as this command has it."""
    given = {option: values for option in HELP if (values := getattr(arguments, f"{kind}_{option}", None))}
    try:
        return read(**{name: "\n".join(values if name == "columns" else values[-1:]) for name, values in given.items()})
    except InputError as error:
        names, prefix = "|".join(HELP).replace("_", "-"), "--" if short else f"--{kind}-"
        problems = (replace(one, flag=re.sub(f"^--(?=({names}) )", prefix, one.flag)) for one in error.problems)
        raise InputError(problems) from None
