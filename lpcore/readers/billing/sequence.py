"""Each member's bills in order of time, each day billed once."""

import datetime as dt

import numpy as np
import pandas as pd

from lpcore.community.timeline import first_day, month_of
from lpcore.readers.billing.options import CHOICES
from lpcore.readers.cells import Each, quoted, same_as_above
from lpcore.readers.dates import EPOCH
from lpcore.readers.findings import Findings
from lpcore.readers.questions import Question
from lpcore.words import Message

_KEYS = ("member", "id", "tariff", "category", "start", "end")
_DETAILS = ("supply_point", "kind", "unknown_word", "status", "region", "contracted_kw")
_MARKS = ("estimated", "dated", "day", "summary", "register", "replaces", "midnight", "place")


def bands_of(entries: pd.DataFrame) -> list[str]:
    """The entries' columns of kWh."""
    return [name for name in entries if name not in _KEYS + _DETAILS + _MARKS]


def _arrays(bills: pd.DataFrame) -> tuple[np.ndarray, ...]:
    return bills["member"].cat.codes.to_numpy(), *(bills[name].to_numpy() for name in ("start", "end", "place"))


def whose(bills: pd.DataFrame) -> Each:
    """Each bill's member and period, for a message: "2025-03", or "2025-01-15 to 2025-03-14"."""

    def words(row: int) -> str:
        first, last = (EPOCH + dt.timedelta(int(bills[edge].iloc[row]) - (edge == "end")) for edge in ("start", "end"))
        period = str(first) if first == last else Message("{first} to {last}", first=str(first), last=str(last))
        month = first.day == (last + dt.timedelta(1)).day == 1 and (last - first).days < 31
        member = quoted(bills["member"].iloc[row])
        return Message("{member}, {period}", member=member, period=f"{first:%Y-%m}" if month else period)

    return Each(words)


