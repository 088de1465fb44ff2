import numpy as np
import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.sharing.within_hour.features import NUMERIC, hourly_features
from lpcore.variability.minutes import MinuteLoad, variability_metrics
from tests.variability.made_up import minutes

MINUTE = np.arange(3 * 1440)


def test_the_wavelet_parts_a_daily_wave_from_a_ten_minute_one():
    slow, fast = 2 + np.sin(MINUTE * 2 * np.pi / 1440), 0.5 * np.sin(MINUTE * 2 * np.pi / 10)
    load = MinuteLoad(minutes(slow + fast))
    middle = slice(1440, 2880)
    assert load.decomposed["base_kw"].to_numpy()[middle] == pytest.approx(slow[middle], abs=0.02)
    assert load.hourly["rms"].iloc[24:48].to_numpy() == pytest.approx(0.5 / np.sqrt(2), abs=0.01)


def test_the_six_metrics_by_hand():
    row = variability_metrics(np.array([[-4.0, -1.0, 0.0, 2.0, 3.0]])).iloc[0].to_dict()
    assert row == pytest.approx({"median": 2, "mean": 2, "rms": 6**0.5, "max": 3, "min": -4, "p95": 3.8})


def test_fluctuations_of_one_quarter_hour_at_4_kw():
    hour = MinuteLoad(minutes(4.0 * (MINUTE % 60 < 15))).hourly.iloc[5]
    expected = {"kw": 1, "rise_kw": 3, "fall_kw": 1, "variance_1": 3, "variance_15": 3, "variance_30": 1}
    assert hour[list(expected)].to_dict() == pytest.approx(expected)


def test_a_short_gap_is_filled_and_a_long_one_blanks_its_hours_alone():
    kw = minutes(np.ones(len(MINUTE)))
    hourly = MinuteLoad(kw.drop(kw.index[[*range(10), *range(100, 104), *range(600, 720)]])).hourly
    assert list(np.flatnonzero(hourly["rms"].isna())) == [0, 10, 11]
    assert hourly.index[0] == kw.index[0]


def test_the_day_the_clock_goes_back_has_25_hours():
    hourly = MinuteLoad(minutes(np.ones(len(MINUTE)), "2025-10-25")).hourly
    assert len(hourly.loc["2025-10-26"]) == 25


@pytest.mark.parametrize("kw", [np.ones(600), np.zeros(2880), -np.ones(2880), []])
def test_unusable_readings_are_refused(kw):
    with pytest.raises(InputError):
        MinuteLoad(minutes(np.array(kw, dtype=float)))


def test_the_papers_features_by_hand():
    times = pd.date_range("2025-01-06", periods=48, freq="h", tz="Europe/Rome")
    features = hourly_features(pd.Series([1.0] * 24 + [3.0] * 24, times), "IT", np.full(48, 5.0))
    assert list(features.iloc[24][list(NUMERIC)]) == pytest.approx([1.5, 1, 1.5, 1, 1, 1, 1.5, 1.5, 5])
    # 6 January is a Monday and an Italian holiday.
    assert list(features["business_day"].iloc[[0, 24]]) == [0, 1]
