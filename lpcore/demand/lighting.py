"""Street lighting, which burns from dusk to dawn whatever the method.

Each bill is laid over the dark hours of its own dates. If its bands hold more by day than darkness explains, a
steady load is added round the clock, such as that of traffic lights or a pump on the same meter.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import STREET_LIGHTING
from lpcore.community.site import Site
from lpcore.community.tariffs import band_cover
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.completion import as_arrays, usual_layout
from lpcore.demand.conserve import Cells, scale_to_bills
from lpcore.demand.day_effects import sun_elevation
from lpcore.demand.load import Part, Scatter
from lpcore.demand.periods import Periods, day_of_hour
from lpcore.words import Message

_SWITCH_DEGREES = -3.0
"""The sun's assumed elevation when the lamps switch: halfway through civil twilight."""
_STEPS_AN_HOUR = 12
_MOST_EVENING_POWER = 2.0
"""Of the power deep in the night, when many lamps are dimmed. A band within this shows no daytime use."""
_TRACE = 1e-9
"""Of the lamps' power: left on by day, so that a band without dark hours can still be scaled to its bill."""
_NOTED_DAYTIME_SHARE = 0.02
LAMP_SCATTER = Scatter(0.0, 0.1**2, 0.03**2, np.zeros((SLOTS, 1)), persistence=0.5, common_shape=0.0)
"""Assumed: lamps stray by a tenth from hour to hour, and never burn while they are off."""


def darkness(site: Site, timeline: Timeline) -> np.ndarray:
    """The fraction of each hour in which street lamps burn."""
    middles = np.arange(len(timeline)) + 0.5
    steps = (np.arange(len(timeline) * _STEPS_AN_HOUR) + 0.5) / _STEPS_AN_HOUR
    elevation = np.interp(steps, middles, sun_elevation(site, timeline))
    return (elevation < _SWITCH_DEGREES).reshape(-1, _STEPS_AN_HOUR).mean(axis=1)


def is_lighting(bills: Bills) -> np.ndarray:
    """Whether each of `bills.members` is street lighting."""
    return (bills.members["kind"] == STREET_LIGHTING).to_numpy(dtype=bool)


def lighting_parts(bills: Bills, site: Site, timeline: Timeline) -> Iterator[Part]:
    """The load of the members who are street lighting, conserving each band of each bill over its own dates."""
    if not is_lighting(bills).any():
        return
    dark, day, hours = darkness(site, timeline), day_of_hour(timeline), np.arange(len(timeline))
    for own in bills.select(bills.members.index[is_lighting(bills)]).by_tariff:
        layouts, layout_of, _, level_sd = as_arrays(own, timeline)
        cells, periods = Cells(timeline, own.tariff), _every_bill(own, timeline)
        spans = np.searchsorted(day, np.column_stack([periods.start, periods.end]))
        bills_of = pd.RangeIndex(len(spans)).groupby(periods.member)
        values = np.array(
            [_hourly(spans[bills_of[m]], periods.kwh[bills_of[m]], dark, cells) for m in own.members.index]
        )
        usual, category = usual_layout(layout_of), own.members["category"].iloc[0]
        for layout in np.unique(usual):
            rows = usual == layout
            yield Part(
                own.members.index[rows],
                category,
                values[rows],
                hours,
                np.ones(len(hours)),
                layouts[layout].column,
                level_sd[rows],
                LAMP_SCATTER,
                kind=STREET_LIGHTING,
            )


def lighting_notes(bills: Bills, site: Site, timeline: Timeline) -> tuple[str, ...]:
    """One sentence for each street-lighting member whose bills show use in daylight."""
    notes: list[str] = []
    for part in lighting_parts(bills, site, timeline):
        by_day = part.weighted(darkness(site, timeline) == 0) / np.maximum(part.weighted(np.ones(len(timeline))), 1e-12)
        notes += [
            Message(
                "The bills of {member} show more daytime use than street lighting explains. We follow the bills, so "
                "{share:.0%} of its energy is used in daylight: check whether something else is on that meter.",
                member=member,
                share=share,
            )
            for member, share in zip(part.members, by_day, strict=True)
            if share > _NOTED_DAYTIME_SHARE
        ]
    return tuple(notes)


def _every_bill(bills: Bills, timeline: Timeline) -> Periods:
    """The bills as they were issued: the periods, and the months that were not cut from one."""
    months = bills.months[bills.month_of_row]
    table = bills.table.assign(start=months.start_time, end=(months + 1).start_time)
    if bills.periods is not None and len(bills.periods):
        pairs = table[["member", "start", "end"]].reset_index(names="row")
        pairs = pairs.merge(bills.periods[["member", "start", "end"]], on="member", suffixes=("", "_period"))
        cut = pairs["row"][(pairs["start"] < pairs["end_period"]) & (pairs["start_period"] < pairs["end"])]
        table = pd.concat([table[~table.index.isin(cut)], bills.periods])
    return Periods.of(table, bills.tariff.columns, timeline)


def _hourly(spans: np.ndarray, kwh: np.ndarray, dark: np.ndarray, cells: Cells) -> np.ndarray:
    """One member's kWh by hour, from each bill's first and end hour and its energy in the tariff's columns.

    Hours with no bill get the mean power of the billed ones, by night and by day.
    """
    load, every_share = np.full(len(dark), np.nan), cells.mixes @ band_cover(cells.tariff).T
    for (start, end), columns in zip(spans, kwh, strict=True):
        mix, own_dark, used = cells.mix[start:end], dark[start:end], np.isfinite(columns)
        shares, billed = every_share[:, used], columns[used]
        steady = _steady_share(billed, own_dark @ shares[mix], shares[mix].sum(axis=0))
        shape = (1 - steady) * own_dark + steady + _TRACE
        energy = np.bincount(mix, shape, len(shares))
        load[start:end] = shape * scale_to_bills(energy[None], shares, billed[None])[0, mix]
    known = np.isfinite(load)
    day_kw = load[known & (dark == 0)].sum() / max((known & (dark == 0)).sum(), 1)
    night_kw = max(load[known].sum() - day_kw * (1 - dark[known]).sum(), 0) / max(dark[known].sum(), 1)
    return np.where(known, load, night_kw * dark + day_kw * (1 - dark))


def _steady_share(kwh: np.ndarray, dark_hours: np.ndarray, hours: np.ndarray) -> float:
    """The power by day as a share of that by night, 0 to 1, from one bill's columns.

    A column's mean power is `day + (night - day) * its dark share`. The lightest and darkest columns fix that line.
    """
    present = hours > 0
    if present.sum() < 2:
        return 0.0
    kw, dark_share = kwh[present] / hours[present], dark_hours[present] / hours[present]
    light, dark = dark_share.argmin(), dark_share.argmax()
    # Power per dark hour in the two columns, cross-multiplied since a share may be zero.
    if kw[light] * dark_share[dark] <= _MOST_EVENING_POWER * kw[dark] * dark_share[light]:
        return 0.0
    if kw[light] >= kw[dark]:
        return 1.0
    lamps_kw = (kw[dark] - kw[light]) / (dark_share[dark] - dark_share[light])
    day_kw = kw[light] - lamps_kw * dark_share[light]
    return float(day_kw / (day_kw + lamps_kw))
