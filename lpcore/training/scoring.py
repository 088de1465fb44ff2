"""Compare a study's reconstruction with measured readings."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.coverage import unbilled_share
from lpcore.community.readings import Readings, matched
from lpcore.demand.model import shipped_model
from lpcore.errors import InputError
from lpcore.memo import Memo
from lpcore.sharing import metrics
from lpcore.sharing.balance import load_quantile
from lpcore.study import Study, run_study
from lpcore.training.validation import compare
from lpcore.words import Message, Plural


@dataclass(frozen=True, eq=False)
class Comparison:
    """The members who have both bills and readings, summed.

    `hourly` has `measured_kwh` (NaN without readings), `load_kwh` with its `_p10` and `_p90`, `production_kwh`,
    `shared_kwh` and `band`. `scores` is from `lpcore.sharing.metrics.score`. `fair` is false if the model was fitted on
    meters with these names.
    """

    members: pd.Index
    hourly: pd.DataFrame
    scores: dict[str, float]
    fair: bool
    notes: tuple[str, ...]


def can_score(study: Study, readings: Readings) -> bool:
    """Whether any member with bills has a meter under their name or supply point."""
    return bool(study.bills.members.index.isin(matched(readings, study.bills).kwh.columns).any())


def score_study(study: Study, readings: Readings, memo: Memo | None = None) -> Comparison:
    """Score the reconstruction from bills alone: readings never feed what they are compared with.

    Months without a bill are not scored. If only some members have readings, they get their share of production.
    """
    plants = tuple(replace(plant, member=None) for plant in study.plants)
    bare = replace(
        study,
        plants=plants,
        use_readings=False,
        added_members=(),
        what_if=None,
        keys="pooled",
        settlement=None,
        whole_year=False,
    )
    results = run_study(bare, memo)
    timeline, bills = results.timeline, results.bills
    as_named, readings = readings.kwh.columns, matched(readings, bills)
    kwh = readings.on(timeline).dropna(axis=1, how="all")
    load = results.load.select(kwh.columns)
    if load.members.empty:
        raise InputError(
            Message(
                "no readings match the bills: they need the same member names or supply points "
                "(such as {member}) and hours between {first} and {last}",
                member=repr(bills.members.index[0]),
                first=timeline.first,
                last=timeline.last,
            )
        )
    # By hour and member: whether a bill covers any of that month.
    billed = (unbilled_share(bills) < 1)[bills.members.index.get_indexer(load.members)].T[timeline.month]
    measured = np.where(billed, kwh[load.members].to_numpy(dtype=float), np.nan)
    if np.isnan(measured).all():
        raise InputError(Message("the readings cover only months for which those members have no bill"))
    share = load.total.sum() / max(results.load.total.sum(), 1e-12)
    hourly = compare(load, measured, results.flows.production * share, results.hourly["band"].to_numpy())
    variance = hourly.pop("variance_kwh2").to_numpy()
    for percentile in (10, 90):
        hourly[f"load_kwh_p{percentile}"] = load_quantile(hourly["load_kwh"].to_numpy(), variance, percentile / 100)

    notes: list[str] = []
    renamed = as_named.difference(readings.kwh.columns)
    seen = int((study.model or shipped_model()).has_seen(load.members.union(renamed)).sum())
    if seen:
        notes.append(
            Plural(
                "The model was fitted on {count} meter with one of these names, so this is not a fair test of it.",
                "The model was fitted on {count} meters with these names, so this is not a fair test of it.",
                seen,
            )
        )
    if len(load.members) < len(bills.members):
        notes.append(
            Plural(
                "{count} of {members} members has readings. It is scored with {share:.0%} of the production, its share "
                "of the load.",
                "{count} of {members} members have readings. They are scored with {share:.0%} of the production, their "
                "share of the load.",
                len(load.members),
                members=len(bills.members),
                share=share,
            )
        )
    if len(others := readings.kwh.columns.difference(load.members)):
        notes.append(Message("Not scored, for lack of bills in the same months: {meters:20}.", meters=list(others)))
    return Comparison(load.members, hourly, metrics.score(hourly), not seen, tuple(notes))
