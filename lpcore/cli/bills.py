"""`lpcore bills`: print bills as the tidy table."""

import argparse
import sys
from collections.abc import Iterable

from lpcore.community.bills import Bills
from lpcore.community.coverage import gap_remarks
from lpcore.community.local_bands import is_open, with_doubtful_hours, with_off_peak
from lpcore.community.member_tariffs import tariffs_of
from lpcore.community.members import guess_remarks
from lpcore.community.off_peak import parse_off_peak
from lpcore.community.site import Site
from lpcore.community.tariffs import Rule, Tariff, built_in_tariffs, scope_of
from lpcore.errors import InputError, Problem, by_topic
from lpcore.readers.bill_upload import CHOICES, ROLES
from lpcore.readers.billing.meaning import tariff_named
from lpcore.readers.bills import read_bills
from lpcore.report.tables import to_csv
from lpcore.words import Message, say, tr

_HELP = {
    "decimal": "the decimal mark, where 1.234 could be either",
    "date_order": "day or month first, where 03/04 could be either",
    "unit": "the unit of figures that state none (default: kWh)",
    "figures": "energy in each period, or cumulative meter registers",
    "covers": "what a bill covers when only every second or third month is named",
}


def _column(text: str) -> tuple[str, str]:
    heading, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write HEADING=ROLE")
    return heading, role


def _hours(text: str) -> tuple[Rule, ...]:
    try:
        return parse_off_peak(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """The options on how to read bills, which `lpcore study` takes too."""
    group = parser.add_argument_group("reading bills")
    group.add_argument("--tariff", help="a tariff's name or file (default: from the band names and the site)")
    off_peak = 'of a two-band tariff, as in 22:30-6:30, 2-7,13-16 or "22-7; sat-sun; apr-oct 11-17"'
    group.add_argument("--off-peak", type=_hours, metavar="HOURS", help=off_peak)
    group.add_argument("--year", type=int, help="the year in which bills without one start")
    for name, choices in CHOICES.items():
        group.add_argument(f"--{name.replace('_', '-')}", choices=choices, help=_HELP[name])
    roles = f"what a column holds: a band, total, {', '.join(ROLES)}; may be repeated"
    group.add_argument("--column", type=_column, action="append", default=[], metavar="HEADING=ROLE", help=roles)


def read(files: list[str], arguments: argparse.Namespace, site: Site | None = None) -> Bills:
    """Read bills with those options, and warn of what was assumed."""
    answers = {name: getattr(arguments, name) for name in ("year", *CHOICES)}
    bills = read_bills(files, arguments.tariff, columns=dict(arguments.column), site=site, **answers)
    if arguments.off_peak is not None:
        bills = with_off_peak(bills, arguments.off_peak, site)
    warn_of((*guess_remarks(bills.members), *bills.notes))
    for tariff in with_doubtful_hours(bills, site) if site else ():
        flag = "--off-peak HOURS or --tariff FILE" if len(tariff.bands) == 2 else "--tariff FILE"
        question = Message("Which hours do the bands {bands} cover at this site?", bands=", ".join(tariff.bands))
        warn_of([Problem(question, flag=flag)])
    return bills


def warn_of(notes: Iterable[Problem]) -> None:
    """Each kind of remark once, with its members beneath."""
    for topic, alike in by_topic(notes).items():
        if topic:
            print(tr("warning: {note}", note=topic), file=sys.stderr)
        for note in alike:
            text = (
                Message("{problem} (answer with {flag})", problem=note.message, flag=note.flag)
                if note.flag
                else note.message
            )
            print(f"  {say(text)}" if topic else tr("warning: {note}", note=text), file=sys.stderr)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--details", action="store_true", help="also print what is known of each member")
    add_reading_options(parser)


def _tariff_word(tariff: Tariff) -> str | None:
    """What reads back as this tariff. Where the band names say as much, nothing is needed."""
    if is_open(tariff):
        return scope_of(tariff).family if tariff_named(scope_of(tariff).family) else None
    return tariff.name if tariff == built_in_tariffs().get(tariff.name) else None


def run(arguments: argparse.Namespace) -> None:
    bills = read(arguments.files, arguments)
    warn_of(gap_remarks(bills))
    table = bills.table
    hidden = [] if arguments.details else [name for name in ("region", "contracted_kw") if name in table]
    if hidden:
        print("note:", tr("add {flag} to print {columns} too", flag="--details", columns=hidden), file=sys.stderr)
    if bills.other_tariffs:
        words = {member: _tariff_word(tariff) for member, tariff in tariffs_of(bills).items()}
        table = table.assign(tariff=table["member"].map(words))
    if arguments.details and bills.register is not None:
        stated = bills.register.reindex(columns=["supply_point", "kind", "status", "unknown_word"])
        table = table.join(stated.dropna(axis=1, how="all"), on="member")
    sys.stdout.write(to_csv(table.drop(columns=hidden)))
