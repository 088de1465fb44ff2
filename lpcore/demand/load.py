"""Hourly load of many members, held compactly, with what is known of its scatter.

A members-by-hours table of 100,000 members would take 7 GB. Members that share a calendar are instead held as one
value per *cell* (a set of like hours, such as March workdays at 09:00) times one hourly factor, and, where
bills have their own dates, times one scale per bill and band.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from lpcore.community.timeline import Timeline
from lpcore.demand.period_scale import PeriodScale


@dataclass(frozen=True, eq=False)
class Scatter:
    """How far real load strays from a reconstruction.

    One member's hourly variance, kWh², is `(linear * mean + square * mean²) * by_hour[clock hour]`. `common` is
    the relative variance of what all members do together in an hour, and `weather_share` the part of that which
    the actual weather explains. `shape`, (72, factors), times independent standard normals gives the relative
    error of one member's typical days. `persistence` is the share of that variance which repeats every month, and
    `common_shape` the standard deviation, relative to `shape`, of an error that all members share.
    `variance_sd` and `common_variance_sd` say how well the hourly variance itself is known, relatively: for one
    member, and for all together.
    """

    linear: float
    square: float
    common: float
    shape: np.ndarray
    persistence: float
    common_shape: float
    by_hour: np.ndarray = field(default_factory=lambda: np.ones(24))
    weather_share: float = 0.0
    variance_sd: float = 0.0
    common_variance_sd: float = 0.0

    @property
    def together(self) -> np.ndarray:
        """By slot: the relative variance of what all members do together, and of the error that they share."""
        return self.common + self.common_shape**2 * (self.shape**2).sum(axis=1)

    def alone(self, slot: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For hours in these slots: a and b of one member's whole variance, `a * mean + b * mean²`."""
        by_hour = self.by_hour[slot % 24]
        return self.linear * by_hour, self.square * by_hour + self.together[slot]


@dataclass(frozen=True, eq=False)
class Part:
    """Members of one category whose load in kWh is `values[member, cell[hour]] * factor[hour]`.

    `band` is the bill column of each hour: the sums over it are known. `level_sd`, (members, months), is the
    relative standard deviation of a month's total, zero when billed. `measured`, shaped like `values`, marks
    cells that are meter readings and so have no error.

    `kind` names the kind of member whose own shape this is, or is None for the category's. Where bills have their
    own dates, `scale` multiplies the load further: read it through `hourly`, `total` and `weighted`.

    Months without a bill have two further errors of level, which repeat in all of them: `lasting_sd`, shaped like
    `level_sd`, is each member's own, and `common_sd` is shared with the other members of their sector who have one.
    """

    members: pd.Index
    category: str
    values: np.ndarray
    cell: np.ndarray
    factor: np.ndarray
    band: np.ndarray
    level_sd: np.ndarray
    scatter: Scatter
    measured: np.ndarray | None = None
    kind: str | None = None
    scale: PeriodScale | None = None
    lasting_sd: np.ndarray | None = None
    common_sd: float = 0.0

    def take(self, rows: np.ndarray) -> "Part":
        """The members at these positions."""
        return replace(
            self,
            members=self.members[rows],
            values=self.values[rows],
            level_sd=self.level_sd[rows],
            lasting_sd=None if self.lasting_sd is None else self.lasting_sd[rows],
            measured=None if self.measured is None else self.measured[rows],
            scale=self.scale.take(rows) if self.scale else None,
        )

    def with_hourly(self, kwh: np.ndarray, measured: np.ndarray | None = None) -> "Part":
        """These members with another load, shaped (members, hours)."""
        hours = kwh.shape[1]
        return replace(self, values=kwh, cell=np.arange(hours), factor=np.ones(hours), measured=measured, scale=None)

    def hourly(self) -> np.ndarray:
        """Load in kWh, shaped (members, hours)."""
        kwh = self.values[:, self.cell] * self.factor
        return kwh * self.scale.hourly() if self.scale else kwh

    @cached_property
    def total(self) -> np.ndarray:
        """The members' summed load in kWh by hour."""
        return (self.scale.summed(self.values) if self.scale else self.values.sum(axis=0)[self.cell]) * self.factor

    @property
    def reconstructed(self) -> "Part":
        """This part with its measured cells at zero."""
        # Caching `self` would make a cycle, and keep a dropped load in memory.
        return self._unmeasured or self

    @cached_property
    def _unmeasured(self) -> "Part | None":
        if self.measured is None:
            return None
        return replace(self, values=np.where(self.measured, 0, self.values), measured=None)

    @cached_property
    def sum_of_squares(self) -> np.ndarray:
        """The sum over members of the squared load, kWh², by hour."""
        if self.scale:
            return self.scale.summed(self.values, 2) * self.factor**2
        return np.einsum("mc,mc->c", self.values, self.values)[self.cell] * self.factor**2

    def weighted(self, weight: np.ndarray, group: np.ndarray | None = None) -> np.ndarray:
        """Each member's sum over the hours of load times `weight`; by hourly `group` (0, 1, ...) if one is given."""
        if self.scale:
            groups = np.zeros_like(self.cell) if group is None else group
            sums = self.scale.weighted(self.values, self.factor * weight, groups)
            return sums[:, 0] if group is None else sums
        cells = self.values.shape[1]
        if group is None:
            return self.values @ np.bincount(self.cell, self.factor * weight, cells)
        matrix = sparse.coo_array((self.factor * weight, (self.cell, group)), shape=(cells, group.max() + 1))
        return self.values @ matrix.toarray()


