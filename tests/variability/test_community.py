from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.sharing.within_hour.community import community_fluctuations, envelope
from lpcore.sharing.within_hour.model import variability_model
from lpcore.sharing.within_hour.settlement import Settlement, settlement_every
from lpcore.sharing.within_hour.trend import mismatch_variance, trend
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.variability.quarters import quarter_hours
from tests.variability.made_up import OCTOBER, load_of

DAY = 0.4 + 0.2 * np.sin(np.arange(24) * np.pi / 12)
SUN = np.maximum(np.sin((OCTOBER.clock.hour.to_numpy() - 6) * np.pi / 12), 0).round(9)


def fluctuations(load):
    return community_fluctuations(load, variability_model())


def test_members_add_in_quadrature_and_a_large_one_counts_as_many():
    one, crowd, large = (fluctuations(load_of(kw, 0.3))["variance_15"] for kw in ([DAY], [DAY] * 400, [DAY * 400]))
    assert one.min() > 0
    assert crowd.to_numpy() == pytest.approx(400 * one.to_numpy())
    assert large.to_numpy() == pytest.approx(crowd.to_numpy())


def test_classes_of_members_match_the_sum_of_each_alone():
    rows = np.outer(np.random.default_rng(0).lognormal(size=30), DAY)
    alone = sum(fluctuations(load_of([row], 0.3))["variance_15"] for row in rows)
    assert fluctuations(load_of(rows, 0.3))["variance_15"].to_numpy() == pytest.approx(alone.to_numpy(), rel=0.01)


def test_one_home_is_lopsided_and_a_crowd_is_not():
    home, crowd = (fluctuations(load_of([DAY] * count, 0.3)).mean() for count in (1, 10_000))
    assert home["rise_kw"] > 2 * home["fall_kw"]
    assert crowd["rise_kw"] == pytest.approx(crowd["fall_kw"], rel=0.03)


def test_a_large_business_stays_near_its_hourly_mean():
    load = load_of([[500.0]], 0.05)
    band = envelope(load, fluctuations(load))
    assert band["peak_kw"].between(505, 600).all() and band["low_kw"].between(450, 500).all()


@pytest.mark.parametrize("members", [1, 21])
def test_metered_hours_vary_with_their_reading(members):
    hour = np.arange(len(OCTOBER)) % 24
    variance = fluctuations(load_of([np.select([hour == 3, hour == 12], [0, 1.5], 0.2)] * members, measured=True))
    by_hour = variance["variance_15"].groupby(hour).mean()
    assert by_hour[3] == pytest.approx(0, abs=1e-12)
    assert by_hour[12] > 5 * by_hour[18]


def test_the_trend_of_a_straight_rise_is_straight():
    assert trend(np.arange(100.0, 110.0), 4)[5] * 105 == pytest.approx([104.625, 104.875, 105.125, 105.375], abs=0.01)
    variance = mismatch_variance(np.full(10, 105.0), np.arange(100.0, 110.0), 4)[5]
    assert variance == pytest.approx(np.var([-0.375, -0.125, 0.125, 0.375]), rel=0.01)


@pytest.mark.parametrize("rows", [[DAY], [DAY] * 50, [DAY * (DAY > 0.4)], [DAY * 0]])
def test_quarter_hours_conserve_every_hour_across_the_clock_change(rows):
    load = load_of(rows, 0.3)
    table = quarter_hours(load, SUN)
    assert (table["time"].iloc[::4].to_numpy() == OCTOBER.times.to_numpy()).all()
    assert (table["time"].diff().dropna() == pd.Timedelta(minutes=15)).all()
    for column, hourly in (("load_kwh", load.total), ("production_kwh", SUN)):
        assert table[column].min() >= 0
        assert table[column].to_numpy().reshape(-1, 4).sum(axis=1) == pytest.approx(hourly, abs=1e-9)


def test_quarter_hours_are_seeded_and_have_the_models_variance():
    load = load_of([[0.4]] * 30, 0.3)
    first, again, other = (quarter_hours(load, SUN, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)
    kw, expected = 4 * first["load_kwh"].to_numpy().reshape(-1, 2, 2), fluctuations(load).mean()
    assert kw.var(axis=(1, 2)).mean() == pytest.approx(expected["variance_15"], rel=0.1)
    assert kw.mean(axis=2).var(axis=1).mean() == pytest.approx(expected["variance_30"], rel=0.15)


def test_shorter_periods_share_less_and_change_nothing_else(bills, turin):
    study = Study(bills, turin, (Plant(6.0),), "slp")
    hour, half, quarter = (run_study(replace(study, settlement=Settlement(m))).flows for m in (60, 30, 15))
    assert hour.shared == pytest.approx(run_study(study).flows.shared)
    assert 0.85 * hour.shared.sum() < quarter.shared.sum() < half.shared.sum() < hour.shared.sum()
    assert quarter.load == pytest.approx(hour.load)


def test_settlements_are_plain_values():
    assert settlement_every(60) == Settlement(60)
    assert {settlement_every(15), Settlement(15)} == {Settlement(15, None)}
    with pytest.raises(InputError, match="60, 30 or 15"):
        Settlement(20)
