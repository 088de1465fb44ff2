"""Money and sizing in words, the same on screen and in the documents. Every text is a `Message`."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from lpcore.planning.appraisal import Appraisal
from lpcore.planning.exemption import exempt_by_status
from lpcore.planning.income import INCOME
from lpcore.planning.parties import MEMBERS, Party
from lpcore.planning.plan import scheme_of
from lpcore.planning.prices import with_currency
from lpcore.planning.sizing import NEARLY_ALL, Sizing
from lpcore.report.headline import KeyFigure, kwh, likely_kwh, sentences
from lpcore.report.rounding import rough, rough_range, whole_parts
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
    "loan_eur": Message("Loan"),
    "loan_payment_eur": Message("Loan payment"),
    "net_eur": Message("Net"),
    "discounted_eur": Message("Net, discounted"),
    "cumulative_eur": Message("Running total"),
    "cumulative_eur_overall_p10": Message("Running total, P10"),
    "cumulative_eur_overall_p90": Message("Running total, P90"),
}
PART_LABELS = {
    "members": Message("Members"),
    "producers": Message("Producers"),
    "running_costs": Message("Kept by the community"),
    "social_ends": Message("Social ends"),
}
VALUE_TO_ALL = Message("Value to everybody")
_PARTIES = {
    "community": Message("The community"),
    "investor": Message("The investor"),
    "members": Message("Members"),
    "social_ends": Message("Social ends"),
}
_NPV_MEANING = Message(
    "What whoever pays gets, less what they pay, with later years counted for less at the discount rate. "
    "Above zero, they earn more than that rate."
)


def money(value: float, currency: str | None, decimals: int = 0, exact: bool = False) -> str:
    """An amount with its currency and a true minus sign. It is rounded as an estimate unless `exact` or in cents."""
    value = value if exact or decimals else rough(value)
    amount = Money(abs(value), currency or "EUR")
    size = Message("{amount:,.2f}", amount=amount) if decimals else Message("{amount:,.0f}", amount=amount)
    return Message("−{amount}", amount=size) if round(value, decimals) < 0 else size


def party_title(party: Party) -> str:
    """A party's name, or else what its kind is called."""
    kind, name = party
    return name or _PARTIES[kind]


def in_currency(label: str, currency: str | None) -> str:
    """A heading with the currency's sign as its unit."""
    return Message("{label} ({unit})", label=label, unit=with_currency("EUR", currency))


def payback_text(years: float | None) -> str:
    """A payback time, or that there is none, to stand alone."""
    return Message("Never") if years is None else Message("{years:.1f} years", years=years)


def _ends(figures: Mapping[str, Any], name: str) -> tuple[Any, Any]:
    return figures[f"{name}_overall_p10"], figures[f"{name}_overall_p90"]


def _likely_money(currency: str | None, low: float, high: float) -> str:
    ends = {"low": money(low, currency), "high": money(high, currency)}
    return "" if ends["low"] == ends["high"] else Message("Likely {low} to {high}", **ends)


def basis(appraisal: Appraisal) -> str:
    """What is being judged, over how long, and on how many months of bills."""
    figures, months = appraisal.headline, len(appraisal.results.bills.months)
    years, kwp = figures["years"], figures["new_kwp"]
    if figures["battery_kwh"]:
        judged = Plural(
            "The figures are for {kwp:,g} kWp of new plant and a battery of {kwh:,g} kWh over {count} year.",
            "The figures are for {kwp:,g} kWp of new plant and a battery of {kwh:,g} kWh over {count} years.",
            years,
            kwp=kwp,
            kwh=figures["battery_kwh"],
        )
    else:
        judged = Plural(
            "The figures are for {kwp:,g} kWp of new plant over {count} year.",
            "The figures are for {kwp:,g} kWp of new plant over {count} years.",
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
    """The headline is the payers'. This gives everybody's together, or nothing if that is the same."""
    figures = appraisal.headline
    if appraisal.missing_prices or abs(figures["npv_eur"] - figures["payer_npv_eur"]) < 0.5:
        return ""
    return Message(
        "With what members and others gain, the value to everybody is {value}.",
        value=money(figures["npv_eur"], appraisal.plan.currency),
    )


def income_remark(appraisal: Appraisal) -> str:
    """What the first year's income is made of, and what the new investment costs to run."""
    figures, amount = appraisal.headline, partial(money, currency=appraisal.plan.currency)
    items = {
        "premium_eur": Message("premium {amount}", amount=amount(figures["premium_eur"])),
        "refund_eur": Message("network refund {amount}", amount=amount(figures["refund_eur"])),
        "flat_value_eur": Message("value of sharing {amount}", amount=amount(figures["flat_value_eur"])),
        "sales_eur": Message("energy sold {amount}", amount=amount(figures["sales_eur"])),
        "bills_avoided_eur": Message("bills avoided {amount}", amount=amount(figures["bills_avoided_eur"])),
    }
    earned = [items[name] for name in INCOME if figures[name]]
    added = Message("The new investment adds {amount} of it.", amount=amount(figures["added_income_eur"]))
    return sentences(
        Message("The first year's income, for everybody: {items}.", items=earned)
        if earned
        else Message("The first year's income: none."),
        added if abs(figures["income_eur"] - figures["added_income_eur"]) >= 0.5 else "",
        Message("Running costs are {amount} a year.", amount=amount(figures["running_eur"])),
    )


def reserved_remark(appraisal: Appraisal) -> str:
    """What part of the premium businesses may not receive, or nothing if there is none."""
    reserved, plan, plants = appraisal.first_year["reserved_eur"], appraisal.plan, appraisal.plants
    if reserved <= 0.5:
        return ""
    grants = plants.loc[plants["premium_eur"] > 0, "grant_percent"]
    first, *others = dict.fromkeys(map(scheme_of(plan).threshold, grants))
    amount = money(reserved, plan.currency, exact=True)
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
        "It is reserved for private people, public bodies and non-profit bodies, or for social ends, and is set "
        "aside before the other shares are taken. Sources differ on this sum, and it is the larger one."
    )
    return sentences(earned, use)


