import numpy as np
import pandas as pd
import pytest

from lpcore.training.spain import fit_profile


def test_the_fit_finds_a_known_shape_and_sees_only_its_years():
    times = pd.date_range("2015-01-01", "2017-01-01", freq="h", tz="Europe/Madrid", inclusive="left")
    evening, august = np.where(times.hour == 21, 3.0, 1.0), np.where(times.month == 8, 0.5, 1.0)
    kwh = pd.Series(evening * august * np.where((times.year == 2016) & (times.hour == 4), 9, 1), times)
    profile = fit_profile(kwh, [2015])
    assert profile.mean() == pytest.approx(1)
    assert profile[0, [4, 21, 69]] / profile[0, 0] == pytest.approx([1, 3, 3])
    assert profile[7] / profile[6] == pytest.approx(0.5)
