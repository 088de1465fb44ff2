"""What the report's first two pages say: how big a plant, who pays, who gets what, and what could change it."""

from dataclasses import replace

import pandas as pd

from lpcore.community.members import kinds
from lpcore.memo import Memo
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.parties import MEMBERS
from lpcore.planning.plan import SplitRule
from lpcore.planning.recruits import USUAL_RECRUITS, member_changes, recruit_gains, with_recruit
from lpcore.planning.sizing import NEARLY_ALL, size_plant
from lpcore.report import headline, planning_text
from lpcore.report.headline import sentences
from lpcore.report.planning_text import PART_LABELS, in_currency, money, party_title
from lpcore.report.readable import titled
from lpcore.report.rounding import rough
from lpcore.results import Results
from lpcore.words import Message, Plural, say, tr

SHARING_MEANING = Message(
    "Shared energy is what members use in the same hour as it is fed into the grid. The real figure should fall in "
    "the likely range 8 times in 10."
)
VALUE_MEANING = Message(
    "These figures are for whoever pays. The net present value is all that they get less all that they pay, with "
    "later years counted for less."
)
_OTHERS, _WITH_A_PLANT = Message("Other members"), Message("Members with a plant")
_MOST_KINDS, _MOST_SWINGS, _NEW_HOMES = 5, 4, 5
_MOST_MEMBERS = 500
"""In a larger community, a few more homes change too little to work the study out again."""
_NOTABLE_SHARE = 0.05
"""Of the demand: if this much is estimated, the meeting is told."""


def size(appraisal: Appraisal) -> str:
    """The plants that are judged, and the size that the Sizing page suggests."""
    results, plants = appraisal.results, appraisal.plants
    built = plants.loc[plants["existing"], "kwp"].sum()
    said = [
        "" if planning_text.builds_nothing(appraisal) else planning_text.basis(appraisal),
        Message("Plants already built come to {kwp:,g} kWp.", kwp=built) if built else "",
    ]
    if results.own_production:
        return sentences(*said)
    sizing = size_plant(results, replace(appraisal.plan, split=SplitRule()))
    suggested = Message(
        "The suggested size is {kwp:,g} kWp: the smallest with {share:.0%} of the highest value to everybody.",
        kwp=round(sizing.suggested_kwp, 2),
        share=NEARLY_ALL,
    )
    return sentences(*said, suggested if sizing.suggested_kwp else "", planning_text.sizing_advice(sizing))


def payment(appraisal: Appraisal) -> str:
    """Who pays, whether it pays for them, and the value to everybody."""
    return sentences(planning_text.verdict(appraisal), planning_text.split_remark(appraisal))


def _groups(appraisal: Appraisal, by_kind: bool) -> pd.Series:
    """The title of each member's group. Those with a plant stand apart, as their gain says nothing of the others'."""
    gains, plants = appraisal.gains, appraisal.results.study.plants
    names = gains.loc[gains["party"] == "member", "name"]
    with_plant = names.isin([name for plant in plants for name in (plant.member, plant.owned_by[1]) if name])
    kind = names.map(appraisal.results.register["kind"]).where(~with_plant)
    listed = kind.value_counts().index[: _MOST_KINDS * by_kind]
    others = say(_OTHERS) if len(listed) or with_plant.any() else say(PART_LABELS["members"])
    titles = kind.map({name: tr(kinds().at[name, "title"]) for name in listed}).astype(object).fillna(others)
    return titles.mask(with_plant, say(_WITH_A_PLANT))


def gains_by_group(appraisal: Appraisal, by_kind: bool = True) -> pd.DataFrame:
    """The first year's gain of each kind of member, or of members as a whole, and of every other party."""
    gains, currency = appraisal.gains, appraisal.plan.currency
    groups = _groups(appraisal, by_kind)
    members = gains["gain_eur"].groupby(groups).agg(["size", "mean", "sum"])
    members = members.sort_values("size", ascending=False, kind="stable")
    members = members.iloc[members.index.isin([say(_OTHERS), say(_WITH_A_PLANT)]).argsort(kind="stable")]
    others = gains.drop(groups.index)
    titles = [say(party_title(party)) for party in zip(others["party"], others["name"], strict=True)]
    rest = others["gain_eur"].set_axis(titles)
    table = pd.concat([members, rest[rest != 0].to_frame("sum")])
    table[["mean", "sum"]] = table[["mean", "sum"]].map(rough)
    headings = {
        "size": tr("How many"),
        "mean": in_currency(Message("Each, on average"), currency),
        "sum": in_currency(Message("Together"), currency),
    }
    return titled(table, headings, tr("Who"))


