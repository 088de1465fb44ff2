"""Money and sizing in words, the same on screen and in the documents."""

from collections.abc import Mapping

import pandas as pd

from lpcore.planning.appraisal import Appraisal
from lpcore.planning.exemption import exempt_by_status
from lpcore.planning.income import INCOME
from lpcore.planning.plan import scheme_of
from lpcore.planning.sizing import Sizing
from lpcore.report.headline import RANGE_MEANING, KeyFigure, counted, kwh, kwh_range
from lpcore.words import spaced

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


def basis(appraisal: Appraisal) -> str:
    """What is being judged, over how long, and on how many months of bills."""
    figures, months = appraisal.headline, len(appraisal.results.bills.months)
    battery = f" and a battery of {spaced(figures['battery_kwh'], 'g')} kWh" if figures["battery_kwh"] else ""
    short = f", with a whole year estimated from {counted(months, 'month')} of bills" if months < 12 else ""
    what_if = ", and with a what-if" if appraisal.results.study.what_if else ""
    years = counted(figures["years"], "year")
    return f"For {spaced(figures['new_kwp'], 'g')} kWp of new plant{battery} over {years}{short}{what_if}."


def split_remark(appraisal: Appraisal) -> str:
    """The payback is of all income. This says what it is once members are paid, or nothing if that cannot differ."""
    parts, figures = appraisal.split.parts, appraisal.headline
    if not (paid := parts["members"] + parts["social_ends"]) or not figures["payback_years"]:
        return ""
    whom = "members and social ends" if parts["social_ends"] else "members"
    years = appraisal.payback_after_split_years
    payback = "does not pay back" if years is None else f"pays back in about {payback_text(years)}"
    return f"This counts all income. After {euros(paid)} a year to {whom}, the rest {payback}."


def income_remark(appraisal: Appraisal) -> str:
    """What the first year's income is made of, and what it costs to run."""
    figures = appraisal.headline
    parts = ", ".join(f"{MONEY_LABELS[name].lower()} {euros(figures[name])}" for name in INCOME if figures[name])
    return f"The first year's income: {parts or 'none'}. Running costs are {euros(figures['running_eur'])} a year."


def reserved_remark(appraisal: Appraisal) -> str:
    """What part of the premium businesses may not receive, or nothing if there is none."""
    reserved, plan, plants = appraisal.first_year["reserved_eur"], appraisal.plan, appraisal.plants
    if reserved < 0.005:
        return ""
    grants = plan.costs.grant_percent * ~plants.loc[plants["premium_eur"] > 0, "existing"]
    thresholds = " or ".join(dict.fromkeys(f"{scheme_of(plan).threshold(grant):.0%}" for grant in grants))
    return (
        f"{euros(reserved, 2)} of the premium is earned on sharing beyond {thresholds} of the energy fed in. It is "
        "reserved for members who are not businesses, or for social ends, and is set aside before the other shares "
        "are taken."
    )


def exemption_remark(appraisal: Appraisal) -> str:
    """How many members are not businesses, and why that matters. Nothing if the scheme does not ask."""
    if not scheme_of(appraisal.plan).asks_status:
        return ""
    exempt = appraisal.exempt
    return (
        f"Members who are not businesses: {spaced(exempt.sum())} of {spaced(len(exempt))}. A grant does not cut the "
        "premium on energy used by private people, public bodies and non-profit bodies, and only they may receive "
        "its reserved part."
    )


def money_limits(appraisal: Appraisal) -> list[str]:
    """What the money's figures and their likely ranges leave out."""
    low, high = (euros(appraisal.headline[f"npv_eur_weather_{end}"]) for end in ("p10", "p90"))
    return [
        f"The likely ranges cover the sharing alone. Less or more sun could give a net present value of "
        f"{low} to {high}.",
        "Prices stay as they are today. Tax, VAT and loans are left out.",
    ]


def _production_notes(appraisal: Appraisal) -> tuple[str, ...]:
    return (appraisal.results.own_production or appraisal.results.weather).notes


def money_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the money, less the first of its notes, which belongs beside the figures."""
    return [RANGE_MEANING, *money_limits(appraisal), *_production_notes(appraisal), *appraisal.notes[1:]]


def sizing_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the best size."""
    growth = "New plants grow in proportion and keep their orientation. The cost per kWp is the same at every size."
    return [growth, *_production_notes(appraisal), *appraisal.notes]


def verdict(appraisal: Appraisal) -> str:
    """Whether it pays, in a sentence."""
    figures = appraisal.headline
    life, payback, cost = counted(figures["years"], "year"), figures["payback_years"], figures["net_investment_eur"]
    if cost < 0.005:
        return f"There is nothing to pay back. Over {life} the project is worth {euros(figures['npv_eur'])}."
    if payback is None:
        return f"The investment of {euros(cost)} does not pay back within {life}."
    rate = appraisal.plan.costs.discount_percent
    poor = f", but earns less than the discount rate of {rate:g}%" if figures["npv_eur"] < 0 else ""
    return f"The investment of {euros(cost)} pays back in {payback_text(payback)}{poor}."


def _payback_range(shortest: float | None, longest: float | None) -> str:
    if longest is None:
        return "" if shortest is None else f"Likely {payback_text(shortest)} to never"
    return _likely(payback_text(shortest), payback_text(longest)).replace(" years to", " to")


def money_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Net present value, payback, rate of return and first year's income, each with its range."""
    figures = appraisal.headline
    return [
        _npv_figure(figures),
        KeyFigure(
            "Payback",
            payback_text(figures["payback_years"]),
            _payback_range(figures["payback_years_p90"], figures["payback_years_p10"]),
            f"When income has covered all costs, without discounting. Never means not in {figures['years']} years.",
        ),
        KeyFigure(
            "Yearly return (IRR)",
            _rate(figures["irr_percent"]),
            _likely(_rate(figures["irr_percent_p10"]).lower(), _rate(figures["irr_percent_p90"]).lower()),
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
        *([premium] if scheme_of(appraisal.plan).has_premium else []),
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
    """What each row of `recruit_gains` adds, valued at the mean income of a kWh shared with somebody of its status."""
    eur_per_kwh = exempt_by_status(gains).map(
        {exempt: appraisal.sharing_eur_per_kwh(exempt) for exempt in (True, False)}
    )
    return [
        KeyFigure(
            counted(int(gain["count"]), f"more {str(name).lower().removesuffix('s')}"),
            f"+{kwh(gain['added_shared_kwh'])}",
            f"About {euros(gain['added_shared_kwh'] * eur_per_kwh[name])} a year",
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
    if capacity == 0 and sizing.npv_eur.loc[kwp].round(2).idxmax() > 0:
        return "A battery would earn back its cost, but the budget leaves no room for one."
    if capacity == 0:
        return "No battery earns back its cost at these prices."
    value = euros(sizing.npv_eur.loc[kwp, capacity])
    return f"The best pair is {spaced(kwp, 'g')} kWp with a battery of {spaced(capacity, 'g')} kWh, worth {value}."
