"""Fixed keys: member i gets min(load_i, coefficient_i x injection), and what they leave passes to nobody.

Every member has a balance of their own, so the members are taken a few at a time, in single precision.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from lpcore.demand.load import Load, Part
from lpcore.sharing.balance import expected_minimum, variance_of_minimum
from lpcore.sharing.keys import EQUAL

_MEMBERS_AT_ONCE = 32
_TINY = np.float32(1e-12)
Behind = Mapping[str, np.ndarray]
"""Production in kWh behind each host's meter. Hours are the last axis."""


def _normal(score: np.ndarray) -> np.ndarray:
    """The normal distribution function to within 0.0002, several times quicker than the exact one."""
    result = score * score
    result *= 0.0356774
    result += 0.7978846
    result *= score
    np.tanh(result, out=result)
    result += 1
    result *= 0.5
    return result


@dataclass(frozen=True, eq=False)
class Block:
    """A few members of one `part`, at `rows` of the load. A `host` is alone in their block.

    The log-normal load of each has this `mean` in kWh and `log_variance`, both shaped (hours, members).
    """

    part: Part
    rows: np.ndarray
    host: str | None
    mean: np.ndarray
    log_variance: np.ndarray

    def at(self, hours: np.ndarray, more_log_variance: np.ndarray | None = None) -> "Block":
        """These hours alone. To the smaller of two log-normals, the limit's log variance is as the load's."""
        log_variance = self.log_variance.take(hours, axis=0)
        if more_log_variance is not None:
            log_variance += more_log_variance[hours, None]
        return replace(self, mean=self.mean.take(hours, axis=0), log_variance=log_variance)

    def _score(self, limit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        log_sd = np.sqrt(self.log_variance)
        return np.log((limit + _TINY) / (self.mean + _TINY)) / log_sd, log_sd / 2

    def chance_below(self, limit: np.ndarray) -> np.ndarray:
        """As `balance.chance_below`."""
        score, half_sd = self._score(limit)
        return _normal(score + half_sd)

    def minimum(self, limit: np.ndarray) -> np.ndarray:
        """As `balance.expected_minimum`."""
        score, half_sd = self._score(limit)
        expected = self.mean * _normal(score - half_sd) + limit * (1 - _normal(score + half_sd))
        return np.minimum(expected, np.minimum(self.mean, limit), out=expected)


@dataclass(frozen=True, eq=False)
class Supply:
    """What there is to divide, by hour: the `injection` in kWh, whose `log_variance` comes from the hosts' own use."""

    injection: np.ndarray
    log_variance: np.ndarray | None
    behind: Behind
    own_use: Behind

    @classmethod
    def of(cls, production_kwh: np.ndarray, behind: Behind, hosts: Mapping[str, Load]) -> "Supply":
        loads = {member: (hosts[member].total, hosts[member].variance, kwh) for member, kwh in behind.items()}
        own_use = {member: expected_minimum(*load) for member, load in loads.items()}
        injection = np.maximum(production_kwh - sum(own_use.values()), 0)
        relative = sum(variance_of_minimum(*load) for load in loads.values()) / np.maximum(injection, 1e-6) ** 2
        return cls(injection, np.log1p(relative).astype(np.float32) if behind else None, behind, own_use)

    def offer(self, block: Block, hours: np.ndarray) -> tuple[Block, np.ndarray | None, np.ndarray]:
        """The block at these hours, a host's own production, and the injection that it can draw on, each (hours, 1).

        A host withdraws only while their own plant injects nothing, so they draw on the other plants alone.
        """
        if block.host is None:
            return block.at(hours, self.log_variance), None, self.injection[hours, None].astype(np.float32)
        own = self.behind[block.host]
        others = np.maximum(self.injection - own + self.own_use[block.host], 0)
        return block.at(hours), own[hours, None].astype(np.float32), others[hours, None].astype(np.float32)


def shared_by(block: Block, own_kwh: np.ndarray | None, allotted_kwh: np.ndarray) -> np.ndarray:
    """What each member takes of their allotment, kWh, after any production of their own."""
    if own_kwh is None:
        return block.minimum(allotted_kwh)
    return np.clip(block.minimum(own_kwh + allotted_kwh) - block.minimum(own_kwh), 0, allotted_kwh)


@dataclass(frozen=True, eq=False)
class MemberBalance:
    """`hourly` is the community's shared kWh, (cases, hours).

    `shared`, `surplus` and `grid_import` are each member's kWh times each hourly price, summed by month:
    (cases, prices, members, months).
    """

    members: pd.Index
    hourly: np.ndarray
    shared: np.ndarray
    surplus: np.ndarray
    grid_import: np.ndarray


@dataclass(frozen=True, eq=False)
class FixedKeys:
    """In an hour, a member of `load` is allotted `values[member, cell[hour]]` of the injection. `name` is their rule.

    `within_hour` is the variance, kWh² per kWh of load, that settlement over less than an hour adds in each hour.
    In a sample, each member stands for `count` like them.
    """

    name: str
    load: Load
    values: np.ndarray
    cell: np.ndarray
    within_hour: np.ndarray
    count: np.ndarray | None = None

    def blocks(self, hosts: Iterable[str] = ()) -> Iterator[Block]:
        """Every member once."""
        hosts = list(hosts)
        for part in self.load.parts:
            rows, is_host = self.load.members.get_indexer(part.members), part.members.isin(hosts)
            others = np.flatnonzero(~is_host)
            groups = [others[start : start + _MEMBERS_AT_ONCE] for start in range(0, len(others), _MEMBERS_AT_ONCE)]
            for group in (*groups, *np.flatnonzero(is_host)[:, None]):
                host = part.members[group[0]] if is_host[group[0]] else None
                yield Block(part, rows[group], host, *self._distribution(part.take(group)))

    def _distribution(self, part: Part) -> tuple[np.ndarray, np.ndarray]:
        mean = np.ascontiguousarray(part.hourly().T, dtype=np.float32)
        linear, square = (term.astype(np.float32)[:, None] for term in part.scatter.alone(self.load.timeline.slot))
        relative = linear / (mean + _TINY) + square
        if part.measured is not None:
            relative *= ~part.measured[:, part.cell].T
        if self.within_hour.any():
            relative += self.within_hour.astype(np.float32)[:, None] / (mean + _TINY)
        return mean, np.log1p(relative) + _TINY

    def coefficients(self, block: Block) -> np.ndarray:
        """The block's, shaped (hours, members)."""
        return self.values[block.rows].T.astype(np.float32).take(self.cell, axis=0)

    def supply(self, production_kwh: np.ndarray, behind: Behind) -> Supply:
        """What one case of production leaves to divide."""
        return Supply.of(production_kwh, behind, {member: self.load.select([member]) for member in behind})

    def balance(
        self, production_kwh: np.ndarray, behind: Behind | None = None, prices: np.ndarray | None = None
    ) -> MemberBalance:
        """Balance each member in every hour, for several cases.

        `production_kwh`, (cases, hours), is that of all plants, less a battery's charge and plus its discharge.
        `behind` has the part of it behind each host's meter, shaped alike. `prices` is (prices, hours), by default
        one row of ones, which gives kWh.
        """
        timeline, behind = self.load.timeline, behind or {}
        prices = np.ones((1, len(timeline))) if prices is None else prices
        hosts = {member: self.load.select([member]) for member in behind}
        count = np.ones(len(self.values)) if self.count is None else self.count
        supplies = [
            Supply.of(kwh, {member: own[case] for member, own in behind.items()}, hosts)
            for case, kwh in enumerate(production_kwh)
        ]

        def by_month(kwh: np.ndarray, hours: np.ndarray) -> np.ndarray:
            """From (hours, members) to (prices, members, months)."""
            edges, price = timeline.month[hours].searchsorted(range(len(timeline.months) + 1)), prices[:, hours]
            return np.stack([price[:, a:b] @ kwh[a:b] for a, b in pairwise(edges)], axis=-1)

        hourly, every_hour = np.zeros(production_kwh.shape), np.arange(len(timeline))
        shared, allotted, withdrawn = np.zeros((3, len(supplies), len(prices), len(count), len(timeline.months)))
        for block in self.blocks(behind):
            coefficients, rows = self.coefficients(block), block.rows
            withdrawn[:, :, rows] = by_month(block.mean, every_hour)
            for case, supply in enumerate(supplies):
                hours = np.flatnonzero(supply.injection)
                (some, own, offered), theirs = supply.offer(block, hours), coefficients.take(hours, axis=0)
                kwh = shared_by(some, own, theirs * offered).astype(float)
                hourly[case, hours] += kwh @ count[rows]
                shared[case][:, rows] = by_month(kwh, hours)
                allotted[case][:, rows] = by_month(theirs * supply.injection[hours, None], hours)
                if block.host is not None:
                    withdrawn[case][:, rows] -= by_month(supply.own_use[block.host][:, None], every_hour)
        hourly = np.minimum(hourly, [supply.injection for supply in supplies])
        each = (kwh * count[:, None] for kwh in (shared, allotted - shared, withdrawn - shared))
        return MemberBalance(self.load.members, hourly, *each)

    def on(self, load: Load) -> "FixedKeys":
        """These keys after members have left or joined. The others keep their proportions.

        A newcomer gets an equal coefficient under equal keys, and otherwise their share of the consumption.
        """
        if load.members.equals(self.load.members):
            return replace(self, load=load)
        rows, kwh = self.load.members.get_indexer(load.members), load.weighted(np.ones(len(self.cell))).to_numpy()
        usual, stays = normalised(np.ones(len(kwh)) if self.name == EQUAL else kwh), rows >= 0
        values = np.repeat(usual[:, None], self.values.shape[1], axis=1)
        values[stays] = normalised(self.values[rows[stays]]) * usual[stays].sum()
        return replace(self, load=load, values=values)

    def sampled(self, size: int, production_kwh: np.ndarray, behind: Behind, keep: Iterable[str] = ()) -> "FixedKeys":
        """About `size` members who stand for all, to balance many cases quickly. Hosts and `keep` stand for themselves.

        They are drawn evenly from the members in order of how much of their allotment they use at this production.
        Their counts are then adjusted so that load, surplus and shared energy add up to the whole community's.
        """
        members = self.load.members
        if len(members) <= size:
            return self
        exact = self.balance(production_kwh[None], {member: kwh[None] for member, kwh in behind.items()})
        totals = np.array([kwh[0, 0].sum(axis=1) for kwh in (exact.shared, exact.surplus, exact.grid_import)])
        importance = normalised(totals[0] + totals[2]) + self.values.mean(axis=1)
        chance = np.where(members.isin([*behind, *keep]), 1, np.minimum(size * normalised(importance), 1))
        order = np.argsort(totals[0] / np.maximum(totals[0] + totals[1], 1e-12), kind="stable")
        drawn = np.diff(np.floor(chance[order].cumsum() + 0.5), prepend=0) > 0
        rows = np.union1d(order[drawn], np.flatnonzero(chance == 1))
        count, known = 1 / chance[rows], totals[:, rows]
        # The least change of the counts that meets the totals: the regression estimator of survey sampling.
        free = known * (count - 1)
        count += np.linalg.lstsq(free @ known.T, totals.sum(axis=1) - known @ count, rcond=1e-9)[0] @ free
        return replace(self, load=self.load.select(members[rows]), values=self.values[rows], count=count.clip(min=0))


def normalised(values: np.ndarray) -> np.ndarray:
    """Shares that add up to 1 along the first axis, and are equal where there is nothing to go by."""
    values = np.where(values.sum(axis=0) > 0, values, 1.0)
    return values / values.sum(axis=0)
