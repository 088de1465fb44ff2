"""What was read, in short, and challenges to hourly energy that is probably not what it was taken for.

`kwh` is energy by the zone-aware start of the hour, on the local clock, with a column per member. NaN is a gap.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.readings import MIN_MONTH_COVERAGE, Readings, matched
from lpcore.errors import InputError, Remark, by_topic
from lpcore.words import Message, Plural

_HOURS_A_YEAR = 8760
_NIGHT, _MIDDAY = [23, 0, 1, 2, 3], [10, 11, 12, 13, 14, 15]
_DARK = 0.01
"""A solar plant's night, over its midday, lies below this. An inverter's standby is well within it."""
_NIGHT_SHARE = 0.02
_ALL_BILLS, _ONE_BILL, _SLACK_KWH = 0.1, 1 / 3, 10.0
"""How far readings may stray. One bill may be a supplier's estimate, which later ones make up for."""
_SUNLIKE = Message(
    "Some readings look like a solar plant's production or export, and not like use: nothing at night, and most "
    "around midday. Check the file and its column before you rely on them."
)
_DISAGREE = Message(
    "Some members' readings disagree with their bills. Check the unit, the column and whose meter it is: "
    "where readings are used, they count in place of the bill."
)


@dataclass(frozen=True, eq=False)
class Overview:
    """By member, the `hours` with a reading and their `kwh`. `mean_day` is kW by hour of the clock and member."""

    first: pd.Timestamp
    last: pd.Timestamp
    hours: pd.Series
    kwh: pd.Series
    mean_day: pd.DataFrame

    @property
    def kwh_a_year(self) -> pd.Series:
        """Each member's mean hour times a year, whatever the season of their readings."""
        return self.kwh / self.hours * _HOURS_A_YEAR

    def line(self, production: bool = False) -> Message:
        """All of it in one sentence."""
        day = self.mean_day.sum(axis=1)
        facts = {"first": self.first, "last": self.last, "kwh": self.kwh.sum(), "yearly": self.kwh_a_year.sum()}
        facts |= {"hour": int(day.idxmax()), "kw": day.max()}
        if production:
            return Message(
                "Read production from {first:date} to {last:date}: {kwh:,.0f} kWh, a rate of {yearly:,.0f} kWh a year. "
                "The mean day peaks at {hour:02d}:00, with {kw:,.1f} kW.",
                **facts,
            )
        return Plural(
            "Read {count:,} member, from {first:date} to {last:date}: {kwh:,.0f} kWh, a rate of {yearly:,.0f} kWh a "
            "year. The mean day peaks at {hour:02d}:00, with {kw:,.1f} kW.",
            "Read {count:,} members, from {first:date} to {last:date}: {kwh:,.0f} kWh, a rate of {yearly:,.0f} kWh a "
            "year. The mean day peaks at {hour:02d}:00, with {kw:,.1f} kW.",
            len(self.kwh),
            **facts,
        )


def overview(kwh: pd.DataFrame | pd.Series) -> Overview:
    """The period, energy and mean day of readings or of production."""
    kwh = pd.DataFrame(kwh)
    times = kwh.index[kwh.notna().any(axis=1)]
    return Overview(times[0], times[-1], kwh.count(), kwh.sum(), _mean_day(kwh))


def _mean_day(kwh: pd.DataFrame) -> pd.DataFrame:
    return kwh.groupby(kwh.index.hour).mean().reindex(range(24))


def sunlike_use(kwh: pd.DataFrame) -> list[Remark]:
    """A remark for each member whose mean day is dark at night and in the late evening, and highest near midday."""
    day = _mean_day(kwh)
    # An inverter may log nothing at night, but a few hours of readings show no day.
    day = day.loc[:, day.loc[_MIDDAY].notna().all() & ((day.count() == 24) | (kwh.count() > 24))].fillna(0.0)
    midday = day.loc[_MIDDAY].mean()
    sunlike = (day.loc[[22, *_NIGHT]].mean() < _DARK * midday) & (midday * len(_MIDDAY) > 0.45 * day.sum())
    return [
        Remark(Message('"{member}": these readings look like sunshine', member=name), topic=_SUNLIKE, member=name)
        for name in day.columns[sunlike]
    ]


def night_production(kwh: pd.Series) -> list[Message]:
    """A challenge, if more of the mean day's energy falls in the dead of night than a solar plant can make."""
    day = _mean_day(kwh.to_frame()).iloc[:, 0]
    # The sun rises before 04:00 in a northern June.
    if (night_kwh := day[_NIGHT[:-1]].sum()) <= _NIGHT_SHARE * day.sum():
        return []
    return [
        Message(
            "{share:.0%} of this production falls between 23:00 and 03:00. Unless it comes from wind, water, an engine "
            "or a battery, the file holds use, or its clock is wrong.",
            share=night_kwh / day.sum(),
        )
    ]


