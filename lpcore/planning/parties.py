"""Who pays and who gets: the community, each owner and each member."""

from collections import defaultdict

import numpy as np
import pandas as pd

from lpcore.planning.community import Community, ratio
from lpcore.planning.income import SHARING_INCOME
from lpcore.planning.plan import Plan, scheme_of
from lpcore.planning.project import COSTS, LOAN, Flows
from lpcore.planning.split import Split

Party = tuple[str, str]
"""A kind and a name. Only a `member` who owns a plant, and an `investor`, have a name."""
COMMUNITY, MEMBERS, SOCIAL_ENDS = ("community", ""), ("members", ""), ("social_ends", "")


def payers(community: Community, plan: Plan) -> list[Party]:
    """The owners of the new plants.

    Where savings stay on members' bills and producers get no share, a community has no income. Its members then pay.
    """
    owners = [plant.owned_by for plant, part in zip(community.plants, community.mix, strict=True) if part > 0]
    if COMMUNITY in owners and scheme_of(plan).saved and not plan.split.producers_percent:
        owners += [MEMBERS, *(plant.owned_by for plant in community.plants if plant.owned_by[0] == "member")]
    return list(dict.fromkeys(owners))


def _of_owners(flows: Flows, with_sales: bool) -> np.ndarray:
    """What each plant's owner gets and pays outside the split."""
    kinds = (*COSTS, *LOAN, *["sales_eur"] * (not with_sales))
    return np.sum([flows[name] for name in kinds], axis=0) - flows["administration_eur"]


def to_split(flows: Flows, with_sales: bool) -> np.ndarray:
    """The income that the split hands out, summed over the plants."""
    return np.sum([flows[name] for name in (*SHARING_INCOME, *["sales_eur"] * with_sales)], axis=(0, 1))


def by_party(community: Community, plan: Plan, flows: Flows, split: Split, with_sales: bool) -> dict[Party, np.ndarray]:
    """Each party's net cash flow by year, from `flows` of one case. They add up to the whole.

    A member who owns a plant has all their gain here, with their first year's share of what members are paid.
    """
    flows, rule = {name: flow[:, 0, 0] for name, flow in flows.items()}, plan.split
    reserved, paid = flows["reserved_eur"].sum(axis=0), split.members
    free = to_split(flows, with_sales) - reserved
    for_producers, kept = free * rule.producers_percent / 100, free * rule.running_percent / 100
    for_members = free - for_producers - kept
    parties: dict[Party, np.ndarray] = defaultdict(lambda: np.zeros(len(free)))
    parties[COMMUNITY] += kept + flows["administration_eur"].sum(axis=0)
    shared = flows["shared_kwh"]
    portions = np.where(shared.any(axis=0), ratio(shared, shared.sum(axis=0)), 1 / len(shared))
    for plant, eur in zip(community.plants, _of_owners(flows, with_sales) + portions * for_producers, strict=True):
        parties[plant.owned_by] += eur
    owners = [name for kind, name in parties if kind == "member" and name in paid.index]
    parties[MEMBERS] += for_members
    parties[SOCIAL_ENDS if split.parts["social_ends"] else MEMBERS] += reserved
    for weights, eur in ((paid["total_eur"] - paid["reserved_eur"], for_members), (paid["reserved_eur"], reserved)):
        for name in owners:
            theirs = eur * weights[name] / (weights.sum() or 1)
            parties["member", name] += theirs
            parties[MEMBERS] -= theirs
    for plant, eur in zip(community.plants, flows["bills_avoided_eur"], strict=True):
        parties[("member", str(plant.member)) if plant.member in owners else MEMBERS] += eur
    return dict(parties)


def gains(community: Community, flows: Flows, split: Split, with_sales: bool, on_bills: pd.Series) -> pd.DataFrame:
    """Everybody's first year, by `party` and `name`: `bills_eur`, `paid_eur` and `plants_eur` make `gain_eur`.

    `on_bills` is the part of the split's income that comes off each member's bill. What they keep of it is not paid
    again, so `paid_eur` is negative for one who passes some on.
    """
    flows = {name: flow[:, 0, 0, 1] for name, flow in flows.items()}
    rows: dict[Party, np.ndarray] = defaultdict(lambda: np.zeros(3))
    for name, total, saved in zip(split.members.index, split.members["total_eur"], on_bills, strict=True):
        rows["member", name] += (total, 0, 0) if saved and abs(total - saved) < 0.01 else (saved, total - saved, 0)
    # The community also takes what rounding to cents leaves, and any loss that cannot be split.
    left = to_split(flows, with_sales) - split.total_eur
    rows[COMMUNITY] += 0, split.parts["running_costs"] + left + flows["administration_eur"].sum(), 0
    of_plants = _of_owners(flows, with_sales)
    of_plants[split.producers.index] += split.producers["total_eur"].to_numpy()
    for plant, eur, saved in zip(community.plants, of_plants, flows["bills_avoided_eur"], strict=True):
        rows[plant.owned_by] += 0, 0, eur
        if plant.member is not None:
            rows["member", plant.member] += saved, 0, 0
    if social := split.parts["social_ends"]:
        rows[SOCIAL_ENDS] += 0, social, 0
    table = pd.DataFrame(list(rows), columns=["party", "name"], dtype=object)
    table[["bills_eur", "paid_eur", "plants_eur"]] = np.array(list(rows.values()))
    return table.assign(gain_eur=np.sum(list(rows.values()), axis=1))