def exemption_remark(appraisal: Appraisal) -> str:
    """How many members are not businesses, and why that matters. Nothing if the scheme does not ask."""
    if not scheme_of(appraisal.plan).asks_status:
        return ""
    return Message(
        "Private people, public bodies and non-profit bodies: {part:,} of {whole:,} members. The energy that they "
        "use keeps the full premium even with a grant, and only they may receive its reserved part.",
        part=int(appraisal.exempt.sum()),
        whole=len(appraisal.exempt),
    )


def range_remark(appraisal: Appraisal) -> str:
    """What the likely ranges of the money cover."""
    spread = appraisal.plan.spread
    return Message(
        "Likely means 8 times in 10. It covers members' habits, the sun, prices within {prices:g}% and costs within "
        "{costs:g}%.",
        prices=spread.prices_percent,
        costs=spread.costs_percent,
    )


def money_limits(appraisal: Appraisal) -> list[str]:
    """What the money's figures and their likely ranges cover, and what they leave out."""
    figures, plan = appraisal.headline, appraisal.plan
    erosion = Message(
        "The premium is not indexed, so inflation takes {percent:g}% of its worth each year.",
        percent=plan.costs.inflation_percent,
    )
    capped = Message(
        "The grant is {amount}, as it is paid only on the cost per kW that the rules allow.",
        amount=money(figures["grant_eur"], plan.currency, exact=True),
    )
    return [
        range_remark(appraisal),
        sentences(
            Message("Amounts are in today's money, and before tax and VAT."),
            erosion if figures["premium_eur"] and plan.costs.inflation_percent else "",
        ),
        *[capped] * (figures["grant_eur"] < figures["investment_eur"] * plan.costs.grant_percent / 100 - 0.5),
    ]


def _production_notes(appraisal: Appraisal) -> tuple[str, ...]:
    return (appraisal.results.own_production or appraisal.results.weather).notes


