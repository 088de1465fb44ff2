"""The load of members who have no bill: their kind's standard profile, scaled to a yearly figure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.members import BUSINESS, HOUSEHOLD, STREET_LIGHTING, kinds, sector_of
from lpcore.community.site import Site
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.completion import MISSING_MONTH_SD
from lpcore.demand.lighting import LAMP_SCATTER, darkness
from lpcore.demand.load import Part
from lpcore.demand.model import Model

_TYPICAL_SD = {HOUSEHOLD: (0.55, 0.25), BUSINESS: (0.8, 0.4)}
_STATED_SD = (0.15, 0.1)
"""Assumed relative errors of a yearly figure, our own by sector or the user's: each member's, and that of all."""


def assumed_parts(assumed: pd.DataFrame, site: Site, timeline: Timeline, model: Model, method: str) -> Iterator[Part]:
    """The load of `Bills.assumed`. Each member uses their `yearly_kwh` in the twelve months from the first."""
    if assumed.empty:
        return
    first = timeline.months[0]
    year = Timeline(str(first), str(first + 11), site.timezone, site.country, site.subdivision)
    for (kind, stated), members in assumed.groupby(["kind", "stated"], sort=False):
        category, lighting = kinds()["category"][kind], kind == STREET_LIGHTING
        if lighting:
            profile, scatter = np.empty((12, SLOTS)), LAMP_SCATTER
            profile[year.calendar_month] = year.typical_days(darkness(site, year))
        else:
            profile = model.profiles.get(category, site.country, site.latitude < 0, site.region, kind=str(kind))
            # These are the standard profile's errors, whatever method serves the members with bills.
            own_method = "slp" if "slp" in model.method_names([category]) else method
            scatter = model.scatter(category, own_method, site.country)
        own_sd, common_sd = _STATED_SD if stated else _TYPICAL_SD[sector_of(category)]
        by_month = np.ones((len(members), len(timeline.months)))
        yield Part(
            members.index.rename("member"),
            category,
            np.outer(members["yearly_kwh"], profile / year.expand(profile).sum()),
            timeline.calendar_month[timeline.month] * SLOTS + timeline.slot,
            np.ones(len(timeline)),
            np.zeros(len(timeline), dtype=int),
            MISSING_MONTH_SD * by_month,
            # An unknown level also widens each hour, and so lowers what can be expected to be shared.
            replace(scatter, square=scatter.square + own_sd**2, common=scatter.common + common_sd**2),
            kind=STREET_LIGHTING if lighting else None,
            lasting_sd=own_sd * by_month,
            common_sd=common_sd,
        )
