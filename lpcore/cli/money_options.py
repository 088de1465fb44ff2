"""The options of `lpcore study` on money, battery, sizing and the split."""

import argparse
from typing import Any

import pandas as pd

from lpcore.cli import prices
from lpcore.community.members import CATEGORIES
from lpcore.community.site import Site
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.plan import BY_PLACE, SPLIT_METHODS, Plan, numbers_of
from lpcore.planning.recruits import member_additions, recruit_gains
from lpcore.planning.schemes import SCHEMES, find_region
from lpcore.planning.sizing import size_plant
from lpcore.readers.rules import read_rules

_NUMBERS = {
    "price": ("prices", "market_eur_per_mwh"),
    "grant": ("costs", "grant_percent"),
    "shared-value": ("prices", "flat_eur_per_kwh"),
    "retail-price": ("prices", "retail_eur_per_kwh"),
    "energy-price": ("prices", "energy_eur_per_kwh"),
    "network-charge": ("prices", "network_eur_per_kwh"),
    "levies": ("prices", "levies_eur_per_kwh"),
    "plant-cost": ("costs", "plant_eur_per_kwp"),
    "setup-cost": ("costs", "setup_eur"),
    "upkeep": ("costs", "upkeep_eur_per_kwp"),
    "administration": ("costs", "administration_eur"),
    "degradation": ("costs", "degradation_percent"),
    "discount": ("costs", "discount_percent"),
    "years": ("costs", "years"),
    "inflation": ("costs", "inflation_percent"),
    "price-spread": ("spread", "prices_percent"),
    "cost-spread": ("spread", "costs_percent"),
    "battery": ("battery", "capacity_kwh"),
    "battery-power": ("battery", "power_kw"),
    "battery-efficiency": ("battery", "efficiency_percent"),
    "battery-cost": ("battery", "cost_eur_per_kwh"),
    "battery-life": ("battery", "life_years"),
    "roof": ("limits", "roof_kwp"),
    "budget": ("limits", "budget_eur"),
    "producers-share": ("split", "producers_percent"),
    "running-share": ("split", "running_percent"),
}
"""Each numeric option's group and field in a `Plan`."""
_UNSET = {"battery-power": "half the capacity", "roof": "none", "budget": "none"}


def add_options(parser: argparse.ArgumentParser) -> None:
    options, usual = (
        parser.add_argument_group("money", "Amounts are in the local currency. Defaults are assumptions."),
        Plan(),
    )
    options.add_argument("--region", metavar="NAME", help="Italian region, for the premium (default: from the place)")
    for flag, (group, name) in _NUMBERS.items():
        field = numbers_of(getattr(usual, group))[name]
        unit = field.metadata["unit"].replace("%", "percent").replace("/", "_per_").upper()
        default = "by country" if name in BY_PLACE else _UNSET.get(flag) or f"{field.default:g}"
        text = f"{field.metadata['label'].lower()} (default: {default})"
        options.add_argument(f"--{flag}", type=float, metavar=unit, help=text)
    options.add_argument("--price-series", metavar="FILE", help="your own market prices, in place of --price")
    options.add_argument("--scheme", choices=SCHEMES, help="default: that of the region or the country, else flat")
    options.add_argument("--currency", metavar="ISO", help="of the prices that you give (default: the country's)")
    options.add_argument("--rules", metavar="FILE", help="JSON that overrides the scheme's rule values")
    exempt = "a member or category that is not a business, whatever its status; may be repeated"
    options.add_argument("--exempt", action="append", default=[], metavar="NAME", help=exempt)
    options.add_argument("--co2", type=float, metavar="KG_PER_KWH", help="of grid electricity (default: by country)")
    options.add_argument("--split", choices=SPLIT_METHODS, help="write split.csv, with the income split this way")
    options.add_argument("--sizing", action="store_true", help="write sizing.csv and sizing_battery.csv")
    options.add_argument("--recruit", action="store_true", help="write member_additions.csv and recruits.csv")
    prices.add_reading_options(parser)


