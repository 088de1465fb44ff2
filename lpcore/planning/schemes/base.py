"""The contract of a scheme. Each default means "no such thing here", so a scheme defines only what it has."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lpcore.errors import InputError, require_range
from lpcore.solar.plant import Plant
from lpcore.words import Message

YEARS = Message("years")


class Rule(NamedTuple):
    """A shipped value that a user may override. `one_source` marks one that no second source confirms."""

    value: float
    unit: str
    label: str
    one_source: bool = False


@cache
def _content(file: Path) -> dict[str, Any]:
    return json.loads(file.read_text("utf-8"))


class Scheme:
    """A country's rules, with `overrides` by name in place of the shipped `values`. Other schemes' are passed over."""

    name: ClassVar[str]
    """The value of `Plan.scheme` and of `--scheme`. Saved studies hold it."""
    title: ClassVar[str]
    countries: ClassVar[tuple[str, ...]] = ()
    """ISO codes of the countries where it is the default."""
    regions: ClassVar[tuple[str, ...]] = ()
    """The regions to choose from, if the income depends on them."""
    data_file: ClassVar[Path | None] = None
    """JSON with `as_of` (a date), `note` (the source) and `values`: each a `Rule`, named as in no other scheme."""
    has_premium: ClassVar[bool] = False
    """Whether `premium` is paid, and so shown."""
    asks_status: ClassVar[bool] = False
    """Whether it matters which members are businesses."""
    uses_flat_value: ClassVar[bool] = False
    """Whether each shared kWh earns the user's own `Prices.flat_eur_per_kwh`."""
    saved: ClassVar[tuple[str, ...]] = ()
    """The fields of `Prices` that a shared kWh takes off its member's bill. If there are any, it is not also sold."""
    summary: ClassVar[str] = ""
    """What a reader must know of the rule."""

    def __init__(self, overrides: Iterable[tuple[str, float]] = ()) -> None:
        rules = self.rules()
        self.values = {name: rule.value for name, rule in rules.items()}
        for name, value in overrides:
            if name not in rules:
                continue
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise InputError(Message("the rule {name} must be a number, not {value}", name=name, value=repr(value)))
            require_range(Message("the rule {name}", name=name), value, 0, 100 if rules[name].unit == "%" else 1e7)
            self.values[name] = float(value)

    @classmethod
    def data(cls) -> dict[str, Any]:
        """The content of `data_file`."""
        return _content(cls.data_file) if cls.data_file else {}

    @classmethod
    @cache
    def rules(cls) -> dict[str, Rule]:
        """The shipped values by name."""
        return {
            name: Rule(
                float(entry["value"]),
                YEARS if entry["unit"] == YEARS else entry["unit"],
                Message(entry["label"]),
                entry.get("one_source", False),
            )
            for name, entry in cls.data().get("values", {}).items()
        }

    @classmethod
    def region_named(cls, name: str) -> str | None:
        """The one of `regions` that a user means by this name, if any."""
        return next((region for region in cls.regions if region.casefold() == name.strip().casefold()), None)

    @property
    def refund_eur_per_mwh(self) -> float:
        """Network charges given back on all shared energy, for the project's whole life."""
        return 0.0

    def share_saved(self, price: str) -> float:
        """How much of one of the `saved` prices is saved, 0 to 1."""
        return 1.0

    @property
    def credit_up_to_kw(self) -> float:
        """Up to this power in all, surplus is credited on members' bills instead of being sold."""
        return 0.0

    def fees_eur(self, kw: np.ndarray, is_new: np.ndarray) -> np.ndarray:
        """What each plant pays the scheme's operator in a year. Arrays broadcast."""
        return np.zeros(np.shape(kw))

    def eligible_cost_eur(self, kw: np.ndarray, grant_percent: float) -> np.ndarray:
        """The most of a plant's cost on which a grant is paid."""
        return np.full(np.shape(kw), np.inf)

    def admits(self, plant: Plant) -> bool:
        """Whether the plant's history lets it earn the premium."""
        return plant.eligible

    @property
    def premium_years(self) -> float:
        """For how long the premium is paid."""
        return np.inf

    @property
    def class_limits_kw(self) -> np.ndarray:
        """The rising plant sizes above which the premium falls. Above the last there is none."""
        return np.zeros(0)

    def premium(
        self, kw: ArrayLike, price: ArrayLike, region: str | None, grant_percent: float = 0, exempt: ArrayLike = 0
    ) -> np.ndarray:
        """EUR per shared MWh for a plant of `kw`, at a market `price` in EUR/MWh. Arrays broadcast.

        `exempt` is the share, 0 to 1, that is withdrawn by members to whom a cut for a grant does not apply.
        """
        return np.zeros(np.broadcast(kw, price).shape)

    def is_eligible(self, kw: ArrayLike, grant_percent: float) -> np.ndarray:
        """Whether a plant of `kw` earns any premium."""
        return np.full(np.shape(kw), self.has_premium)

    def threshold(self, grant_percent: float) -> float | None:
        """The share of injection, 0 to 1, beyond which the premium is not for businesses. None if it all is."""
        return None

    def remarks(self, plants: Sequence[Plant], region: str | None, grant_percent: float) -> list[str]:
        """Messages on what these plants lose or risk under the rules."""
        return []


def nominal_kw(kwp: ArrayLike, dc_ac_ratio: ArrayLike) -> np.ndarray:
    """The power that rules go by: the smaller of the panels' and the inverter's."""
    # Rounding keeps a plant of exactly 200 kW in its size class.
    return np.round(np.divide(kwp, np.maximum(dc_ac_ratio, 1)), 6)
