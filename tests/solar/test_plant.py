from dataclasses import replace

import numpy as np
import pytest

from benchmarks.solar import london_from_plane, simulated
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.weather import read_weather
from lpcore.solar.plant import Plant, best_angles, yield_from_plane, yield_per_kwp
from lpcore.solar.weather import weather_on


def year_at(site):
    return weather_on(Timeline("2025-01", "2025-12", site.timezone, site.country), site, None)


def in_full_sun(plant, temp_air):
    zero = np.zeros(1)
    return yield_from_plane(plant, zero + 1000, zero, zero, zero, zero + temp_air, zero)[0]


def test_rated_power_losses_heat_and_clipping():
    # Without wind, 1,000 W/m² warm the cells by 1000 / 26.9 K: these cells are at 25 °C.
    cool, ideal = 25 - 1000 / 26.9, Plant(1, losses_percent=0, dc_ac_ratio=1)
    assert in_full_sun(ideal, cool) == pytest.approx(1)
    assert in_full_sun(Plant(1), cool) == pytest.approx(0.86)
    assert in_full_sun(ideal, cool + 30) == pytest.approx(1 - 30 * 0.0046, abs=0.01)
    assert in_full_sun(replace(ideal, dc_ac_ratio=2), cool) == 0.5


def test_east_produces_before_west(turin):
    weather = year_at(turin)
    east, west = (
        np.average(weather.frame.index.hour, weights=yield_per_kwp(Plant(1, azimuth=azimuth), turin, weather))
        for azimuth in (90, 270)
    )
    assert east + 1.5 < west


def test_best_angles_face_the_equator(turin):
    sydney = Site(-33.9, 151.2, "Australia/Sydney", "AU")
    north, south = (best_angles(Plant(7, 0, 90), site, year_at(site)) for site in (turin, sydney))
    assert (north.kwp, north.azimuth, south.azimuth) == (7, 180, 0)
    assert 34 <= north.tilt <= 43
    assert 27 <= south.tilt <= 36


def test_london_agrees_with_pvgis(data):
    assert london_from_plane(data)[0] == pytest.approx(1043.6, rel=0.03)
    weather = read_weather(data / "pv" / "pvgis_london_2019.json")
    hours = simulated(Site(51.501, -0.143, "Europe/London", "GB"), weather, Plant(1, 35))
    assert hours["kwh"].sum() == pytest.approx(1043.6, rel=0.03)
