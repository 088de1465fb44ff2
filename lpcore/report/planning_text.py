"""Money and sizing in words, the same on screen and in the documents. Every text is a `Message`."""

from collections.abc import Mapping

import pandas as pd

from lpcore.planning.appraisal import Appraisal
from lpcore.planning.exemption import exempt_by_status
from lpcore.planning.income import INCOME
from lpcore.planning.plan import scheme_of
from lpcore.planning.sizing import Sizing
from lpcore.report.headline import RANGE_MEANING, KeyFigure, kwh, sentences
from lpcore.words import Message, Money, Plural

MONEY_LABELS = {
    "premium_eur": Message("Premium"),
    "refund_eur": Message("Network refund"),
    "flat_value_eur": Message("Value of sharing"),
    "sales_eur": Message("Energy sold"),
    "bills_avoided_eur": Message("Bills avoided"),
    "investment_eur": Message("Investment"),
    "grant_eur": Message("Grant"),
    "running_eur": Message("Running costs"),
    "battery_renewal_eur": Message("New battery"),
    "net_eur": Message("Net"),
    "discounted_eur": Message("Net, discounted"),
    "cumulative_eur": Message("Running total"),
    "cumulative_eur_p10": Message("Running total, P10"),
    "cumulative_eur_p90": Message("Running total, P90"),
}
PART_LABELS = {
    "members": Message("Members"),
    "producers": Message("Producers"),
    "running_costs": Message("Running costs"),
    "social_ends": Message("Social ends"),
}
_NPV_MEANING = Message(
    "All income less all costs over the project's life, with later years counted for less at the discount rate. "
    "Above zero, the project earns more than that rate."
)


def euros(value: float, decimals: int = 0) -> str:
    """An amount with its currency, and with a true minus sign."""
    amount = Money(abs(value))
    size = Message("{amount:,.2f}", amount=amount) if decimals else Message("{amount:,.0f}", amount=amount)
    return Message("−{amount}", amount=size) if round(value, decimals) < 0 else size


def payback_text(years: float | None) -> str:
    """A payback time, or that there is none, to stand alone."""
    return Message("Never") if years is None else Message("{years:.1f} years", years=years)


def _likely_euros(low: float, high: float) -> str:
    ends = {"low": euros(low), "high": euros(high)}
    return "" if ends["low"] == ends["high"] else Message("Likely {low} to {high}", **ends)


def _likely_kwh(figures: Mapping[str, float]) -> str:
    low, high = figures["shared_kwh_p10"], figures["shared_kwh_p90"]
    return Message("Likely {low:,.0f} to {high:,.0f} kWh", low=low, high=high)


def _npv_figure(figures: Mapping[str, float]) -> KeyFigure:
    likely = _likely_euros(figures["npv_eur_p10"], figures["npv_eur_p90"])
    return KeyFigure(Message("Net present value"), euros(figures["npv_eur"]), likely, _NPV_MEANING)


def basis(appraisal: Appraisal) -> str:
    """What is being judged, over how long, and on how many months of bills."""
    figures, months = appraisal.headline, len(appraisal.results.bills.months)
    years, kwp = figures["years"], figures["new_kwp"]
    if figures["battery_kwh"]:
        judged = Plural(
            "For {kwp:,g} kWp of new plant and a battery of {kwh:,g} kWh over {count} year.",
            "For {kwp:,g} kWp of new plant and a battery of {kwh:,g} kWh over {count} years.",
            years,
            kwp=kwp,
            kwh=figures["battery_kwh"],
        )
    else:
        judged = Plural(
            "For {kwp:,g} kWp of new plant over {count} year.",
            "For {kwp:,g} kWp of new plant over {count} years.",
            years,
            kwp=kwp,
        )
    short = Plural(
        "A whole year is estimated from {count} month of bills.",
        "A whole year is estimated from {count} months of bills.",
        months,
    )
    what_if = Message("It includes a what-if.") if appraisal.results.study.what_if else ""
    return sentences(judged, short if months < 12 else "", what_if)