def one_row_per_bill(entries: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Sort, join the bands of one bill, and drop exact repeats. Two different figures for one band are a fault."""
    if (summary := entries["summary"]).any():
        # A total beside the months counts only for a member who has no month.
        entries = entries[~summary | ~entries["member"].isin(entries["member"][~summary])]
    member, start, end, _ = _arrays(entries)
    entries = entries.take(np.lexsort((-end, start, member))).reset_index(drop=True)
    member, start, end, places = _arrays(entries)
    if not (again := same_as_above(member, start, end)).any():
        return entries
    bill, bills = np.cumsum(~again) - 1, entries[~again].reset_index(drop=True)
    repeated, clash = np.zeros(len(bill), dtype=bool), np.full(len(bill), -1)
    for band in bands_of(entries):
        rows = np.flatnonzero(~np.isnan(kwh := entries[band].to_numpy()))
        first = rows[~(later := same_as_above(bill[rows]))][np.cumsum(~later) - 1]
        differs = ~np.isclose(kwh[rows], kwh[first], rtol=1e-9)
        repeated[rows[later]], clash[rows[differs]] = True, first[differs]
    joined = [*bands_of(entries), *entries.columns.intersection(_DETAILS)]
    bills[joined] = entries[joined].groupby(bill).first()
    other = Each(lambda row: findings.other(places[clash[row]], places[row]))
    named, day = {"bill": whose(entries), "place": other}, entries["day"].to_numpy()
    cause = Message("{bill}: two different bills, here and in {place}", **named)
    findings.refuse(places, (clash >= 0) & (day == day[clash]), cause)
    cause = Message("{bill}: two different bills, here and in {place}. Give each bill's first and last day", **named)
    findings.refuse(places, (clash >= 0) & (day != day[clash]), cause)
    cause = Message("{bill}: repeats a bill, and was counted once", bill=whose(entries))
    findings.note(places, repeated & (clash < 0), cause)
    return bills


def settle_last_days(bills: pd.DataFrame) -> pd.DataFrame:
    """A bill's last day is its own, unless the member's next bill starts on it or it falls on the first's date."""
    if not (dated := bills["dated"].to_numpy()).any():
        return bills
    member, start, end, _ = _arrays(bills)
    # Days until the member's next bill: -1 if it starts on this one's last day, and 99 if there is none.
    gap = np.where(np.append(same_as_above(member)[1:], False), np.roll(start, -1) - end, 99)
    # Above 0, most of the member's bills share their last day with the next.
    votes = np.bincount(member, (dated & (gap == -1)) * 1.0 - (dated & (gap == 0)))[member]
    same_date = start - first_day(month_of(start)) == end - 1 - first_day(month_of(end - 1))
    shared = dated & (end - start > 1) & ((gap == -1) | ((gap != 0) & np.where(votes == 0, same_date, votes > 0)))
    # From 31 January to 28 February, as Spanish bills have it, is February.
    month_ends = shared & (start + 1 == first_day(month_of(start + 1))) & (end == first_day(month_of(end)))
    month_ends &= np.bincount(member, shared & ~month_ends)[member] == 0
    return bills.assign(start=start + month_ends, end=end - (shared & ~month_ends))


def settle_skipped_months(
    bills: pd.DataFrame, fresh: np.ndarray, covers: str | None, findings: Findings
) -> pd.DataFrame:
    """Bills labelled January, March, May and so on may each cover two months. Ask, of those that are `fresh`."""
    member, start, end, places = _arrays(bills)
    month, later = month_of(start), same_as_above(member)
    step = month - np.roll(month, 1)
    steps = np.bincount(member, later)
    every = np.bincount(member, np.where(later, step, 0)) / np.maximum(steps, 1)
    uneven = (later & (step != every[member])) | (end - start > 31) | bills["dated"].to_numpy() | ~fresh
    regular = ((np.bincount(member, uneven) == 0) & (steps >= 3) & np.isin(every, (2, 3)))[member]
    if not regular.any() or covers == "month":
        return bills
    row, months = int(np.argmax(regular)), every[member].astype(int)
    if covers is None:
        said = {"member": quoted(bills["member"].iloc[row]), "months": int(months[row])}
        question = Message("{member} has a bill every {months} months. What does each cover?", **said)
        raise Question(question, "covers", CHOICES["covers"], *findings.where(places[row]))
    first = month if covers == "until-next" else month + 1 - months
    start, end = np.where(regular, [first_day(first), first_day(first + months)], [start, end])
    return bills.assign(start=start, end=end)


def without_overlaps(bills: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A period that sums the bills within it is a subtotal. Any other overlap is a fault."""
    while True:
        member, start, end, places = _arrays(bills)
        # Each member's days are moved past the previous member's, so that one running maximum serves all.
        apart = member.astype(np.int64) << 20
        inside = np.append(False, (start + apart)[1:] < np.maximum.accumulate(end + apart)[:-1])
        if not inside.any():
            return bills
        size = np.nansum(bills[bands_of(bills)].to_numpy(), axis=1)
        head, run = np.flatnonzero(~inside), np.cumsum(~inside) - 1
        within, last = np.bincount(run, size * inside), np.maximum.reduceat(end, head)
        # A year's total may stand above both its quarters and their months.
        sums = np.isclose(within, size[head], 0.005, 2) | np.isclose(within, 2 * size[head], 0.005, 2)
        if not (subtotal := ~inside & (sums & (np.bincount(run) > 2) & (last == end[head]))[run]).any():
            break
        findings.note(places, subtotal, Message("{bill}: sums up other bills, and was left out", bill=whose(bills)))
        bills = bills[~subtotal].reset_index(drop=True)
    other = Each(lambda row: findings.other(places[head[run[row]]], places[row]))
    findings.refuse(places, inside, Message("{bill}: overlaps the bill in {place}", bill=whose(bills), place=other))
    return bills


def join_within_months(bills: pd.DataFrame) -> pd.DataFrame:
    """Add up bills that follow each other inside one month, such as the days of a register."""
    (member, start, end, _), bands = _arrays(bills), bands_of(bills)
    # One bit for each band that the bill fills.
    layout = bills[bands].notna().to_numpy() @ (1 << np.arange(len(bands)))
    inner = (month := month_of(start)) == month_of(end - 1)
    joins = same_as_above(member, month, layout) & (start == np.roll(end, 1)) & inner & np.roll(inner, 1)
    if not joins.any():
        return bills
    heads = np.flatnonzero(~joins)
    sums = {band: np.add.reduceat(bills[band].to_numpy(), heads).round(6) for band in bands}
    return bills.take(heads).reset_index(drop=True).assign(end=np.maximum.reduceat(end, heads), **sums)
