"""Money and sizing in words, the same on screen and in the documents."""

from collections.abc import Mapping

import pandas as pd

from lpcore.digits import spaced
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.rules import Rules
from lpcore.planning.sizing import Sizing
from lpcore.report.headline import KeyFigure, counted, kwh, kwh_range
from lpcore.report.readable import HEADINGS

MONEY_LABELS = {
    "premium_eur": "Premium",
    "refund_eur": "Network refund",
    "flat_value_eur": "Value of sharing",
    "sales_eur": "Energy sold",
    "bills_avoided_eur": "Bills avoided",
    "investment_eur": "Investment",
    "grant_eur": "Grant",
    "running_eur": "Running costs",
    "battery_renewal_eur": "New battery",
    "net_eur": "Net",
    "discounted_eur": "Net, discounted",
    "cumulative_eur": "Running total",
    "cumulative_eur_p10": "Running total, P10",
    "cumulative_eur_p90": "Running total, P90",
}
PART_LABELS = {
    "members": "Members",
    "producers": "Producers",
    "running_costs": "Running costs",
    "social_ends": "Social ends",
}
_HEADINGS = HEADINGS | {
    "kwp": "Size (kWp)",
    "existing": "Already built",
    "exempt": "Not a business",
    "injection_kwh": "Fed in (kWh)",
    "premium_eur": "Premium (€)",
    "total_eur": "Paid (€)",
    "reserved_eur": "Of which reserved (€)",
    "net_investment_eur": "Investment (€)",
    "npv_eur": "Net present value (€)",
    "npv_eur_p10": "Low, P10 (€)",
    "npv_eur_p90": "High, P90 (€)",
    "within_limits": "Within limits",
    "added_shared_kwh": "Adds to sharing (kWh)",
    "added_percent": "Of their demand (%)",
}
_NPV_MEANING = (
    "All income less all costs over the project's life, with later years counted for less at the discount rate. "
    "Above zero, the project earns more than that rate."
)


def euros(value: float, decimals: int = 0) -> str:
    """An amount with its currency."""
    return f"{'−' * bool(round(value, decimals) < 0)}€{spaced(abs(value), f'.{decimals}f')}"


def payback_text(years: float | None) -> str:
    """A payback time, or that there is none."""
    return "Never" if years is None else f"{years:.1f} years"


def _rate(percent: float | None) -> str:
    return "None" if percent is None else f"{percent:.1f}%"


def _likely(low: str, high: str) -> str:
    return "" if low == high else f"Likely {low} to {high}"


def _npv_figure(figures: Mapping[str, float]) -> KeyFigure:
    value, low, high = (euros(figures[f"npv_eur{end}"]) for end in ("", "_p10", "_p90"))
    return KeyFigure("Net present value", value, _likely(low, high), _NPV_MEANING)


def titled(table: pd.DataFrame, index: str) -> pd.DataFrame:
    """A planning table with plain headings and units, less the columns of own use and reserved money if all zero."""
    unused = [name for name in ("own_use_kwh", "reserved_eur") if name in table and not table[name].any()]
    return table.drop(columns=unused).rename(columns=_HEADINGS).rename_axis(index)


def cash_flow_table(appraisal: Appraisal) -> pd.DataFrame:
    """The cash flows with plain headings, less the kinds that do not occur."""
    flows = appraisal.cash_flows
    shown = flows.loc[:, flows.any() | (flows.columns == "net_eur")]
    return shown.rename(columns=lambda name: f"{MONEY_LABELS[name]} (€)").rename_axis("Year")


def basis(appraisal: Appraisal) -> str:
    """What is being judged, over how long, and on how many months of bills."""
    figures, months = appraisal.headline, len(appraisal.results.bills.months)
    battery = f" and a battery of {spaced(figures['battery_kwh'], 'g')} kWh" if figures["battery_kwh"] else ""
    short = f", with a whole year estimated from {counted(months, 'month')} of bills" if months < 12 else ""
    what_if = ", and with a what-if" if appraisal.results.study.what_if else ""
    years = counted(figures["years"], "year")
    return f"For {spaced(figures['new_kwp'], 'g')} kWp of new plant{battery} over {years}{short}{what_if}."


def weather_effect(appraisal: Appraisal) -> str:
    """How far sunshine alone could move the value, apart from the likely range."""
    low, high = (euros(appraisal.headline[f"npv_eur_weather_{end}"]) for end in ("p10", "p90"))
    return f"Weather is not in that range. Less or more sun alone could give a net present value of {low} to {high}."


def reserved_remark(appraisal: Appraisal) -> str:
    """What part of the premium businesses may not receive, or nothing if there is none."""
    reserved, plan = appraisal.first_year["reserved_eur"], appraisal.plan
    if reserved < 0.005:
        return ""
    return (
        f"{euros(reserved, 2)} of the premium is earned on sharing beyond "
        f"{Rules(plan.rules).threshold(plan.costs.grant_percent):.0%} of the energy fed in. It is reserved for members "
        "who are not businesses, or for social ends, and is set aside before the other shares are taken."
    )


def verdict(appraisal: Appraisal) -> str:
    """Whether it pays, in a sentence."""
    figures = appraisal.headline
    years, payback, cost = figures["years"], figures["payback_years"], euros(figures["net_investment_eur"])
    if figures["net_investment_eur"] == 0:
        return f"There is nothing to pay back. Over {years} years the project is worth {euros(figures['npv_eur'])}."
    if payback is None:
        return f"The investment of {cost} does not pay back within {years} years."
    rate = appraisal.plan.costs.discount_percent
    poor = f", but earns less than the discount rate of {rate:g}%" if figures["npv_eur"] < 0 else ""
    return f"The investment of {cost} pays back in {payback_text(payback)}{poor}."


