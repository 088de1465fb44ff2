"""Spain's national load, a year left out at a time: `python -m benchmarks.spain`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.model import DEFAULT_METHOD, shipped_model
from lpcore.demand.profiles import Profiles
from lpcore.demand.reconstruct import reconstruct
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import weather_on
from lpcore.training.datasets import data_folder
from lpcore.training.spain import MADRID, YEARS, national_load, spain_profiles
from lpcore.training.validation import score_community

MEMBERS, KWH_PER_KWP = 1000, 2000
CASES = {HOUSEHOLD: (3000, "es-20td"), BUSINESS: (40_000, "es-30td")}
"""A member's yearly kWh, and their tariff."""


def scored(year: int) -> Iterator[dict[str, object]]:
    shipped, timeline = shipped_model(), Timeline(f"{year}-01", f"{year}-12", MADRID.timezone, MADRID.country)
    unseen = spain_profiles(data_folder(), [other for other in YEARS if other != year])
    model = replace(shipped, profiles=Profiles(shipped.profiles.arrays | unseen))
    per_kwp = yield_per_kwp(Plant(1, tilt=30), MADRID, weather_on(timeline, MADRID, None))
    for sector, nation in national_load(data_folder()).reindex(timeline.times).items():
        kwh, tariff = CASES[sector]
        each = np.outer(nation / nation.sum(), np.full(MEMBERS, kwh))
        measured = pd.DataFrame(each, timeline.times).add_prefix("member ")
        for name in (tariff, "single"):
            categories = dict.fromkeys(measured, sector)
            bills = bills_from_readings(Readings(measured), get_tariff(name), MADRID.timezone, categories)
            load = reconstruct(bills, MADRID, DEFAULT_METHOD, model)
            scores = score_community(load, measured, per_kwp * MEMBERS * kwh / KWH_PER_KWP, with_range=True)
            yield {"Members": sector, "Bills": name, **scores}


def main() -> None:
    by_case = pd.DataFrame([row for year in YEARS for row in scored(year)]).groupby(["Members", "Bills"], sort=False)
    table = {
        "NMAE": by_case["nmae"].mean(),
        "Worst year": by_case["nmae"].max(),
        "Bias of sharing": by_case["bias"].mean(),
        "Half-width of the range": by_case["range_half_width"].mean(),
        "Range holds": by_case["range_holds"].mean(),
    }
    write_block("spain", markdown(pd.DataFrame(table).reset_index()))


if __name__ == "__main__":
    main()
