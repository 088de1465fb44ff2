"""Tables of money, size and who gets what, with plain headings and units, in the current language."""

from collections.abc import Mapping

import pandas as pd

from lpcore.community.members import STATUS_TITLES
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.income import INCOME
from lpcore.planning.plan import scheme_of
from lpcore.planning.sizing import Sizing
from lpcore.planning.split import Split
from lpcore.report.planning_text import MONEY_LABELS, PART_LABELS
from lpcore.report.readable import HEADINGS, titled, with_decimals, with_kind_titles
from lpcore.results import Results
from lpcore.words import Message, say, spaced, tr

_HEADINGS = HEADINGS | {
    "kwp": Message("Size (kWp)"),
    "existing": Message("Already built"),
    "exempt": Message("Not a business"),
    "status": Message("Status"),
    "injection_kwh": Message("Fed in (kWh)"),
    "premium_eur": Message("Premium (€)"),
    "total_eur": Message("Paid (€)"),
    "reserved_eur": Message("Of which reserved (€)"),
    "net_investment_eur": Message("Investment (€)"),
    "npv_eur": Message("Net present value (€)"),
    "npv_eur_p10": Message("Low (€)"),
    "npv_eur_p90": Message("High (€)"),
    "within_limits": Message("Allowed"),
    "added_shared_kwh": Message("Adds to sharing (kWh)"),
    "added_percent": Message("Of their demand (%)"),
}


def _titled(
    table: pd.DataFrame, index: str, largest_first: str | None = None, headings: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Plain headings, or else these, and yes or no for flags. Own use and reserved money are left out if all zero."""
    if largest_first:
        table = table.sort_values(largest_first, ascending=False, kind="stable")
    unused = [name for name in ("own_use_kwh", "reserved_eur") if name in table and not table[name].any()]
    answers = {True: tr("yes"), False: tr("no")}
    texts = {name: column.map(answers) for name, column in table.select_dtypes(bool).items()}
    if "status" in table:
        texts["status"] = table["status"].map({status: say(title) for status, title in STATUS_TITLES.items()})
    shown = table.assign(**texts).drop(columns=unused)
    return titled(shown, {**_HEADINGS, **(headings or {})}, index, {"total_eur": 2, "reserved_eur": 2})


def _in_euros(name: str) -> str:
    return f"{say(MONEY_LABELS[name])} (€)"


def money_table(appraisal: Appraisal) -> pd.DataFrame:
    """The figures to decide on, with their likely range where they have one. No payback or return is a text."""
    figures = appraisal.headline
    labels = {
        "net_investment_eur": tr("Investment, after any grant (€)"),
        "npv_eur": tr("Net present value (€)"),
        "payback_years": tr("Payback (years)"),
        "irr_percent": tr("Yearly return (IRR, %)"),
        "income_eur": tr("First year's income (€)"),
        **{name: f"    {_in_euros(name)}" for name in INCOME if figures[name]},
        "running_eur": tr("Yearly running costs (€)"),
    }
    if scheme_of(appraisal.plan).has_premium:
        labels["premium_eur_per_mwh"] = tr("Mean premium (€/MWh)")
    if scheme_of(appraisal.plan).asks_status:
        labels["reserved_eur"] = tr("Premium not for businesses (€)")
    labels["co2_avoided_kg"] = tr("CO₂ avoided (kg a year)")
    ends = {tr("Estimate"): "", tr("If sharing is low (P10)"): "_p10", tr("If sharing is high (P90)"): "_p90"}
    cells = {name: [figures.get(name + end, "") for end in ends.values()] for name in labels}
    for name, word in (("payback_years", tr("never")), ("irr_percent", tr("none"))):
        cells[name] = [word if value is None else value for value in cells[name]]
    table = pd.DataFrame(cells.values(), list(labels.values()), list(ends), dtype=object)
    tenths = ("payback_years", "irr_percent", "premium_eur_per_mwh")
    return with_decimals(table, {label: int(name in tenths) for name, label in labels.items()})


def cash_flow_table(appraisal: Appraisal, with_range: bool = True) -> pd.DataFrame:
    """The cash flows by year, less the kinds that do not occur."""
    flows = appraisal.cash_flows
    shown = flows.loc[:, flows.any() | (flows.columns == "net_eur")]
    if not with_range:
        shown = shown.drop(columns=["cumulative_eur_p10", "cumulative_eur_p90"], errors="ignore")
    return titled(shown, {name: _in_euros(name) for name in shown}, tr("Year"))


def plants_table(plants: pd.DataFrame) -> pd.DataFrame:
    """`Appraisal.plants` or `Split.producers`."""
    return _titled(plants.drop(columns=["plant", "member"]).set_axis(list(map(say, plants["plant"]))), tr("Plant"))


def parts_table(split: Split) -> pd.DataFrame:
    """What goes to members, producers, running costs and social ends, and the total."""
    parts = {say(PART_LABELS[name]): eur for name, eur in split.parts.items()} | {tr("Total"): split.total_eur}
    return _titled(pd.DataFrame({"total_eur": parts}), tr("Part"))


def _of_estimated_year(results: Results | None) -> dict[str, str]:
    """Where a year is estimated from fewer months, headings that set its energies apart from the billed months'."""
    if results is None or len(results.bills.months) == len(results.timeline.months):
        return {}
    return {"load_kwh": tr("Demand a year (kWh)"), "shared_kwh": tr("Shared a year (kWh)")}


def payments_table(appraisal: Appraisal) -> pd.DataFrame:
    """What each member is paid, from the most down. Not every scheme asks who is a business."""
    members, headings = with_kind_titles(appraisal.split.members), _of_estimated_year(appraisal.results)
    if not scheme_of(appraisal.plan).asks_status:
        members = members.drop(columns=["exempt", "status"])
    if appraisal.plan.battery.capacity_kwh:
        headings["shared_kwh"] = tr("Shared with the battery (kWh)")
    return _titled(members, tr("Member"), "total_eur", headings)


def additions_table(additions: pd.DataFrame, results: Results | None = None) -> pd.DataFrame:
    """`member_additions` of these results, from the largest down."""
    members = with_kind_titles(additions).drop(columns="status", errors="ignore")
    return _titled(members, tr("Member"), "added_shared_kwh", _of_estimated_year(results))


def sizing_table(sizing: Sizing) -> pd.DataFrame:
    """A row for each size, with the value first. It fits a laptop's screen."""
    names = ["npv_eur", "npv_eur_p10", "npv_eur_p90", "net_investment_eur", "shared_kwh"]
    names += ["production_shared_percent", "demand_covered_percent"]
    if not sizing.curves["within_limits"].all():
        names.append("within_limits")
    return _titled(sizing.curves[names].rename(index=lambda kwp: round(kwp, 2)), tr("Size (kWp)"))


def worded(assumptions: pd.DataFrame) -> pd.DataFrame:
    """A table of assumptions with every cell as text in the current language. Its columns keep their names."""
    values = [say(value) if isinstance(value, str) else spaced(value, ".10g") for value in assumptions["Value"]]
    return assumptions.map(say).assign(Value=values)
