"""Every setting of a decision, as plain values. The default costs and prices are assumptions, not quotes."""

import json
from dataclasses import Field, asdict, dataclass, field, fields, replace
from datetime import datetime
from math import isfinite
from typing import Any

from lpcore.community.members import CATEGORIES, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.errors import InputError, require_range
from lpcore.planning.rules import Rules, region_named

SCHEMES = {"italy": "Italian incentive", "flat": "Flat value per shared kWh"}
SPLIT_METHODS = {"contribution": "By hourly contribution", "consumption": "By consumption", "equal": "Equally"}
_GRID_KG_PER_KWH = {"AT": 0.11, "BE": 0.14, "DE": 0.38, "ES": 0.15, "FR": 0.05, "GB": 0.2, "IT": 0.26}
_OTHER_GRID_KG_PER_KWH = 0.25


def _number(default: float | None, label: str, unit: str, low: float, high: float) -> Any:
    return field(default=default, metadata={"label": label, "unit": unit, "low": low, "high": high})


def numbers_of(settings: Any) -> dict[str, Field]:
    """The numeric fields of a group of settings. Their metadata is `label`, `unit`, `low` and `high`."""
    return {f.name: f for f in fields(settings) if f.metadata}


class _Checked:
    def __post_init__(self) -> None:
        for name, number in numbers_of(self).items():
            value, about = getattr(self, name), number.metadata
            if value is not None:
                require_range(about["label"].lower(), value, about["low"], about["high"], f" {about['unit']}")
                if isinstance(number.default, int) and value != int(value):
                    raise InputError(f"{about['label'].lower()} must be a whole number of {about['unit']}")
                object.__setattr__(self, name, int(value) if isinstance(number.default, int) else float(value))


@dataclass(frozen=True)
class Battery(_Checked):
    """A community battery. Without `power_kw`, it fills in two hours."""

    capacity_kwh: float = _number(0.0, "Usable battery capacity", "kWh", 0, 1e8)
    power_kw: float | None = _number(None, "Battery power", "kW", 0, 1e8)
    efficiency_percent: float = _number(90.0, "Round-trip efficiency", "%", 1, 100)
    cost_eur_per_kwh: float = _number(500.0, "Battery cost", "EUR/kWh", 0, 1e5)
    life_years: int = _number(15, "Battery life", "years", 1, 50)

    @property
    def kw_per_kwh(self) -> float:
        return 0.5 if self.power_kw is None or self.capacity_kwh == 0 else self.power_kw / self.capacity_kwh

    def resized(self, capacity_kwh: float) -> "Battery":
        """The same kind of battery at another capacity. Any power that was given grows in proportion."""
        if capacity_kwh == self.capacity_kwh:
            return self
        power_kw = self.kw_per_kwh * capacity_kwh if self.power_kw is not None and capacity_kwh else None
        return replace(self, capacity_kwh=capacity_kwh, power_kw=power_kw)


@dataclass(frozen=True)
class Costs(_Checked):
    """What the project costs, and over how long it is judged. The grant is a share of the whole investment."""

    plant_eur_per_kwp: float = _number(1200.0, "Plant cost", "EUR/kWp", 0, 1e5)
    setup_eur: float = _number(0.0, "Set-up cost", "EUR", 0, 1e10)
    grant_percent: float = _number(0.0, "Capital grant", "%", 0, 100)
    upkeep_eur_per_kwp: float = _number(25.0, "Yearly upkeep", "EUR/kWp", 0, 1e4)
    administration_eur: float = _number(0.0, "Yearly administration", "EUR", 0, 1e9)
    degradation_percent: float = _number(0.5, "Yearly loss of output", "%", 0, 5)
    discount_percent: float = _number(5.0, "Discount rate", "%", 0, 50)
    years: int = _number(20, "Project life", "years", 1, 50)


@dataclass(frozen=True)
class PriceSeries:
    """Market prices of consecutive hours from `start`, which is ISO 8601 with its UTC offset."""

    source: str
    start: str
    eur_per_mwh: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "eur_per_mwh", tuple(map(float, self.eur_per_mwh)))
        if datetime.fromisoformat(self.start).tzinfo is None:
            raise InputError("the start of a price series needs its UTC offset", self.source)
        if not self.eur_per_mwh or not all(map(isfinite, self.eur_per_mwh)):
            raise InputError("a price series needs a number for every hour", self.source)


