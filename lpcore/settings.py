"""Everything that decides a result, declared once."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.coverage import Period
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.demand.added import AddedMember
from lpcore.demand.load import Load
from lpcore.demand.model import DEFAULT_METHOD, Model, require_method
from lpcore.errors import InputError
from lpcore.sharing.keys import NAMED_KEYS, OWN, Coefficients, rule_in
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production, Weather
from lpcore.words import Message

OF_MEMBERS, OF_SITE = {"belongs_to": "members"}, {"belongs_to": "site"}
"""Marks on the settings that mean nothing for other members, or at another site."""


class LoadChange(Protocol):
    """A what-if. It must be hashable."""

    @property
    def description(self) -> str: ...

    def apply(self, load: Load, site: Site, weather: Weather) -> Load: ...


class WithinHour(Protocol):
    """Settlement over less than an hour. It must be hashable."""

    @property
    def minutes(self) -> int: ...

    @property
    def note(self) -> str: ...

    def variance(self, load: Load, production_kwh: np.ndarray, site: Site, weather: Weather) -> np.ndarray: ...


@dataclass(frozen=True)
class Study:
    """A community's bills and site, and its settings.

    Without `weather`, an offline estimate is used. `production` replaces the simulated output of all plants, split
    among them by size. `readings` are only scored against, unless `use_readings` puts them in place of those
    members' reconstruction. `whole_year` estimates further months when the bills cover fewer than twelve.
    `period` is the first and last month to study, as `YYYY-MM`; without it, all billed months are.
    `keys` is `pooled`, `consumption`, `equal`, `best`, `best-hourly` or the user's own `Coefficients`. Without `keys`
    or `settlement`, the country's rule gives them.
    """

    bills: Bills
    site: Site
    plants: tuple[Plant, ...] = field(default=(), metadata=OF_SITE)
    method: str = DEFAULT_METHOD
    weather: Weather | None = None
    production: Production | None = None
    readings: Readings | None = field(default=None, metadata=OF_MEMBERS)
    use_readings: bool = field(default=False, metadata=OF_MEMBERS)
    model: Model | None = None
    added_members: tuple[AddedMember, ...] = field(default=(), metadata=OF_MEMBERS)
    what_if: LoadChange | None = field(default=None, metadata=OF_MEMBERS)
    settlement: WithinHour | None = field(default=None, metadata=OF_SITE)
    whole_year: bool = False
    period: Period | None = field(default=None, metadata=OF_MEMBERS)
    keys: str | Coefficients | None = field(default=None, metadata=OF_SITE)

    def __post_init__(self) -> None:
        require_method(self.method)
        if not isinstance(self.keys, Coefficients | None) and self.keys not in NAMED_KEYS:
            choices = ", ".join(NAMED_KEYS)
            raise InputError(
                Message("the keys must be one of {choices}, not {keys}", choices=choices, keys=repr(self.keys))
            )
        object.__setattr__(self, "plants", tuple(self.plants))
        object.__setattr__(self, "added_members", tuple(self.added_members))
        object.__setattr__(self, "period", self.period and tuple(self.period))

    @property
    def keys_name(self) -> str:
        """The keys in force: one of the names that `keys` takes, or `own`."""
        return OWN if isinstance(self.keys, Coefficients) else self.keys or rule_in(self.site.country).keys

    @property
    def settlement_minutes(self) -> int:
        """The settlement period in force."""
        return self.settlement.minutes if self.settlement else rule_in(self.site.country).minutes

    @property
    def months(self) -> pd.PeriodIndex:
        """The billed months that are studied."""
        months = self.bills.months
        return months[(months >= self.period[0]) & (months <= self.period[1])] if self.period else months


def default_settings(mark: dict[str, str] | None = None) -> dict[str, Any]:
    """The default of every setting of a `Study`, or of those with this mark."""
    return {f.name: f.default for f in fields(Study)[2:] if mark in (None, f.metadata)}


def for_a_year(study: Study) -> Study:
    """The study with at least twelve months. One that has them is returned as it is, so its results are reused."""
    return replace(study, whole_year=True) if len(study.months) < 12 else study