def gains_remark(appraisal: Appraisal) -> str:
    """What `gains_by_group` counts."""
    return sentences(
        Message("Gains are savings on bills and payments, after running costs and any loan, and before tax."),
        "" if planning_text.builds_nothing(appraisal) else Message("The investment is still to be paid from them."),
        Message("The members pay for the new plant together.") if MEMBERS in appraisal.payers else "",
    )


def _more_homes(results: Results, appraisal: Appraisal | None, memo: Memo) -> str:
    """What a few more homes would add, and what the present members would then get, as on the Members page."""
    results, homes = (
        appraisal.results if appraisal else results,
        replace(USUAL_RECRUITS[0], count=_NEW_HOMES, kind="home"),
    )
    if results.yearly is None or len(results.load.members) > _MOST_MEMBERS:
        return ""
    if not rough(added := recruit_gains(results, [homes])["added_shared_kwh"].item()):
        return ""
    energy = Plural(
        "With {count} more home, about {energy} more would be shared a year.",
        "With {count} more homes, about {energy} more would be shared a year.",
        _NEW_HOMES,
        energy=headline.kwh(added),
    )
    if appraisal is None:
        return energy
    total = member_changes(appraisal, with_recruit(results, homes, appraisal.plan, memo)).sum()
    shared = Message(
        "The present members would share {then:,.0f} kWh a year, against {now:,.0f} kWh now.",
        then=rough(total["shared_then"]),
        now=rough(total["shared_now"]),
    )
    then, now = (money(total[name], appraisal.plan.currency) for name in ("gain_then", "gain_now"))
    gained = Message("Together they would gain {then} in the first year, against {now} now.", then=then, now=now)
    return sentences(energy, shared, gained)


def doubts(results: Results, appraisal: Appraisal | None, memo: Memo) -> list[str]:
    """What could move the shared energy: members' hours, the sun, demand without bills, and new members."""
    total = headline.totals(results)
    share = results.summary["load_estimated_kwh"] / (results.summary["load_kwh"] or 1)
    unbilled = Message("{share:.0%} of the demand is estimated, as no bill covers it.", share=share)
    energy, months = headline.kwh(total["shared_kwh"]), len(results.timeline.months)
    shared = (
        Message("The estimate of shared energy is {energy} a year.", energy=energy)
        if results.yearly
        else Plural(
            "The estimate of shared energy is {energy} in {count} month.",
            "The estimate of shared energy is {energy} in {count} months.",
            months,
            energy=energy,
        )
    )
    stored = ""
    if appraisal and appraisal.plan.battery.capacity_kwh:
        energy = headline.kwh(appraisal.first_year["shared_kwh"])
        stored = Message("With the battery, {energy} is shared a year.", energy=energy)
    said = [
        sentences(shared, *headline.range_parts(results), stored),
        unbilled if share >= _NOTABLE_SHARE else "",
        _more_homes(results, appraisal, memo),
    ]
    return list(filter(None, said))


def swings(appraisal: Appraisal) -> pd.DataFrame:
    """The payers' net present value at each end of the few assumptions that move it most."""
    table = appraisal.sensitivity
    ends = ["payer_npv_low_eur", "payer_npv_high_eur"]
    width = (table[ends[1]] - table[ends[0]]).abs() * (not planning_text.builds_nothing(appraisal))
    table = table.loc[width[width >= 1].nlargest(_MOST_SWINGS).index].set_index("factor")
    currency = appraisal.plan.currency
    headings = {
        "change": tr("Range tried"),
        ends[0]: in_currency(Message("If lower"), currency),
        ends[1]: in_currency(Message("If higher"), currency),
    }
    return titled(table[["change"]].join(table[ends].map(rough)), headings, tr("Assumption"))