def money_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the money, less the first note, which belongs beside the figures."""
    return [*money_limits(appraisal), *appraisal.notes[1:]]


def sizing_caveats(appraisal: Appraisal) -> list[str]:
    """What to know before relying on the best size."""
    growth = Message(
        "New plants grow in proportion, each until its roof is full. The cost per kWp is the same at every size."
    )
    own = [note for note in appraisal.notes if note is not scheme_of(appraisal.plan).summary]
    return [growth, *_production_notes(appraisal), *own]


def _who_pays(appraisal: Appraisal) -> str:
    figures, payers = appraisal.headline, appraisal.payers
    amount = partial(money, currency=appraisal.plan.currency, exact=True)
    cost = amount(figures["net_investment_eur"] - figures["loan_eur"])
    if MEMBERS in payers:
        pays = Message("The members together pay {cost}.", cost=cost)
    else:
        names = [party_title(party) for party in payers]
        pays = Plural("{names} pays {cost}.", "{names} together pay {cost}.", len(names), names=names, cost=cost)
    loan = Message("A loan covers another {amount}.", amount=amount(figures["loan_eur"]))
    return sentences(pays, loan if figures["loan_eur"] else "")


def builds_nothing(appraisal: Appraisal) -> bool:
    """Whether there is no new investment to judge."""
    return not any(appraisal.headline[name] for name in ("new_kwp", "battery_kwh", "investment_eur"))


def verdict(appraisal: Appraisal) -> str:
    """Who pays, and whether it pays for them. Without the deciding prices it asks for them."""
    if appraisal.missing_prices:
        return appraisal.notes[0]
    figures, amount = appraisal.headline, partial(money, currency=appraisal.plan.currency)
    life, payback, npv = figures["years"], figures["payer_payback_years"], figures["payer_npv_eur"]
    if builds_nothing(appraisal):
        income = amount(figures["sharing_income_eur"])
        return Message("Nothing new is built. Sharing earns {amount} a year.", amount=income)
    if payback is None:
        result: str = Plural(
            "It does not pay back within {count} year.", "It does not pay back within {count} years.", life
        )
    elif payback == 0:
        result = Message("It is in profit from the start.")
    elif npv < 0:
        result = Message(
            "It pays back in {years:.1f} years, but earns less than the discount rate of {percent:g}%.",
            years=payback,
            percent=appraisal.plan.costs.discount_percent,
        )
    else:
        result = Message("It pays back in {years:.1f} years.", years=payback)
    return sentences(_who_pays(appraisal), result)


def money_line(appraisal: Appraisal) -> str:
    """The verdict in one line, with the payback's likely range, to stand beside the energy figures."""
    if appraisal.missing_prices:
        return Message("Give your prices and costs on the Money page to see whether it pays.")
    figures = appraisal.headline
    longest, shortest = _ends(figures, "payer_payback_years")
    likely = "" if builds_nothing(appraisal) else _payback_range(shortest, longest)
    return sentences(verdict(appraisal), likely and Message("{likely_range}.", likely_range=likely))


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
        return Message("Likely {high:.1f}% at most", high=high)
    return "" if round(low, 1) == round(high, 1) else Message("Likely {low:.1f}% to {high:.1f}%", low=low, high=high)


def money_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """The payers' net present value, payback, rate of return and first year's gain, or none without prices."""
    figures, currency = appraisal.headline, appraisal.plan.currency
    if appraisal.missing_prices or builds_nothing(appraisal):
        return []
    rate = figures["payer_irr_percent"]
    return [
        KeyFigure(
            Message("Net present value"),
            money(figures["payer_npv_eur"], currency),
            _likely_money(currency, *_ends(figures, "payer_npv_eur")),
            _NPV_MEANING,
        ),
        KeyFigure(
            Message("Payback"),
            payback_text(figures["payer_payback_years"]),
            _payback_range(*reversed(_ends(figures, "payer_payback_years"))),
            Plural(
                "When income has covered all costs, without discounting. Never means more than {count} year.",
                "When income has covered all costs, without discounting. Never means more than {count} years.",
                figures["years"],
            ),
        ),
        KeyFigure(
            Message("Yearly return (IRR)"),
            Message("None") if rate is None else Message("{percent:.1f}%", percent=rate),
            _return_range(*_ends(figures, "payer_irr_percent")),
            Message("The internal rate of return: the discount rate at which the net present value is zero."),
        ),
        KeyFigure(
            Message("Net in the first year"),
            money(figures["payer_gain_eur"], currency),
            _likely_money(currency, *_ends(figures, "payer_gain_eur")),
            Message("What the new investment leaves to whoever pays, after running costs, any loan and the split."),
        ),
    ]


