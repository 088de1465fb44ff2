import numpy as np
import pandas as pd
import pytest

from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load, Part, Scatter
from lpcore.sharing.balance import share
from lpcore.sharing.ranges import shared_covariance

TIMELINE = Timeline("2025-06", "2025-07", "UTC", "ZZ")
DAY = TIMELINE.slot % 24 < 12
# One standard deviation moves a tenth of the load from the second half of the day to the first.
SHIFT = np.where(np.arange(72) % 24 < 12, 0.1, -0.1)[:, None]


def sd_kwh(members=1, persistence=1.0, common=0.0, band=None, level_sd=0.0):
    """For members of 1 kW, when all load is shared in the first half of the day and none in the second."""
    band = np.zeros(len(DAY), dtype=int) if band is None else band
    names, scatter = pd.Index(map(str, range(members))), Scatter(0, 0, 0, SHIFT, persistence, common)
    part = Part(
        names,
        "household",
        np.ones((members, 1)),
        band * 0,
        np.ones(len(DAY)),
        band,
        np.full((members, 2), level_sd),
        scatter,
    )
    load = Load(TIMELINE, names, (part,))
    return np.sqrt(max(shared_covariance(load, share(load, DAY * 1e6)).sum(), 0))


def test_errors_add_up_as_worked_out_on_paper():
    june, july = 0.1 * 12 * 30, 0.1 * 12 * 31
    assert sd_kwh() == pytest.approx(june + july)
    assert sd_kwh(persistence=0) == pytest.approx(np.hypot(june, july))
    assert sd_kwh(members=9) == pytest.approx(3 * (june + july))
    assert sd_kwh(members=9, common=4 / 9) == pytest.approx(5 * (june + july), rel=1e-3)


def test_a_band_that_reveals_the_shift_removes_the_error_but_not_that_of_an_estimated_month():
    assert sd_kwh(band=DAY.astype(int)) == pytest.approx(0, abs=1e-6)
    assert sd_kwh(band=DAY.astype(int), level_sd=0.2) == pytest.approx(0.2 * 12 * 61)