def split_remark(appraisal: Appraisal) -> str:
    """The payback is of all income. This says what it is once members are paid, or nothing if that cannot differ."""
    parts, figures = appraisal.split.parts, appraisal.headline
    if not (paid := parts["members"] + parts["social_ends"]) or not figures["payback_years"]:
        return ""
    years, amount = appraisal.payback_after_split_years, euros(paid)
    if years is None and parts["social_ends"]:
        after = Message("After {amount} a year to members and social ends, the rest does not pay back.", amount=amount)
    elif years is None:
        after = Message("After {amount} a year to members, the rest does not pay back.", amount=amount)
    elif parts["social_ends"]:
        after = Message(
            "After {amount} a year to members and social ends, the rest pays back in about {years:.1f} years.",
            amount=amount,
            years=years,
        )
    else:
        after = Message(
            "After {amount} a year to members, the rest pays back in about {years:.1f} years.",
            amount=amount,
            years=years,
        )
    return sentences(Message("This counts all income."), after)


def income_remark(appraisal: Appraisal) -> str:
    """What the first year's income is made of, and what it costs to run."""
    figures = appraisal.headline
    items = {
        "premium_eur": Message("premium {amount}", amount=euros(figures["premium_eur"])),
        "refund_eur": Message("network refund {amount}", amount=euros(figures["refund_eur"])),
        "flat_value_eur": Message("value of sharing {amount}", amount=euros(figures["flat_value_eur"])),
        "sales_eur": Message("energy sold {amount}", amount=euros(figures["sales_eur"])),
        "bills_avoided_eur": Message("bills avoided {amount}", amount=euros(figures["bills_avoided_eur"])),
    }
    earned = [items[name] for name in INCOME if figures[name]]
    return sentences(
        Message("The first year's income: {items}.", items=earned)
        if earned
        else Message("The first year's income: none."),
        Message("Running costs are {amount} a year.", amount=euros(figures["running_eur"])),
    )


def reserved_remark(appraisal: Appraisal) -> str:
    """What part of the premium businesses may not receive, or nothing if there is none."""
    reserved, plan, plants = appraisal.first_year["reserved_eur"], appraisal.plan, appraisal.plants
    if reserved < 0.005:
        return ""
    # A grant is for new plants alone, so there are at most two thresholds.
    grants = plan.costs.grant_percent * ~plants.loc[plants["premium_eur"] > 0, "existing"]
    first, *others = dict.fromkeys(map(scheme_of(plan).threshold, grants))
    amount = euros(reserved, 2)
    if others:
        earned = Message(
            "{amount} of the premium is earned on sharing beyond {share:.0%} or {other:.0%} of the energy fed in.",
            amount=amount,
            share=first,
            other=others[0],
        )
    else:
        earned = Message(
            "{amount} of the premium is earned on sharing beyond {share:.0%} of the energy fed in.",
            amount=amount,
            share=first,
        )
    use = Message(
        "It is reserved for members who are not businesses, or for social ends, and is set aside before the other "
        "shares are taken."
    )
    return sentences(earned, use)


def exemption_remark(appraisal: Appraisal) -> str:
    """How many members are not businesses, and why that matters. Nothing if the scheme does not ask."""
    if not scheme_of(appraisal.plan).asks_status:
        return ""
    return Message(
        "Members who are not businesses: {part:,} of {whole:,}. A grant does not cut the premium on energy used by "
        "private people, public bodies and non-profit bodies, and only they may receive its reserved part.",
        part=int(appraisal.exempt.sum()),
        whole=len(appraisal.exempt),
    )


def money_limits(appraisal: Appraisal) -> list[str]:
    """What the money's figures and their likely ranges leave out."""
    return [
        Message(
            "The likely ranges cover the sharing alone. Less or more sun could give a net present value of "
            "{low} to {high}.",
            low=euros(appraisal.headline["npv_eur_weather_p10"]),
            high=euros(appraisal.headline["npv_eur_weather_p90"]),
        ),
        Message("Prices stay as they are today. Tax, VAT and loans are left out."),
    ]


def _production_notes(appraisal: Appraisal) -> tuple[str, ...]:
    return (appraisal.results.own_production or appraisal.results.weather).notes


def money_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the money, less the first of its notes, which belongs beside the figures."""
    return [RANGE_MEANING, *money_limits(appraisal), *_production_notes(appraisal), *appraisal.notes[1:]]


def sizing_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the best size."""
    growth = Message(
        "New plants grow in proportion and keep their orientation. The cost per kWp is the same at every size."
    )
    return [growth, *_production_notes(appraisal), *appraisal.notes]