@dataclass(frozen=True, eq=False)
class Load:
    """The hourly load of a community. `members` gives the order of every by-member result."""

    timeline: Timeline
    members: pd.Index
    parts: tuple[Part, ...]

    @cached_property
    def total(self) -> np.ndarray:
        """The community's expected load in kWh by hour."""
        return sum((part.total for part in self.parts), np.zeros(len(self.timeline)))

    @cached_property
    def variance(self) -> np.ndarray:
        """The variance of the community's real load about `total`, kWh², by hour."""
        slot = self.timeline.slot
        own, common_sd = np.zeros((2, len(self.timeline)))
        for part in (part.reconstructed for part in self.parts):
            scatter = part.scatter
            # Members' own errors are independent, so variances add. Errors in common add as standard deviations.
            own += (scatter.linear * part.total + scatter.square * part.sum_of_squares) * scatter.by_hour[slot % 24]
            common_sd += np.sqrt(scatter.together)[slot] * part.total
        return own + common_sd**2

    @cached_property
    def _positions(self) -> list[np.ndarray]:
        return [self.members.get_indexer(part.members) for part in self.parts]

    def by_member(self, by_part: Iterable[np.ndarray]) -> np.ndarray:
        """Join one array per part, each with a row per member, into the order of `members`."""
        return np.concatenate(list(by_part))[np.argsort(np.concatenate(self._positions))]

    @cached_property
    def categories(self) -> pd.Series:
        """Each member's category."""
        names = self.by_member(np.full(len(part.members), part.category, dtype=object) for part in self.parts)
        return pd.Series(names, self.members, dtype="str", name="category")

    def weighted(self, weight: np.ndarray) -> pd.Series:
        """Each member's sum over the hours of load in kWh times an hourly `weight`."""
        return pd.Series(self.by_member(part.weighted(weight) for part in self.parts), self.members)

    def hourly(self) -> pd.DataFrame:
        """Load in kWh with a column per member. It takes 70 kB per member-year, so `select` first."""
        return pd.DataFrame(self.by_member(part.hourly() for part in self.parts).T, self.timeline.times, self.members)

    def select(self, members: Iterable[str]) -> "Load":
        """The load of these members alone. Unknown names are ignored."""
        chosen = self.members.isin(list(members))
        rows = [np.flatnonzero(chosen[positions]) for positions in self._positions]
        parts = tuple(
            part if len(r) == len(part.members) else part.take(r)
            for part, r in zip(self.parts, rows, strict=True)
            if len(r)
        )
        return Load(self.timeline, self.members[chosen], parts)

    def without(self, members: Iterable[str]) -> "Load":
        """The load of everybody else."""
        return self.select(self.members[~self.members.isin(list(members))])

    def plus(self, *parts: Part) -> "Load":
        """This load with more members, whose names must be new."""
        names = [self.members, *(part.members for part in parts)]
        members = names[0].append(names[1:]).rename("member")
        if any(index.dtype == object for index in names):
            # Appending turns a name that is a `Message` into plain English.
            members = pd.Index(np.concatenate(names), dtype=object, name="member")
        return Load(self.timeline, members, (*self.parts, *parts))
