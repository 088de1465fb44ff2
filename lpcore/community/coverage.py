"""Which days the bills cover, and the bills of a chosen run of months."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.tariffs import band_cover
from lpcore.errors import InputError, Remark
from lpcore.words import Message, Plural

Period = tuple[str, str]
"""A first and a last month, each `YYYY-MM`."""

_GAPS = Message("Some days have no bill. Their use is estimated from the member's other bills and the season.")


def _days(dates: pd.Series | pd.Index) -> np.ndarray:
    """Days since 1970."""
    return np.asarray(dates, dtype="datetime64[D]").astype(np.int64)


def _month_edges(bills: Bills) -> np.ndarray:
    """The first day of each month, and of the one after the last."""
    return _days(pd.period_range(bills.months[0], bills.months[-1] + 1).start_time)


def _days_in_periods(bills: Bills) -> np.ndarray:
    """By member and month, the days that lie in one of `bills.periods`."""
    days = np.zeros((len(bills.members), len(bills.months)))
    if bills.periods is not None:
        member, edges = bills.members.index.get_indexer(bills.periods["member"]), _month_edges(bills)
        start, end = _days(bills.periods["start"]), _days(bills.periods["end"])
        for month in range(len(bills.months)):
            overlap = np.minimum(end, edges[month + 1]) - np.maximum(start, edges[month])
            days[:, month] = np.bincount(member, overlap.clip(0), len(days))
    return days


def unbilled_share(bills: Bills) -> np.ndarray:
    """By member and month, the share (0 to 1) of the days whose use is estimated and not billed.

    A bill over several months covers all of its days. A month's figure that is marked as an estimate covers none.
    """
    share = np.ones((len(bills.members), len(bills.months)))
    share[bills.member_of_row, bills.month_of_row] = np.asarray(bills.table.get("estimated", False), dtype=float)
    return share * (1 - _days_in_periods(bills) / bills.months.days_in_month.to_numpy()).clip(0)


def billed_kwh(bills: Bills) -> pd.Series:
    """Each member's energy as their bills state it, with nothing added for the days between them."""
    split = _days_in_periods(bills)[bills.member_of_row, bills.month_of_row] > 0
    estimated = np.asarray(bills.table.get("estimated", False), dtype=bool)
    rows = pd.concat([bills.table[~split & ~estimated], bills.periods]).reindex(columns=["member", *bills.columns])
    return rows.groupby("member").sum().sum(axis=1).reindex(bills.members.index).rename("billed_kwh")


def best_year(bills: Bills) -> Period:
    """The twelve months in a row with most billed days, or all of them if there are fewer.

    Among equals it is a calendar year, and then the latest.
    """
    months = bills.months
    if len(months) <= 12:
        return str(months[0]), str(months[-1])
    by_year = np.convolve((1 - unbilled_share(bills)).sum(axis=0), np.ones(12), "valid").round(6)
    first = max(range(len(by_year)), key=lambda start: (by_year[start], months[start].month == 1, start))
    return str(months[first]), str(months[first + 11])


def between(bills: Bills, first: str, last: str) -> Bills:
    """The bills of the months from `first` to `last`.

    A bill that runs over either end keeps the part of its energy that falls inside. A month without a bill takes the
    member's same month of the nearest other year, if there is one, marked as estimated.
    """
    months = bills.months
    try:
        inside = (months >= pd.Period(first, "M")) & (months <= pd.Period(last, "M"))
    except ValueError:
        raise InputError(
            Message("write the months as YYYY-MM, not as {first} and {last}", first=repr(first), last=repr(last))
        ) from None
    if inside.all():
        return bills
    if not inside[bills.month_of_row].any():
        raise InputError(
            Message(
                "no bill is from {first} to {last}: the bills run from {start} to {end}",
                first=first,
                last=last,
                start=str(months[0]),
                end=str(months[-1]),
            )
        )
    low, high = np.flatnonzero(inside)[[0, -1]]
    table, edges = _rows_between(bills, low, high), _month_edges(bills)
    cut = [_cut(own, edges[low], edges[high + 1]) for own in bills.by_tariff if own.periods is not None]
    periods = pd.concat(cut, ignore_index=True) if any(map(len, cut)) else None
    return replace(bills, table=table, periods=periods)


def in_period(bills: Bills, period: Period | None) -> Bills:
    """The bills of a study's `period`. Without one, all of them."""
    return between(bills, *period) if period else bills


