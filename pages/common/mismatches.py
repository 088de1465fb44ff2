"""Settings that no longer fit the members, as after new bills, each with a way to mend it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from lpcore.community.coverage import between
from lpcore.community.members import HOUSEHOLD, completed
from lpcore.community.readings import matched
from lpcore.end_uses.what_if import WhatIf
from lpcore.errors import InputError
from lpcore.planning.exemption import overruled
from lpcore.planning.plan import Plan, scheme_of
from lpcore.report.headline import sentences
from lpcore.solar.plant import Plant
from lpcore.study import Study
from lpcore.words import Message, Plural


@dataclass(frozen=True, eq=False)
class Mismatch:
    """`study` and `plan` are as they would be after the `remedy`. Until then there is no result, if it `blocks`."""

    problem: str
    remedy: str
    study: Study
    plan: Plan
    blocks: bool = True


def _billed_members(study: Study) -> pd.DataFrame:
    """The register of those in the study. A period of under a year can leave some out."""
    if study.period and len(study.months) < 12:
        with suppress(InputError):  # Running the study says what is wrong with its period.
            return between(study.bills, *study.period).members
    return study.bills.members


def _marks_against_status(study: Study, plan: Plan) -> Iterator[Mismatch]:
    """A plan's marks, as in a study of format 1, where they overrule the register."""
    added = pd.DataFrame({"category": {member.name: member.category for member in study.added_members}}, dtype="str")
    register = pd.concat([study.bills.members, completed(added, None, study.bills.tariff.name)])
    register = register[~register.index.duplicated()]
    if scheme_of(plan.at(study.site)).asks_status and (conflicts := overruled(register, plan)):
        advice = Message(
            "The marks count for now. To keep their effect, give these members that status on the Bills page."
        )
        unmarked = replace(plan, exempt_categories=Plan.exempt_categories, exempt_members=())
        yield Mismatch(
            sentences(*conflicts, advice), Message("Go by each member's status"), study, unmarked, blocks=False
        )


def _unhosted(plant: Plant) -> Plant:
    """The plant on its own connection, with the same owner."""
    kind, name = plant.owned_by
    return replace(plant, member=None, owner=kind, owner_name=name) if name else replace(plant, member=None)


def mismatches(study: Study, plan: Plan) -> Iterator[Mismatch]:
    """Plants, exemptions, readings, added buildings and heat pumps that do not fit the bills' members."""
    billed, added = _billed_members(study), study.added_members
    metered, without_readings = billed.index[:0], replace(study, use_readings=False)
    if study.readings and study.use_readings:
        try:
            metered = matched(study.readings, study.bills).kwh.columns
        except InputError as error:
            problem: str = Message("The readings cannot be used: {reason}.", reason=error.message)
            yield Mismatch(problem, Message("Stop using the readings"), without_readings, plan)
    unbilled = metered.difference(study.bills.members.index).tolist()

    def is_member(name: str) -> bool:
        return name in billed.index or name in metered or any(member.name == name for member in added)

    if gone := [plant.member for plant in study.plants if plant.member and not is_member(plant.member)]:
        plants = tuple(_unhosted(plant) if plant.member in gone else plant for plant in study.plants)
        problem = Message("A plant is behind the meter of somebody who is not in these bills: {names:3}.", names=gone)
        yield Mismatch(problem, Message("Give it its own connection"), replace(study, plants=plants), plan)
    owners = [plant.owner_name for plant in study.plants if plant.owner == "member" and plant.owner_name]
    if gone := [name for name in owners if not is_member(name)]:
        plants = tuple(
            replace(plant, owner="investor") if plant.owner_name in gone else plant for plant in study.plants
        )
        problem = Message("A plant's owner is not in these bills: {names:3}.", names=gone)
        yield Mismatch(problem, Message("Count them as an investor"), replace(study, plants=plants), plan, blocks=False)
    if twice := [member.name for member in added if member.name in billed.index or member.name in metered]:
        others = tuple(member for member in added if member.name not in twice)
        problem = Message("An added building now has its own bills or readings: {names:3}.", names=twice)
        yield Mismatch(problem, Message("Drop its estimate"), replace(study, added_members=others), plan)
    if isinstance(what_if := study.what_if, WhatIf):
        homes = int((billed["category"] == HOUSEHOLD).sum()) + len(unbilled)
        if what_if.heat_pumps > homes:
            problem = Plural(
                "The what-if has more heat pumps ({heat_pumps:,}) than the {count:,} home.",
                "The what-if has more heat pumps ({heat_pumps:,}) than the {count:,} homes.",
                homes,
                heat_pumps=what_if.heat_pumps,
            )
            yield Mismatch(problem, Message("Switch the what-if off"), replace(study, what_if=None), plan)
    if unbilled:
        problem = Message(
            "Readings that fit no member's name or supply point count as further members: {names:3}.", names=unbilled
        )
        yield Mismatch(problem, Message("Stop using the readings"), without_readings, plan, blocks=False)
    if gone := [name for name in plan.exempt_members if not is_member(name)]:
        exempt = tuple(filter(is_member, plan.exempt_members))
        problem = Message("Marked as keeping the full premium, but no longer members: {names:3}.", names=gone)
        yield Mismatch(problem, Message("Remove the mark"), study, replace(plan, exempt_members=exempt), blocks=False)
    yield from _marks_against_status(study, plan)
