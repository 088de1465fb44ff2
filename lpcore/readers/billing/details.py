"""Members' supply point, kind, status, region and power: from the rows of their bills, or from a list kept apart."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS
from lpcore.community.members import STATED, SUPPLY_POINT
from lpcore.community.regions import region_of
from lpcore.community.tariffs import Tariff
from lpcore.readers.billing.fields import KEYS, PERIOD_ROLES, Field, having
from lpcore.readers.billing.findings import Findings
from lpcore.readers.billing.kinds import kind_of, settle_kinds, status_of
from lpcore.readers.billing.labels import Labels, about
from lpcore.readers.billing.table import Table
from lpcore.readers.billing.words import COLUMNS, tariff_named
from lpcore.readers.cells import Column, fold, matching, quoted
from lpcore.readers.numbers import DECIMALS, is_missing, parse_numbers
from lpcore.readers.words import split
from lpcore.words import Message

_UNKNOWN: dict[str, Callable[[str], str]] = {
    "status": lambda cell: Message("{cell} is not a status that lpcore knows, and was not used", cell=cell),
    "region": lambda cell: Message("{cell} is not a region that lpcore knows, and was not used", cell=cell),
    "tariff": lambda cell: Message("{cell} is not a tariff that lpcore knows, and was not used", cell=cell),
}
_CHANGES: dict[str, Callable[[str], str]] = {
    "status": lambda member: Message("{member} changes status here: the first was kept", member=member),
    "region": lambda member: Message("{member} changes region here: the first was kept", member=member),
    "contracted_kw": lambda member: Message(
        "{member} changes contracted power here: the first was kept", member=member
    ),
}


def details_of(table: Table, labels: Labels) -> dict[str, Any]:
    """The entries' columns that describe the member."""
    details: dict[str, Any] = {"member": labels.member, "id": labels.id, "supply_point": _supply_points(table, labels)}
    details |= {"kind": table.context.kind, "status": None, "unknown_word": None}
    for field in having(table.fields, "category"):
        details["kind"] = _typed(field.cells)
    readers = {"status": status_of, "region": region_of, "tariff": partial(_tariff_word, table.options.tariff)}
    for field in having(table.fields, *readers):
        known = pd.Index([readers[field.role](text) for text in field.cells.distinct], dtype="str")
        details[field.role] = known.take(field.cells.codes)
        unknown = field.cells.where(known.isna()) & ~is_missing(field.cells) & labels.keep
        unknown[unknown] = ~pd.Index(field.cells.codes[unknown]).duplicated()
        table.findings.note(table.places, unknown, about(field.cells, _UNKNOWN[field.role]))
    for field in having(table.fields, "contracted_kw"):
        details["contracted_kw"] = _contracted_kw(field)
    for field in having(table.fields, "estimated"):
        details["estimated"] = field.cells.map(lambda text: fold(text) in COLUMNS["yes"].split(), bool)
    for field in table.fields:
        if fold(field.key) == "motivazione":
            details["replaces"] = field.cells.map(lambda text: "sostitutiv" in fold(text), bool)
        if field.key == "unknown_word":  # lpcore's own exports say so which kinds are still guesses.
            details["unknown_word"] = _typed(field.cells)
    return details


def _tariff_word(chosen: Tariff | None, text: str) -> str | None:
    """The text, if it names a built-in tariff or the user's own."""
    return text if tariff_named(text) or (chosen and fold(text) == fold(chosen.name)) else None


def _typed(cells: Column) -> pd.Index:
    return cells.texts.take(cells.codes).where(~is_missing(cells))


def _supply_points(table: Table, labels: Labels) -> pd.Series:
    """A code is a supply point if its heading or its form says so: a customer's number is none."""
    if any(field.chosen or field.meaning.has("supply") for field in having(table.fields, "id")):
        # A spreadsheet that shows a long code as 5,41449E+17 has lost its digits.
        return labels.id.where((labels.id != "") & ~matching(pd.Index(labels.id), r"\d[.,]\d+[eE]\+?\d+"))
    points = labels.id.where(matching(pd.Index(labels.id), SUPPLY_POINT))
    points = points.fillna(labels.member.where(matching(pd.Index(labels.member), SUPPLY_POINT)))
    alone = table.context.supply_point and labels.member.nunique() == 1 and not any(f.member for f in table.fields)
    return points.fillna(table.context.supply_point) if alone else points


def _contracted_kw(field: Field) -> np.ndarray:
    """3,450 and 3.450 are both 3.45 kW, whether the heading says kW or W, and whatever mark the energy has."""
    bare = Column.of([re.sub(r"(?i)\s*k(w|va)$", "", text) for text in field.cells.distinct])
    readings = [parse_numbers(bare, mark) for mark in DECIMALS]
    stored, watts = field.cells.stored, "w" in split(field.key)
    power = field.cells.where(np.where(np.isnan(stored), (np.fmax if watts else np.fmin)(*readings), stored))
    return np.where(power > 0, power / (1000 if watts else 1), np.nan)


def lists_members(table: Table) -> bool:
    """Whether it describes members, and has neither energy nor periods."""
    fields = table.fields
    billed = having(fields, "energy", "year", *PERIOD_ROLES) or any(field.meaning.span for field in fields)
    points = having(fields, "member") and any(field.meaning.has("supply") for field in having(fields, "id"))
    return (
        bool(points or (having(fields, "member", "id") and having(fields, *DETAILS, "status", "tariff"))) and not billed
    )


