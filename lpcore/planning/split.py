"""Hand out a year's income, to the cent."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.planning.plan import SplitRule


@dataclass(frozen=True, eq=False)
class Split:
    """Amounts in EUR, all whole cents.

    `parts` adds up to `total_eur`: `members`, `producers`, `running_costs` and `social_ends`.
    `members` has `category`, `exempt`, `load_kwh`, `shared_kwh`, `total_eur` and `reserved_eur` (a part of the total),
    and in an appraisal also `supply_point`, `kind` and `status`.
    `producers` has `plant`, `member` (its host, if any), `shared_kwh` and `total_eur`.
    """

    total_eur: float
    parts: dict[str, float]
    members: pd.DataFrame
    producers: pd.DataFrame


def apportion(cents: int, weights: np.ndarray) -> np.ndarray:
    """Whole numbers that add up to `cents`, in proportion to the weights, or equal if those are all zero.

    The cents that rounding down leaves go to the largest remainders, and among equals to the first.
    """
    weights = np.asarray(weights, dtype=float)
    exact = cents * (weights / weights.sum() if weights.any() else np.full(len(weights), 1 / len(weights)))
    whole = np.floor(exact).astype(np.int64)
    whole[np.argsort(whole - exact, kind="stable")[: cents - whole.sum()]] += 1
    return whole


def split_income(
    total_eur: float,
    reserved_eur: float,
    members: pd.DataFrame,
    producers: pd.DataFrame,
    rule: SplitRule,
    heads: np.ndarray,
) -> Split:
    """Split `total_eur`, of which `reserved_eur` may go only to exempt members or else to social ends.

    The reserved part is set aside first. Producers and running costs take their shares of the rest.
    `heads` marks the members who count in an equal split.
    """
    total = max(round(total_eur * 100), 0)
    reserved = min(round(reserved_eur * 100), total)
    shares = [max(100 - rule.producers_percent - rule.running_percent, 0), rule.producers_percent, rule.running_percent]
    for_members, for_producers, running = apportion(total - reserved, np.array(shares))
    by_method = {"contribution": members["shared_kwh"], "consumption": members["load_kwh"], "equal": heads}
    weights, exempt = np.asarray(by_method[rule.method], dtype=float), members["exempt"].to_numpy()
    extra = np.zeros(len(members), dtype=np.int64)
    if weights[exempt].any():
        extra[exempt] = apportion(reserved, weights[exempt])
    # Where one rounding can do, it keeps equal members within a cent of each other.
    cents = apportion(for_members + extra.sum(), weights) if exempt.all() else apportion(for_members, weights) + extra
    parts = {
        "members": cents.sum(),
        "producers": for_producers,
        "running_costs": running,
        "social_ends": reserved - extra.sum(),
    }
    return Split(
        total / 100,
        {name: int(part) / 100 for name, part in parts.items()},
        members.assign(total_eur=cents / 100, reserved_eur=np.minimum(extra, cents) / 100),
        producers.assign(total_eur=apportion(for_producers, producers["shared_kwh"].to_numpy()) / 100),
    )
