"""What a reader should know before relying on a study's figures."""

from collections.abc import Iterator

import pandas as pd

from lpcore.community.members import kinds
from lpcore.community.readings import matched
from lpcore.demand.load import Load
from lpcore.demand.model import shipped_model
from lpcore.settings import Study
from lpcore.words import Message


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


def on_settings(study: Study) -> Iterator[str]:
    """On the what-if, the settlement period and the plants that members already have."""
    if study.what_if:
        yield Message("What-if: {description}.", description=study.what_if.description)
    if study.settlement:
        yield study.settlement.note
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
