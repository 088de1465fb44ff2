"""Members who have no bills, and join with a load estimated some other way."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.members import CATEGORIES
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.load import Part, Scatter
from lpcore.errors import InputError, require_range
from lpcore.words import Message


@dataclass(frozen=True)
class AddedMember:
    """`typical_kw` is 12 x 72 values: the typical days of January, then February, and so on.

    `level_sd` is the relative standard deviation of their yearly energy. `description` says where it came from.
    `kind` is their kind of member, or None for the category's.
    """

    name: str
    category: str
    typical_kw: tuple[float, ...]
    level_sd: float
    description: str = ""
    kind: str | None = None

    def __post_init__(self) -> None:
        kw = np.asarray(self.typical_kw, dtype=float)
        if not self.name.strip():
            raise InputError(Message("an added member needs a name"))
        if self.category not in CATEGORIES:
            raise InputError(
                Message(
                    "{member}: the category must be one of {categories}, not {category}",
                    member=self.name,
                    categories=", ".join(CATEGORIES),
                    category=repr(self.category),
                )
            )
        if kw.shape != (12 * SLOTS,) or not (np.isfinite(kw) & (kw >= 0)).all():
            raise InputError(
                Message(
                    "{member}: typical days must be {size} values that are not negative",
                    member=self.name,
                    size=12 * SLOTS,
                )
            )
        require_range(Message("the relative spread of an added member"), self.level_sd, 0, 5)

    def part(self, timeline: Timeline, scatter: Scatter) -> Part:
        """Their load over a timeline. An error in its level repeats every month."""
        return Part(
            pd.Index([self.name], name="member"),
            self.category,
            np.asarray(self.typical_kw, dtype=float)[None],
            timeline.calendar_month[timeline.month] * SLOTS + timeline.slot,
            np.ones(len(timeline)),
            np.zeros(len(timeline), dtype=int),
            np.full((1, len(timeline.months)), self.level_sd),
            replace(scatter, persistence=1.0),
        )