def money_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Net present value, payback, rate of return and first year's income, each with its range."""
    figures = appraisal.headline
    paybacks = (payback_text(figures[f"payback_years_{end}"]).lower() for end in ("p90", "p10"))
    return [
        _npv_figure(figures),
        KeyFigure(
            "Payback",
            payback_text(figures["payback_years"]),
            _likely(*paybacks).replace(" years to", " to") if figures["payback_years_p10"] else "",
            f"When income has covered all costs, without discounting. Never means not in {figures['years']} years.",
        ),
        KeyFigure(
            "Yearly return (IRR)",
            _rate(figures["irr_percent"]),
            _likely(_rate(figures["irr_percent_p10"]), _rate(figures["irr_percent_p90"])),
            "The internal rate of return: the discount rate at which the net present value is zero.",
        ),
        KeyFigure(
            "First year's income",
            euros(figures["income_eur"]),
            _likely(euros(figures["income_eur_p10"]), euros(figures["income_eur_p90"])),
            "Income from sharing, energy sold and bills avoided, before running costs.",
        ),
    ]


def first_year_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Shared energy, the premium and its reserved part, and avoided CO2."""
    figures = appraisal.headline
    by_battery = f", {kwh(figures['battery_shared_kwh'])} by battery" if figures["battery_kwh"] else ""
    shared_range = f"Likely {kwh_range(figures['shared_kwh_p10'], figures['shared_kwh_p90'])}{by_battery}"
    premium = KeyFigure(
        "Premium",
        f"{spaced(figures['premium_eur_per_mwh'], '.1f')} €/MWh",
        f"{euros(figures['reserved_eur'])} is not for businesses" if figures["reserved_eur"] else "",
        f"The mean over all shared energy. {reserved_remark(appraisal)}",
    )
    return [
        KeyFigure("Shared energy", kwh(figures["shared_kwh"]), shared_range, "In the first year, with any battery."),
        *([premium] if figures["scheme"] == "italy" else []),
        KeyFigure(
            "CO₂ avoided",
            f"{spaced(figures['co2_avoided_kg'] / 1000, '.1f')} t a year",
            f"At {appraisal.plan.co2_kg_per_kwh:g} kg/kWh",
            "What the grid would have emitted to make the new plants' energy. Making the panels is not counted.",
        ),
    ]


def split_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """The income to split, and its parts."""
    split, figures = appraisal.split, appraisal.headline
    sales = figures["sales_eur"] * appraisal.plan.split.with_sales
    low, high = (euros(figures[f"sharing_income_eur_{end}"] + sales) for end in ("p10", "p90"))
    meaning = "The income from sharing, and from sales if you split those too. The parts add up to it, to the cent."
    return [
        KeyFigure("To split in the first year", euros(split.total_eur, 2), _likely(low, high), meaning),
        *(
            KeyFigure(PART_LABELS[name], euros(eur, 2), f"{eur / (split.total_eur or 1):.0%} of it", "")
            for name, eur in split.parts.items()
            if eur or name != "social_ends"
        ),
    ]


def recruit_figures(gains: pd.DataFrame, appraisal: Appraisal) -> list[KeyFigure]:
    """What each row of `recruit_gains` adds, valued at the mean income of a shared kWh."""
    eur_per_kwh = appraisal.first_year["sharing_income_eur"] / (appraisal.first_year["shared_kwh"] or 1)
    return [
        KeyFigure(
            counted(int(gain["count"]), f"more {str(name).lower().removesuffix('s')}"),
            f"+{kwh(gain['added_shared_kwh'])}",
            f"About {euros(gain['added_shared_kwh'] * eur_per_kwh)} a year",
            f"That is {gain['added_percent']:.0f}% of the {kwh(gain['load_kwh'])} that they use.",
        )
        for name, gain in gains.iterrows()
    ]


def sizing_figures(sizing: Sizing) -> list[KeyFigure]:
    """The best size, and what it gives."""
    best = sizing.curves.loc[sizing.best_kwp]
    battery = f", with the {spaced(sizing.battery_kwh, 'g')} kWh battery" if sizing.battery_kwh else ""
    return [
        KeyFigure(
            f"Best size{battery}",
            f"{spaced(sizing.best_kwp, 'g')} kWp",
            f"Your study has {spaced(sizing.current_kwp, 'g')} kWp",
            "The size of the new plants with the highest net present value, within any limits.",
        ),
        _npv_figure(best.to_dict()),
        KeyFigure(
            "Shared energy a year",
            kwh(best["shared_kwh"]),
            f"Likely {kwh_range(best['shared_kwh_p10'], best['shared_kwh_p90'])}",
            "At the best size, with any battery.",
        ),
        KeyFigure(
            "Investment",
            euros(best["net_investment_eur"]),
            "After any grant",
            f"At the best size, which covers {best['demand_covered_percent']:.0f}% of the demand.",
        ),
    ]


def battery_verdict(sizing: Sizing) -> str:
    """Whether any battery tried is worth its cost."""
    kwp, capacity = sizing.best_pair
    if capacity == 0:
        return "No battery earns back its cost at these prices."
    value = euros(sizing.npv_eur.loc[kwp, capacity])
    return f"The best pair is {spaced(kwp, 'g')} kWp with a battery of {spaced(capacity, 'g')} kWh, worth {value}."