@dataclass(frozen=True)
class Prices(_Checked):
    """A `series` replaces the market price. The flat value is earned on top of selling the energy."""

    market_eur_per_mwh: float = _number(80.0, "Market price", "EUR/MWh", -500, 5000)
    retail_eur_per_kwh: float = _number(0.25, "Price avoided by own use", "EUR/kWh", 0, 10)
    flat_eur_per_kwh: float = _number(0.1, "Value of shared energy", "EUR/kWh", 0, 10)
    series: PriceSeries | None = None


@dataclass(frozen=True)
class Limits(_Checked):
    """Bounds on the best size. The roof is for new plants, and the budget is after any grant."""

    roof_kwp: float | None = _number(None, "Roof limit", "kWp", 0, 1e7)
    budget_eur: float | None = _number(None, "Budget", "EUR", 0, 1e11)


@dataclass(frozen=True)
class SplitRule(_Checked):
    """How the income from sharing is handed out. `with_sales` adds that from selling energy."""

    method: str = "contribution"
    producers_percent: float = _number(40.0, "Share for producers", "%", 0, 100)
    running_percent: float = _number(10.0, "Share for running costs", "%", 0, 100)
    with_sales: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in SPLIT_METHODS:
            raise InputError(f"unknown split {self.method!r}: choose from {', '.join(SPLIT_METHODS)}")
        if self.producers_percent + self.running_percent > 100:
            raise InputError("the shares for producers and running costs add up to more than 100%")


@dataclass(frozen=True)
class Plan(_Checked):
    """`scheme`, `region` and `co2_kg_per_kwh` follow the site while they are None.

    A member's status says whether they are a business. `exempt_categories` and `exempt_members` mark further members
    as not businesses, and if the categories leave out households, the marks alone count. `rules` overrides rule
    values by name.
    """

    battery: Battery = field(default_factory=Battery)
    costs: Costs = field(default_factory=Costs)
    prices: Prices = field(default_factory=Prices)
    limits: Limits = field(default_factory=Limits)
    split: SplitRule = field(default_factory=SplitRule)
    scheme: str | None = None
    region: str | None = None
    exempt_categories: tuple[str, ...] = (HOUSEHOLD,)
    exempt_members: tuple[str, ...] = ()
    rules: tuple[tuple[str, float], ...] = ()
    co2_kg_per_kwh: float | None = _number(None, "CO₂ of grid electricity", "kg/kWh", 0, 2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.scheme not in (None, *SCHEMES):
            raise InputError(f"unknown scheme {self.scheme!r}: choose from {', '.join(SCHEMES)}")
        if not set(self.exempt_categories) <= set(CATEGORIES):
            raise InputError(f"exempt categories must be among {', '.join(CATEGORIES)}")
        Rules(self.rules)
        object.__setattr__(self, "region", None if self.region is None else region_named(self.region))
        object.__setattr__(self, "rules", tuple((name, float(value)) for name, value in self.rules))
        for name in ("exempt_categories", "exempt_members"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def changed(self, group: str, **values: Any) -> "Plan":
        """A copy with other values in one group, such as `plan.changed("costs", years=25)`."""
        changes: dict[str, Any] = {group: replace(getattr(self, group), **values)}
        return replace(self, **changes)

    def at(self, site: Site) -> "Plan":
        """A copy with the site's defaults filled in."""
        usual_co2 = _GRID_KG_PER_KWH.get(site.country, _OTHER_GRID_KG_PER_KWH)
        return replace(
            self,
            scheme=self.scheme or ("italy" if site.country == "IT" else "flat"),
            region=self.region or (site.region if site.country == "IT" else None),
            co2_kg_per_kwh=usual_co2 if self.co2_kg_per_kwh is None else self.co2_kg_per_kwh,
        )

    def to_dict(self) -> dict[str, Any]:
        """The plan as values that JSON can hold."""
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> "Plan":
        """The reverse of `to_dict`. Settings left out take their defaults, and bad ones raise `InputError`."""
        from pydantic import TypeAdapter, ValidationError

        try:
            return TypeAdapter(cls).validate_json(json.dumps(values))
        except ValidationError as error:
            fault = error.errors()[0]
            raise InputError(f"{'.'.join(map(str, ('plan', *fault['loc'])))}: {fault['msg']}") from None
