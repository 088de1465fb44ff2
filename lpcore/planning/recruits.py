"""Who to recruit: what each member adds to sharing, and what newcomers would add. Both leave out any battery."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.entered import Typical, with_typical
from lpcore.community.members import BUSINESS, CATEGORIES, HOUSEHOLD, kind_of_category, kinds, typical_kwh
from lpcore.community.timeline import Timeline
from lpcore.demand.added import AddedMember
from lpcore.demand.assumed import assumed_parts
from lpcore.demand.load import Load
from lpcore.demand.model import shipped_model
from lpcore.errors import InputError, require_range
from lpcore.memo import Memo
from lpcore.planning.appraisal import Appraisal, appraise
from lpcore.planning.community import IDENTITY, Community, ratio
from lpcore.planning.plan import Plan
from lpcore.results import Results
from lpcore.study import run_study
from lpcore.words import Message

_EXACT_UP_TO_MEMBERS = 60
_LARGE_SHARE = 0.02
"""In a larger community, a member with more than this share of the load is still taken out one by one."""


@dataclass(frozen=True)
class Recruit:
    """`count` newcomers with the standard profile of their category, who each use `yearly_kwh`.

    With a `kind`, they are the assumed members that `typical` would add to the study.
    """

    name: str
    category: str
    count: int
    yearly_kwh: float
    kind: str | None = None

    def __post_init__(self) -> None:
        if self.category not in CATEGORIES:
            raise InputError(Message("the category must be one of {choices}", choices=", ".join(CATEGORIES)))
        require_range(Message("the number of newcomers"), self.count, 0, 10**6)
        require_range(Message("a newcomer's yearly use"), self.yearly_kwh, 0, 1e9, " kWh")

    @property
    def status(self) -> str:
        """The usual status of their kind."""
        return str(kinds().loc[self.kind or kind_of_category(self.category), "status"])

    @property
    def typical(self) -> Typical:
        """The same newcomers, to add to a study."""
        kind = self.kind or kind_of_category(self.category)
        return Typical(kind, self.count, None if self.yearly_kwh == typical_kwh(kind) else self.yearly_kwh)


USUAL_RECRUITS = (
    Recruit("Homes", HOUSEHOLD, 10, 2_700.0),
    Recruit("Shops", BUSINESS, 1, 12_000.0),
    Recruit("Offices", "office", 1, 20_000.0),
    Recruit("Schools", "school", 1, 40_000.0),
)
"""The yearly uses are assumptions."""


def _lost_without(community: Community, members: Iterable[str]) -> np.ndarray:
    """Shared kWh lost in each hour if these members leave, with any plants behind their meters."""
    results, leaving = community.results, set(members)
    staying = np.array([plant.member not in leaving for plant in community.plants])
    return results.flows.shared - community.flows(results.load.without(leaving), community.kwp * staying).shared


def member_additions(results: Results) -> pd.DataFrame:
    """By member, for an average year: `category`, `load_kwh`, `added_shared_kwh` and `added_percent` of their load.

    A member adds what sharing would lose without them. The additions do not sum to the whole: others would take up
    part of their share, and a host takes their plant along. The small members of a large community get the hourly
    rate of a sample of them. `supply_point`, `kind` and `status` come last.
    """
    community, load = Community(results), results.load
    kwh = load.weighted(community.weights)
    exact = (len(kwh) <= _EXACT_UP_TO_MEMBERS) | (kwh > _LARGE_SHARE * kwh.sum()) | kwh.index.isin(community.hosts)
    added = kwh * 0.0
    small = kwh[~exact & (kwh > 0)].sort_values().index
    if len(small):
        # Every hundredth by size, from the middle of the first hundred.
        sample = small[min(50, len(small) // 2) :: 100]
        added = load.weighted(ratio(_lost_without(community, sample), load.select(sample).total) * community.weights)
    for member in kwh.index[exact]:
        added[member] = _lost_without(community, [member]) @ community.weights
    figures = {"load_kwh": kwh, "added_shared_kwh": added, "added_percent": 100 * ratio(added.to_numpy(), kwh)}
    return load.categories.to_frame().assign(**figures).join(results.register[IDENTITY])


def _joined(results: Results, recruit: Recruit) -> Load:
    """The load with the newcomers as one more member, whose hourly noise partly cancels."""
    study, site, timeline = results.study, results.study.site, results.timeline
    model = study.model or shipped_model()
    if recruit.kind:
        joining = with_typical(None, [recruit.typical], results.load.members)
        return results.load.plus(
            *assumed_parts(joining.assumed, site, timeline, model, study.method) if joining else ()
        )
    profile = model.profiles.get(recruit.category, site.country, site.latitude < 0, site.region)
    year = Timeline(
        str(timeline.months[0]), str(timeline.months[0] + 11), site.timezone, site.country, site.subdivision
    )
    kw = profile * recruit.count * recruit.yearly_kwh / year.expand(profile).sum()
    scatter = model.scatter(recruit.category, study.method, site.country)
    # Under fixed keys each has a balance of their own, and so all of their own noise.
    count = max(recruit.count, 1)
    noise: dict[str, Any] = (
        {"linear": scatter.linear * count} if results.flows.keys else {"square": scatter.square / count}
    )
    # Longer than any member's name, so that it is nobody's.
    name = "+" * (results.load.members.str.len().max() + 1)
    newcomers = AddedMember(name, recruit.category, tuple(kw.ravel()), 0.0)
    return results.load.plus(newcomers.part(timeline, replace(scatter, **noise)))


def recruit_gains(results: Results, recruits: Iterable[Recruit] = USUAL_RECRUITS) -> pd.DataFrame:
    """For each kind of newcomer alone: `count`, `load_kwh`, `added_shared_kwh`, `added_percent` of it, `status`."""
    community, rows = Community(results), []
    for recruit in recruits:
        flows = community.flows(_joined(results, recruit), community.kwp)
        kwh = (flows.load - results.flows.load) @ community.weights
        added = max((flows.shared - results.flows.shared) @ community.weights, 0)
        rows.append((recruit.name, recruit.count, kwh, added, 100 * added / (kwh or 1), recruit.status))
    columns = ["recruit", "count", "load_kwh", "added_shared_kwh", "added_percent", "status"]
    return pd.DataFrame(rows, columns=columns).set_index("recruit")


def with_recruit(results: Results, recruit: Recruit, plan: Plan, memo: Memo) -> Appraisal:
    """The study's appraisal once these newcomers have joined it, as assumed members."""
    bills = with_typical(results.study.bills, [recruit.typical], results.load.members) or results.study.bills
    return appraise(run_study(replace(results.study, bills=bills), memo), plan)


def member_changes(now: Appraisal, then: Appraisal) -> pd.DataFrame:
    """Each present member's year `now`, `then` with newcomers, and the change.

    The columns are `shared`, in kWh, `part`, in percent of all that is shared, and, if prices are known, `gain` in the
    first year, each followed by `_now`, `_then` or `_change`.
    """

    def year(appraisal: Appraisal) -> pd.DataFrame:
        kwh = appraisal.split.members["shared_kwh"]
        table = pd.DataFrame({"shared": kwh, "part": 100 * kwh / (kwh.sum() or 1)})
        if not appraisal.missing_prices:
            gains = appraisal.gains
            table["gain"] = gains[gains["party"] == "member"].set_index("name")["gain_eur"]
        return table

    before = year(now)
    after = year(then).reindex(before.index)
    return pd.concat(
        [before.add_suffix("_now"), after.add_suffix("_then"), (after - before).add_suffix("_change")], axis=1
    )
