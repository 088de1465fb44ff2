"""A community whose every figure can be worked out by hand.

Loads are certain and the same every day of 2025. Each kWp gives 1 kWh in each of the four hours from 10:00.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.tariffs import built_in_tariffs
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load, Part, Scatter
from lpcore.solar.weather import Production
from lpcore.study import Study, run_study

SUNNY_HOURS = 4 * 365
TURIN = Site(45.07, 7.69, "UTC", "IT", "Turin", "Piemonte")
NO_FEES = (("fee_free_up_to_kw", 1e7),)
"""Rules for sums that leave out GSE's fees."""
_CERTAIN = Scatter(0.0, 0.0, 0.0, np.zeros((72, 1)), 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class _KnownLoad:
    kw: dict
    description = "the load is made by hand"

    def apply(self, load, site, weather):
        hour, months = load.timeline.clock.hour.to_numpy(), len(load.timeline.months)
        rest = (hour, np.ones(len(hour)), np.zeros_like(hour), np.zeros((1, months)), _CERTAIN)
        parts = (Part(pd.Index([m]), load.categories[m], np.ones((1, 24)) * kw, *rest) for m, kw in self.kw.items())
        return Load(load.timeline, load.members, tuple(parts))


def results_of(kw, plants, site=TURIN, last="2025-12", kwh_per_kwp=1.0, **settings):
    """`kw` gives each member one power or 24. Those whose name starts with "home" are households."""
    timeline = Timeline("2025-01", last, site.timezone, site.country)
    tariff = built_in_tariffs()["single"]
    rows = [
        (member, str(month), "household" if member.startswith("home") else "business", 1.0)
        for member in kw
        for month in timeline.months
    ]
    bills = Bills(pd.DataFrame(rows, columns=["member", "month", "category", *tariff.bands]), tariff)
    power = (sum(plant.kwp for plant in plants) if plants else 1) * kwh_per_kwp
    kwh = pd.Series(power * timeline.clock.hour.isin(range(10, 14)), timeline.times)
    return run_study(
        Study(bills, site, plants, "slp", production=Production(kwh, "sun"), what_if=_KnownLoad(kw), **settings)
    )
