import numpy as np
import pandas as pd
import pytest

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.errors import InputError
from lpcore.solar.plant import Plant, yield_per_kwp
from lpcore.solar.weather import Production, Weather, air_temperature, production_on, weather_on

JUNE = Timeline("2025-06", "2025-06", "Europe/Rome", "IT")


def sunshine(first, last, **columns):
    """At 11:00 UTC, each day's irradiance spells its date: 6 March is 306."""
    hours = pd.date_range(first, last, freq="h", tz="UTC", inclusive="left")
    return pd.DataFrame({"ghi": (hours.hour == 11) * (hours.month * 100.0 + hours.day), **columns}, hours)


def actual(frame, **more):
    return Weather(frame, "actual", "station.csv", **more)


def noon(weather, day):
    return weather.frame.loc[pd.Timestamp(f"{day} 11:00Z"), "ghi"]


def test_the_billed_hours_are_actual_and_get_no_invented_temperature(turin):
    weather = weather_on(JUNE, turin, actual(sunshine("2025-05-01", "2025-08-01")))
    assert (weather.kind, weather.yearly_sd, list(weather.frame)) == ("actual", 0, ["ghi"])
    assert weather.frame.index.equals(JUNE.times)
    assert noon(weather, "2025-06-07") == 607
    assert 16 < air_temperature(weather.frame, turin).mean() < 25


def test_another_year_is_typical_and_keeps_date_and_sun_time(turin):
    leap_year = Timeline("2024-01", "2024-12", "Europe/Rome", "IT")
    weather = weather_on(leap_year, turin, actual(sunshine("2019-01-01", "2020-01-01", temp_air=5.0)))
    assert weather.kind == "typical"
    assert [noon(weather, f"2024-{day}") for day in ("02-29", "03-01", "07-15", "12-31")] == [228, 301, 715, 1231]
    assert weather.notes == ("The weather lacks all the hours studied: the same dates of 2019 stand in.",)


def test_gaps_are_filled_and_listed(turin):
    frame = sunshine("2025-05-01", "2025-08-01", temp_air=20.0)
    frame.loc["2025-06-10"] = np.nan
    weather = weather_on(JUNE, turin, actual(frame.drop(pd.Timestamp("2025-06-20 03:00Z"))))
    assert (weather.kind, noon(weather, "2025-06-10")) == ("actual", 609)
    assert "25 of the 720 hours" in weather.notes[0]
    assert weather.frame.notna().all(axis=None)


def test_partial_cover_falls_back_on_the_estimate(turin):
    summer = Timeline("2025-06", "2025-08", "Europe/Rome", "IT")
    weather = weather_on(summer, turin, actual(sunshine("2025-05-01", "2025-08-01", temp_air=20.0)))
    assert weather.kind == "typical"
    assert weather.frame.loc["2025-08-15":, "ghi"].mean() > 100
    assert weather.frame.notna().all(axis=None)
    assert any("estimate stands in" in note for note in weather.notes)
    with pytest.raises(InputError, match=r"station\.csv.*none of the dates"):
        weather_on(JUNE, turin, actual(sunshine("2025-01-01", "2025-02-01")))


def test_half_hour_zone_shares_each_hour_between_two():
    delhi, june = Site(28.6, 77.2, "Asia/Kolkata", "IN"), Timeline("2025-06", "2025-06", "Asia/Kolkata", "IN")
    day = weather_on(june, delhi, actual(sunshine("2025-05-01", "2025-08-01"))).frame.loc["2025-06-02", "ghi"]
    assert {time.hour: ghi for time, ghi in day[day > 0].items()} == {16: 301, 17: 301}


def test_far_place_and_wrong_clock_are_flagged(turin):
    frame = sunshine("2025-05-01", "2025-08-01", temp_air=20.0).shift(2, freq="h")
    far, late = weather_on(JUNE, turin, actual(frame, location=(45.07, 9.69))).notes
    assert "157 km" in far
    assert "2.0 hours later" in late


@pytest.mark.parametrize(
    ("site", "kwh_m2", "celsius", "warmest"),
    [
        (Site(45.07, 7.69, "Europe/Rome", "IT"), (1250, 1550), (10, 15), 7),
        (Site(69.65, 18.96, "Europe/Oslo", "NO"), (500, 850), (0, 6), 7),
        (Site(-34.93, 138.6, "Australia/Adelaide", "AU"), (1550, 1950), (14, 19), 1),
    ],
)
def test_estimate_has_the_places_climate(site, kwh_m2, celsius, warmest):
    year = Timeline("2024-01", "2024-12", site.timezone, site.country)
    weather = weather_on(year, site, None)
    frame = weather.frame
    assert weather.kind == "estimate"
    assert kwh_m2[0] < frame["ghi"].sum(skipna=False) / 1000 < kwh_m2[1]
    assert celsius[0] < frame["temp_air"].mean(skipna=False) < celsius[1]
    assert (frame["temp_air"].groupby(frame.index.month).mean().idxmax() - warmest) % 12 <= 1
    kwh = yield_per_kwp(Plant(1, azimuth=180 * (site.latitude > 0)), site, weather)
    assert 300 < kwh.sum() < 2500
    dark_days = (pd.Series(kwh, year.times).resample("D").sum() == 0).sum()
    assert dark_days > 40 if abs(site.latitude) > 68 else dark_days == 0


@pytest.mark.parametrize("place", [(90, 180), (-90, -180), (0, 179.9)])
def test_the_edges_of_the_map_give_numbers(place):
    site = Site(*place, "Europe/Rome", "IT")
    assert np.isfinite(yield_per_kwp(Plant(1), site, weather_on(JUNE, site, None))).all()


def test_estimate_is_seeded_with_clear_and_overcast_days(turin):
    first, second = (weather_on(JUNE, turin, None).frame for _ in range(2))
    pd.testing.assert_frame_equal(first, second)
    days = first["ghi"].resample("D").sum()
    assert days.max() > 2.5 * days.min()
    assert first["ghi"].groupby(first.index.hour).mean().idxmax() in (12, 13, 14)
    assert not first["ghi"].between_time("22:00", "04:00").any()


def test_production_of_another_year_is_laid_by_date_and_missing_months_are_refused():
    own = Production(sunshine("2023-05-01", "2023-08-01")["ghi"], "inverter.csv")
    laid = production_on(JUNE, own)
    assert laid.kwh.sum() == sum(range(601, 631))
    assert "2023" in laid.notes[0]
    with pytest.raises(InputError, match=r"inverter\.csv.*2025-08 and 2025-09"):
        production_on(Timeline("2025-06", "2025-09", "Europe/Rome", "IT"), own)