def plan_of(arguments: argparse.Namespace, site: Site) -> Plan:
    """The plan that the options describe."""
    groups: dict[str, dict[str, Any]] = {group: {} for group, _ in _NUMBERS.values()}
    for flag, (group, name) in _NUMBERS.items():
        if (value := getattr(arguments, flag.replace("-", "_"))) is not None:
            groups[group][name] = value
    if arguments.price_series:
        groups["prices"]["series"] = prices.read(arguments.price_series, arguments, site.timezone, site)
    if arguments.split:
        groups["split"]["method"] = arguments.split
    plan = Plan(
        scheme=arguments.scheme or (find_region(arguments.region)[0].name if arguments.region else None),
        region=arguments.region,
        exempt_categories=tuple(name for name in CATEGORIES if name in (*Plan.exempt_categories, *arguments.exempt)),
        exempt_members=tuple(name for name in arguments.exempt if name not in CATEGORIES),
        rules=read_rules(arguments.rules) if arguments.rules else (),
        co2_kg_per_kwh=arguments.co2,
        currency=arguments.currency,
    )
    for group, values in groups.items():
        plan = plan.changed(group, **values)
    return plan


def outputs(arguments: argparse.Namespace, appraisal: Appraisal) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """What money adds to the summary, and its tables by file name."""
    results, plan = appraisal.results, appraisal.plan
    months, notes = results.timeline.months, list(appraisal.notes)
    summary: dict[str, Any] = {
        "premium_eur": appraisal.first_year["premium_eur"],
        "premium_months": min(len(months), 12),
        "premium_period": "first year" if results.yearly else f"{months[0]} to {months[-1]} only",
        "money": appraisal.headline if results.yearly else None,
        "money_notes": notes,
        "currency": plan.currency,
    }
    if missing := appraisal.missing_prices:
        flags = ", ".join(f"--{flag}" for flag, (_, name) in _NUMBERS.items() if name in missing)
        notes.insert(1, f"The amounts written rest on placeholders. Give {flags}.")
    tables = {}
    if results.yearly:
        tables["cash_flows.csv"] = appraisal.cash_flows.reset_index()
        tables["gains.csv"] = appraisal.gains
        each = {party: pd.Series(eur, name="net_eur") for party, eur in appraisal.party_cash_flows.items()}
        tables["cash_flows_by_party.csv"] = pd.concat(each, names=["party", "name", "year"]).reset_index()
    else:
        notes.append(
            f"The money covers {summary['premium_period']}, not a year. Add --whole-year to estimate the other "
            "months and get the first year's premium, cash flows and payback."
        )
    if plan.battery.capacity_kwh:
        tables["battery.csv"] = appraisal.battery_hourly.reset_index()
    if arguments.split:
        summary["split"] = {f"{name}_eur": eur for name, eur in appraisal.split.parts.items()}
        summary["split"]["total_eur"] = appraisal.split.total_eur
        tables["split.csv"] = appraisal.split.members.reset_index(names="member")
    if arguments.sizing or plan.limits != Plan().limits:
        sizing = size_plant(results, plan)
        summary["sizing"] = {"best_kwp": sizing.best_kwp, "reason": sizing.reason}
        summary["sizing"] |= {"suggested_kwp": sizing.suggested_kwp, "plateau_kwp": list(sizing.plateau_kwp)}
        if missing:
            summary["sizing"] |= {"reason": appraisal.notes[0], "suggested_kwp": None, "plateau_kwp": None}
        summary["sizing"]["best_pair"] = dict(zip(("kwp", "battery_kwh"), sizing.best_pair, strict=True))
        grid = {name: getattr(sizing, name).stack() for name in ("shared_kwh", "npv_eur", "within_limits")}
        tables |= {"sizing.csv": sizing.curves.reset_index(), "sizing_battery.csv": pd.DataFrame(grid).reset_index()}
    if arguments.recruit:
        tables["member_additions.csv"] = member_additions(results).reset_index(names="member")
        tables["recruits.csv"] = recruit_gains(results).reset_index()
    return summary, tables
