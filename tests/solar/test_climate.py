import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.solar import outside_europe
from lpcore.community.timeline import Timeline
from lpcore.solar.climate import SHIPPED_CLIMATE, Layer, monthly_means, shipped_climate
from lpcore.solar.estimate import year_with_means
from lpcore.solar.places import locate
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import Weather, weather_on
from lpcore.training.climate.kriging import HIDDEN_KM, Kriging, km_between

VILLAGE, SONDRIO, LONDON, NAIROBI = (41.04, 16.75), (46.17, 9.87), (51.5, -0.14), (-1.29, 36.82)


def estimate(place, first="2025-01", last="2025-12"):
    return weather_on(Timeline(first, last, "UTC", ""), locate(*place), None)


def yearly_kwh(place, *angles):
    site, weather = locate(*place), estimate(place)
    return np.array([yield_per_kwp(Plant(1, *angle), site, weather).sum() for angle in angles])


def test_a_layer_is_bilinear_up_to_its_edges_and_zero_beyond():
    layer = Layer(np.array([[[0], [10]], [[20], [30]]]), np.array([[1.0, -0.5]]), np.array([40, 42, 8, 12]))
    assert layer.at(41, 9).tolist() == [12.5, -6.25]
    assert layer.at(42, 12).tolist() == [30, -15]
    assert layer.at(42.01, 12).tolist() == [0, 0]


def test_the_climate_is_small():
    assert SHIPPED_CLIMATE.stat().st_size < 5e6


def test_the_made_up_year_keeps_its_monthly_means():
    ghi = np.array([60.0, 95, 150, 200, 240, 270, 280, 240, 180, 115, 65, 50])
    celsius = np.array([2.0, 5, 9, 13, 17, 22, 25, 24, 19, 14, 8, 3])
    days = year_with_means(ghi, celsius, 45, 8).resample("D").mean()
    assert monthly_means(days["ghi"]) == pytest.approx(ghi, rel=0.005)
    assert monthly_means(days["temp_air"]) == pytest.approx(celsius, abs=0.1)


@pytest.mark.parametrize("country", ["IT", "ES", "GB", "SE"])
def test_the_shipped_grids_give_back_the_yields_they_were_fitted_on(data, country):
    row = pd.read_csv(data / "pv" / "pvgis_towns.csv").query("country == @country").iloc[0]
    assert yearly_kwh((row["lat"], row["lon"]), (row["tilt"],))[0] == pytest.approx(row["kwh_per_kwp"], rel=0.03)


def test_east_west_and_steep_roofs_agree_with_pvgis(data):
    roofs = pd.read_csv(data / "pv" / "pvgis_orientations.csv").query("points == '42.85 12.35'")
    south, *others = yearly_kwh((42.85, 12.35), (30, 180), *roofs[["tilt", "azimuth"]].to_numpy())
    assert others / south == pytest.approx(roofs["ratio"].to_numpy(), abs=0.03)


def test_outside_europe_is_no_worse_than_the_reanalysis_alone(data):
    assert np.abs(list(outside_europe(data).values())).mean() < 9


def test_the_error_follows_the_place_and_mountains_are_named():
    plain, valley, far = (estimate(place) for place in (VILLAGE, SONDRIO, NAIROBI))
    assert 0.005 < plain.estimate_sd < 0.02 < valley.estimate_sd < far.estimate_sd
    assert plain.yearly_sd == pytest.approx(math.hypot(plain.estimate_sd, plain.weather_sd))
    assert ["mountains" in weather.notes[0] for weather in (plain, valley)] == [False, True]


def test_a_typical_year_has_only_the_weathers_spread():
    typical = Weather(estimate(VILLAGE).frame, "typical", "file")
    here = weather_on(Timeline("2025-01", "2025-12", "UTC", ""), locate(*VILLAGE), typical)
    assert (here.estimate_sd, here.yearly_sd) == (0, estimate(VILLAGE).weather_sd)


def test_the_spread_between_years_is_near_pvgiss(data):
    years = pd.read_csv(data / "pv" / "pvgis_years.csv").query("site == 'London'").filter(regex=r"m\d\d").sum(axis=1)
    assert estimate(LONDON).weather_sd == pytest.approx(years.std() / years.mean(), abs=0.012)


def test_a_short_period_varies_more_than_a_year_and_winter_most():
    periods = [("2024-01", "2025-12"), ("2025-01", "2025-12"), ("2025-07", "2025-07"), ("2025-01", "2025-01")]
    two_years, year, july, january = (estimate(VILLAGE, *period) for period in periods)
    assert year.period_sd == pytest.approx(year.yearly_sd)
    assert two_years.period_sd < year.period_sd < july.period_sd < january.period_sd
    assert np.isfinite(shipped_climate().period_sd(80, 15, 744 * np.eye(12)[11]))


def test_leaving_out_in_closed_form_equals_fitting_again():
    random = np.random.default_rng(0)
    places, terms, values = 45 + random.random((60, 2)), random.random((60, 5)), random.normal(size=(60, 2))
    seen = km_between(places[:1], places)[0] >= HIDDEN_KM
    again = Kriging(places[seen], terms[seen], values[seen])
    assert 1 < (~seen).sum() < 50
    assert Kriging(places, terms, values).left_out(places[:1], terms[:1]) == pytest.approx(
        terms[:1] @ again.coefficients + again.field(places[:1]), abs=1e-3
    )
