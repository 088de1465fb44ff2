"""Result tables with plain headings and units, for people to read."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lpcore.community.members import kinds
from lpcore.report.headline import estimated_percent, totals
from lpcore.results import Results

HEADINGS = {
    "category": "Kind",
    "shared_kwh": "Shared (kWh)",
    "shared_kwh_p10": "Low (kWh)",
    "shared_kwh_p90": "High (kWh)",
    "part_of_shared_percent": "Part of sharing (%)",
    "own_use_kwh": "Own use (kWh)",
    "load_kwh": "Demand (kWh)",
    "production_kwh": "Production (kWh)",
    "surplus_kwh": "Surplus (kWh)",
    "grid_import_kwh": "From the grid (kWh)",
    "production_shared_percent": "Production shared (%)",
    "demand_covered_percent": "Demand covered (%)",
    "estimated_percent": "Demand estimated (%)",
    "estimated_months": "Months estimated",
    "measured_hours": "Hours measured",
    "supply_point": "Supply point",
}
_OVER_MONTHS = {
    "shared_kwh": "Shared in {months} months (kWh)",
    "own_use_kwh": "Own use in {months} months (kWh)",
    "load_kwh": "Demand in {months} months (kWh)",
}
_ONLY_IF_ANY = ("own_use_kwh", "estimated_percent", "estimated_months", "measured_hours")


def with_kind_titles(members: pd.DataFrame) -> pd.DataFrame:
    """A table by member with the title of their `kind` as `category`. Supply points are left out if nobody has one."""
    if "kind" not in members:
        return members
    table = members.assign(category=members["kind"].map(kinds()["title"])).drop(columns="kind")
    points = table["supply_point"]
    return table.assign(supply_point=points.fillna("")) if points.notna().any() else table.drop(columns="supply_point")


def _readable(table: pd.DataFrame, index: str) -> pd.DataFrame:
    names = [name for name in HEADINGS if name in table and (name not in _ONLY_IF_ANY or table[name].any())]
    return table[names].rename(columns=HEADINGS).rename_axis(index)


def full_monthly_table(results: Results) -> pd.DataFrame:
    """A row for each month, with every column."""
    table = results.monthly.assign(estimated_percent=estimated_percent(results))
    return _readable(table.set_axis(results.timeline.months.strftime("%b %Y")), "Month")


def monthly_table(results: Results) -> pd.DataFrame:
    """The columns that fit a laptop's screen. A month with estimated demand is starred, as in the chart."""
    table = results.monthly.drop(columns=["surplus_kwh", "grid_import_kwh"])
    stars = np.where(estimated_percent(results) > 0, "*", "")
    return _readable(table.set_axis(results.timeline.months.strftime("%b %Y") + stars), "Month")


def members_table(results: Results) -> pd.DataFrame:
    """A row for each member over all the months, from the largest part of the sharing down.

    The key figures are of one year, so in a longer study each energy's heading names its months.
    """
    members = results.members.sort_values("shared_kwh", ascending=False, kind="stable")
    table, months = _readable(with_kind_titles(members), "Member"), len(results.timeline.months)
    longer = {HEADINGS[name]: heading.format(months=months) for name, heading in _OVER_MONTHS.items()}
    return table.rename(columns=longer) if months > 12 else table


def side_by_side_table(studies: Mapping[str, Results], index: str) -> pd.DataFrame:
    """A row of totals for each named result."""
    return _readable(pd.DataFrame([totals(results) for results in studies.values()], list(studies)), index)


def decimals(heading: str) -> int:
    """How many decimals a column's numbers deserve."""
    if heading.startswith(("Paid", "Of which")):
        return 2
    return 1 if any(unit in heading for unit in ("%", "(kWp)", "(years)", "(€/MWh)")) else 0
