"""Tables of money, size and who gets what, with plain headings and units, in the current language."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from lpcore.community.members import STATUS_TITLES
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.income import INCOME
from lpcore.planning.plan import scheme_of
from lpcore.planning.prices import with_currency
from lpcore.planning.sizing import Sizing
from lpcore.planning.split import Split
from lpcore.report.planning_text import MONEY_LABELS, PART_LABELS, VALUE_TO_ALL, in_currency, party_title
from lpcore.report.readable import HEADINGS, rounded, titled, with_decimals, with_kind_titles
from lpcore.report.rounding import rough_parts
from lpcore.results import Results
from lpcore.words import Message, say, spaced, tr

_HEADINGS = HEADINGS | {
    "kwp": Message("Size (kWp)"),
    "existing": Message("Already built"),
    "status": Message("Status"),
    "injection_kwh": Message("Fed in (kWh)"),
    "within_limits": Message("Allowed"),
    "added_shared_kwh": Message("Adds to sharing (kWh)"),
    "added_percent": Message("Of their demand (%)"),
}
_AMOUNTS = {
    "premium_eur": Message("Premium"),
    "total_eur": Message("Share of the split"),
    "reserved_eur": Message("Of which reserved"),
    "net_investment_eur": Message("Investment"),
    "npv_eur": VALUE_TO_ALL,
    "npv_eur_overall_p10": Message("Low"),
    "npv_eur_overall_p90": Message("High"),
    "gain_eur": Message("Whole gain"),
    "bills_eur": Message("Saved on bills"),
    "paid_eur": Message("From the community"),
    "plants_eur": Message("From own plants, net"),
}
GAIN_PARTS = ("bills_eur", "paid_eur", "plants_eur")
_ONLY_IF_ANY = ("own_use_kwh", "premium_eur", "reserved_eur", "bills_eur", "paid_eur", "plants_eur")
_IN_CENTS = dict.fromkeys(("total_eur", "reserved_eur", "gain_eur", "bills_eur", "paid_eur", "plants_eur"), 2)


def _titled(
    table: pd.DataFrame,
    index: str,
    largest_first: str | None = None,
    headings: Mapping[str, str] | None = None,
    currency: str | None = None,
) -> pd.DataFrame:
    """Plain headings, or else these, and yes or no for flags. Columns that say nothing are left out."""
    if largest_first:
        table = table.sort_values(largest_first, ascending=False, kind="stable")
    unused = [name for name in _ONLY_IF_ANY if name in table and not table[name].any()]
    answers = {True: tr("yes"), False: tr("no")}
    texts = {name: column.map(answers) for name, column in table.select_dtypes(bool).items()}
    if "status" in table:
        texts["status"] = table["status"].map({status: say(title) for status, title in STATUS_TITLES.items()})
    shown = rounded(table).assign(**texts).drop(columns=unused)
    amounts = {name: in_currency(label, currency) for name, label in _AMOUNTS.items()}
    return titled(shown, {**_HEADINGS, **amounts, **(headings or {})}, index, _IN_CENTS)


def money_table(appraisal: Appraisal) -> pd.DataFrame:
    """The figures to decide on, with their likely range where they have one. No payback or return is a text."""
    figures, currency = appraisal.headline, appraisal.plan.currency

    def amount(label: str) -> str:
        return say(in_currency(label, currency))

    labels = {
        "net_investment_eur": amount(Message("Investment, after any grant")),
        **{name: amount(MONEY_LABELS[name]) for name in ("loan_eur", "loan_payment_eur") if figures[name]},
        "payer_npv_eur": amount(Message("Net present value")),
        "payer_payback_years": tr("Payback (years)"),
        "payer_irr_percent": tr("Yearly return (IRR, %)"),
        "payer_gain_eur": amount(Message("Net in the first year")),
        "npv_eur": amount(VALUE_TO_ALL),
        "income_eur": amount(Message("First year's income, for everybody")),
        **{name: f"    {amount(MONEY_LABELS[name])}" for name in INCOME if figures[name]},
        "running_eur": amount(MONEY_LABELS["running_eur"]),
    }
    if scheme_of(appraisal.plan).has_premium:
        labels["premium_eur_per_mwh"] = tr("Mean premium ({unit})", unit=with_currency("EUR/MWh", currency))
    if scheme_of(appraisal.plan).asks_status:
        labels["reserved_eur"] = amount(Message("Reserved premium"))
    labels["co2_avoided_kg"] = tr("CO₂ avoided (kg a year)")
    ends = {
        tr("Estimate"): "",
        tr("If it goes badly (P10)"): "_overall_p10",
        tr("If it goes well (P90)"): "_overall_p90",
    }
    cells = {name: [figures.get(name + end, "") for end in ends.values()] for name in labels}
    for name, word in (("payer_payback_years", tr("never")), ("payer_irr_percent", tr("none"))):
        cells[name] = [word if value is None else value for value in cells[name]]
    table = pd.DataFrame(cells.values(), list(labels.values()), list(ends), dtype=object)
    tenths = ("payer_payback_years", "payer_irr_percent", "premium_eur_per_mwh")
    return with_decimals(table, {label: int(name in tenths) for name, label in labels.items()})


def cash_flow_table(appraisal: Appraisal, with_range: bool = True) -> pd.DataFrame:
    """The new investment's cash flows for everybody together, by year, less the kinds that do not occur."""
    flows = appraisal.cash_flows
    names = [name for name in MONEY_LABELS if flows[name].any() or name == "net_eur"]
    names = [name for name in names if with_range or "_overall_" not in name]
    headings = {name: in_currency(MONEY_LABELS[name], appraisal.plan.currency) for name in names}
    return titled(flows[names], headings, tr("Year"))


