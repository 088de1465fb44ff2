"""From the bills table to a query, estimating the months that have no bill."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.profiles import Profiles
from lpcore.demand.query import Layout, Query, standard_profiles, unit_mean
from lpcore.errors import InputError
from lpcore.words import Message

MISSING_MONTH_SD = 0.2
SPLIT_MONTH_SD = 0.1
"""Assumed relative standard deviations of a month with no bill, and of one cut from a longer bill."""

ONE_MONTH_SD = 0.3
"""The relative error of a member's level when it is taken from one month. It repeats in every month so estimated."""

_MEMBER_MONTHS_AT_ONCE = 40_000
_TRACE_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Group:
    """Members to reconstruct together. `level_sd` is as in `lpcore.demand.load.Part`."""

    members: pd.Index
    query: Query
    level_sd: np.ndarray


def groups(bills: Bills, site: Site, timeline: Timeline, profiles: Profiles) -> Iterator[Group]:
    """All members, by category, in groups small enough to keep memory flat.

    The bills must have one tariff, and the timeline must span them.
    """
    layouts, layout_of, kwh, level_sd = as_arrays(bills, timeline)
    size = max(_MEMBER_MONTHS_AT_ONCE // len(timeline.months), 1)
    for category, everyone in bills.members.groupby("category", sort=False).indices.items():
        for rows in np.split(everyone, range(size, len(everyone), size)):
            details = bills.members.iloc[rows]
            seasonal, prior_of = standard_profiles(profiles, details, category, site, timeline)
            priors = unit_mean(seasonal, timeline).astype(np.float32)
            of_trades = details["kind"].isin([kind for kind in details["kind"].unique() if profiles.trades(kind)])
            own = (layout_of[rows], kwh[rows], level_sd[rows] == 0, priors, prior_of)
            query = Query(site, timeline, category, layouts, *own, tuple(np.unique(prior_of[of_trades])))
            _estimate_missing(query, seasonal)
            yield Group(details.index, query, level_sd[rows])


def lasting_sd(level_sd: np.ndarray) -> np.ndarray | None:
    """`Part.lasting_sd` of members with this `level_sd`: the fewer their bills, the less they say of the rest."""
    missing = level_sd == MISSING_MONTH_SD
    billed_months = np.maximum((~missing).sum(axis=1, keepdims=True), 1)
    return missing * ONE_MONTH_SD / np.sqrt(billed_months) if missing.any() else None


def usual_layout(layout_of: np.ndarray) -> np.ndarray:
    """Each member's most frequent layout."""
    return np.stack([(layout_of == i).sum(axis=1) for i in range(layout_of.max() + 1)]).argmax(axis=0)


def as_arrays(bills: Bills, timeline: Timeline) -> tuple[tuple[Layout, ...], np.ndarray, np.ndarray, np.ndarray]:
    """The distinct layouts; then, by member and month, the layout (-1 if no bill), kWh by column, and `level_sd`."""
    values = bills.table[bills.columns].to_numpy(dtype=float)
    filled = np.isfinite(values)
    # A row's filled columns, read as the bits of one number, tell its layout.
    layout_of_row, codes = pd.factorize(filled @ (1 << np.arange(filled.shape[1])))
    member = bills.member_of_row
    month = bills.month_of_row + bills.months[0].ordinal - timeline.months[0].ordinal
    shape = (len(bills.members), len(timeline.months))
    layout_of, level_sd = np.full(shape, -1), np.full(shape, MISSING_MONTH_SD)
    layout_of[member, month] = layout_of_row
    level_sd[member, month] = SPLIT_MONTH_SD * np.asarray(bills.table.get("estimated", False), dtype=float)
    kwh = np.zeros((*shape, len(bills.tariff.bands)))
    layouts = []
    for index in range(len(codes)):
        rows = np.flatnonzero(layout_of_row == index)
        used = np.flatnonzero(filled[rows[0]])
        layouts.append(Layout(bills.tariff, tuple(bills.columns[i] for i in used), timeline))
        kwh[member[rows], month[rows], : len(used)] = billed = values[np.ix_(rows, used)]
        # Splitting a longer bill leaves a trace of every band in each of its months.
        trace = (_TRACE_SHARE * billed.sum(axis=1) * (level_sd[member[rows], month[rows]] > 0))[:, None]
        for row, column in np.argwhere((billed > trace) & (layouts[-1].hours.sum(axis=2)[month[rows]] == 0))[:1]:
            name, when = bills.table[["member", "month"]].iloc[rows[row]]
            raise InputError(
                Message(
                    "{member}, {month}: {band} has energy, but no hours in that month",
                    member=name,
                    month=str(when),
                    band=layouts[-1].columns[column],
                )
            )
    return tuple(layouts), layout_of, kwh, level_sd


def _estimate_missing(query: Query, seasonal: np.ndarray) -> None:
    """Fill the query in place: the standard profile's energy for the month, times the member's ratio to it.

    The ratio comes from the same calendar month of other years if there is one, and else from all billed months.
    A seasonal band that no billed month has takes the ratio of the other bands.
    """
    missing = query.layout_of < 0
    usual = usual_layout(query.layout_of)
    calendar = query.timeline.calendar_month
    same_month = (calendar[:, None] == calendar).astype(float)
    for index, layout in enumerate(query.layouts):
        rows = np.flatnonzero((usual == index) & missing.any(axis=1))
        width = len(layout.columns)
        # The standard profile's energy by member, month and column.
        standard = np.einsum("pts,tcs->ptc", seasonal, layout.hours)[query.prior_of[rows]]
        known = (query.layout_of[rows] == index)[:, :, None]
        billed, expected = query.kwh[rows, :, :width] * known, standard * known
        band_kwh, band_expected = billed.sum(axis=1, keepdims=True), expected.sum(axis=1, keepdims=True)
        all_bands = band_kwh.sum(axis=2, keepdims=True) / np.maximum(band_expected.sum(axis=2, keepdims=True), 1e-12)
        overall = np.where(band_expected > 0, band_kwh / np.maximum(band_expected, 1e-12), all_bands)
        alike = same_month @ expected
        ratio = np.where(alike > 0, same_month @ billed / np.maximum(alike, 1e-12), overall)
        member, month = np.nonzero(missing[rows])
        query.kwh[rows[member], month, :width] = (standard * ratio)[member, month]
        query.layout_of[rows[member], month] = index
