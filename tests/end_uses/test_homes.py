from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.end_uses.devices import shipped_devices
from lpcore.end_uses.homes import Homes
from lpcore.solar.weather import weather_on


def homes_at(site, first="2025-01", last="2025-12", activities=()):
    timeline = Timeline(first, last, site.timezone, site.country)
    return Homes(timeline, site, weather_on(timeline, site, None), activities)


@pytest.fixture(scope="module")
def year(turin):
    return homes_at(turin)


def test_a_year_has_the_countrys_shares(year):
    means, shares = year.by_end_use.mean(), shipped_devices().shares("IT")
    assert means.sum() == pytest.approx(1, abs=0.05)
    assert means["hot_water"] == pytest.approx(shares["water_heating"])
    assert means["process_heat"] == pytest.approx(shares["cooking"])
    assert means["ict"] / means["lighting"] == pytest.approx(2.0)  # 25.30 and 12.65 TWh in the paper


def test_uses_follow_the_seasons_and_the_light(year):
    uses = year.by_end_use
    monthly, hourly = uses.groupby(uses.index.month).mean(), uses.groupby(uses.index.hour).mean()
    assert monthly.loc[1, "space_heating"] > 20 * monthly.loc[7, "space_heating"]
    assert monthly.loc[7, "cooling"] > monthly.loc[1, "cooling"]
    assert monthly.loc[12, "lighting"] > monthly.loc[6, "lighting"]
    assert hourly.loc[21, "lighting"] > 2 * hourly.loc[12, "lighting"]


def test_one_summer_month_is_not_given_a_years_heating(turin):
    july = homes_at(turin, "2025-07", "2025-07")
    assert july.by_end_use["space_heating"].mean() < 0.01
    assert july.heat_pump_kwh(10_000).to_numpy().sum() < 100


def test_two_years_take_twice_the_heat(turin, year):
    two = homes_at(turin, last="2026-12").heat_pump_kwh(10_000).to_numpy().sum()
    assert two == pytest.approx(2 * year.heat_pump_kwh(10_000).to_numpy().sum(), rel=0.05)


def test_seasonal_factor_in_germany_is_near_the_papers():
    electricity = homes_at(Site(51.3, 9.5, "Europe/Berlin", "DE")).heat_pump_kwh(1.0).to_numpy().sum()
    assert 1 / electricity == pytest.approx(2.8, abs=0.2)


def test_the_tropics_have_next_to_no_heating():
    uses = homes_at(Site(1.3, 103.8, "Asia/Singapore", "SG")).by_end_use
    assert uses["space_heating"].mean() < 0.02


def test_weather_without_temperature_takes_the_estimate(year):
    bare = replace(year, weather=replace(year.weather, frame=year.weather.frame.drop(columns="temp_air")))
    pd.testing.assert_frame_equal(bare.by_end_use, year.by_end_use)


def test_own_activities_move_a_use(turin):
    at_three = tuple(float(slot % 24 == 3) for slot in range(72))
    uses = homes_at(turin, activities=(("washing_machine", at_three),)).by_end_use["mechanical"]
    assert uses[uses.index.hour == 3].sum() > 0.8 * uses.sum()


def test_spain_cooks_later_than_germany():
    spain, germany = (shipped_devices().activities(country)["cooking"][16:24] for country in ("ES", "DE"))
    assert np.argmax(spain) >= np.argmax(germany) + 2
