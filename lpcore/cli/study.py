"""`lpcore study`: from bills to shared energy and money."""

import argparse
import re
import sys
from pathlib import Path
from typing import Literal

from lpcore.cli import bills, document_options, load_options, meters, money_options, plant_options
from lpcore.community.coverage import Period, best_year, gap_remarks
from lpcore.community.site import Site
from lpcore.demand.model import DEFAULT_METHOD, METHODS, Model
from lpcore.memo import Memo
from lpcore.planning.actuals import split_received
from lpcore.planning.appraisal import appraise
from lpcore.readers.openings import read_openings
from lpcore.readers.source import opened
from lpcore.report.tables import result_tables, to_csv, to_json
from lpcore.sharing.within_hour.settlement import settlement_every
from lpcore.solar.places import locate
from lpcore.study import Study, run_study
from lpcore.training.scoring import score_study


def _period(text: str) -> Period | Literal["best"]:
    if text == "best":
        return "best"
    if re.fullmatch(r"\d{4}", text):
        return f"{text}-01", f"{text}-12"
    if months := re.fullmatch(r"(\d{4}-\d\d):(\d{4}-\d\d)", text):
        return months[1], months[2]
    raise argparse.ArgumentTypeError("write a year, two months as in 2024-07:2025-06, or best")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="BILLS")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="folder for the result files")
    parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD, help="default: %(default)s")
    parser.add_argument("--meters", nargs="+", metavar="FILE", help="readings to score the reconstruction against")
    parser.add_argument("--use-readings", action="store_true", help="also use the readings as those members' load")
    parser.add_argument("--model", metavar="FILE", help="a model file from `lpcore train`")
    parser.add_argument("--whole-year", action="store_true", help="estimate the months that short bills leave out")
    period = "the months to study: 2025, 2024-07:2025-06, or best for the best-covered year (default: all billed)"
    parser.add_argument("--period", type=_period, help=period)
    parser.add_argument("--openings", metavar="FILE", help="opening hours and yearly closures of a few large members")
    received = "a sum received for the months studied: write payments.csv"
    parser.add_argument("--received", type=float, metavar="EUR", help=received)
    bills.add_reading_options(parser)
    meters.add_reading_options(parser)
    for options in (plant_options, money_options, load_options, document_options):
        options.add_options(parser)


def _study_of(arguments: argparse.Namespace, site: Site) -> Study:
    plant, what_if = plant_options.plant_of(arguments, site), load_options.what_if_of(arguments)
    weather, production = plant_options.series_of(arguments, site)
    read = bills.read(arguments.files, arguments, site)
    read = read_openings(arguments.openings, read) if arguments.openings else read
    return Study(
        read,
        site,
        (plant,),
        arguments.method,
        weather=weather,
        production=production,
        readings=meters.read(arguments.meters, arguments, site.timezone) if arguments.meters else None,
        use_readings=arguments.use_readings,
        model=Model.from_bytes(opened(arguments.model).content, arguments.model) if arguments.model else None,
        what_if=what_if,
        settlement=settlement_every(arguments.settlement, site=site) if arguments.settlement else None,
        whole_year=arguments.whole_year,
        period=best_year(read) if arguments.period == "best" else arguments.period,
        keys=load_options.keys_of(arguments),
    )


def run(arguments: argparse.Namespace) -> None:
    site = locate(arguments.lat, arguments.lon, arguments.country, arguments.timezone)
    plan, memo = money_options.plan_of(arguments, site), Memo()
    study = _study_of(arguments, site)
    results = run_study(study, memo)
    bills.warn_of(gap_remarks(results.bills))
    money, tables = money_options.outputs(arguments, appraise(results, plan))
    summary, notes = results.summary | money, [*results.notes, *money["money_notes"]]
    if len(study.months) > 12 and len(study.months) % 12:
        notes.append(f"The study covers {len(study.months)} months. Add --period best for the best-covered year alone.")
    if study.readings:
        comparison = score_study(study, study.readings, memo)
        summary["metrics"] = {**comparison.scores, "fair_test": comparison.fair}
        notes += comparison.notes
    if arguments.received is not None:
        split = split_received(results, plan, arguments.received, memo=memo)
        tables["payments.csv"] = split.payments
        notes += split.notes
    tables |= result_tables(results) | load_options.tables(arguments, results)
    files = {name: to_csv(table).encode() for name, table in tables.items()}
    files["summary.json"] = to_json(summary).encode()
    files |= document_options.files(arguments, study, plan, memo)
    files |= load_options.coefficient_files(arguments, study, memo, notes)
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (arguments.out / name).write_bytes(content)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    sys.stdout.write(to_json(summary))
