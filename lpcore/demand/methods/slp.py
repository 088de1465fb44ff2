"""The standard load profile: everybody of a category and country has the same typical days."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from lpcore.archive import Arrays
from lpcore.demand.cohort import Cohort
from lpcore.demand.methods.base import Method
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Query
from lpcore.words import Message


class StandardProfile(Method):
    """Answers with the query's own profiles, which are fitted once for all methods."""

    title = Message("Standard profile")
    summary = Message("Each member follows the standard profile for their kind and country.")

    def fit(self, cohorts: Sequence[Cohort], profiles: Profiles) -> Self:
        return self

    def predict(self, query: Query) -> np.ndarray:
        return query.priors[query.prior_of]

    def to_arrays(self) -> Arrays:
        return {}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls()
