"""Result tables with plain headings and units, for people to read."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.members import kinds
from lpcore.report.headline import estimated_percent, month_names
from lpcore.report.rounding import rough
from lpcore.results import Results
from lpcore.words import Message, say, tr, trn

HEADINGS = {
    "category": Message("Kind"),
    "shared_kwh": Message("Shared (kWh)"),
    "shared_kwh_p10": Message("Low (kWh)"),
    "shared_kwh_p90": Message("High (kWh)"),
    "part_of_shared_percent": Message("Part of sharing (%)"),
    "coefficient_percent": Message("Coefficient (%)"),
    "own_use_kwh": Message("Own use (kWh)"),
    "load_kwh": Message("Demand (kWh)"),
    "production_kwh": Message("Production (kWh)"),
    "surplus_kwh": Message("Surplus (kWh)"),
    "grid_import_kwh": Message("From the grid (kWh)"),
    "production_shared_percent": Message("Production shared (%)"),
    "demand_covered_percent": Message("Demand covered (%)"),
    "estimated_percent": Message("Demand estimated (%)"),
    "estimated_months": Message("Months estimated"),
    "measured_hours": Message("Hours measured"),
    "assumed": Message("Assumed"),
    "supply_point": Message("Supply point"),
}
HOURLY_HEADINGS = {
    "band": Message("Band"),
    **HEADINGS,
    "load_kwh_p10": Message("Demand, P10 (kWh)"),
    "load_kwh_p90": Message("Demand, P90 (kWh)"),
}
_ONLY_IF_ANY = ("assumed", "own_use_kwh", "estimated_percent", "estimated_months", "measured_hours")
_ESTIMATES = re.compile(r"((added_)?shared|own_use|production|injection)_kwh|npv_eur(_overall_p\d\d)?")
_UNITS_WITH_A_DECIMAL = re.compile(r"(^|_)(percent|kwp|years|eur_per_mwh)(_p\d\d)?$")


def titled(
    table: pd.DataFrame, headings: Mapping[Any, str], index: str | None = None, places: Mapping[Any, int] | None = None
) -> pd.DataFrame:
    """A table to show or write at once, in the current language.

    `headings` are by column name, and `index` heads the index. A column gets the decimals in `places`, or else one if
    its name ends in `percent`, `kwp`, `years` or `eur_per_mwh`, or else none.
    """
    said = {name: say(headings.get(name, name)) for name in table}
    by_unit = {name: int(bool(_UNITS_WITH_A_DECIMAL.search(str(name)))) for name in table}
    chosen = {said[name]: (places or {}).get(name, by_unit[name]) for name in table}
    shown = translated(table).set_axis(list(said.values()), axis="columns")
    return with_decimals(shown.rename_axis(say(index)) if index else shown, chosen)


def with_decimals(table: pd.DataFrame, places: int | Mapping[Any, int]) -> pd.DataFrame:
    """The table, marked with the decimals to show: for all its columns, or by heading (or by the label of a row)."""
    marked = table.copy(deep=False)
    by_heading = dict.fromkeys(table, places) if isinstance(places, int) else places
    marked.attrs["decimals"] = table.attrs.get("decimals", {}) | dict(by_heading)
    return marked


def decimals(table: pd.DataFrame, heading: Any) -> int:
    """The decimals that `titled` or `with_decimals` gave to a heading, or else none."""
    return int(table.attrs.get("decimals", {}).get(heading, 0))


def translated(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each `Message` in its cells, index and headings in the current language."""

    def said(value: Any) -> Any:
        return say(value) if isinstance(value, Message) else value

    shown = table.rename(index=said, columns=said).rename_axis(index=[said(name) for name in table.index.names])
    for position in np.flatnonzero(table.dtypes == "object"):
        shown.isetitem(position, pd.array([said(value) for value in table.iloc[:, position]], dtype=object))
    return with_decimals(shown, {said(heading): places for heading, places in table.attrs.get("decimals", {}).items()})


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its estimates of energy and of value rounded as on the cards. Call it before `titled`."""
    return table.assign(**{name: table[name].map(rough) for name in table if _ESTIMATES.fullmatch(name)})


def with_kind_titles(members: pd.DataFrame) -> pd.DataFrame:
    """A table by member with the title of their `kind` as `category`. Supply points are left out if nobody has one."""
    if "kind" not in members:
        return members
    titles = {kind: tr(title) for kind, title in kinds()["title"].items()}
    table = members.assign(category=members["kind"].map(titles)).drop(columns="kind")
    points = table["supply_point"]
    return table.assign(supply_point=points.fillna("")) if points.notna().any() else table.drop(columns="supply_point")


def result_table(table: pd.DataFrame, index: str, headings: Mapping[str, str] = HEADINGS) -> pd.DataFrame:
    """The columns of `HEADINGS` that have something to say, `titled`."""
    names = [name for name in HEADINGS if name in table and (name not in _ONLY_IF_ANY or table[name].any())]
    answers = {name: table[name].map({True: tr("yes"), False: ""}) for name in names if name == "assumed"}
    return titled(table[names].assign(**answers), headings, index)


def full_monthly_table(results: Results) -> pd.DataFrame:
    """A row for each month, with every column."""
    table = results.monthly.assign(estimated_percent=estimated_percent(results))
    return result_table(table.set_axis(month_names(results.timeline.months)), tr("Month"))


def hours_table(series: pd.DataFrame, headings: Mapping[Any, str] | None = None) -> pd.DataFrame:
    """The columns that have a heading, by local clock time. The UTC offset tells a repeated hour's two rows apart."""
    headings, times = headings or HOURLY_HEADINGS, pd.DatetimeIndex(series.index)
    names = [name for name in headings if name in series]
    clock = times.tz_localize(None)
    table = series[names].set_axis(clock)
    table.insert(0, "offset", (clock - times.tz_convert(None)) / pd.Timedelta(hours=1))
    places = dict.fromkeys(names, 3) | {"offset": 2 * bool((table["offset"] % 1).any())}
    return titled(table, {**headings, "offset": tr("UTC offset (hours)")}, tr("Start, local time"), places)


def members_table(results: Results, exact: bool = False) -> pd.DataFrame:
    """A row for each member over all the months, from the largest part of the sharing down.

    The key figures are of one year, so in a longer study each energy's heading names its months.
    Estimates are rounded unless `exact`.
    """
    members = results.members.sort_values("shared_kwh", ascending=False, kind="stable")
    members = members if exact else rounded(members)
    if "coefficient" in members:
        members["coefficient_percent"] = 100 * members["coefficient"]
    months = len(results.timeline.months)
    longer = {
        "shared_kwh": trn("Shared in {count} month (kWh)", "Shared in {count} months (kWh)", months),
        "own_use_kwh": trn("Own use in {count} month (kWh)", "Own use in {count} months (kWh)", months),
        "load_kwh": trn("Demand in {count} month (kWh)", "Demand in {count} months (kWh)", months),
    }
    return result_table(with_kind_titles(members), tr("Member"), HEADINGS | longer if months > 12 else HEADINGS)
