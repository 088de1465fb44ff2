"""Members' supply point, kind, status, region and power: from the rows of their bills, or from a list kept apart."""

import re
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS
from lpcore.community.members import SUPPLY_POINT
from lpcore.community.regions import region_of
from lpcore.readers.billing.kinds import kind_of, settle_kinds, status_of
from lpcore.readers.billing.labels import Labels
from lpcore.readers.billing.meaning import tariff_named
from lpcore.readers.billing.sequence import bands_of
from lpcore.readers.billing.table import Field, Table
from lpcore.readers.cells import Column, Each, fold, matching, quoted
from lpcore.readers.findings import Findings
from lpcore.readers.numbers import DECIMALS, is_missing, parse_numbers
from lpcore.readers.words import WORDS
from lpcore.words import Message

_DETAILS = {"status": "str", "region": "str", "contracted_kw": "float"}


def details_of(table: Table, labels: Labels) -> dict[str, Any]:
    """The entries' columns that describe the member."""
    details: dict[str, Any] = {"member": labels.member, "id": labels.id, "supply_point": _supply_points(table, labels)}
    details |= {"kind": table.context.kind, "status": None, "unknown_word": None, "estimated": False, "replaces": False}
    chosen = fold(table.options.tariff.name) if table.options.tariff else None
    readers = {"status": status_of, "region": region_of}
    readers["tariff"] = lambda text: text if tariff_named(text) or fold(text) == chosen else None
    for field in table.fields:
        cells = field.cells
        if field.role in readers:
            known = pd.Index([readers[field.role](text) for text in cells.distinct], dtype="str")
            details[field.role] = known.take(cells.codes)
            unknown = _first_of_each(cells.where(known.isna()) & ~is_missing(cells) & labels.keep, cells.codes)
            said = {"cell": Each(cells), "heading": quoted(field.key)}
            cause = Message("{cell} under {heading} is not known to lpcore, and was not used", **said)
            table.note(cause, unknown)
        elif field.role == "contracted_kw":
            details["contracted_kw"] = _contracted_kw(field)
        elif field.role == "estimated":
            details["estimated"] = cells.map(lambda text: fold(text) in WORDS["columns"]["yes"].split(), bool)
        elif field.role == "category" or field.key == "unknown_word":  # lpcore's exports mark their guesses so.
            name = "kind" if field.role == "category" else field.key
            details[name] = cells.texts.take(cells.codes).where(~is_missing(cells))
        if fold(field.key) == "motivazione":
            details["replaces"] = cells.map(lambda text: "sostitutiv" in fold(text), bool)
    return details


