"""What an appraisal rests on, for people to read. Every text is a `Message`."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from lpcore.planning.community import Community
from lpcore.planning.exemption import is_exempt, overruled
from lpcore.planning.plan import SPLIT_METHODS, Plan, local_defaults, numbers_of, scheme_of, unknown_prices
from lpcore.planning.schemes.base import YEARS
from lpcore.solar.plant import OWNERS, Plant
from lpcore.words import Message

COLUMNS: list[str] = [Message("Group"), Message("Assumption"), Message("Value"), Message("Unit"), Message("Basis")]
BATTERY = Message("Battery")
_PRICES, _INCENTIVE, _SPLIT = Message("Prices"), Message("Incentive"), Message("Split")
_ASSUMED, _SET, _OF_PLACE = Message("Default assumption"), Message("Set by you"), Message("From the place")
_WITH_SALES = {
    "contribution": Message("By hourly contribution, with energy sales"),
    "consumption": Message("By consumption, with energy sales"),
    "equal": Message("Equally, with energy sales"),
}
_Row = tuple[Any, ...]


def prices_in_use(plants: Iterable[Plant], plan: Plan) -> list[str]:
    """The fields of `Prices` that bear on the money of these plants."""
    scheme, hosted = scheme_of(plan), any(plant.member and not plant.existing for plant in plants)
    used = {
        "market_eur_per_mwh": plan.prices.series is None,
        "flat_eur_per_kwh": scheme.uses_flat_value,
        "retail_eur_per_kwh": hosted,
    }
    return list(dict.fromkeys([*filter(used.__getitem__, used), *scheme.saved]))


def missing_prices(community: Community, plan: Plan) -> dict[str, str]:
    """The group, by name, of each price or cost that decides the answer, and that is neither given nor known."""
    needed = {*prices_in_use(community.plants, plan), "plant_eur_per_kwp", "upkeep_eur_per_kwp"}
    needed |= {"cost_eur_per_kwh"} if plan.battery.capacity_kwh else set()
    return {name: group for name, group in unknown_prices(plan, community.results.study.site).items() if name in needed}


def _numbers(group: str, settings: Any, bases: dict[str, str], only: list[str] | None = None) -> list[_Row]:
    """`bases` has the basis of values, by name, where it does not follow from their default."""
    return [
        (
            group,
            f.metadata["label"],
            value,
            f.metadata["unit"],
            bases.get(name, _ASSUMED if value == f.default else _SET),
        )
        for name, f in numbers_of(settings).items()
        if (only is None or name in only) and (value := getattr(settings, name)) is not None
    ]


def _bases(community: Community, plan: Plan) -> dict[str, str]:
    site, bases = community.results.study.site, dict[str, str]()
    bases |= dict.fromkeys(numbers_of(plan.split), _ASSUMED)
    bases |= dict.fromkeys(unknown_prices(plan, site), Message("Placeholder: not known here"))
    bases |= {name: Message(e["note"]) if "note" in e else _ASSUMED for name, e in local_defaults(plan, site).items()}
    return bases | dict.fromkeys(plan.stated, _SET)


def _plant_rows(community: Community) -> Iterator[_Row]:
    for plant in (plant for plant in community.plants if plant.kwp):
        kind, name = plant.owned_by
        yield plant.name, Message("Owner"), name or OWNERS[kind], "", _SET if plant.owner else _ASSUMED
        if plant.started:
            yield plant.name, Message("Started on"), Message("{day}", day=date.fromisoformat(plant.started)), "", _SET
        if plant.existing and plant.past_grant_percent:
            yield plant.name, Message("Grant that it had"), plant.past_grant_percent, "%", _SET
        if not plant.existing and plant.roof_kwp is not None:
            yield plant.name, Message("Roof limit"), plant.roof_kwp, "kWp", _SET
        if not plant.existing and plant.loan_percent:
            yield plant.name, Message("Loan"), plant.loan_percent, "%", _SET
            yield plant.name, Message("Interest on the loan"), plant.loan_rate_percent, "%", _SET
            yield plant.name, Message("Length of the loan"), plant.loan_years, YEARS, _SET


def _exempt_row(plan: Plan, register: pd.DataFrame) -> _Row:
    count = Message("{part:,} of {whole:,}", part=int(is_exempt(register, plan).sum()), whole=len(register))
    basis = _SET if overruled(register, plan) else Message("From their status")
    return _INCENTIVE, Message("Private people, public and non-profit bodies"), count, Message("members"), basis


def _scheme_rows(given: Plan, plan: Plan, register: pd.DataFrame) -> Iterator[_Row]:
    scheme = scheme_of(plan)
    yield _INCENTIVE, Message("Scheme"), scheme.title, "", _SET if given.scheme else _OF_PLACE
    if scheme.regions:
        region = plan.region or Message("not known")
        yield _INCENTIVE, Message("Region"), region, "", _SET if given.region else _OF_PLACE
    if scheme.asks_status:
        yield _exempt_row(plan, register)
    for name, rule in scheme.rules().items():
        value, origin = scheme.values[name], Message("Rule, from one source") if rule.one_source else Message("Rule")
        yield _INCENTIVE, rule.label, value, rule.unit, origin if value == rule.value else _SET


def assumptions_table(given: Plan, plan: Plan, community: Community) -> pd.DataFrame:
    """`COLUMNS`, where a value is a number or a text. `plan` is `given` with the site's defaults."""
    series, battery, split = plan.prices.series, plan.battery, plan.split
    bases = _bases(community, plan)
    rows = [*_plant_rows(community), *_numbers(Message("Costs"), plan.costs, bases)]
    rows += _numbers(_PRICES, plan.prices, bases, prices_in_use(community.plants, plan))
    if series:
        mean = round(np.mean(series.eur_per_mwh), 2)
        rows.append((_PRICES, Message("Mean of {file}", file=series.source), mean, "EUR/MWh", _SET))
    if battery.capacity_kwh:
        rows += _numbers(BATTERY, battery, bases)
        if battery.power_kw is None:
            rows.append((BATTERY, Message("Battery power"), battery.capacity_kwh * battery.kw_per_kwh, "kW", _ASSUMED))
    rows += _numbers(Message("Likely range"), plan.spread, bases) + _numbers(Message("Limits"), plan.limits, bases)
    rows += _scheme_rows(given, plan, community.register)
    method = (_WITH_SALES if split.with_sales else SPLIT_METHODS)[split.method]
    usual = (split.method, split.with_sales) == (Plan().split.method, False)
    rows += [
        (_SPLIT, Message("Among members"), method, "", _ASSUMED if usual else _SET),
        *_numbers(_SPLIT, split, bases),
    ]
    rows += _numbers(Message("Climate"), plan, {"co2_kg_per_kwh": _ASSUMED if given.co2_kg_per_kwh is None else _SET})
    rows = [
        (*row[:3], row[3].replace("EUR", str(plan.currency)) if "EUR" in row[3] else row[3], row[4]) for row in rows
    ]
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def request_for(missing: dict[str, str], plan: Plan) -> str:
    """Says that there is no verdict without these `missing_prices`."""
    labels = [numbers_of(getattr(plan, group))[name].metadata["label"] for name, group in missing.items()]
    return Message(
        "There is no verdict on the money until you give these figures, which lpcore does not know for this place: "
        "{names}.",
        names=labels,
    )