def _rows_between(bills: Bills, low: int, high: int) -> pd.DataFrame:
    """The table's rows for the months at positions `low` to `high`, each from the nearest year that has one."""
    month = bills.month_of_row
    # The whole years by which each row must move to fall inside.
    years = np.where(month < low, -((month - low) // 12), np.where(month > high, (high - month) // 12, 0))
    moved = pd.DataFrame({"member": bills.member_of_row, "month": month + 12 * years, "years": np.abs(years)})
    moved = moved[moved["month"].between(low, high)].sort_values(["member", "month", "years"])
    moved = moved.drop_duplicates(["member", "month"])
    table = bills.table.iloc[moved.index].reset_index(drop=True)
    table["month"] = bills.months.strftime("%Y-%m")[moved["month"]]
    if (borrowed := moved["years"].to_numpy() > 0).any():
        table["estimated"] = table.get("estimated", False) | borrowed
    return table


def _cut(bills: Bills, opens: int, closes: int) -> pd.DataFrame:
    """The periods of bills on one tariff, cut to the days from `opens` up to `closes`."""
    assert bills.periods is not None
    periods = bills.periods[(_days(bills.periods["end"]) > opens) & (_days(bills.periods["start"]) < closes)]
    periods = periods.reset_index(drop=True)
    start, end = _days(periods["start"]), _days(periods["end"])
    rows = np.flatnonzero((start < opens) | (end > closes))
    if len(rows):
        columns = list(bills.tariff.columns)
        member, start, end = bills.members.index.get_indexer(periods["member"])[rows], start[rows], end[rows]
        whole, kept = _kwh_between(bills, member, (start, end), (start.clip(opens), end.clip(max=closes)))
        share = pd.DataFrame(kept / np.maximum(whole, 1e-300), rows, columns).reindex(periods.index, fill_value=1.0)
        periods = periods.assign(**{column: periods[column] * share[column] for column in columns if column in periods})
    first, after = (pd.Timestamp(np.datetime64(int(day), "D")) for day in (opens, closes))
    return periods.assign(start=periods["start"].clip(lower=first), end=periods["end"].clip(upper=after))


def _kwh_between(bills: Bills, member: np.ndarray, *spans: tuple[np.ndarray, np.ndarray]) -> list[np.ndarray]:
    """For each span of days, these members' kWh by column, if the table's energy is even within a month's band."""
    tariff, edges, covers = bills.tariff, _month_edges(bills), band_cover(bills.tariff)
    clock = pd.date_range(bills.months[0].start_time, periods=24 * (edges[-1] - edges[0]), freq="h", tz="UTC")
    by_day = np.eye(len(tariff.bands))[tariff.band_of(clock)].reshape(-1, 24, len(tariff.bands)).sum(axis=1)
    # Each band's hours from the first day up to each day, so that a span's hours are a difference.
    hours_until = np.cumsum(np.vstack([np.zeros(len(tariff.bands)), by_day]), axis=0)
    kwh = np.nan_to_num(bills.table.reindex(columns=list(tariff.columns)).to_numpy(dtype=float))
    month_hours = np.diff(hours_until[edges - edges[0]], axis=0) @ covers.T
    kw = np.zeros((len(bills.members), len(bills.months), len(tariff.bands)))
    kw[bills.member_of_row, bills.month_of_row] = (kwh / np.maximum(month_hours[bills.month_of_row], 1)) @ covers
    sums = []
    for start, end in spans:
        since, until = (np.clip(day[:, None], edges[:-1], edges[1:]) - edges[0] for day in (start, end))
        sums.append((kw[member] * (hours_until[until] - hours_until[since])).sum(axis=1) @ covers.T)
    return sums


def gap_remarks(bills: Bills) -> list[Remark]:
    """A remark for each member with days that no bill covers."""
    month_days = bills.months.days_in_month.to_numpy()
    days = (unbilled_share(bills) @ month_days).round().astype(int)
    return [
        Remark(
            Plural(
                '"{member}": no bill for {count} of the {days} days',
                '"{member}": no bill for {count} of the {days} days',
                int(count),
                member=name,
                days=int(month_days.sum()),
            ),
            topic=_GAPS,
            member=name,
        )
        for name, count in zip(bills.members.index[days > 0], days[days > 0], strict=True)
    ]
