"""What a reader should know before relying on a study's figures."""

from collections.abc import Iterator

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import kinds
from lpcore.community.readings import matched
from lpcore.demand.load import Load
from lpcore.demand.model import shipped_model
from lpcore.settings import Study, WithinHour
from lpcore.sharing.keys import BEST, BEST_HOURLY, CONSUMPTION, EQUAL, OWN, POOLED, rule_in
from lpcore.words import Message, Plural


def on_assumed(bills: Bills) -> Iterator[Message]:
    """On the members who have no bill at all."""
    if count := len(bills.assumed):
        yield Plural(
            "The use of {count:,} member is assumed ({kwh:,.0f} kWh a year), so the range is wider. "
            "Their bills would narrow it.",
            "The use of {count:,} members is assumed ({kwh:,.0f} kWh a year in all), so the range is wider. "
            "Their bills would narrow it.",
            count,
            kwh=float(bills.assumed["yearly_kwh"].sum()),
        )


def on_coverage(study: Study, members: pd.DataFrame) -> Iterator[Message]:
    """On the demand that no bill covers, and on who is left out. `members` is `Results.members`."""
    if (estimated_kwh := members["load_estimated_kwh"].sum()) > 0:
        share = estimated_kwh / members["load_kwh"].sum()
        yield Message("{share:.1%} of the demand is estimated, because no bill covers those days.", share=share)
    if gone := study.bills.members.index.difference(members.index).tolist():
        yield Message("Members with no bill for these months are left out: {members:20}.", members=gone)


def on_habits(study: Study, load: Load, kind_of: pd.Series) -> Iterator[Message]:
    """On members whose hours were learned in other countries."""
    model, country = study.model or shipped_model(), study.site.country
    learned = [part for part in load.parts if not part.kind]
    foreign = [part.members for part in learned if "/" not in model.profiles.key(part.category, country)]
    if foreign:
        own_kinds = kind_of.loc[foreign[0].append(foreign[1:])].unique()
        yield Message(
            "The daily habits of these kinds of member come from other countries: {kinds}.",
            kinds=[Message(title) for title in kinds()["title"][own_kinds]],
        )
    if not all(model.has_meters_from(country, part.category) for part in learned):
        yield Message("For some or all members the model has no meters from this country, so the range is wider.")


_FIXED_KEYS = {
    CONSUMPTION: Message("Each member has a fixed share of production, in proportion to their consumption."),
    EQUAL: Message("Each member has the same fixed share of production."),
    BEST: Message("Each member has a fixed share of production, chosen so that this plant shares the most."),
    BEST_HOURLY: Message(
        "Each member has a share of production fixed for each hour, chosen so that this plant shares the most."
    ),
    OWN: Message("Each member has the fixed share of production that your file gives them."),
}


def keys_in_words(study: Study) -> Message:
    """How the study divides production."""
    if study.keys_name == POOLED:
        return Message("Production is pooled: whoever is using power shares it.")
    return Message(
        "{shares} What a member leaves unused does not pass to the others.", shares=_FIXED_KEYS[study.keys_name]
    )


def against_the_rule(study: Study) -> Iterator[Message]:
    """On keys or a settlement period that the country does not allow."""
    rule, pooled = rule_in(study.site.country), study.keys_name == POOLED
    if rule.standing == "required" and pooled and rule.keys != POOLED:
        yield Message("This country uses fixed keys, but this study pools production: it overstates what is shared.")
    if rule.standing == "required" and not pooled and rule.keys == POOLED:
        yield Message("This country pools production, but this study uses fixed keys: it understates what is shared.")
    if rule.standing != "unknown" and study.settlement_minutes != rule.minutes:
        yield Message(
            "This country counts sharing every {usual} minutes, but this study does so every {minutes}.",
            usual=rule.minutes,
            minutes=study.settlement_minutes,
        )


def on_keys(study: Study, members: pd.DataFrame) -> Iterator[Message]:
    """On how production is divided, unless it is pooled where nothing else is known or allowed."""
    standing = rule_in(study.site.country).standing
    yield from against_the_rule(study)
    if study.keys_name == POOLED:
        if standing == "default":
            yield Message("Production is pooled, as it is in this country unless the community files other keys.")
        if standing == "agreed":
            yield Message(
                "Production is pooled. In this country that holds only if the members agree on it: "
                "fixed keys share less."
            )
        return
    yield keys_in_words(study)
    if any(plant.member for plant in study.plants):
        yield Message(
            "A plant behind a meter serves its host first here, and the keys divide only the rest, "
            "of which the host can use nothing."
        )
        if rule_in(study.site.country).keys != POOLED:
            yield Message(
                "This country's rule divides all production, the host's part included. "
                "To follow it exactly, give the plant its own connection."
            )
    if study.keys_name == OWN and (without := members.index[members["coefficient"] == 0].tolist()):
        yield Message("These members have no coefficient, so they share nothing: {members:20}.", members=without)
    billed = members.index.isin([*study.bills.members.index, *(added.name for added in study.added_members)])
    if study.what_if and not billed.all():
        yield Message("The what-if's new load counts as one more member, so its effect under fixed keys is rough.")


def on_settings(study: Study, settlement: WithinHour | None) -> Iterator[str]:
    """On the what-if, the settlement period and the plants that members already have."""
    if study.what_if:
        yield Message("What-if: {description}.", description=study.what_if.description)
    if settlement:
        yield settlement.note
    for member in dict.fromkeys(plant.member for plant in study.plants if plant.existing and plant.member):
        yield Message(
            "The bills of {member} are net of their existing plant. Their whole use is estimated from the "
            "standard profile, so that the plant is subtracted once and they withdraw what was billed.",
            member=member,
        )


def on_readings(study: Study, members: pd.DataFrame) -> Iterator[Message]:
    """On readings that were to be used, and are not."""
    if not (study.use_readings and study.readings):
        return
    unused = matched(study.readings, study.bills).kwh.columns.difference(members.index[members["measured_hours"] > 0])
    if hosts := unused.intersection([plant.member for plant in study.plants if plant.existing]).tolist():
        yield Message("Behind an existing plant, readings count as monthly sums: {members:20}.", members=hosts)
    if others := unused.difference(hosts).tolist():
        yield Message("Readings not used, as they do not fit the billed months: {meters:20}.", meters=others)