def parties_table(appraisal: Appraisal) -> pd.DataFrame:
    """What the new investment brings the community, each owner and the members, by year, and their total."""
    flows, heading = appraisal.party_cash_flows, partial(in_currency, currency=appraisal.plan.currency)
    others = any(kind == "member" for kind, _ in flows)
    titles = [Message("Other members") if others and party[0] == "members" else party_title(party) for party in flows]
    table = pd.DataFrame(dict(enumerate([*flows.values(), sum(flows.values())])))
    return titled(table, dict(enumerate(map(heading, [*titles, Message("Everybody")]))), tr("Year"))


def gains_table(appraisal: Appraisal, with_members: bool = True, exact: bool = False) -> pd.DataFrame:
    """Everybody's whole gain in the first year, from the largest down. Members may be one row.

    Each row is rounded as an estimate, and still adds up. If `exact`, they are in cents and have a total.
    """
    gains = appraisal.gains
    if not with_members:
        gains = gains.assign(name=gains["name"].where(gains["party"] != "member", PART_LABELS["members"]))
    names = [say(party_title(party)) for party in zip(gains["party"], gains["name"], strict=True)]
    table = gains[["gain_eur", *GAIN_PARTS]].set_axis(names)
    table = table if with_members else table.groupby(level=0, sort=False).sum()
    table = table.sort_values("gain_eur", ascending=False, kind="stable")
    currency = appraisal.plan.currency
    if exact:
        return _titled(pd.concat([table, table.sum().to_frame(tr("Total")).T]), tr("Who"), currency=currency)
    parts = pd.DataFrame(map(rough_parts, table[list(GAIN_PARTS)].to_dict("records")), table.index)
    parts.insert(0, "gain_eur", parts.sum(axis=1))
    return with_decimals(_titled(parts, tr("Who"), currency=currency), 0)


def plants_table(plants: pd.DataFrame, currency: str | None = None) -> pd.DataFrame:
    """`Appraisal.plants` or `Split.producers`."""
    table = plants.drop(columns=["plant", "member", "grant_percent"], errors="ignore")
    return _titled(table.set_axis(list(map(say, plants["plant"]))), tr("Plant"), currency=currency)


def parts_table(split: Split, currency: str | None = None) -> pd.DataFrame:
    """What goes to members, producers, the community and social ends, and the total."""
    parts = {say(PART_LABELS[name]): eur for name, eur in split.parts.items()} | {tr("Total"): split.total_eur}
    return _titled(pd.DataFrame({"total_eur": parts}), tr("Part"), currency=currency)


def _of_estimated_year(results: Results | None) -> dict[str, str]:
    """Where a year is estimated from fewer months, headings that set its energies apart from the billed months'."""
    if results is None or len(results.bills.months) == len(results.timeline.months):
        return {}
    return {"load_kwh": tr("Demand a year (kWh)"), "shared_kwh": tr("Shared a year (kWh)")}


def payments_table(appraisal: Appraisal) -> pd.DataFrame:
    """What each member is paid, from the most down. Not every scheme asks who is a business."""
    members, headings = with_kind_titles(appraisal.split.members), _of_estimated_year(appraisal.results)
    members = members.drop(columns=["exempt", *["status"] * (not scheme_of(appraisal.plan).asks_status)])
    if appraisal.plan.battery.capacity_kwh:
        headings["shared_kwh"] = tr("Shared with the battery (kWh)")
    return _titled(members, tr("Member"), "total_eur", headings, appraisal.plan.currency)


def additions_table(additions: pd.DataFrame, results: Results | None = None) -> pd.DataFrame:
    """`member_additions` of these results, from the largest down."""
    members = with_kind_titles(additions).drop(columns="status", errors="ignore")
    return _titled(members, tr("Member"), "added_shared_kwh", _of_estimated_year(results))


def sizing_table(sizing: Sizing) -> pd.DataFrame:
    """A row for each size, with the value first. It fits a laptop's screen."""
    names = ["npv_eur", "npv_eur_overall_p10", "npv_eur_overall_p90", "net_investment_eur", "shared_kwh"]
    names += ["production_shared_percent", "demand_covered_percent"]
    if not sizing.curves["within_limits"].all():
        names.append("within_limits")
    return _titled(
        sizing.curves[names].rename(index=lambda kwp: round(kwp, 2)), tr("Size (kWp)"), currency=sizing.currency
    )


def worded(assumptions: pd.DataFrame) -> pd.DataFrame:
    """A table of assumptions with every cell as text in the current language. Its columns keep their names."""
    values = [say(value) if isinstance(value, str) else spaced(value, ".10g") for value in assumptions["Value"]]
    return assumptions.map(say).assign(Value=values)