def first_year_figures(appraisal: Appraisal) -> list[KeyFigure]:
    """Shared energy, the premium and its reserved part, and avoided CO2."""
    figures = appraisal.headline
    (low, high), reserved = _ends(figures, "shared_kwh"), figures["reserved_eur"]
    likely = likely_kwh(low, high)
    if figures["battery_kwh"]:
        stored, ends = rough(figures["battery_shared_kwh"]), rough_range(low, high)
        likely = (
            Message("Likely {low:,.0f} to {high:,.0f} kWh, {kwh:,.0f} kWh by battery", kwh=stored, **ends)
            if ends
            else Message("{kwh:,.0f} kWh by battery", kwh=stored)
        )
    premium = KeyFigure(
        Message("Mean premium"),
        Message("{price:,.1f}/MWh", price=Money(figures["premium_eur_per_mwh"], figures["currency"])),
        Message("{amount} is reserved", amount=money(reserved, figures["currency"], exact=True))
        if round(reserved)
        else "",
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
    """The income to split, and its parts in whole units that add up. Each shows the share that was entered."""
    split, rule = appraisal.split, appraisal.plan.split
    amount, parts = partial(money, currency=appraisal.plan.currency, exact=True), whole_parts(split.parts)
    reserved = min(round(appraisal.first_year["reserved_eur"], 2), split.total_eur)
    percents = {"producers": rule.producers_percent, "running_costs": rule.running_percent}
    details: dict[str, str] = {
        name: Message("{percent:g}% of {amount}", percent=percent, amount=amount(split.total_eur - reserved))
        for name, percent in {"members": 100 - sum(percents.values()), **percents}.items()
    }
    if split.parts["social_ends"]:
        details["social_ends"] = Message("All that is reserved")
    elif reserved:
        details["members"] = Message("{share}, and the reserve", share=details["members"])
    meaning = Message("The income from sharing, and from sales if those are split too. The parts add up to it.")
    of_which = Message("{amount} is reserved", amount=amount(reserved)) if reserved else ""
    return [
        KeyFigure(Message("To split in the first year"), amount(sum(parts.values())), of_which, meaning),
        *(KeyFigure(PART_LABELS[name], amount(parts[name]), detail, "") for name, detail in details.items()),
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
            Message("+{kwh:,.0f} kWh", kwh=rough(gain["added_shared_kwh"])),
            ""
            if appraisal.missing_prices
            else Message(
                "About {amount} a year",
                amount=money(gain["added_shared_kwh"] * eur_per_kwh[name], appraisal.plan.currency),
            ),
            Message(
                "That is {percent:.0f}% of the {kwh:,.0f} kWh that they use.",
                percent=gain["added_percent"],
                kwh=rough(gain["load_kwh"]),
            ),
        )
        for name, gain in gains.iterrows()
    ]


def sizing_figures(sizing: Sizing) -> list[KeyFigure]:
    """The suggested size, and what it gives."""
    row, currency = sizing.curves.loc[sizing.suggested_kwp].to_dict(), sizing.currency
    with_battery = Message("Suggested size, with the {kwh:,g} kWh battery", kwh=sizing.battery_kwh)
    return [
        KeyFigure(
            with_battery if sizing.battery_kwh else Message("Suggested size"),
            Message("{kwp:,g} kWp", kwp=round(sizing.suggested_kwp, 2)),
            Message("Your study has {kwp:,g} kWp", kwp=sizing.current_kwp),
            Message("The smallest size of the new plants with {share:.0%} of the highest value.", share=NEARLY_ALL),
        ),
        KeyFigure(
            VALUE_TO_ALL,
            money(row["npv_eur"], currency),
            _likely_money(currency, *_ends(row, "npv_eur")),
            Message("The net present value for owners and members together. The Money page has that of whoever pays."),
        ),
        KeyFigure(
            Message("Shared energy a year"),
            kwh(row["shared_kwh"]),
            likely_kwh(*_ends(row, "shared_kwh")),
            Message("At the suggested size, with any battery."),
        ),
        KeyFigure(
            Message("Investment"),
            money(row["net_investment_eur"], currency, exact=True),
            Message("After any grant"),
            Message("This size covers {percent:.0f}% of the demand.", percent=row["demand_covered_percent"]),
        ),
    ]


def sizing_advice(sizing: Sizing) -> str:
    """What the size of highest value would cost and add beyond the suggested one, and why it is no larger."""
    if sizing.suggested_kwp == sizing.best_kwp:
        return sizing.reason
    more = sizing.curves.loc[sizing.best_kwp].astype(float) - sizing.curves.loc[sizing.suggested_kwp].astype(float)
    beyond = Message(
        "The value is highest at {kwp:,g} kWp, which costs {cost} more and adds {value}.",
        kwp=round(sizing.best_kwp, 2),
        cost=money(more["net_investment_eur"], sizing.currency, exact=True),
        value=money(more["npv_eur"], sizing.currency),
    )
    return sentences(beyond, sizing.reason)


def battery_verdict(sizing: Sizing) -> str:
    """Whether any battery tried is worth its cost."""
    kwp, capacity = sizing.best_pair
    if capacity == 0 and sizing.npv_eur.loc[kwp].round(2).idxmax() > 0:
        return Message("A battery would earn back its cost, but the budget leaves no room for one.")
    if capacity == 0:
        return Message("No battery earns back its cost at these prices.")
    return Message(
        "The best pair is {kwp:,g} kWp with a battery of {kwh:,g} kWh, worth {value}.",
        kwp=round(kwp, 2),
        kwh=capacity,
        value=money(sizing.npv_eur.loc[kwp, capacity], sizing.currency),
    )
