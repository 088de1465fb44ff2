"""What an appraisal rests on, for people to read. Every text is a `Message`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from lpcore.planning.community import Community
from lpcore.planning.exemption import is_exempt, overruled
from lpcore.planning.plan import SPLIT_METHODS, Plan, numbers_of, scheme_of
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


def _numbers(group: str, settings: Any, without: tuple[str, ...] = ()) -> list[_Row]:
    return [
        (group, f.metadata["label"], value, f.metadata["unit"], _ASSUMED if value == f.default else _SET)
        for name, f in numbers_of(settings).items()
        if name not in without and (value := getattr(settings, name)) is not None
    ]


def _exempt_row(plan: Plan, register: pd.DataFrame) -> _Row:
    count = Message("{part:,} of {whole:,}", part=int(is_exempt(register, plan).sum()), whole=len(register))
    basis = _SET if overruled(register, plan) else Message("From their status")
    return _INCENTIVE, Message("Not businesses"), count, Message("members"), basis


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


def assumptions_table(given: Plan, plan: Plan, register: pd.DataFrame) -> pd.DataFrame:
    """`COLUMNS`, where a value is a number or a text. `plan` is `given` with the site's defaults."""
    series, battery, split = plan.prices.series, plan.battery, plan.split
    unused = ("flat_eur_per_kwh",) * (not scheme_of(plan).uses_flat_value) + ("market_eur_per_mwh",) * bool(series)
    rows = _numbers(Message("Costs"), plan.costs) + _numbers(_PRICES, plan.prices, unused)
    if series:
        mean = round(np.mean(series.eur_per_mwh), 2)
        rows.append((_PRICES, Message("Mean of {file}", file=series.source), mean, "EUR/MWh", _SET))
    if battery.capacity_kwh:
        rows += _numbers(BATTERY, battery)
        if battery.power_kw is None:
            rows.append((BATTERY, Message("Battery power"), battery.capacity_kwh * battery.kw_per_kwh, "kW", _ASSUMED))
    rows += [*_numbers(Message("Limits"), plan.limits), *_scheme_rows(given, plan, register)]
    method = (_WITH_SALES if split.with_sales else SPLIT_METHODS)[split.method]
    usual = (split.method, split.with_sales) == (Plan().split.method, False)
    rows += [(_SPLIT, Message("Among members"), method, "", _ASSUMED if usual else _SET), *_numbers(_SPLIT, split)]
    rows += [
        (*row[:-1], _ASSUMED if given.co2_kg_per_kwh is None else _SET) for row in _numbers(Message("Climate"), plan)
    ]
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def caution(plan: Plan) -> str:
    """What to check before investing."""
    if as_of := scheme_of(plan).data().get("as_of"):
        return Message(
            "Default costs and prices are assumptions: replace them with quotes. "
            "The rule values date from {date} and need checking before an investment.",
            date=as_of,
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
    if not community.is_new.all():
        yield Message(
            "An existing plant costs no investment, and is credited with sharing first. Its income from sharing is "
            "counted, and helps to pay back any new plant. Its sales, own use and upkeep stay with its owner."
        )
    yield from scheme.remarks(community.kwp, community.is_new, plan.region, plan.costs.grant_percent)
    if scheme.asks_status:
        yield from overruled(community.register, plan)
        if unknown := pd.Index(plan.exempt_members).difference(results.load.members).tolist():
            yield Message("Marked as not a business, but not a member: {names:20}.", names=unknown)
