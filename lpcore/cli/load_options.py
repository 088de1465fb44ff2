"""The options of `lpcore study` that change the load, set the keys, or look inside the hour."""

import argparse
from datetime import date
from pathlib import Path

import pandas as pd

from lpcore.end_uses.what_if import WhatIf
from lpcore.errors import InputError, require_range
from lpcore.memo import Memo
from lpcore.readers.activities import read_activities
from lpcore.readers.coefficients import read_coefficients
from lpcore.report.distributor import distributor_file
from lpcore.results import Results
from lpcore.sharing.keys import NAMED_KEYS, POOLED, Coefficients
from lpcore.sharing.within_hour.settlement import SETTLEMENT_MINUTES
from lpcore.study import Study, run_study
from lpcore.variability.quarters import quarter_hours
from lpcore.words import Message


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what-ifs").add_argument
    add("--heat-pumps", type=int, default=0, metavar="N", help="homes that replace their boiler by a heat pump")
    heat = "yearly heat of each such home (default: %(default)g)"
    add("--heat-kwh", type=float, default=WhatIf.heat_kwh, metavar="KWH", help=heat)
    shift = "share of washing and water heating that moves to sunny hours"
    add("--shift-percent", type=float, default=0.0, metavar="PERCENT", help=shift)
    add("--activities", metavar="FILE", help="your own daily habits by device, for those what-ifs")
    add = parser.add_argument_group("keys").add_argument
    add("--keys", metavar="KEYS", help=f"{', '.join(NAMED_KEYS)}, or a file of coefficients (default: the country's)")
    add("--cau", default="", metavar="CODE", help="the installation's code, which names a Spanish distributor's file")
    add("--keys-year", type=int, default=date.today().year, metavar="YEAR", help="of that file (default: this year)")
    add = parser.add_argument_group("inside the hour").add_argument
    settlement = "minutes over which sharing is counted (default: the country's, or 60)"
    add("--settlement", type=int, choices=SETTLEMENT_MINUTES, help=settlement)
    add("--quarter-hours", action="store_true", help="write quarter_hourly.csv, as --settlement 15 does")
    add("--seed", type=int, default=0, metavar="N", help="for the random detail in that file (default: 0)")


def what_if_of(arguments: argparse.Namespace) -> WhatIf | None:
    """The what-if that the options describe, if it changes anything."""
    activities = read_activities(arguments.activities) if arguments.activities else ()
    what_if = WhatIf(arguments.heat_pumps, arguments.heat_kwh, arguments.shift_percent / 100, activities)
    return what_if if what_if.changes_load else None


def keys_of(arguments: argparse.Namespace) -> str | Coefficients | None:
    """The keys that the options name, if any. A word that is no file is left for the study to judge."""
    keys = arguments.keys
    is_file = keys and keys not in NAMED_KEYS and (Path(keys).suffix or Path(keys).exists())
    return read_coefficients(keys) if is_file else keys


def coefficient_files(arguments: argparse.Namespace, study: Study, memo: Memo, notes: list[str]) -> dict[str, bytes]:
    """The distributor's file, under fixed keys in Spain. Unless `--cau` asks for it, a note says why there is none."""
    if not (arguments.cau or (study.site.country == "ES" and study.keys_name != POOLED)):
        return {}
    try:
        name, content = distributor_file(run_study(study, memo), arguments.keys_year, arguments.cau)
    except InputError as error:
        if arguments.cau:
            raise
        notes.append(str(error))
        return {}
    if not arguments.cau:
        notes.append(f"The distributor takes {name} only under the installation's code: give it with --cau.")
    return {name: content}


def tables(arguments: argparse.Namespace, results: Results) -> dict[str, pd.DataFrame]:
    """The tables that the options ask for, by file name."""
    if not (arguments.quarter_hours or arguments.settlement == 15):
        return {}
    require_range(Message("the seed"), arguments.seed, 0, 2**32 - 1)
    return {"quarter_hourly.csv": quarter_hours(results.load, results.flows.production, seed=arguments.seed)}
