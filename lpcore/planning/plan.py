"""Every setting of a decision, as plain values. The default costs and prices are assumptions, not quotes."""

import json
from dataclasses import Field, asdict, dataclass, field, fields, replace
from datetime import datetime
from functools import cache
from math import isfinite
from typing import Any

from lpcore.community.members import CATEGORIES, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.planning.schemes import SCHEMES, changed_rules, find_region, usual_scheme
from lpcore.planning.schemes.base import YEARS, Scheme
from lpcore.resources import DATA_DIR
from lpcore.words import Message

SPLIT_METHODS = {
    "contribution": Message("By hourly contribution"),
    "consumption": Message("By consumption"),
    "equal": Message("Equally"),
}
_GRID_KG_PER_KWH = {"AT": 0.11, "BE": 0.14, "DE": 0.38, "ES": 0.15, "FR": 0.05, "GB": 0.2, "IT": 0.26}
_OTHER_GRID_KG_PER_KWH = 0.25


class _Usual(float):
    """A default that depends on the place. It is a number like any other, but is known not to be the user's."""


def _number(default: float | None, label: str, unit: str, low: float, high: float) -> Any:
    return field(default=default, metadata={"label": label, "unit": unit, "low": low, "high": high})


def numbers_of(settings: Any) -> dict[str, Field]:
    """The numeric fields of a group of settings. Their metadata is `label`, `unit`, `low` and `high`."""
    return {f.name: f for f in fields(settings) if f.metadata}


class _Checked:
    def __post_init__(self) -> None:
        for name, number in numbers_of(self).items():
            value, about = getattr(self, name), number.metadata
            if value is None or isinstance(value, _Usual):
                continue
            if not about["low"] <= value <= about["high"]:
                raise InputError(
                    Message(
                        "{label} must be between {low:,.10g} and {high:,.10g} {unit}, not {value:,.10g}",
                        value=value,
                        **about,
                    )
                )
            if isinstance(number.default, int) and value != int(value):
                raise InputError(Message("{label} must be a whole number of {unit}", **about))
            object.__setattr__(self, name, int(value) if isinstance(number.default, int) else float(value))


@dataclass(frozen=True)
class Battery(_Checked):
    """A community battery. Without `power_kw`, it fills in two hours."""

    capacity_kwh: float = _number(0.0, Message("Usable battery capacity"), "kWh", 0, 1e8)
    power_kw: float | None = _number(None, Message("Battery power"), "kW", 0, 1e8)
    efficiency_percent: float = _number(90.0, Message("Round-trip efficiency"), "%", 1, 100)
    cost_eur_per_kwh: float = _number(_Usual(500), Message("Battery cost"), "EUR/kWh", 0, 1e8)
    life_years: int = _number(15, Message("Battery life"), YEARS, 1, 50)

    @property
    def kw_per_kwh(self) -> float:
        """Power over capacity: the C-rate."""
        return 0.5 if self.power_kw is None or self.capacity_kwh == 0 else self.power_kw / self.capacity_kwh

    def resized(self, capacity_kwh: float) -> "Battery":
        """The same kind of battery at another capacity. Any power that was given grows in proportion."""
        if capacity_kwh == self.capacity_kwh:
            return self
        power_kw = self.kw_per_kwh * capacity_kwh if self.power_kw is not None and capacity_kwh else None
        return replace(self, capacity_kwh=capacity_kwh, power_kw=power_kw)


@dataclass(frozen=True)
class Costs(_Checked):
    """What the project costs, and over how long it is judged. The grant is a share of the whole investment.

    Amounts are in today's money, so inflation only erodes a premium that is not indexed.
    """

    plant_eur_per_kwp: float = _number(_Usual(1200), Message("Plant cost"), "EUR/kWp", 0, 1e8)
    setup_eur: float = _number(0.0, Message("Set-up cost"), "EUR", 0, 1e10)
    grant_percent: float = _number(0.0, Message("Capital grant"), "%", 0, 100)
    upkeep_eur_per_kwp: float = _number(_Usual(25), Message("Yearly upkeep"), "EUR/kWp", 0, 1e7)
    administration_eur: float = _number(0.0, Message("Yearly administration"), "EUR", 0, 1e9)
    degradation_percent: float = _number(0.5, Message("Yearly loss of output"), "%", 0, 5)
    discount_percent: float = _number(5.0, Message("Discount rate"), "%", 0, 50)
    years: int = _number(20, Message("Project life"), YEARS, 1, 50)
    inflation_percent: float = _number(2.0, Message("Yearly inflation"), "%", 0, 50)


