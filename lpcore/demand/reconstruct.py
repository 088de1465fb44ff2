"""Run a method on a table of bills."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.entered import billed_only
from lpcore.community.members import sector_of
from lpcore.community.openings import stated_openings
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.assumed import assumed_parts
from lpcore.demand.completion import Group, groups, lasting_sd, usual_layout
from lpcore.demand.conserve import Cells, conserve
from lpcore.demand.lighting import is_lighting, lighting_parts
from lpcore.demand.load import Load, Part, Scatter
from lpcore.demand.methods.base import Method
from lpcore.demand.model import DEFAULT_METHOD, Model, shipped_model
from lpcore.demand.opening import with_opening
from lpcore.demand.periods import conserve_periods


def billed_timeline(bills: Bills, site: Site, whole_year: bool = False) -> Timeline:
    """The hours of the billed months. `whole_year` adds later months until there are twelve."""
    last = max(bills.months[-1], bills.months[0] + 11) if whole_year else bills.months[-1]
    return Timeline(str(bills.months[0]), str(last), site.timezone, site.country, site.subdivision)


def reconstruct(
    bills: Bills,
    site: Site,
    method: str = DEFAULT_METHOD,
    model: Model | None = None,
    weather: pd.DataFrame | None = None,
    timeline: Timeline | None = None,
) -> Load:
    """Every member's hourly load in kWh. It is never negative, and conserves each band of each bill.

    `method` is a name in `METHODS`, `model` defaults to the shipped one, and `timeline` to the billed months.
    `weather` must be the billed period's own `ghi` and `temp_air`, one row per hour of the timeline.
    """
    model = model or shipped_model()
    timeline = timeline or billed_timeline(bills, site)
    sectors = sorted(set(map(sector_of, bills.members["category"].unique())))
    scatters = {sector: model.scatter(sector, method, site.country, weather is not None) for sector in sectors}
    openings = stated_openings(bills)

    def by_method(own: Bills, cells: Cells) -> Iterator[Part]:
        for group in groups(own, site, cells.timeline, model.profiles):
            sector = sector_of(group.query.category)
            new_sites = model.new_sites(sector, method)
            for part in parts_of(group, model.methods[sector, method], scatters[sector], cells, weather, openings):
                yield new_sites.scaled(part, cells.timeline) if new_sites else part

    parts: list[Part] = []
    if billed := billed_only(bills):
        for own in _without_lighting(billed):
            cells = Cells(timeline, own.tariff)
            parts += conserve_periods(by_method(own, cells), own, cells)
        parts += lighting_parts(billed, site, timeline)
    parts += assumed_parts(bills.assumed, site, timeline, model, method)
    return Load(timeline, bills.members.index, tuple(parts))


def _without_lighting(bills: Bills) -> tuple[Bills, ...]:
    """The bills that the methods answer for, as one set for each tariff."""
    others = bills.members.index[~is_lighting(bills)]
    if others.empty:
        return ()
    return (bills if len(others) == len(bills.members) else bills.select(others)).by_tariff


def parts_of(
    group: Group,
    method: Method,
    scatter: Scatter,
    cells: Cells,
    weather: pd.DataFrame | None,
    openings: pd.DataFrame | None = None,
) -> Iterator[Part]:
    """A group's load: one part for each set of day factors and layout of bill, and for each member in `openings`."""
    query, timeline = group.query, cells.timeline
    shapes = method.predict(query)
    factors, kind_of = method.hourly_factors(query, weather)
    layout_of = usual_layout(query.layout_of)

    def part(rows: np.ndarray, typical_days: np.ndarray, factor: np.ndarray) -> Part:
        values = conserve(typical_days, query.take(rows), cells, factor)
        band = query.layouts[layout_of[rows[0]]].column
        level_sd = group.level_sd[rows]
        made = Part(group.members[rows], query.category, values, cells.of_hour, factor, band, level_sd, scatter)
        return replace(made, lasting_sd=lasting_sd(level_sd))

    stated = pd.DataFrame() if openings is None else openings
    has_hours = group.members.isin(stated.index)
    # One number for each pair of day factors and layout.
    key = kind_of * len(query.layouts) + layout_of
    for value in np.unique(key[~has_hours]):
        rows = np.flatnonzero((key == value) & ~has_hours)
        yield part(rows, shapes[rows], factors[kind_of[rows[0]]])
    for row in np.flatnonzero(has_hours):
        expected = np.maximum(shapes[row][timeline.month, timeline.slot], 0.01) * factors[kind_of[row]]
        hourly = with_opening(expected, stated.loc[group.members[row]], timeline)
        typical = timeline.typical_days(hourly)
        yield part(np.array([row]), typical[None], hourly / typical[timeline.month, timeline.slot])
