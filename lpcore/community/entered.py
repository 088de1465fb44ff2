"""Members who came from no file: those whose bills were typed, and typical ones whose use is assumed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from itertools import count, islice

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.member_tariffs import named_apart, stating_tariffs, tariffs_of
from lpcore.community.members import ASSUMED, ENTERED, TYPED, kind_titles, kinds, typical_kwh
from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.errors import InputError, Problem, Remark, require_range
from lpcore.words import Message, say

MOST_OF_A_KIND = 2000
MOST_YEARLY_KWH = 1e8


@dataclass(frozen=True)
class Typical:
    """`count` members of one `kind`, who each use `yearly_kwh`, or without it what is assumed for that kind."""

    kind: str
    count: int = 1
    yearly_kwh: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in kinds().index:
            raise InputError(Message("the kind must be one of {choices}", choices=", ".join(kinds().index)))
        require_range(Message("the number of members"), self.count, 0, MOST_OF_A_KIND)
        if self.yearly_kwh is not None:
            require_range(Message("a member's yearly use"), self.yearly_kwh, 1, MOST_YEARLY_KWH, " kWh")


def with_typical(bills: Bills | None, groups: Iterable[Typical], taken: Iterable[str] = ()) -> Bills | None:
    """The bills, which may be None, with more members whose use is assumed. Without bills they have last year's months.

    Each is named by their kind in the current language and a number, unlike any member or `taken` name.
    """
    names, rows = {*taken, *(bills.members.index if bills else ())}, {}
    for group in groups:
        title = say(kind_titles()[group.kind])
        free = (name for number in count(1) if (name := f"{title} {number}") not in names)
        for name in list(islice(free, group.count)):
            rows[name] = group.kind, group.yearly_kwh or typical_kwh(group.kind), group.yearly_kwh is not None
            names.add(name)
    if not rows:
        return bills
    new = pd.DataFrame.from_dict(rows, "index", columns=["kind", "yearly_kwh", "stated"])
    return with_assumed(bills, pd.concat([bills.assumed, new]) if bills and len(bills.assumed) else new)


def regrouped(
    bills: Bills | None, changes: Iterable[tuple[pd.Index, Typical]], taken: Iterable[str] = ()
) -> Bills | None:
    """The bills with each set of assumed members changed into its group. Those who stay keep their names."""
    if bills is None:
        return None
    assumed, more = bills.assumed.copy(), []
    for names, group in changes:
        assumed.loc[names, "yearly_kwh"] = group.yearly_kwh or typical_kwh(group.kind)
        assumed.loc[names, "stated"] = group.yearly_kwh is not None
        assumed = assumed.drop(names[group.count :])
        more.append(replace(group, count=max(group.count - len(names), 0)))
    return with_typical(with_assumed(bills, assumed), more, taken)


def with_assumed(bills: Bills | None, assumed: pd.DataFrame) -> Bills | None:
    """The billed members with these `Bills.assumed` in place of any others. Whoever has bills is no longer assumed."""
    billed = billed_only(bills)
    assumed = assumed.drop(billed.members.index, errors="ignore") if billed else assumed
    if assumed.empty:
        return billed
    dated = billed or bills
    months = dated.months if dated else pd.period_range(f"{date.today().year - 1}-01", periods=12, freq="M")
    table = pd.DataFrame(
        {
            "member": assumed.index.repeat(len(months)),
            "month": np.tile(months.strftime("%Y-%m"), len(assumed)),
            "category": assumed["kind"].map(kinds()["category"]).to_numpy().repeat(len(months)),
            TOTAL: np.outer(assumed["yearly_kwh"], months.days_in_month / 365).ravel(),
            "estimated": True,
        }
    )
    register = assumed[["kind"]].assign(origin=ASSUMED, yearly_kwh=assumed["yearly_kwh"].where(assumed["stated"]))
    return joined(billed, Bills(table, built_in_tariffs()["single"], register=register.rename_axis("member")))


def billed_only(bills: Bills | None) -> Bills | None:
    """The bills less the assumed members."""
    return without(bills, bills.assumed.index) if bills else None


def without(bills: Bills, members: pd.Index | list[str]) -> Bills | None:
    """The bills of everybody else, or None if nobody is left."""
    staying = bills.members.index.difference(members, sort=False)
    if staying.empty:
        return None
    if len(staying) == len(bills.members):
        return bills
    rest = bills.select(staying)
    table = rest.table.dropna(axis=1, how="all")
    if "estimated" in table and not table["estimated"].any():
        table = table.drop(columns="estimated")
    main, others, names = named_apart(tariffs_of(rest), bills.tariff)
    return Bills(
        table,
        main,
        rest.periods if rest.periods is not None and len(rest.periods) else None,
        tuple(note for note in bills.notes if not (isinstance(note, Remark) and note.member in members)),
        stating_tariffs(None if bills.register is None else bills.register.reindex(staying), names),
        others,
    )


def joined(bills: Bills | None, more: Bills) -> Bills:
    """Two sets of bills with different members. Each keeps their tariff, and totals fit any."""
    if bills is None:
        return more
    usual = next((own.tariff for own in (bills, more) if len(own.tariff.bands) > 1), bills.tariff)
    tariffs = tariffs_of(bills) | tariffs_of(more)
    fitting = {tariff for tariff in {id(t): t for t in tariffs.values()}.values() if len(tariff.bands) == 1} | {usual}
    main, others, names = named_apart({m: usual if t in fitting else t for m, t in tariffs.items()}, usual)
    table = pd.concat([bills.table, more.table], ignore_index=True)
    if "estimated" in table:
        table["estimated"] = table["estimated"].eq(True)
    periods = [own.periods for own in (bills, more) if own.periods is not None]
    registers = [own.register.reindex(own.members.index) for own in (bills, more) if own.register is not None]
    return Bills(
        table,
        main,
        pd.concat(periods, ignore_index=True) if periods else None,
        (*bills.notes, *more.notes),
        stating_tariffs(pd.concat(registers) if registers else None, names),
        others,
    )


def marked(bills: Bills, entered: pd.DataFrame) -> Bills:
    """The bills with what `entered`, which is laid out like `Bills.entered`, says of their members."""
    return bills if entered.empty else restated(bills, ENTERED, entered)


def restated(bills: Bills, columns: tuple[str, ...], stated: pd.DataFrame) -> Bills:
    """The bills with what is `stated` by member in place of these columns of their register."""
    register = (pd.DataFrame() if bills.register is None else bills.register).reindex(bills.members.index)
    return replace(bills, register=register.drop(columns=list(columns), errors="ignore").join(stated))


def as_typed(bills: Bills, members: pd.Index) -> Bills:
    """The bills, noting that these members were typed or pasted."""
    new = pd.DataFrame({"origin": TYPED, "yearly_kwh": np.nan}, members.difference(bills.entered.index))
    return marked(bills, pd.concat([bills.entered, new]))


def typed_members(bills: Bills) -> pd.Index:
    """Those whose bills were typed or pasted."""
    return bills.entered.index[bills.entered["origin"] == TYPED]


def with_typed_of(bills: Bills, before: Bills | None) -> Bills:
    """New bills, with the typed members of those that they replace, unless the new ones have them too."""
    if before is None:
        return bills
    points = before.members["supply_point"].dropna()
    again = bills.members.index.union(points.index[points.isin(bills.members["supply_point"])])
    typed = without(before, before.members.index.difference(typed_members(before).difference(again)))
    if gone := typed_members(before).intersection(again).difference(typed_members(bills)).tolist():
        note = Message("The file's bills took the place of those typed for {members:20}.", members=gone)
        bills = replace(bills, notes=(*bills.notes, Problem(note)))
    return joined(bills, replace(typed, notes=())) if typed else bills