@dataclass(frozen=True)
class PriceSeries:
    """Market prices of consecutive hours from `start`, which is ISO 8601 with its UTC offset."""

    source: str
    start: str
    eur_per_mwh: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "eur_per_mwh", tuple(map(float, self.eur_per_mwh)))
        if datetime.fromisoformat(self.start).tzinfo is None:
            raise InputError(Message("the start of a price series needs its UTC offset"), self.source)
        if not self.eur_per_mwh or not all(map(isfinite, self.eur_per_mwh)):
            raise InputError(Message("a price series needs a number for every hour"), self.source)


@dataclass(frozen=True)
class Prices(_Checked):
    """A `series` replaces the market price. The flat value is earned on top of selling the energy.

    The last three are parts of the retail price, for schemes under which a shared kWh saves only some of it.
    """

    market_eur_per_mwh: float = _number(_Usual(80), Message("Market price"), "EUR/MWh", -1e6, 1e7)
    retail_eur_per_kwh: float = _number(_Usual(0.25), Message("Retail price"), "EUR/kWh", 0, 1e4)
    flat_eur_per_kwh: float = _number(_Usual(0.1), Message("Value of shared energy"), "EUR/kWh", 0, 1e4)
    series: PriceSeries | None = None
    energy_eur_per_kwh: float = _number(_Usual(0), Message("Supplier's energy price"), "EUR/kWh", 0, 1e4)
    network_eur_per_kwh: float = _number(_Usual(0), Message("Network charge"), "EUR/kWh", 0, 1e4)
    levies_eur_per_kwh: float = _number(_Usual(0), Message("Levies saved"), "EUR/kWh", 0, 1e4)


@dataclass(frozen=True)
class Spread(_Checked):
    """How far all energy prices, and all costs, may be from the plan's over the project's life, 8 times in 10."""

    prices_percent: float = _number(30.0, Message("Prices may differ by"), "%", 0, 100)
    costs_percent: float = _number(20.0, Message("Costs may differ by"), "%", 0, 100)


@dataclass(frozen=True)
class Limits(_Checked):
    """Bounds on the best size. The roof is for new plants, and the budget is after any grant."""

    roof_kwp: float | None = _number(None, Message("Roof limit"), "kWp", 0, 1e7)
    budget_eur: float | None = _number(None, Message("Budget"), "EUR", 0, 1e11)


@dataclass(frozen=True)
class SplitRule(_Checked):
    """How the income from sharing is handed out. `with_sales` adds that from selling energy."""

    method: str = "contribution"
    producers_percent: float = _number(_Usual(40), Message("Share for producers"), "%", 0, 100)
    running_percent: float = _number(_Usual(10), Message("Share for the community"), "%", 0, 100)
    with_sales: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in SPLIT_METHODS:
            raise InputError(
                Message(
                    "unknown split {name}: choose from {choices}",
                    name=repr(self.method),
                    choices=", ".join(SPLIT_METHODS),
                )
            )
        if self.producers_percent + self.running_percent > 100:
            raise InputError(Message("the shares for producers and the community add up to more than 100%"))


BY_PLACE = {
    name: group
    for group, kind in {"prices": Prices, "costs": Costs, "battery": Battery, "split": SplitRule}.items()
    for name, number in numbers_of(kind).items()
    if isinstance(number.default, _Usual)
}
"""The group of each setting whose default depends on the place."""