def _first_of_each(rows: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Of these rows, the first with each key."""
    first = rows.copy()
    first[rows] = ~pd.Index(keys[rows]).duplicated()
    return first


def _supply_points(table: Table, labels: Labels) -> pd.Series:
    """A code is a supply point if its heading or its form says so: a customer's number is none."""
    if any(field.chosen or field.meaning.has("supply") for field in table.having("id")):
        # A spreadsheet that shows a long code as 5,41449E+17 has lost its digits.
        return labels.id.where((labels.id != "") & ~matching(pd.Index(labels.id), r"\d[.,]\d+[eE]\+?\d+"))
    points = _codes_among(labels.id).fillna(_codes_among(labels.member))
    alone = table.context.supply_point and labels.member.nunique() == 1 and not any(f.member for f in table.fields)
    return points.fillna(table.context.supply_point) if alone else points


def _codes_among(texts: pd.Series) -> pd.Series:
    """The texts that have the form of a supply point, of which the shortest has 13 characters."""
    long = (texts.str.len() >= 13).to_numpy()
    return texts.where(matching(pd.Index(texts), SUPPLY_POINT) if long.any() else long)


def _contracted_kw(field: Field) -> np.ndarray:
    """3,450 and 3.450 are both 3.45 kW, whether the heading says kW or W, and whatever mark the energy has."""
    bare = Column.of([re.sub(r"(?i)\s*k(w|va)$", "", text) for text in field.cells.distinct])
    readings = [parse_numbers(bare, mark) for mark in DECIMALS]
    stored, watts = field.cells.stored, "w" in field.meaning.rest.split()
    power = field.cells.where(np.where(np.isnan(stored), (np.fmax if watts else np.fmin)(*readings), stored))
    return np.where(power > 0, power / (1000 if watts else 1), np.nan)


def lists_members(table: Table) -> bool:
    """Whether it describes members, and has neither energy nor periods."""
    if table.periods or table.having("energy", "year") or any(field.meaning.span for field in table.fields):
        return False
    points = table.having("member") and any(field.meaning.has("supply") for field in table.having("id"))
    return bool(points or (table.having("member", "id") and table.having(*DETAILS, "status", "tariff")))


def with_details(entries: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The entries with what the list says of their supply point or, failing that, of their name."""
    listed = pd.DataFrame(details_of(table, Labels(table, np.full((len(table.body), 1), np.nan), None)))
    keys = pd.concat([listed["id"], listed["member"]]).map(fold)
    row_of = {key: row for row, key in keys[(keys != "") & ~keys.duplicated()].items()}
    rows = np.full(len(entries), -1)
    for name in ("member", "id"):
        codes, texts = pd.factorize(entries[name])
        found = np.array([row_of.get(fold(text), -1) for text in texts])[codes]
        rows = np.where(found < 0, rows, found)
    said = {"matched": len(np.unique(rows[rows >= 0])), "rows": len(listed)}
    if not said["matched"] and not table.body.workbook:
        cause = Message("no column holds energy in kWh, and none of these members has a bill in the other files")
        table.findings.faults.append(table.body.problem(cause))
    table.note(Message("read as details of the members: {matched:,} of its {rows:,} rows match a bill", **said))
    stated = listed.reindex(rows).set_axis(entries.index)
    names = stated.columns.intersection(["kind", "status", "tariff", "region", "contracted_kw"])
    given = {name: stated[name].where(stated[name].notna(), entries.get(name)) for name in names}
    given["unknown_word"] = stated["unknown_word"].where(stated["kind"].notna(), entries["unknown_word"])
    return entries.assign(**given, supply_point=entries["supply_point"].fillna(stated["supply_point"]))


def members_of(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """By each member's code: their name in `member`, and one kind, category, status, supply point, region and power."""
    code, members = bills["member"].cat.codes.to_numpy(), _first_details(bills, findings)
    kwh = np.bincount(code, np.nansum(bills[bands_of(bills)].to_numpy(dtype=float), axis=1))[members.index]
    days = np.bincount(code, bills["end"] - bills["start"])[members.index]
    settled = settle_kinds(members.assign(yearly_kwh=kwh * 365 / days))
    # The latest supply point is the one in use. Two members may have had one in turn, so that is only remarked on.
    points = bills["supply_point"].groupby(code).last().astype("str")
    points = points.fillna(_codes_among(members["member"]))
    topic = Message("These members share a supply point: check for a typing slip, or one member under two names.")
    cause = Message("another member has the supply point {point} too", point=Each(lambda row: points.iloc[row]))
    findings.remark(members, points.notna() & points.duplicated(keep=False), topic, cause)
    return members.assign(**settled, supply_point=points)


def _first_details(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """What each member's bills state first. Of the words for a kind, one that we know beats one that we do not."""
    stated = bills.columns.intersection(["member", "kind", "unknown_word", *_DETAILS])
    said = bills[~bills.duplicated(stated)].reindex(columns=["member", "place", "kind", "unknown_word", *_DETAILS])
    code, words = said["member"].cat.codes.to_numpy(), said["kind"].astype("str")
    known = words.map({word: kind_of(word) for word in words.dropna().unique()}).where(said["unknown_word"].isna())
    details = said[list(_DETAILS)].astype(_DETAILS).assign(known=known.astype("str"))
    first = details if len(set(code.tolist())) == len(code) else details.groupby(code).transform("first")
    member = Each(said["member"])
    cause = Message("{member} has another kind, status, region or power here: the first was kept", member=member)
    findings.note(said, _first_of_each((details.notna() & (details != first)).any(axis=1).to_numpy(), code), cause)
    best = _first_of_each(np.where(first["known"].notna(), known.notna(), words.notna()), code)
    members = first.assign(member=said["member"].astype("str"), place=said["place"]).set_axis(code)
    return members[~members.index.duplicated()].join(said.loc[best, ["kind", "unknown_word"]].set_axis(code[best]))
