from dataclasses import replace

import numpy as np
import pytest

from lpcore.sharing.within_hour.clouds import cloud_variance
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.variability.loss import HOUSE_RATIOS, _like_members, loss_range, member_factors
from tests.variability.made_up import load_of

CLEAR = np.tile(np.maximum(np.sin((np.arange(24) - 6) * np.pi / 12), 0).round(9), 30)


def test_clear_days_and_nights_have_no_passing_clouds():
    assert cloud_variance(CLEAR, 4) == pytest.approx(0, abs=1e-12)
    assert cloud_variance(np.zeros(745), 4) == pytest.approx(0, abs=1e-12)


def test_a_half_clear_day_varies_as_published_whatever_the_plants_size():
    kwh, noon = CLEAR * np.where(np.arange(720) // 24 == 10, 0.5, 1), 10 * 24 + 12
    quarters, halves = (cloud_variance(kwh, steps)[noon] for steps in (4, 2))
    # Five-minute steps have a mean deviation of 0.87 x 0.5² x 0.5 = 0.109, which is 22% of the index.
    assert 0.2 < np.sqrt(quarters) < 0.27 and halves < quarters
    assert cloud_variance(70 * kwh, 4)[noon] == pytest.approx(quarters)


def test_the_range_is_students_and_narrows_to_the_doubt_about_three_houses():
    # Logs of -1, 0 and 1 have a deviation of 1, and the tables give t = 1.886 for two degrees of freedom.
    assert np.log(member_factors(1, np.exp([-1, 0, 1]))) == pytest.approx([-2.177, 2.177], abs=1e-3)
    assert np.log(member_factors(1e9, np.exp([-1, 0, 1]))) == pytest.approx([-1.089, 1.089], abs=1e-3)
    low, high = member_factors(1)
    assert low < min(HOUSE_RATIOS) and max(HOUSE_RATIOS) < high


def test_one_large_member_is_no_crowd():
    assert _like_members(load_of([[1.0]] * 20)) == pytest.approx(20)
    assert _like_members(load_of([[1000.0], *[[1.0]] * 20])) == pytest.approx(1.04, abs=0.01)


@pytest.mark.parametrize("keys", ["pooled", "equal"])
def test_a_studys_loss_lies_inside_its_range(bills, turin, keys):
    study = Study(bills, turin, (Plant(6.0),), "slp", keys=keys)
    hourly, short = run_study(study), run_study(replace(study, settlement=Settlement(15)))
    low, high = loss_range(hourly, short)
    assert 0 < low < 1 - short.flows.shared.sum() / hourly.flows.shared.sum() < high < 0.5
    assert loss_range(hourly, hourly) == (0, 0)
