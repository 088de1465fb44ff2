from dataclasses import replace

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from lpcore.community.timeline import Timeline
from lpcore.end_uses.shifting import shifted, shifted_part


def test_load_goes_to_the_sunny_hours_in_step_with_the_sun():
    ghi = pd.Series(0.0, pd.date_range("2025-06-01", periods=48, freq="h", tz="Europe/Rome"))
    ghi.iloc[10:13] = 100, 400, 600
    expected = np.r_[np.full(24, 0.5), np.ones(24)]
    expected[11:13] = 1 + 11 * 0.4, 1 + 11 * 0.6
    np.testing.assert_allclose(shifted(np.ones(48), 0.5, ghi), expected)


@given(seed=st.integers(0, 1000), share=st.floats(0, 0.8), hourly_cells=st.booleans())
def test_days_and_members_keep_their_energy(today, seed, share, hourly_cells):
    timeline, random = Timeline("2025-09", "2025-10", "Europe/Rome", "IT"), np.random.default_rng(seed)
    hours = len(timeline)
    cell = np.arange(hours) if hourly_cells else timeline.slot
    values = random.gamma(0.7, size=(4, cell.max() + 1)) * (random.random((4, cell.max() + 1)) > 0.2)
    values[3] = 0
    part = replace(today.load.parts[0], values=values, cell=cell, factor=random.uniform(0.8, 1.2, hours), measured=None)
    ghi = today.weather.frame["ghi"].loc[timeline.times]
    before, after = (
        pd.DataFrame(each.hourly().T, timeline.clock)
        for each in (part, shifted_part(part, timeline, np.full(hours, share), ghi))
    )
    assert (after >= 0).all(axis=None)
    np.testing.assert_allclose(after.resample("MS").sum(), before.resample("MS").sum(), rtol=1e-5)
    np.testing.assert_allclose(after.resample("D").sum().sum(axis=1), before.resample("D").sum().sum(axis=1), rtol=1e-5)
