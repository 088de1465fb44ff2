"""What an appraisal rests on, for people to read."""

from typing import Any

import numpy as np
import pandas as pd

from lpcore.planning.community import Community
from lpcore.planning.exemption import is_exempt, overruled
from lpcore.planning.plan import SCHEMES, SPLIT_METHODS, Plan, numbers_of
from lpcore.planning.rules import Rules, shipped_rules
from lpcore.words import spaced

COLUMNS = ["Group", "Assumption", "Value", "Unit", "Basis"]
_ASSUMED, _SET = "Default assumption", "Set by you"


def _numbers(group: str, settings: Any, without: tuple[str, ...] = ()) -> list[tuple[Any, ...]]:
    return [
        (group, f.metadata["label"], value, f.metadata["unit"], _ASSUMED if value == f.default else _SET)
        for name, f in numbers_of(settings).items()
        if name not in without and (value := getattr(settings, name)) is not None
    ]


def _exempt_row(plan: Plan, register: pd.DataFrame | None) -> tuple[str, ...]:
    if register is None:
        named = ", ".join([*plan.exempt_categories, *plan.exempt_members]) or "nobody"
        return "Incentive", "Not businesses", named, "", _SET if plan.exempt_members else _ASSUMED
    count = f"{spaced(is_exempt(register, plan).sum())} of {spaced(len(register))}"
    return "Incentive", "Not businesses", count, "members", _SET if overruled(register, plan) else "From their status"


def assumptions_table(given: Plan, plan: Plan, register: pd.DataFrame | None = None) -> pd.DataFrame:
    """`COLUMNS`, where a value is a number or a text. `plan` is `given` with the site's defaults."""

    def basis(name: str, otherwise: str) -> str:
        return otherwise if getattr(given, name) == getattr(Plan(), name) else _SET

    italian, series, battery = plan.scheme == "italy", plan.prices.series, plan.battery
    rows = _numbers("Costs", plan.costs)
    rows += _numbers("Prices", plan.prices, ("flat_eur_per_kwh",) * italian + ("market_eur_per_mwh",) * bool(series))
    if series:
        rows.append(("Prices", f"Mean of {series.source}", round(np.mean(series.eur_per_mwh), 2), "EUR/MWh", _SET))
    if battery.capacity_kwh:
        rows += _numbers("Battery", battery)
        if battery.power_kw is None:
            rows.append(("Battery", "Battery power", battery.capacity_kwh * battery.kw_per_kwh, "kW", _ASSUMED))
    rows += _numbers("Limits", plan.limits)
    rows.append(("Incentive", "Scheme", SCHEMES[str(plan.scheme)], "", basis("scheme", "From the place")))
    if italian:
        rows.append(("Incentive", "Region", plan.region or "not known", "", basis("region", "From the place")))
        rows.append(_exempt_row(plan, register))
        for name, value in Rules(plan.rules).values.items():
            entry = shipped_rules()["values"][name]
            origin = "Rule, from one source" if entry.get("one_source") else "Rule"
            origin = origin if value == entry["value"] else _SET
            rows.append(("Incentive", entry["label"], value, entry["unit"], origin))
    method = SPLIT_METHODS[plan.split.method] + ", with energy sales" * plan.split.with_sales
    usual = (plan.split.method, plan.split.with_sales) == (Plan().split.method, False)
    rows += [("Split", "Among members", method, "", _ASSUMED if usual else _SET), *_numbers("Split", plan.split)]
    rows += [(*row[:-1], basis("co2_kg_per_kwh", _ASSUMED)) for row in _numbers("Climate", plan)]
    return pd.DataFrame(rows, columns=COLUMNS)


def caution(plan: Plan) -> str:
    """What to check before investing."""
    text = "Default costs and prices are assumptions: replace them with quotes."
    if plan.scheme == "italy":
        text += f" The rule values date from {shipped_rules()['as_of']} and need checking before an investment."
    return text


def remarks(community: Community, plan: Plan) -> list[str]:
    """What is particular to this community's money."""
    results, rules, notes = community.results, Rules(plan.rules), []
    billed = len(results.bills.months)
    if billed < len(results.timeline.months):
        notes.append(f"The bills cover {billed} of 12 months. The rest of the year is estimated from them.")
    if results.study.what_if:
        notes.append(f"These figures include a what-if, but not its cost: {results.study.what_if.description}.")
    if community.size_is_estimated:
        notes.append(
            f"No plant size is given: {spaced(community.kwp.sum(), '.1f')} kWp is estimated from the production."
        )
    if not community.is_new.all():
        notes.append(
            "An existing plant costs no investment, and is credited with sharing first. Its income from sharing is "
            "counted, and helps to pay back any new plant. Its sales, own use and upkeep stay with its owner."
        )
    if plan.scheme == "italy":
        if plan.region is None:
            notes.append("The region is not known, so the premium has no regional term.")
        if plan.costs.grant_percent > (largest := rules.values["largest_grant_percent"]):
            notes.append(f"With a grant above {largest:g}%, new plants earn no premium.")
        if (community.kwp > (limit := rules.class_limits_kw[-1])).any():
            notes.append(f"A plant above {spaced(limit, 'g')} kW earns no premium.")
        if any(community.kwp[community.is_new].max() <= end < community.new_kwp for end in rules.class_limits_kw):
            notes.append(
                "Each plant's own size sets its premium. If the new plants count as one, as they may on one "
                "connection, they fall into a class with a lower premium or none: check this."
            )
        notes += overruled(community.register, plan)
        if unknown := pd.Index(plan.exempt_members).difference(results.load.members).tolist():
            notes.append(f"Marked as not a business, but not a member: {', '.join(unknown[:20])}.")
    return notes
