"""For a community that is already running: split a sum that it has received, to the cent."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from lpcore.community.entered import billed_only
from lpcore.community.readings import matched
from lpcore.errors import InputError, require_range
from lpcore.memo import Memo
from lpcore.planning.exemption import is_exempt
from lpcore.planning.plan import Plan
from lpcore.planning.split import split_income
from lpcore.results import Results
from lpcore.sharing.balance import credit_members
from lpcore.study import Study, run_study
from lpcore.words import Message, Plural, say

Days = tuple[date, date]
"""A first and a last local day."""

ROLES = {
    "member": Message("Member"),
    "producer": Message("Producer"),
    "running_costs": Message("Kept for running costs"),
    "social_ends": Message("Kept for social ends"),
}
_MOSTLY_MEASURED = 0.9


@dataclass(frozen=True, eq=False)
class Payments:
    """`payments` has `supply_point`, `payee`, `role` (one of `ROLES`), `plant`, `shared_kwh` and `total_eur`.

    The amounts are whole cents, and add up to the sum received. `notes` says where they rest on an estimate.
    """

    payments: pd.DataFrame
    days: Days
    notes: tuple[str, ...]


def as_metered(study: Study) -> Study:
    """The community as it really ran: with its readings, and without what-ifs, assumed members or unbuilt plants.

    If no plant is marked as built, they all are taken to be.
    """
    built = tuple(plant for plant in study.plants if plant.existing) or study.plants
    bills = billed_only(study.bills)
    if bills is None:
        raise InputError(Message("payments need the members' own bills or readings, and every member here is assumed"))
    used = study.readings is not None
    return replace(
        study, bills=bills, plants=built, use_readings=used, what_if=None, added_members=(), whole_year=False
    )


def days_studied(study: Study) -> Days:
    """The first and the last day of the study's billed months."""
    return study.months[0].start_time.date(), study.months[-1].end_time.date()


def days_with_readings(study: Study) -> Days:
    """From the first reading to the last within the billed months, or else all of those months."""
    first, last = days_studied(study)
    if study.readings is None:
        return first, last
    days = pd.Index(study.readings.kwh.dropna(how="all").index.tz_convert(study.site.timezone).date)
    days = days[(days >= first) & (days <= last)]
    return (days[0], days[-1]) if len(days) else (first, last)


def split_received(
    results: Results,
    plan: Plan,
    received_eur: float,
    days: Days | None = None,
    reserved_eur: float = 0.0,
    memo: Memo | None = None,
) -> Payments:
    """Split `received_eur` by the plan's rule and what was shared on `days`, by default all the billed months.

    `reserved_eur` is the part of the sum that may not go to businesses.
    """
    require_range(Message("the sum received"), received_eur, 0, 1e11)
    require_range(Message("the reserved part"), reserved_eur, 0, received_eur)
    assumed = results.register.index[results.register["assumed"]].tolist()
    unpaid = [Message("Assumed members are not paid: {names:10}.", names=assumed)] if assumed else []
    if (study := as_metered(results.study)) != results.study:
        results = run_study(study, memo)
    first, last = days or days_studied(study)
    day = results.timeline.clock.normalize()
    inside = np.asarray((day >= pd.Timestamp(first)) & (day <= pd.Timestamp(last)), dtype=float)
    if not study.plants:
        raise InputError(Message("there is no plant whose energy could have been shared"))
    if not (results.flows.shared * inside).any():
        raise InputError(Message("nothing was shared from {first:date} to {last:date}", first=first, last=last))

    load, register = results.load, results.register
    members = register[["supply_point"]].assign(
        exempt=is_exempt(register, plan),
        load_kwh=load.weighted(inside),
        shared_kwh=credit_members(load, results.flows, results.flows.shared * inside),
    )
    producers = _producers(results, inside)
    split = split_income(received_eur, reserved_eur, members, producers, plan.split, np.ones(len(members)))
    kept = [{"role": role, "total_eur": split.parts[role]} for role in ROLES if split.parts.get(role, 0)]
    rows = [split.members.assign(payee=members.index, role="member"), split.producers, pd.DataFrame(kept)]
    table = pd.concat(rows, ignore_index=True)[["supply_point", "payee", "role", "plant", "shared_kwh", "total_eur"]]
    return Payments(table, (first, last), (*unpaid, *_notes(results, inside > 0, (first, last))))


def _producers(results: Results, inside: np.ndarray) -> pd.DataFrame:
    """By plant, who is paid, and each hour's sharing in proportion to what the plant fed in."""
    flows, plants, points = results.flows, results.study.plants, results.register["supply_point"]
    fed_in = results.by_plant_kwh.copy()
    for row, plant in enumerate(plants):
        if plant.member:
            own_use = flows.own_use_by_member[plant.member].to_numpy()
            fed_in[row] *= 1 - own_use / np.maximum(flows.behind_meter[plant.member], 1e-12)
    return pd.DataFrame(
        {
            "supply_point": [points[plant.member] if plant.member else plant.supply_point for plant in plants],
            "payee": [plant.owned_by[1] or None for plant in plants],
            "role": "producer",
            "plant": [say(plant.name) for plant in plants],
            "shared_kwh": fed_in / np.maximum(fed_in.sum(axis=0), 1e-12) @ (flows.shared * inside),
        }
    )


def _notes(results: Results, inside: np.ndarray, days: Days) -> tuple[str, ...]:
    study, members = results.study, results.members
    measured = pd.Series(0.0, members.index)
    if study.readings:
        share = matched(study.readings, study.bills).on(results.timeline)[inside].notna().mean()
        measured = share.reindex(members.index, fill_value=0.0) * (members["measured_hours"] > 0)
    notes: list[str] = []
    if names := members.index[measured < _MOSTLY_MEASURED].tolist():
        notes.append(
            Plural(
                "The hours of {count:,} member are estimated, for lack of readings on these days: {names:10}.",
                "The hours of {count:,} members are estimated, for lack of readings on these days: {names:10}.",
                len(names),
                names=names,
            )
        )
    if results.own_production is None:
        notes.append(Message("The production is simulated. Add the real one on the Plant page before you pay."))
    first, last = days_studied(study)
    if days[0] < first or days[1] > last:
        notes.append(Message("Only the days from {first:date} to {last:date} are known.", first=first, last=last))
    return tuple(notes)