def with_details(entries: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The entries with what the list says of their supply point or, failing that, of their name."""
    listed = pd.DataFrame(details_of(table, Labels(table, np.full((len(table.body), 1), np.nan), None)))
    keys = pd.concat([listed["id"], listed["member"]], keys=range(2)).droplevel(0).map(fold)
    row_of = {key: row for row, key in keys[(keys != "") & ~keys.duplicated()].items()}
    rows = np.full(len(entries), -1)
    for name in ("member", "id"):
        codes, texts = pd.factorize(entries[name])
        found = np.array([row_of.get(fold(text), -1) for text in texts])[codes]
        rows = np.where(found < 0, rows, found)
    matched = len(np.unique(rows[rows >= 0]))
    if not matched and not table.body.workbook:
        cause = Message("no column holds energy in kWh, and none of these members has a bill in the other files")
        table.findings.faults.append(table.body.problem(cause))
    table.note(
        Message(
            "read as details of the members: {matched:,} of its {rows:,} rows match a bill's name or code",
            matched=matched,
            rows=len(listed),
        )
    )
    stated = listed.reindex(rows).set_axis(entries.index)
    given = {
        name: stated[name].where(stated[name].notna(), entries.get(name))
        for name in ("kind", "status", "tariff", "region", "contracted_kw")
        if name in stated
    }
    given["unknown_word"] = stated["unknown_word"].where(stated["kind"].notna(), entries["unknown_word"])
    return entries.assign(**given, supply_point=entries["supply_point"].fillna(stated["supply_point"]))


def one_set_per_member(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Give all of a member's rows one kind, category, status, supply point, region and power."""
    member = bills["member"].cat.codes.to_numpy()
    first = [name for name in ("status", "region", "contracted_kw") if name in bills]
    bills = bills.assign(**{name: _first_stated(bills, name, findings) for name in first})
    by_member = bills.groupby(member)
    kwh = np.nansum(bills[[name for name in bills if name not in KEYS]].to_numpy(dtype=float), axis=1)
    members = pd.DataFrame(
        {
            "name": by_member["member"].first().astype("str"),
            "status": by_member["status"].first(),
            "yearly_kwh": pd.Series(kwh).groupby(member).sum()
            * 365
            / (bills["end"] - bills["start"]).groupby(member).sum(),
            "contracted_kw": by_member["contracted_kw"].first() if "contracted_kw" in bills else np.nan,
        }
    ).join(_best_words(bills, findings))
    settled = settle_kinds(members).assign(supply_point=_last_supply_points(bills, members["name"], findings))
    return bills.assign(**settled.reindex(member).set_axis(bills.index))


def register_of(bills: pd.DataFrame) -> pd.DataFrame:
    """`Bills.register`, from what `one_set_per_member` returned."""
    first = bills.drop_duplicates("member")
    register = first.set_index(first["member"].astype("str"))[["supply_point", "kind", "status", "unknown_word"]]
    return register.reindex(columns=STATED).astype("str")


def _best_words(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Each member's first word for a kind that we know, or else their first word, with its `unknown_word`."""
    said = bills[["kind", "unknown_word"]].astype("str").assign(member=bills["member"].cat.codes, place=bills["place"])
    said = said.dropna(subset="kind").drop_duplicates(["member", "kind", "unknown_word"])
    kind = said["kind"].map({word: kind_of(word) for word in said["kind"].unique()})
    said = said.assign(known=kind.where(said["unknown_word"].isna()))
    known = said.dropna(subset="known").drop_duplicates(["member", "known"])
    names = bills["member"].cat.categories[known["member"]]
    second = (known.groupby("member").cumcount() == 1).to_numpy()
    findings.note(
        known["place"].to_numpy(),
        second,
        lambda i: Message("{member} changes category here: the first was kept", member=quoted(names[i])),
    )
    return pd.concat([known, said]).drop_duplicates("member").set_index("member")[["kind", "unknown_word"]]


def _last_supply_points(bills: pd.DataFrame, names: pd.Series, findings: Findings) -> pd.Series:
    """The latest is the one in use. Two members may have had one in turn, so that is only remarked on."""
    by_member = bills.groupby(bills["member"].cat.codes.to_numpy())
    points = by_member["supply_point"].last().astype("str")
    points = points.fillna(names.where(matching(pd.Index(names), SUPPLY_POINT)))
    findings.remark(
        by_member["place"].first().to_numpy(),
        (points.notna() & points.duplicated(keep=False)).to_numpy(),
        Message(
            "These members have the same supply point as another: check for a typing slip, "
            "or one member under two names."
        ),
        names,
        lambda i: Message("another member has the supply point {point} too", point=points.iloc[i]),
    )
    return points


def _first_stated(bills: pd.DataFrame, name: str, findings: Findings) -> pd.api.extensions.ExtensionArray:
    member = bills["member"].cat.codes.to_numpy()
    codes, values = pd.factorize(bills[name].astype(float if name == "contracted_kw" else "str"))
    stated = np.flatnonzero(codes >= 0)
    stated = stated[~pd.Index(member[stated]).duplicated()]
    first = np.full(member.max() + 1, -1)
    first[member[stated]] = codes[stated]
    differs = (codes >= 0) & (codes != first[member])
    differs[differs] = ~pd.Index(member[differs]).duplicated()
    findings.note(bills["place"].to_numpy(), differs, lambda i: _CHANGES[name](quoted(bills["member"].iloc[i])))
    return values.array.take(first[member], allow_fill=True)
