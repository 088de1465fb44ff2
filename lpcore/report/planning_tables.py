"""Tables of money, size and who gets what, with plain headings and units."""

import pandas as pd

from lpcore.planning.appraisal import Appraisal
from lpcore.planning.income import INCOME
from lpcore.planning.plan import scheme_of
from lpcore.planning.sizing import Sizing
from lpcore.planning.split import Split
from lpcore.report.planning_text import MONEY_LABELS, PART_LABELS
from lpcore.report.readable import HEADINGS, with_kind_titles
from lpcore.results import Results
from lpcore.words import spaced

_HEADINGS = HEADINGS | {
    "kwp": "Size (kWp)",
    "existing": "Already built",
    "exempt": "Not a business",
    "status": "Status",
    "injection_kwh": "Fed in (kWh)",
    "premium_eur": "Premium (€)",
    "total_eur": "Paid (€)",
    "reserved_eur": "Of which reserved (€)",
    "net_investment_eur": "Investment (€)",
    "npv_eur": "Net present value (€)",
    "npv_eur_p10": "Low (€)",
    "npv_eur_p90": "High (€)",
    "within_limits": "Allowed",
    "added_shared_kwh": "Adds to sharing (kWh)",
    "added_percent": "Of their demand (%)",
}


def _titled(table: pd.DataFrame, index: str, largest_first: str | None = None) -> pd.DataFrame:
    """Plain headings, and yes or no for flags. Own use and reserved money are left out if all zero."""
    if largest_first:
        table = table.sort_values(largest_first, ascending=False, kind="stable")
    unused = [name for name in ("own_use_kwh", "reserved_eur") if name in table and not table[name].any()]
    flags = {name: column.map({True: "yes", False: "no"}) for name, column in table.select_dtypes(bool).items()}
    return table.assign(**flags).drop(columns=unused).rename(columns=_HEADINGS).rename_axis(index)


def money_table(appraisal: Appraisal) -> pd.DataFrame:
    """The figures to decide on, with their likely range where they have one. No payback or return is a text."""
    figures = appraisal.headline
    labels = {
        "net_investment_eur": "Investment, after any grant (€)",
        "npv_eur": "Net present value (€)",
        "payback_years": "Payback (years)",
        "irr_percent": "Yearly return (IRR, %)",
        "income_eur": "First year's income (€)",
        **{name: f"    {MONEY_LABELS[name]} (€)" for name in INCOME if figures[name]},
        "running_eur": "Yearly running costs (€)",
    }
    if scheme_of(appraisal.plan).has_premium:
        labels |= {"premium_eur_per_mwh": "Mean premium (€/MWh)", "reserved_eur": "Premium not for businesses (€)"}
    labels["co2_avoided_kg"] = "CO₂ avoided (kg a year)"
    ends = {"Estimate": "", "If sharing is low (P10)": "_p10", "If sharing is high (P90)": "_p90"}
    cells = {name: [figures.get(name + end, "") for end in ends.values()] for name in labels}
    for name, word in (("payback_years", "never"), ("irr_percent", "none")):
        cells[name] = [word if value is None else value for value in cells[name]]
    return pd.DataFrame(cells.values(), list(labels.values()), list(ends), dtype=object)


def cash_flow_table(appraisal: Appraisal, with_range: bool = True) -> pd.DataFrame:
    """The cash flows by year, less the kinds that do not occur."""
    flows = appraisal.cash_flows
    shown = flows.loc[:, flows.any() | (flows.columns == "net_eur")]
    if not with_range:
        shown = shown.drop(columns=["cumulative_eur_p10", "cumulative_eur_p90"], errors="ignore")
    return shown.rename(columns=lambda name: f"{MONEY_LABELS[name]} (€)").rename_axis("Year")


def plants_table(plants: pd.DataFrame) -> pd.DataFrame:
    """`Appraisal.plants` or `Split.producers`."""
    return _titled(plants.set_index("plant").drop(columns="member"), "Plant")


def parts_table(split: Split) -> pd.DataFrame:
    """What goes to members, producers, running costs and social ends, and the total."""
    parts = pd.Series(split.parts | {"Total": split.total_eur}, name="total_eur").rename(PART_LABELS)
    return _titled(parts.to_frame(), "Part")


def _of_estimated_year(table: pd.DataFrame, results: Results | None) -> pd.DataFrame:
    """Where a year is estimated from fewer months, name its energies apart from those of the billed months."""
    if results is None or len(results.bills.months) == len(results.timeline.months):
        return table
    yearly = {HEADINGS["load_kwh"]: "Demand a year (kWh)", HEADINGS["shared_kwh"]: "Shared a year (kWh)"}
    return table.rename(columns=yearly)


def payments_table(appraisal: Appraisal) -> pd.DataFrame:
    """What each member is paid, from the most down. Not every scheme asks who is a business."""
    members = with_kind_titles(appraisal.split.members)
    if not scheme_of(appraisal.plan).asks_status:
        members = members.drop(columns=["exempt", "status"])
    table = _titled(members, "Member", "total_eur")
    if appraisal.plan.battery.capacity_kwh:
        table = table.rename(columns={HEADINGS["shared_kwh"]: "Shared with the battery (kWh)"})
    return _of_estimated_year(table, appraisal.results)


def additions_table(additions: pd.DataFrame, results: Results | None = None) -> pd.DataFrame:
    """`member_additions` of these results, from the largest down."""
    members = with_kind_titles(additions).drop(columns="status", errors="ignore")
    return _of_estimated_year(_titled(members, "Member", "added_shared_kwh"), results)


def sizing_table(sizing: Sizing) -> pd.DataFrame:
    """A row for each size, with the value first. It fits a laptop's screen."""
    names = ["npv_eur", "npv_eur_p10", "npv_eur_p90", "net_investment_eur", "shared_kwh"]
    names += ["production_shared_percent", "demand_covered_percent"]
    if not sizing.curves["within_limits"].all():
        names.append("within_limits")
    return _titled(sizing.curves[names].rename(index=lambda kwp: round(kwp, 2)), "Size (kWp)")


def worded(assumptions: pd.DataFrame) -> pd.DataFrame:
    """A table of assumptions with every `Value` as text."""
    return assumptions.assign(
        Value=[value if isinstance(value, str) else spaced(value, ".10g") for value in assumptions["Value"]]
    )
