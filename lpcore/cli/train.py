"""`lpcore train`: fit all the methods to your own meters."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from lpcore.cli import meters
from lpcore.community.members import CATEGORIES, HOUSEHOLD
from lpcore.community.readings import matched
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError, require_range
from lpcore.readers.bills import read_bills
from lpcore.readers.source import as_sources
from lpcore.readers.weather import read_weather
from lpcore.readers.zones import site_of_timezone, timezone_of_offsets
from lpcore.report import training_tables as findings
from lpcore.solar.places import locate
from lpcore.training.own_model import Training, train
from lpcore.words import say, tr

_MOST_SEED = 2**31 - 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="METERS")
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="the model file to write")
    parser.add_argument("--lat", type=float, help="degrees north (default: the time zone's main city)")
    parser.add_argument("--lon", type=float, help="degrees east")
    parser.add_argument("--country", metavar="ISO2", help="for public holidays (default: from the location)")
    parser.add_argument("--category", choices=CATEGORIES, default=HOUSEHOLD, help="of meters that --bills lacks")
    parser.add_argument("--bills", nargs="+", metavar="FILE", help="bills that give each meter's category")
    parser.add_argument("--tariff", help="the bills to score on (default: the country's usual ones)")
    parser.add_argument("--weather", metavar="FILE", help="the weather on the readings' own dates")
    parser.add_argument("--seed", type=int, default=0)
    meters.add_reading_options(parser)


def _site(arguments: argparse.Namespace) -> Site:
    if (arguments.lat is None) != (arguments.lon is None):
        raise InputError("give both --lat and --lon, or neither")
    if arguments.lat is not None:
        return locate(arguments.lat, arguments.lon, arguments.country, arguments.timezone)
    first = as_sources(arguments.files[0])[0]
    timezone = arguments.timezone or timezone_of_offsets(first)
    if timezone is None:
        raise InputError("it does not show the local clock: give --timezone, or --lat and --lon", first.name)
    site = site_of_timezone(timezone)
    site = replace(site, country=arguments.country or site.country)
    print(
        f"warning: taking the meters to be on the clock of {timezone}, in country {site.country}, near "
        f"{site.latitude:g}° north and {site.longitude:g}° east. If they are not, give --lat and --lon.",
        file=sys.stderr,
    )
    return site


def _report(training: Training) -> str:
    scores = findings.score_table(training).round(1).to_string()
    sections = {
        tr("Scores on meters left out of fitting"): f"{say(findings.HOW_TESTED)}\n{scores}",
        tr("Cleaning"): findings.cleaning_table(training).to_string(),
    }
    for sector in training.sectors:
        patterns = findings.patterns(training, sector).iloc[::3].T.round(2).to_string()
        sections |= {
            tr(
                "Patterns of workdays ({sector})", sector=sector
            ): f"{findings.forest_findings(training, sector)}\n{patterns}",
            tr("Davies-Bouldin index ({sector})", sector=sector): findings.davies_bouldin(training, sector)
            .round(2)
            .to_string(),
            tr("Feature importance, % ({sector})", sector=sector): findings.importance(training, sector)
            .round(1)
            .to_string(),
        }
    return "\n\n".join(f"# {title}\n{text}" for title, text in sections.items())


def run(arguments: argparse.Namespace) -> None:
    if arguments.out.is_dir():
        raise InputError("--out must name a file, and this is a folder", str(arguments.out))
    inputs = (*arguments.files, *(arguments.bills or ()), *filter(None, [arguments.weather]))
    if arguments.out.resolve() in [Path(file).resolve() for file in inputs]:
        raise InputError("--out would overwrite this input file", str(arguments.out))
    require_range("--seed", arguments.seed, 0, _MOST_SEED)
    site = _site(arguments)
    readings = meters.read(arguments.files, arguments, site.timezone)
    categories = dict.fromkeys(readings.kwh.columns, arguments.category)
    if arguments.bills:
        bills = read_bills(arguments.bills, arguments.tariff)
        readings = matched(readings, bills)
        categories = dict.fromkeys(readings.kwh.columns, arguments.category) | bills.members["category"].to_dict()
    # A folder that cannot be made should fail now, not after minutes of training.
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    training = train(
        readings,
        site,
        get_tariff(arguments.tariff) if arguments.tariff else None,
        categories,
        read_weather(arguments.weather, site.timezone) if arguments.weather else None,
        arguments.seed,
        lambda share, step: print(f"{share:4.0%} {say(step)}", file=sys.stderr),
    )
    arguments.out.write_bytes(training.model.to_bytes())
    for note in training.notes:
        print(f"note: {note}", file=sys.stderr)
    print(_report(training))