def against_bills(readings: Readings, bills: Bills, timezone: str) -> list[Remark]:
    """A remark for each member whose readings differ from their bills by a tenth, or from one of them by a third.

    Each bill is compared over its own dates, if readings cover 90% of them, with the gaps at the readings' mean.
    With less, it can only be exceeded.
    """
    try:
        kwh = matched(readings, bills).kwh
    except InputError:  # Two meters of one member differ, which is said wherever the readings are used.
        return []
    each = _with_readings(_as_billed(bills, kwh.columns), kwh, timezone)
    sums = dict.fromkeys(("billed", "read", "days", "bills"), "sum") | {"start": "min", "end": "max"}
    together = each.groupby("member", sort=False, as_index=False).agg(sums)
    worst_first = each.assign(excess=_excess(each, _ONE_BILL)).sort_values("excess", ascending=False)
    found = pd.concat([together[_excess(together, _ALL_BILLS) > 0], worst_first[worst_first["excess"] > 0]])
    return [_disagreement(case) for case in found.drop_duplicates("member").to_dict("records")]


def _with_readings(stated: pd.DataFrame, kwh: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """The bills that can be compared, with the kWh `read` over their `days`."""
    by_day = kwh.groupby(kwh.index.tz_convert(timezone).tz_localize(None).normalize())
    member = kwh.columns.get_indexer(stated["member"])

    def over_bills(daily: pd.DataFrame) -> np.ndarray:
        until = np.pad(daily.to_numpy(dtype=float).cumsum(axis=0), ((1, 0), (0, 0)))
        start, end = (daily.index.searchsorted(stated[edge]) for edge in ("start", "end"))
        return until[end, member] - until[start, member]

    read_kwh, hours = over_bills(by_day.sum()), over_bills(by_day.count())
    days = (stated["end"] - stated["start"]).dt.days
    covered = hours >= MIN_MONTH_COVERAGE * 24 * days
    # The hour that a change of clock takes away is no gap.
    gaps = covered & (hours < 24 * days - 1)
    read_kwh = np.where(gaps, read_kwh * 24 * days / np.maximum(hours, 1), read_kwh)
    return stated.assign(read=read_kwh, days=days, bills=1)[covered | (read_kwh > stated["billed"])]


def _excess(cases: pd.DataFrame, tolerance: float) -> pd.Series:
    """kWh beyond the tolerance, which is at least two days' use, as a bill does not say when its meter was read."""
    allowed_kwh = cases["billed"] * (2 / cases["days"]).clip(tolerance, 1)
    return (cases["read"] - cases["billed"]).abs() - allowed_kwh.clip(lower=_SLACK_KWH)


def _disagreement(case: dict[str, Any]) -> Remark:
    cause = Plural(
        '"{member}": readings of {read:,.0f} kWh against a bill of {billed:,.0f} kWh, from {first:date} to {last:date}',
        '"{member}": readings of {read:,.0f} kWh against {count:,} bills of {billed:,.0f} kWh in all, '
        "from {first:date} to {last:date}",
        case["bills"],
        member=case["member"],
        read=case["read"],
        billed=case["billed"],
        first=case["start"].date(),
        last=(case["end"] - pd.Timedelta(days=1)).date(),
    )
    return Remark(cause, topic=_DISAGREE, member=case["member"])


def _as_billed(bills: Bills, members: pd.Index) -> pd.DataFrame:
    """These members' bills as `member`, `start`, `end` (exclusive) and kWh `billed`, without the estimated months."""
    table = bills.table[bills.table["member"].isin(members) & ~np.asarray(bills.table.get("estimated", False), bool)]
    start = pd.to_datetime(table["month"], format="%Y-%m")
    stated = table.assign(start=start, end=start + pd.offsets.MonthBegin())
    if bills.periods is not None:
        periods = bills.periods[bills.periods["member"].isin(members)]
        pairs = stated[["member", "start", "end"]].reset_index(names="row").merge(periods, on="member")
        split = pairs["row"][(pairs["start_x"] < pairs["end_y"]) & (pairs["start_y"] < pairs["end_x"])]
        stated = pd.concat([stated.drop(split), periods], ignore_index=True)
    return stated[["member", "start", "end"]].assign(billed=stated.filter(bills.columns).sum(axis=1))


def challenge_notes(readings: Readings | None, bills: Bills, timezone: str) -> Iterator[Message]:
    """What speaks against the readings, as a study's notes: one for each kind of challenge, with its first members."""
    if readings is not None:
        challenges = sunlike_use(readings.kwh.tz_convert(timezone)) + against_bills(readings, bills, timezone)
        for topic, remarks in by_topic(challenges).items():
            yield Message("{advice} {cases:5}.", advice=topic, cases=[remark.cause for remark in remarks])
