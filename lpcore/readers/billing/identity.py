"""Who the members are: one name for each meter, and no total posing as a member."""

import re

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL
from lpcore.errors import Problem
from lpcore.readers.billing.kinds import category_of
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.sequence import bands_of
from lpcore.readers.cells import Each, fold, quoted, unescaped
from lpcore.readers.findings import Findings
from lpcore.readers.words import WORDS, pattern_of
from lpcore.words import Message

_TOTAL_WORDS = f"{WORDS['common']['total']} {WORDS['bills']['total']} {WORDS['bills']['average']}".replace("*", "")
_TOTAL_OF = r"^\w*(tot|som|sum)\w* (di |de )?| \w*(tot|sum)\w*$"


def settle_members(entries: pd.DataFrame, lexicon: Lexicon, findings: Findings) -> pd.DataFrame:
    """The entries with `member` as a categorical, in order of first appearance."""
    member, point = entries["member"], entries["supply_point"]
    if (bare := member == point).any():
        # Bills under a bare supply point belong to the one member whom other tables name with it.
        named = entries.loc[~bare & point.notna(), ["supply_point", "member"]].drop_duplicates()
        owners = named.drop_duplicates("supply_point", keep=False).set_index("supply_point")["member"]
        member = member.mask(bare & point.isin(owners.index), point.map(owners))
    codes, names = pd.factorize(member)
    entries = _without_totals(_named(entries, unescaped(names), codes), lexicon, findings)
    return _split_meters(_join_spellings(entries, findings), findings)


def _named(entries: pd.DataFrame, names: pd.Index, codes: np.ndarray) -> pd.DataFrame:
    recode, distinct = pd.factorize(names)
    order, used = pd.factorize(recode[codes])
    return entries.assign(member=pd.Categorical.from_codes(order, distinct[used], validate=False))


def _without_totals(entries: pd.DataFrame, lexicon: Lexicon, findings: Findings) -> pd.DataFrame:
    """A name such as "Totale" is a total if its figures are, so that "Totale Srl" stays a member."""
    names, codes = entries["member"].cat.categories, entries["member"].cat.codes.to_numpy()
    plain_letters = names.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True)
    maybe = np.flatnonzero(plain_letters.str.contains(pattern_of(_TOTAL_WORDS).pattern, case=False)).tolist()
    suspects = [code for code in maybe if lexicon[names[code]].has("total", "average")]
    energy = entries[bands_of(entries)]
    sums = np.bincount(codes, np.nansum(energy.to_numpy(), axis=1))
    # Whatever it is called, the last of four or more may sum up the others.
    unnamed = len(names) - 1 if not suspects and len(names) > 3 and np.isclose(2 * sums[-1], sums.sum(), 0.01) else None
    if not (suspects := suspects if unnamed is None else [unnamed]):
        return entries
    kwh = np.fmax(energy.drop(columns=TOTAL, errors="ignore").sum(axis=1), energy.max(axis=1))
    category = entries["kind"].map({word: category_of(word) for word in entries["kind"].dropna().unique()})
    sizes = entries[["start", "end"]].assign(category=category, code=codes, kwh=kwh.mask(entries["summary"], 0))
    plain = sizes[~np.isin(codes, suspects)]
    by_period, by_category = (plain.groupby(keys)["kwh"].sum() for keys in (["start", "end"], "category"))
    known, others, totals = {fold(name) for name in names}, len(names) - len(suspects), []
    for code, own in sizes[np.isin(codes, suspects)].groupby("code"):
        meaning, own = lexicon[names[code]], own.groupby(["start", "end"])["kwh"].sum()
        size, rest = own.sum(), by_period.reindex(own.index).sum()
        rest /= max(others, 1) if meaning.has("average") and meaning.exact else 1
        group = re.sub(_TOTAL_OF, "", fold(names[code]))
        of_a_member = group != fold(names[code]) and group in known
        adds_up = others > 1 and np.isclose(size, [rest, by_category.get(category_of(group), 0)], 0.002).any()
        if code == unnamed:
            totals += [code] if own.nunique() > 2 and np.allclose(own, by_period.reindex(own.index), 0.002) else []
        elif of_a_member or (meaning.exact and size >= 0.5 * rest > 0) or (adds_up and size > 0):
            totals.append(code)
    dropped = np.isin(codes, totals)
    cause = Message("{member} sums up other members, and was left out", member=Each(entries["member"]))
    findings.note(entries, dropped & ~entries.duplicated(["place", "member"]), cause)
    return _named(entries[~dropped].reset_index(drop=True), names, codes[~dropped])


def _join_spellings(entries: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Names like "ROSSI" and "Rossi" are one member, unless both have a bill for the same month."""
    names, codes = entries["member"].cat.categories, entries["member"].cat.codes.to_numpy()
    group, distinct = pd.factorize(names.str.lower().str.replace("  +", " ", regex=True).str.rstrip("."))
    if len(distinct) == len(names):
        return entries
    bills = pd.DataFrame({"group": group[codes], "code": codes, "start": entries["start"]}).drop_duplicates()
    apart = np.isin(group, bills["group"][bills.duplicated(["group", "start"])])
    first = np.where(apart, np.arange(len(names)), np.unique(group, return_index=True)[1][group])
    joined = _named(entries, names[first], codes)
    said = {"spelling": Each(entries["member"]), "member": Each(joined["member"])}
    cause = Message("{spelling} was taken to be {member}", **said)
    findings.note(entries, (first[codes] != codes) & ~pd.Index(codes).duplicated(), cause)
    return joined


def _split_meters(entries: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """One name with two supply points at once makes two members. One after the other, they stay one."""
    meter, meters = pd.factorize(entries["id"])
    if len(meters) < 2:
        return entries
    names, codes = entries["member"].cat.categories, entries["member"].cat.codes.to_numpy()
    known = np.asarray(meters != "")[meter]
    spans = entries[known].groupby([codes[known], meter[known]]).agg(start=("start", "min"), end=("end", "max"))
    spans = spans.droplevel(1).rename_axis("code").sort_values(["code", "start"])
    # Bills that meet often share their boundary day.
    overlap = spans["start"] + 1 < spans["end"].groupby("code").cummax().groupby("code").shift()
    if not len(shared := spans.index[overlap].unique().to_numpy()):
        return entries
    for name in names[shared][:200]:
        cause = Message("{member} has several supply points, and each counts as a member", member=quoted(name))
        findings.notes.append(Problem(cause))
    member = entries["member"].astype("str")
    codes, names = pd.factorize(member.mask(np.isin(codes, shared) & known, member + " (" + entries["id"] + ")"))
    return _named(entries, names, codes)