def verdict(appraisal: Appraisal) -> str:
    """Whether it pays, in a sentence."""
    figures = appraisal.headline
    life, payback, cost = figures["years"], figures["payback_years"], euros(figures["net_investment_eur"])
    if figures["net_investment_eur"] < 0.005:
        return Plural(
            "There is nothing to pay back. Over {count} year the project is worth {value}.",
            "There is nothing to pay back. Over {count} years the project is worth {value}.",
            life,
            value=euros(figures["npv_eur"]),
        )
    if payback is None:
        return Plural(
            "The investment of {cost} does not pay back within {count} year.",
            "The investment of {cost} does not pay back within {count} years.",
            life,
            cost=cost,
        )
    if figures["npv_eur"] < 0:
        return Message(
            "The investment of {cost} pays back in {years:.1f} years, but earns less than the discount rate of "
            "{percent:g}%.",
            cost=cost,
            years=payback,
            percent=appraisal.plan.costs.discount_percent,
        )
    return Message("The investment of {cost} pays back in {years:.1f} years.", cost=cost, years=payback)


def _payback_range(shortest: float | None, longest: float | None) -> str:
    if shortest is None:
        return ""
    if longest is None:
        return Message("Likely {years:.1f} years to never", years=shortest)
    if round(shortest, 1) == round(longest, 1):
        return ""
    return Message("Likely {low:.1f} to {high:.1f} years", low=shortest, high=longest)


def _return_range(low: float | None, high: float | None) -> str:
    if high is None:
        return ""
    if low is None:
        return Message("Likely none to {high:.1f}%", high=high)
    return "" if round(low, 1) == round(high, 1) else Message("Likely {low:.1f}% to {high:.1f}%", low=low, high=high)


def money_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Net present value, payback, rate of return and first year's income, each with its range."""
    figures = appraisal.headline
    rate = figures["irr_percent"]
    return [
        _npv_figure(figures),
        KeyFigure(
            Message("Payback"),
            payback_text(figures["payback_years"]),
            _payback_range(figures["payback_years_p90"], figures["payback_years_p10"]),
            Plural(
                "When income has covered all costs, without discounting. Never means not in {count} year.",
                "When income has covered all costs, without discounting. Never means not in {count} years.",
                figures["years"],
            ),
        ),
        KeyFigure(
            Message("Yearly return (IRR)"),
            Message("None") if rate is None else Message("{percent:.1f}%", percent=rate),
            _return_range(figures["irr_percent_p10"], figures["irr_percent_p90"]),
            Message("The internal rate of return: the discount rate at which the net present value is zero."),
        ),
        KeyFigure(
            Message("First year's income"),
            euros(figures["income_eur"]),
            _likely_euros(figures["income_eur_p10"], figures["income_eur_p90"]),
            Message("Income from sharing, energy sold and bills avoided, before running costs."),
        ),
    ]


