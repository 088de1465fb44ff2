"""The validated table of hourly meter readings, and the bills that follow from it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import HOUSEHOLD
from lpcore.community.tariffs import Tariff
from lpcore.community.timeline import Timeline
from lpcore.errors import InputError, Problem
from lpcore.words import Message

MIN_MONTH_COVERAGE = 0.9
"""A month's readings make a bill when they cover this share of its hours."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Hourly energy in kWh: one column per member, indexed by the zone-aware start of the hour. NaN is a gap.

    `notes` lists what a reader dropped, assumed or found odd. Treat it as read-only.
    """

    kwh: pd.DataFrame
    notes: tuple[Problem, ...] = ()

    def __post_init__(self) -> None:
        index = self.kwh.index
        if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
            raise InputError(Message("readings need times with a time zone"))
        if not (index.is_unique and index.is_monotonic_increasing and self.kwh.columns.is_unique):
            raise InputError(Message("readings must be in order of time, with each time and member once"))
        values = self.kwh.to_numpy(dtype=float)
        if np.isnan(values).all():
            raise InputError(Message("there are no readings"))
        if (values < 0).any() or np.isinf(values).any():
            raise InputError(Message("readings must be finite and not negative"))
        if ((index - index[0]) % pd.Timedelta(minutes=30)).any():
            raise InputError(Message("readings must be hourly"))

    def tidy(self) -> pd.DataFrame:
        """`time,member,kwh`, member by member, without the gaps."""
        wide = self.kwh.rename_axis(index="time", columns=None)
        long = wide.melt(ignore_index=False, var_name="member", value_name="kwh")
        return long.dropna().reset_index()

    def on(self, timeline: Timeline) -> pd.DataFrame:
        """The readings for exactly the timeline's hours."""
        return self.kwh.tz_convert(timeline.timezone).reindex(timeline.times)

    def timeline(self, timezone: str, country: str) -> Timeline:
        """The months that the readings touch."""
        times = self.kwh.index[self.kwh.notna().any(axis=1)].tz_convert(timezone)
        return Timeline(f"{times[0]:%Y-%m}", f"{times[-1]:%Y-%m}", timezone, country)


def bills_from_readings(
    readings: Readings, tariff: Tariff, timezone: str, categories: Mapping[str, str] | None = None
) -> Bills:
    """The bills that a supplier would have sent. Members without a category are households.

    Gaps count at the band's mean for the month. A month that is less than 90% complete gives no bill.
    """
    timeline = readings.timeline(timezone, "")
    kwh = readings.on(timeline)
    cells = kwh.groupby([timeline.month, tariff.band_of(timeline.times)])
    energy = cells.mean().mul(cells.size(), axis=0).stack().unstack(1, fill_value=0.0)
    energy = energy.reindex(columns=range(len(tariff.bands)), fill_value=0.0).set_axis(tariff.bands, axis=1)
    complete = kwh.notna().groupby(timeline.month).mean().unstack().swaplevel() >= MIN_MONTH_COVERAGE
    table = energy.reindex(complete.index[complete]).dropna().rename_axis(["month", "member"]).reset_index()
    if table.empty:
        raise InputError(
            Message("no member has readings for {share:.0%} of a calendar month", share=MIN_MONTH_COVERAGE)
        )
    table["month"] = timeline.months.strftime("%Y-%m")[table["month"]]
    table["category"] = table["member"].map(dict(categories or {})).astype("str").fillna(HOUSEHOLD)
    return Bills(table[["member", "month", "category", *tariff.bands]], tariff)


def matched(readings: Readings, bills: Bills) -> Readings:
    """The readings under their members' names. A meter that fits no member, or several, keeps its own.

    It is a member's if it has their name or supply point, whatever the case and spacing, or if its name holds the
    supply point, as that of an exported file often does. Two meters of one member fill each other's gaps.
    """
    meters, members = readings.kwh.columns, bills.members
    if meters.isin(members.index).all():
        return readings
    by_point = _unique_keys(members["supply_point"].dropna().map(_point_key))
    by_name = _unique_keys(members.index.to_series().map(_plain))

    def member_of(meter: str) -> str:
        if meter in members.index:
            return meter
        within = {by_point.get(_point_key(word)) for word in re.findall(r"[^\W_]{8,}", str(meter))} - {None}
        found = by_point.get(_point_key(meter)) or by_name.get(_plain(meter))
        return found or (within.pop() if len(within) == 1 else None) or meter

    names = meters.map(member_of)
    if names.equals(meters):
        return readings
    kwh = readings.kwh.set_axis(names, axis=1)
    if not names.is_unique:
        by_member = kwh.T.groupby(level=0, sort=False)
        if (differing := ((by_member.max() - by_member.min()) > 1e-6).any(axis=1)).any():
            name = differing.idxmax()
            both = ", ".join(meters[names == name])
            raise InputError(
                Message(
                    "these meters all belong to {member}, but their readings differ: {meters}", member=name, meters=both
                )
            )
        kwh = by_member.first().T
    return Readings(kwh, readings.notes)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", str(text).casefold())


def _point_key(text: str) -> str:
    """A CUPS is the same with or without its last two characters, and a spreadsheet drops a number's first zeros."""
    return re.sub(r"^(es\d{16}[a-z]{2})\d[a-z]$", r"\1", _plain(text)).lstrip("0")


def _unique_keys(keys: pd.Series) -> dict[str, str]:
    """The member of each key that only one has."""
    return {key: member for member, key in keys[~keys.duplicated(keep=False) & (keys != "")].items()}


def with_metered_members(bills: Bills, readings: Readings, timezone: str) -> Bills:
    """Add bills from readings where a metered member has none, within the billed months."""
    timeline = Timeline(str(bills.months[0]), str(bills.months[-1]), timezone, "")
    kwh = readings.on(timeline)
    kwh = kwh.loc[:, (kwh.notna().groupby(timeline.month).mean() >= MIN_MONTH_COVERAGE).any()]
    if kwh.columns.empty:
        return bills
    others, categories = {tariff.name: tariff for tariff in bills.other_tariffs}, bills.members["category"].to_dict()
    tariff_of = bills.members["tariff"].reindex(kwh.columns).fillna("")
    derived = [
        bills_from_readings(Readings(kwh[meters]), others.get(name, bills.tariff), timezone, categories).table
        for name, meters in tariff_of.groupby(tariff_of, sort=False).groups.items()
    ]
    table = pd.concat([bills.table, *derived], ignore_index=True)
    table = table.drop_duplicates(["member", "month"], ignore_index=True)
    if "estimated" in table:
        table["estimated"] = table["estimated"].fillna(False).astype(bool)
    return replace(bills, table=table)
