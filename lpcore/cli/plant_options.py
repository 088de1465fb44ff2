"""The options of `lpcore study` on the place, the plant and its weather."""

import argparse

from lpcore.cli import production
from lpcore.community.site import Site
from lpcore.readers.weather import read_weather
from lpcore.solar.plant import OWNERS, Plant, equator_azimuth
from lpcore.solar.weather import Production, Weather


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("place and plant")
    add = group.add_argument
    add("--lat", required=True, type=float, help="degrees north")
    add("--lon", required=True, type=float, help="degrees east")
    add("--country", metavar="ISO2", help="default: from the location")
    add("--kwp", required=True, type=float, help="plant size in kWp")
    add("--tilt", type=float, default=Plant.tilt, help="degrees from horizontal (default: %(default)g)")
    add("--azimuth", type=float, help="180 is south (default: towards the equator)")
    add("--losses", type=float, default=Plant.losses_percent, metavar="PERCENT", help="default: %(default)g")
    add("--behind-meter", metavar="MEMBER", help="the member whom the plant serves first")
    add("--existing", action="store_true", help="the plant is already built, and that member's bills are net of it")
    add("--started", metavar="YYYY-MM-DD", help="the day on which the plant started, which decides on its premium")
    add("--owner", choices=OWNERS, help="who pays; a member is that of --behind-meter (default: the community)")
    add("--loan", type=float, default=0.0, metavar="PERCENT", help="of the investment after any grant (default: none)")
    add("--loan-rate", type=float, default=Plant.loan_rate_percent, metavar="PERCENT", help="default: %(default)g")
    add("--loan-years", type=int, default=Plant.loan_years, metavar="N", help="default: %(default)d")
    add = group.add_mutually_exclusive_group().add_argument
    add("--weather", metavar="FILE", help="hourly weather (default: an offline estimate)")
    add("--production", metavar="FILE", help="the plant's own production, in place of the simulation")
    production.add_reading_options(parser)


def plant_of(arguments: argparse.Namespace, site: Site) -> Plant:
    """The plant that the options describe."""
    azimuth = arguments.azimuth if arguments.azimuth is not None else equator_azimuth(site)
    return Plant(
        arguments.kwp,
        arguments.tilt,
        azimuth,
        arguments.losses,
        member=arguments.behind_meter,
        existing=arguments.existing,
        owner=arguments.owner,
        started=arguments.started,
        loan_percent=arguments.loan,
        loan_rate_percent=arguments.loan_rate,
        loan_years=arguments.loan_years,
    )


def series_of(arguments: argparse.Namespace, site: Site) -> tuple[Weather | None, Production | None]:
    """The user's weather or production, if any."""
    return (
        read_weather(arguments.weather, site.timezone) if arguments.weather else None,
        production.read(arguments.production, arguments, site.timezone) if arguments.production else None,
    )
