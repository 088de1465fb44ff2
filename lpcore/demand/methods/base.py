"""The contract that every method keeps."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from lpcore.archive import Arrays
from lpcore.demand.cohort import BillKind, Cohort
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Query
from lpcore.words import Message


class Method(ABC):
    """Bills in, typical days out, for one sector. Learned attributes end in `_`.

    `title` is its name for people, and `summary` says how it works, in a sentence for the report.
    `bill_kinds` names the only kinds of bill that will be asked about, so that a slow method may skip the others.
    """

    title: ClassVar[Message]
    summary: ClassVar[Message]

    def __init__(self, random_state: int = 0, bill_kinds: Sequence[BillKind] | None = None) -> None:
        self.random_state = random_state
        self.bill_kinds = bill_kinds

    @abstractmethod
    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        """Learn from one sector's measured meters, given the standard profiles that queries will carry."""

    @abstractmethod
    def predict(self, query: Query) -> np.ndarray:
        """Typical days, (members, months, 72), with a mean near 1. `conserve` fits them to the bills."""

    @abstractmethod
    def to_arrays(self) -> Arrays:
        """What was learned, as plain arrays."""

    @classmethod
    @abstractmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        """A fitted method from `to_arrays`."""

    def hourly_factors(self, query: Query, weather: pd.DataFrame | None) -> tuple[np.ndarray, np.ndarray]:
        """How days differ from the typical ones: factors, (kinds, hours), and each member's kind.

        `weather` is the billed period's own, or None.
        """
        return np.ones((1, len(query.timeline))), np.zeros(len(query), dtype=int)

    def pooled(self) -> "Method":
        """The part of this method that cannot have memorised a meter, for fitting its scatter in-sample."""
        return self