def first_year_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Shared energy, the premium and its reserved part, and avoided CO2."""
    figures = appraisal.headline
    likely, reserved = _likely_kwh(figures), figures["reserved_eur"]
    if figures["battery_kwh"]:
        likely = Message(
            "Likely {low:,.0f} to {high:,.0f} kWh, {kwh:,.0f} kWh by battery",
            low=figures["shared_kwh_p10"],
            high=figures["shared_kwh_p90"],
            kwh=figures["battery_shared_kwh"],
        )
    premium = KeyFigure(
        Message("Premium"),
        Message("{price:,.1f} €/MWh", price=figures["premium_eur_per_mwh"]),
        Message("{amount} is not for businesses", amount=euros(reserved)) if reserved else "",
        sentences(Message("The mean over all shared energy."), reserved_remark(appraisal)),
    )
    return [
        KeyFigure(
            Message("Shared energy"),
            kwh(figures["shared_kwh"]),
            likely,
            Message("In the first year, with any battery."),
        ),
        *([premium] if scheme_of(appraisal.plan).has_premium else []),
        KeyFigure(
            Message("CO₂ avoided"),
            Message("{tonnes:,.1f} t a year", tonnes=figures["co2_avoided_kg"] / 1000),
            Message("At {kg:g} kg/kWh", kg=appraisal.plan.co2_kg_per_kwh),
            Message(
                "What the grid would have emitted to make the new plants' energy. Making the panels is not counted."
            ),
        ),
    ]


def split_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """The income to split, and its parts."""
    split, figures = appraisal.split, appraisal.headline
    sales = figures["sales_eur"] * appraisal.plan.split.with_sales
    likely = _likely_euros(figures["sharing_income_eur_p10"] + sales, figures["sharing_income_eur_p90"] + sales)
    meaning = Message(
        "The income from sharing, and from sales if you split those too. The parts add up to it, to the cent."
    )
    return [
        KeyFigure(Message("To split in the first year"), euros(split.total_eur, 2), likely, meaning),
        *(
            KeyFigure(
                PART_LABELS[name], euros(eur, 2), Message("{share:.0%} of it", share=eur / (split.total_eur or 1)), ""
            )
            for name, eur in split.parts.items()
            if eur or name != "social_ends"
        ),
    ]


def _newcomers(recruit: str, count: int) -> str:
    """`recruit` is a row's key in `recruit_gains`."""
    usual = {
        "Homes": Plural("{count:,} more home", "{count:,} more homes", count),
        "Shops": Plural("{count:,} more shop", "{count:,} more shops", count),
        "Offices": Plural("{count:,} more office", "{count:,} more offices", count),
        "Schools": Plural("{count:,} more school", "{count:,} more schools", count),
    }
    return usual.get(recruit) or Plural("{name}: {count:,} more", "{name}: {count:,} more", count, name=recruit)


def recruit_figures(gains: pd.DataFrame, appraisal: Appraisal) -> list[KeyFigure]:
    """What each row of `recruit_gains` adds, valued at the mean income of a kWh shared with somebody of its status."""
    eur_per_kwh = exempt_by_status(gains).map(
        {exempt: appraisal.sharing_eur_per_kwh(exempt) for exempt in (True, False)}
    )
    return [
        KeyFigure(
            _newcomers(str(name), int(gain["count"])),
            Message("+{kwh:,.0f} kWh", kwh=gain["added_shared_kwh"]),
            Message("About {amount} a year", amount=euros(gain["added_shared_kwh"] * eur_per_kwh[name])),
            Message(
                "That is {percent:.0f}% of the {kwh:,.0f} kWh that they use.",
                percent=gain["added_percent"],
                kwh=gain["load_kwh"],
            ),
        )
        for name, gain in gains.iterrows()
    ]


def sizing_figures(sizing: Sizing) -> list[KeyFigure]:
    """The best size, and what it gives."""
    best = sizing.curves.loc[sizing.best_kwp].to_dict()
    with_battery = Message("Best size, with the {kwh:,g} kWh battery", kwh=sizing.battery_kwh)
    return [
        KeyFigure(
            with_battery if sizing.battery_kwh else Message("Best size"),
            Message("{kwp:,g} kWp", kwp=sizing.best_kwp),
            Message("Your study has {kwp:,g} kWp", kwp=sizing.current_kwp),
            Message("The size of the new plants with the highest net present value, within any limits."),
        ),
        _npv_figure(best),
        KeyFigure(
            Message("Shared energy a year"),
            kwh(best["shared_kwh"]),
            _likely_kwh(best),
            Message("At the best size, with any battery."),
        ),
        KeyFigure(
            Message("Investment"),
            euros(best["net_investment_eur"]),
            Message("After any grant"),
            Message(
                "At the best size, which covers {percent:.0f}% of the demand.", percent=best["demand_covered_percent"]
            ),
        ),
    ]


def battery_verdict(sizing: Sizing) -> str:
    """Whether any battery tried is worth its cost."""
    kwp, capacity = sizing.best_pair
    if capacity == 0 and sizing.npv_eur.loc[kwp].round(2).idxmax() > 0:
        return Message("A battery would earn back its cost, but the budget leaves no room for one.")
    if capacity == 0:
        return Message("No battery earns back its cost at these prices.")
    return Message(
        "The best pair is {kwp:,g} kWp with a battery of {kwh:,g} kWh, worth {value}.",
        kwp=kwp,
        kwh=capacity,
        value=euros(sizing.npv_eur.loc[kwp, capacity]),
    )