@dataclass(frozen=True)
class Plan(_Checked):
    """`scheme`, `region`, `co2_kg_per_kwh` and `currency` follow the site while they are None.

    So do the prices, costs and shares that were never given: `stated` names those that were. Names that end in `_eur`
    are in the plan's currency.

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
    co2_kg_per_kwh: float | None = _number(None, Message("CO₂ of grid electricity"), "kg/kWh", 0, 2)
    spread: Spread = field(default_factory=Spread)
    currency: str | None = None
    stated: tuple[str, ...] = field(default=(), init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.scheme not in (None, *SCHEMES):
            raise InputError(
                Message(
                    "unknown scheme {name}: choose from {choices}", name=repr(self.scheme), choices=", ".join(SCHEMES)
                )
            )
        if not set(self.exempt_categories) <= set(CATEGORIES):
            raise InputError(Message("exempt categories must be among {choices}", choices=", ".join(CATEGORIES)))
        if self.currency is not None and not (len(self.currency) == 3 and self.currency.isalpha()):
            raise InputError(Message("a currency is three letters such as EUR, not {text}", text=repr(self.currency)))
        changed_rules(self.rules)
        stated = [
            name for name, group in BY_PLACE.items() if not isinstance(getattr(getattr(self, group), name), _Usual)
        ]
        object.__setattr__(self, "stated", tuple(stated))
        object.__setattr__(self, "currency", self.currency and self.currency.upper())
        object.__setattr__(self, "region", None if self.region is None else find_region(self.region)[1])
        object.__setattr__(self, "rules", tuple((name, float(value)) for name, value in self.rules))
        for name in ("exempt_categories", "exempt_members"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def changed(self, group: str, **values: Any) -> "Plan":
        """A copy with other values in one group, such as `plan.changed("costs", years=25)`."""
        changes: dict[str, Any] = {group: replace(getattr(self, group), **values)}
        return replace(self, **changes)

    def at(self, site: Site) -> "Plan":
        """A copy with the site's defaults filled in."""
        usual = usual_scheme(site.country)
        # A flat value that the user gives stands in for any scheme under which shared energy comes off bills.
        flat = usual.saved and "flat_eur_per_kwh" in self.stated
        scheme = SCHEMES[self.scheme or ("flat" if flat else usual.name)]
        usual_co2 = _GRID_KG_PER_KWH.get(site.country, _OTHER_GRID_KG_PER_KWH)
        plan = replace(
            self,
            scheme=scheme.name,
            region=self.region or (site.region if usual.regions else None),
            co2_kg_per_kwh=usual_co2 if self.co2_kg_per_kwh is None else self.co2_kg_per_kwh,
            currency=self.currency or _currency_of((*scheme.countries, site.country)[0]),
        )
        values = {"flat_eur_per_kwh": 0.0} if self.scheme is None else {}
        values |= {"producers_percent": 0.0, "running_percent": 0.0} if scheme.saved else {}
        values |= {name: entry["value"] for name, entry in local_defaults(plan, site).items()}
        for name in values.keys() - self.stated:
            plan = plan.changed(BY_PLACE[name], **{name: _Usual(values[name])})
        return plan

    def to_dict(self) -> dict[str, Any]:
        """The plan as values that JSON can hold."""
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> "Plan":
        """The reverse of `to_dict`. Settings left out take their defaults, and bad ones raise `InputError`."""
        from pydantic import TypeAdapter, ValidationError

        try:
            return TypeAdapter(cls).validate_json(json.dumps(_as_given(values)))
        except ValidationError as error:
            fault = error.errors()[0]
            raise InputError(f"{'.'.join(map(str, ('plan', *fault['loc'])))}: {fault['msg']}") from None


def _as_given(values: Any) -> Any:
    """A stored plan without the defaults that the user never gave, so that they go on following the place."""
    if not isinstance(values, dict) or not all(isinstance(values.get(group), dict) for group in BY_PLACE.values()):
        return values
    values, usual = {**values}, Plan()
    if (stated := values.pop("stated", None)) is None:
        # Format 1 did not record what was given, and showed all amounts as euros.
        changed = (name for name, group in BY_PLACE.items() if name in values[group])
        stated = [
            name for name in changed if values[BY_PLACE[name]][name] != getattr(getattr(usual, BY_PLACE[name]), name)
        ]
        stated += ["flat_eur_per_kwh"] * (values.get("scheme") == "flat")
        if any("_eur" in name for name in stated):
            values.setdefault("currency", "EUR")
    for group in set(BY_PLACE.values()):
        values[group] = {name: value for name, value in values[group].items() if name not in BY_PLACE or name in stated}
    return values


def _currency_of(country: str) -> str:
    from babel.numbers import get_territory_currencies

    return str((*get_territory_currencies(country), "EUR")[0])


@cache
def _shipped_prices() -> dict[str, dict[str, dict[str, Any]]]:
    return json.loads((DATA_DIR / "prices.json").read_text("utf-8"))


def local_defaults(plan: Plan, site: Site) -> dict[str, dict[str, Any]]:
    """By name, the `value` and any source (`note`) of known prices and costs. `plan` has its site's defaults."""
    country, shipped = (*scheme_of(plan).countries, site.country)[0], _shipped_prices()
    of_country = shipped.get(country, {}) if plan.currency == _currency_of(country) else {}
    return shipped.get(str(plan.currency), {}) | of_country


def unknown_prices(plan: Plan, site: Site) -> dict[str, str]:
    """The group, by name, of each price and cost that is neither given nor known. `plan` has its site's defaults."""
    known = {*plan.stated, *local_defaults(plan, site), *["market_eur_per_mwh"] * bool(plan.prices.series)}
    return {name: group for name, group in BY_PLACE.items() if group != "split" and name not in known}


def scheme_of(plan: Plan) -> Scheme:
    """The scheme of a plan that has its site's defaults (see `Plan.at`), with the plan's own rule values."""
    return SCHEMES[str(plan.scheme)](plan.rules)
