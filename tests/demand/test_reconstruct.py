from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.demand.completion import groups
from lpcore.demand.conserve import Cells, conserve
from lpcore.demand.measured import with_readings
from lpcore.demand.methods.knn import neighbour_weights
from lpcore.demand.methods.random_forest import bill_features, feature_names
from lpcore.demand.profiles import shipped_profiles
from lpcore.demand.reconstruct import billed_timeline, reconstruct

LONDON = Site(51.5, -0.1, "Europe/London", "GB")


def home(tariff, months, periods=None, **columns):
    table = pd.DataFrame({"member": "A", "month": months, "category": "household", **columns})
    return Bills(table, get_tariff(tariff), periods)


def test_band_edges_are_smoothed():
    # Flat typical days, billed at 1.4 kW by day and 1 kW by night: one factor per band would step by 0.4 kW.
    bills = home("fr-hphc", ["2025-06"], HP=1.4 * 16 * 30, HC=8 * 30)
    timeline = billed_timeline(bills, LONDON)
    (group,) = groups(bills, LONDON, timeline, shipped_profiles())
    cells = Cells(timeline, bills.tariff)
    hourly = conserve(np.ones((1, 1, 72), np.float32), group.query, cells, np.ones(len(timeline)))[0, cells.of_hour]
    assert np.abs(np.diff(hourly)).max() < 0.27


def test_a_missing_month_follows_the_season_and_is_marked():
    load = reconstruct(home("single", ["2024-12", "2025-02", "2025-08"], total=[400, 350, 250]), LONDON)
    months = load.timeline.monthly_sums(load.total)
    assert 350 < months[1] < 450
    assert 220 < months[7] < 290
    assert (load.parts[0].level_sd[0] > 0).tolist() == [False, True, False, True, True, True, True, True, False]


def test_a_missing_month_repeats_the_same_month_of_another_year():
    load = reconstruct(home("single", ["2024-07", "2025-01", "2025-08"], total=[900, 100, 100]), LONDON)
    assert load.timeline.monthly_sums(load.total)[12] == pytest.approx(900, rel=0.02)


def test_mid_month_periods_are_conserved_over_their_own_dates(turin):
    dates = pd.to_datetime(["2025-03-01", "2025-03-15", "2025-05-01"])
    periods = pd.DataFrame({"member": "A", "start": dates[:2], "end": dates[1:], "F1": [90, 30], "F23": [10, 300]})
    bills = home("it-f123", ["2025-03", "2025-04"], periods, F1=[100, 20], F23=[110, 200], estimated=True)
    kwh = reconstruct(bills, turin).hourly()["A"]
    sums = kwh.groupby([kwh.index >= "2025-03-15", bills.tariff.band_of(kwh.index) > 0]).sum()
    assert sums.tolist() == pytest.approx([90, 10, 30, 300])


def test_readings_replace_the_reconstruction_and_gaps_take_the_rest_of_the_bill():
    load = reconstruct(home("single", ["2025-06"], total=360.0), LONDON)
    kwh = pd.DataFrame({"A": 0.5}, load.timeline.times)
    kwh.iloc[240:360] = np.nan
    used = with_readings(load, Readings(kwh))
    assert (used.total[:240] == 0.5).all()
    assert used.total[240:360].sum() == pytest.approx(60)
    assert ((used.variance > 0) == kwh["A"].isna()).all()


def test_a_cold_dull_day_raises_only_the_default_methods_load():
    bills = home("single", ["2025-01"], total=400.0)
    weather = pd.DataFrame({"ghi": 50.0, "temp_air": 8.0}, billed_timeline(bills, LONDON).times)
    weather.loc["2025-01-15", ["ghi", "temp_air"]] = 5.0, -3.0
    for method, least, most in (("stacking", 1.04, 1.5), ("knn", 0.9999, 1.0001)):
        daily = reconstruct(bills, LONDON, method, weather=weather).hourly()["A"].resample("D").sum()
        assert least < daily["2025-01-15"] / daily["2025-01-08"] < most


def test_region_and_power_change_an_italian_home(turin):
    def hours(site, **details):
        return reconstruct(home("single", ["2025-07"], total=200.0, **details), site, "slp").total

    np.testing.assert_allclose(hours(turin, region="Sicilia"), hours(replace(turin, region="Sicilia")))
    for details in ({"region": "Sicilia"}, {"contracted_kw": 10.0}):
        assert np.abs(hours(turin, **details) - hours(turin)).sum() > 2


def test_neighbours_are_the_nearest_bills():
    known = np.array([[0.15, 0.85], [0.4, 0.6], [0.5, 0.5], [0.9, 0.1]])
    assert neighbour_weights(np.array([[0.3, 0.7], [1, 0]]), known, 2).tolist() == [
        [0.5, 0.5, 0, 0],
        [0, 0, 0.5, 0.5],
    ]


def test_table_7s_features():
    values = bill_features(np.array([[60.0, 90, 50]]), np.array([6, 10, 8]))[0]
    features = dict(zip(feature_names(["Red", "Amber", "Green"]), values, strict=True))
    expected = {"Red/Total": 0.3, "Amber/Red": 1.5, "Red/Total per hour": 1.2, "Amber/Red per hour": 0.9, "Total": 200}
    assert {name: features[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert len(features) == 16