def caution(plan: Plan) -> str:
    """What to check before investing."""
    if as_of := scheme_of(plan).data().get("as_of"):
        return Message(
            "Default costs and prices are assumptions: replace them with quotes. "
            "The rule values date from {date} and need checking before an investment.",
            date=date.fromisoformat(as_of),
        )
    return Message("Default costs and prices are assumptions: replace them with quotes.")


def remarks(community: Community, plan: Plan) -> Iterator[str]:
    """What is particular to this community's money."""
    results, scheme = community.results, scheme_of(plan)
    if (billed := len(results.bills.months)) < len(results.timeline.months):
        yield Message(
            "The bills cover {months} of 12 months. The rest of the year is estimated from them.", months=billed
        )
    if what_if := results.study.what_if:
        yield Message("These figures include a what-if, but not its cost: {what_if}.", what_if=what_if.description)
    if community.size_is_estimated:
        kwp = float(community.kwp.sum())
        yield Message("No plant size is given: {kwp:,.1f} kWp is estimated from the production.", kwp=kwp)
    if scheme.summary:
        yield scheme.summary
    if community.has_existing:
        yield Message(
            "The return is the new investment's: what the community has with it, less what it has with its existing "
            "plants alone. Their own use and upkeep stay with their owners."
        )
    if names := [p.name for p in community.plants if not p.existing and p.roof_kwp is not None and p.kwp > p.roof_kwp]:
        yield Message("These plants are larger than their roof limit: {names}.", names=names)
    if (
        scheme.saved
        and not plan.split.producers_percent
        and any(p.owned_by[0] != "community" for p in community.plants)
    ):
        yield Message("Members keep all that they save. Give producers a share if members are to pay a plant's owner.")
    yield from scheme.remarks(community.plants, plan.region, plan.costs.grant_percent)
    if scheme.asks_status:
        yield from overruled(community.register, plan)
        if unknown := pd.Index(plan.exempt_members).difference(results.load.members).tolist():
            yield Message("These have a status, but are missing from the members: {names:20}.", names=unknown)
