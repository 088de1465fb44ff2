import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.readers.production import read_production
from lpcore.readers.source import Source
from lpcore.readers.weather import read_weather


def file(*lines):
    return Source("upload.csv", "\n".join(lines).encode())


def epw(place, years=(2023,) * 12):
    rows = [
        f"{years[hour.month - 1]},{hour.month},{hour.day},{hour.hour + 1},0,?,10,0,0,0,0,0,0,"
        f"{9999 if hour.day_of_year == 9 else 500 * (hour.hour == 12)},0,0,0,0,0,0,0,3"
        for hour in pd.date_range("2023-01-01", periods=8760, freq="h")
    ]
    return file(f"LOCATION,{place},45.0,8.0,1,250", *["COMMENTS"] * 7, *rows)


PVGIS_HOURLY = (
    "Latitude (decimal degrees):\t45.000",
    "Longitude (decimal degrees):\t8.000",
    "Slope: 0 deg. ",
    "Azimuth: 0 deg. ",
    "time,P,Gb(i),Gd(i),Gr(i),H_sun,T2m,WS10m,Int",
    "20190601:1010,2500,500,100,0,60,20,1,0",
    "20190601:1110,3000,600,100,0,65,21,1,0",
    "",
    "P: PV system power (W)",
)


@pytest.mark.parametrize(
    ("source", "kind", "sunniest"),
    [
        (("Town,-,ITA,Station,1",), "actual", "2023-01-01 11:00"),
        (("Town,-,ITA,Station,1", (1999, 2004) * 6), "typical", "1990-01-01 11:00"),
        (("unknown,-,unknown,ECMWF/ERA,unknown",), "typical", "1990-01-01 11:40"),
    ],
)
def test_epw_clocks(source, kind, sunniest):
    weather = read_weather(epw(*source))
    assert (weather.kind, weather.location, len(weather.frame)) == (kind, (45, 8), 8760)
    assert weather.frame["ghi"].idxmax() == pd.Timestamp(sunniest, tz="UTC")
    assert weather.frame["ghi"].isna().sum() == 24


def test_pvgis_formats_of_one_year_agree(data):
    first, *others = (read_weather(path).frame for path in data.glob("weather/tmy_45.000_8.000*"))
    assert len(others) == 2
    for other in others:
        pd.testing.assert_frame_equal(
            first, other, atol=0.51, check_freq=False, check_index_type=False, check_names=False
        )


def test_pvgis_hourly_csv_is_weather_or_production():
    weather, production = read_weather(file(*PVGIS_HOURLY)), read_production(file(*PVGIS_HOURLY))
    assert (weather.kind, weather.frame["ghi"].tolist()) == ("actual", [600, 700])
    assert production.kwh.to_dict() == {pd.Timestamp("2019-06-01 09:40Z"): 2.5, pd.Timestamp("2019-06-01 10:40Z"): 3}


def test_table_of_half_hours_on_the_local_clock():
    rows = [
        "13/06/2025 12:00;100;20,5",
        "13/06/2025 12:30;300;21,5",
        "13/06/2025 13:00;-999;22",
        "13/06/2025 13:30;-2;23",
    ]
    weather = read_weather(file("Data;GHI (W/m2);Temperatura", *rows), "Europe/Rome")
    assert weather.frame.index[0] == pd.Timestamp("2025-06-13 10:00Z")
    assert weather.frame.to_dict("list") == {"ghi": [200, 0], "temp_air": [21, 22.5]}
    assert "1 value of ghi" in weather.notes[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["time,sun", "2025-06-13T12:00Z,1"], "no column is named ghi"),
        (["time,ghi", "2025-06-13 12:00,1"], "no UTC offset"),
        (["time,ghi", "2025-06-13T12:00Z,2500000"], "must be in W/m²"),
        (["time,ghi", "2025-06-13T12:00Z,1", "2025-06-13T13:00Z,x"], "row 3"),
        (["time,ghi", "2025-06-13T12:00Z,1", "2025-06-13T12:00Z,2"], "row 3: this time came before"),
        (["LOCATION,Town"], "not a complete EPW"),
        (PVGIS_HOURLY[:2] + PVGIS_HOURLY[4:], "tracker"),
    ],
)
def test_bad_weather_is_refused(lines, message):
    with pytest.raises(InputError, match=f"upload.csv.*{message}"):
        read_weather(file(*lines))


def test_production_takes_its_own_column_and_ignores_standby():
    rows = ["2025-06-13 12:00,9,4000", "2025-06-13 12:30,9,2000", "2025-06-13 13:00,9,-5", "2025-06-13 13:30,9,-5"]
    assert read_production(file("time,Consumption (W),PV (W)", *rows), "Europe/Rome").kwh.tolist() == [3, 0]


def test_a_log_without_nights_gets_zeros_but_keeps_a_cut_short_day_open():
    times = pd.date_range("2025-06-13", "2025-06-18", freq="15min")
    times = times[times.indexer_between_time("06:30", "19:45")]
    times = times[(times.day != 15) | (times.hour < 12)]
    rows = [f"{time},{1 if 9 <= time.hour < 17 else 0.1}" for time in times]
    kwh = read_production(file("time,kwh", *rows), "Europe/Rome").kwh
    assert kwh["2025-06-13"].round(6).tolist() == [0] * 6 + [0.2, 0.4, 0.4] + [4] * 8 + [0.4] * 3 + [0] * 4
    assert kwh["2025-06-15 12:00":"2025-06-15 23:00"].isna().all()


def test_open_meteo_keeps_its_offset_and_units_and_stamps_the_end():
    lines = [
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        "45.0,7.6,240.0,7200,Europe/Rome,GMT+2",
        "",
        "time,temperature_2m (°F),wind_speed_10m (km/h),shortwave_radiation (W/m²)",
        *(f"2025-01-10T{hour:02}:00,50,36,{10 * hour}" for hour in range(24)),
    ]
    frame = read_weather(Source("open-meteo.csv", "\n".join(lines).encode()), "Europe/Rome").frame
    hour = frame.loc[pd.Timestamp("2025-01-10 12:00+02:00")]
    assert hour[["ghi", "temp_air", "wind_speed"]].tolist() == pytest.approx([130, 10, 10])


def test_tempo_is_no_temperature():
    weather = read_weather(Source("a.csv", b"Tempo;GHI\n2025-07-10 10:00;500\n2025-07-10 11:00;600"), "Europe/Rome")
    assert weather.frame["ghi"].tolist() == [500, 600]
