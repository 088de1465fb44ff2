import json

import pandas as pd
import pytest

from lpcore.community.off_peak import parse_off_peak, with_off_peak_rules
from lpcore.community.tariffs import get_tariff, parse_tariff
from lpcore.errors import InputError


def band(tariff, time, zone="Europe/Rome"):
    tariff = get_tariff(tariff)
    return tariff.bands[tariff.band_of(pd.DatetimeIndex([time], tz=zone))[0]]


@pytest.mark.parametrize(
    ("tariff", "day", "bands"),
    [
        ("it-f123", "2025-05-07", "F3" * 7 + "F2" + "F1" * 11 + "F2" * 4 + "F3"),
        ("it-f123", "2025-05-10", "F3" * 7 + "F2" * 16 + "F3"),
        ("it-f123", "2025-05-11", "F3" * 24),
        ("it-f123", "2025-04-21", "F3" * 24),  # Easter Monday
        ("it-f123", "2025-11-01", "F3" * 24),  # a holiday on a Saturday
        ("it-f123", "2027-10-04", "F3" * 7 + "F2" + "F1" * 11 + "F2" * 4 + "F3"),  # not on the bands' list
        ("es-20td", "2025-05-07", "P3" * 8 + "P2" * 2 + "P1" * 4 + "P2" * 4 + "P1" * 4 + "P2" * 2),
        ("es-20td", "2025-01-06", "P3" * 24),
        ("es-20td", "2025-05-10", "P3" * 24),
        ("fr-hphc", "2025-05-11", "HC" * 6 + "HP" * 16 + "HC" * 2),
        (
            "uk-rag",
            "2025-05-11",
            "Green" * 7 + "Amber" * 4 + "Red" * 3 + "Amber" * 2 + "Red" * 3 + "Amber" * 4 + "Green",
        ),
        ("single", "2025-05-11", "total" * 24),
    ],
)
def test_a_days_bands(tariff, day, bands):
    assert "".join(band(tariff, f"{day} {hour}:00") for hour in range(24)) == bands


@pytest.mark.parametrize("zone", ["Europe/London", "Europe/Dublin"])
def test_economy_7_ignores_summer_time(zone):
    for day, hours in (("2025-01-15", range(7)), ("2025-07-15", range(1, 8))):
        assert [h for h in range(24) if band("uk-economy7", f"{day} {h}:00", zone) == "Night"] == list(hours)


def test_off_peak_hours_can_be_set():
    tariff = get_tariff("fr-hphc").with_off_peak([1, 2, 13])
    assert [h for h in range(24) if band(tariff, f"2025-05-07 {h}:00") == "HC"] == [1, 2, 13]


def test_a_file_defines_bands(tmp_path):
    rule = {"band": "Peak", "hours": [[22, 2]], "days": ["wed"], "months": [5]}
    (tmp_path / "t.json").write_text(json.dumps({"bands": ["Peak", "Rest"], "rules": [rule], "otherwise": "Rest"}))
    times = ["2025-05-07 23:00", "2025-05-07 01:00", "2025-05-07 02:00", "2025-05-08 23:00", "2025-06-04 23:00"]
    assert [band(tmp_path / "t.json", time) for time in times] == ["Peak", "Peak", "Rest", "Rest", "Rest"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"{\n,", "row 2: a tariff file must be JSON"),
        (b"[]", "JSON object"),
        (b"\xff\xfe\x00", "JSON"),
        (b'{"bands": ["A"]}', "lacks 'otherwise'"),
        (b'{"bands": ["A", "B"], "otherwise": "A"}', "every band needs hours"),
        (b'{"bands": ["A", "B"], "otherwise": "A", "rules": [{"band": "B", "hours": [[7.5, 30]]}]}', "whole numbers"),
    ],
)
def test_a_bad_file_is_refused(content, cause):
    with pytest.raises(InputError, match=f"t.json.*{cause}"):
        parse_tariff(content, "t.json")


def hours_in(tariff, band, day, zone):
    """The hours of a day that have any of a band, with their share."""
    tariff = get_tariff(tariff)
    shares = tariff.band_shares(pd.date_range(day, periods=24, freq="h", tz=zone))
    assert (shares.sum(axis=1) == 1).all()
    return {hour: share for hour, share in enumerate(shares[:, tariff.bands.index(band)]) if share}


def whole(*spans):
    return {hour: 1 for start, end in spans for hour in range(start, end)}


@pytest.mark.parametrize(
    ("tariff", "band", "day", "hours"),
    [
        ("be-dual", "Day", "2025-05-07", whole((7, 22))),
        ("be-dual", "Day", "2025-05-10", {}),
        ("pt-bi-daily", "Vazio", "2025-05-11", whole((0, 8), (22, 24))),
        ("pt-tri-daily", "Ponta", "2025-03-29", {9: 1, 10: 0.5, 18: 1, 19: 1, 20: 0.5}),
        ("pt-tri-daily", "Ponta", "2025-03-31", {10: 0.5, 11: 1, 12: 1, 19: 0.5, 20: 1}),
        ("pt-tri-weekly", "Ponta", "2025-07-02", {9: 0.75, 10: 1, 11: 1, 12: 0.25}),
        ("pt-bi-weekly", "Fora de vazio", "2025-01-11", {9: 0.5, 18: 0.5} | whole((10, 13), (19, 22))),
        ("pt-bi-weekly", "Fora de vazio", "2025-07-05", whole((9, 14), (20, 22))),
        ("pt-bi-weekly", "Fora de vazio", "2025-07-06", {}),
        ("es-30td", "P3", "2025-06-04", whole((9, 14), (18, 22))),
        ("es-30td-balearics", "P1", "2025-06-04", whole((10, 15), (18, 22))),
        ("es-30td-canaries", "P4", "2025-02-05", whole((8, 10), (15, 18), (22, 24))),
        ("es-20td-ceuta-melilla", "P1", "2025-02-05", whole((11, 15), (19, 23))),
    ],
)
def test_the_hours_of_each_country(tariff, band, day, hours):
    assert hours_in(tariff, band, day, "Europe/Lisbon") == hours


def test_a_file_of_the_mainlands_six_bands_agrees_with_the_shipped_ones(cases):
    year = pd.date_range("2025-01-01", periods=8760, freq="h", tz="Europe/Madrid")
    assert (get_tariff(cases / "es-30td.json").band_of(year) == get_tariff("es-30td").band_of(year)).all()


@pytest.mark.parametrize(
    ("text", "day", "hours"),
    [
        ("22:30-6:30", "2025-05-07", whole((0, 6), (23, 24)) | {6: 0.5, 22: 0.5}),
        ("2-7,13-16", "2025-05-07", whole((2, 7), (13, 16))),
        ("22-24; weekend", "2025-05-10", whole((0, 24))),
        ("nov-mar 0-6; apr-oct mon-fri 11-17", "2025-01-07", whole((0, 6))),
        ("nov-mar 0-6; apr-oct mon-fri 11-17", "2025-05-07", whole((11, 17))),
        ("winter 0-6; summer 1-2", "2025-03-31", {1: 1}),
    ],
)
def test_off_peak_has_half_hours_days_and_seasons(text, day, hours):
    assert hours_in(with_off_peak_rules(get_tariff("fr-hphc"), parse_off_peak(text)), "HC", day, "CET") == hours


@pytest.mark.parametrize("text", ["", "6-6", "0-24", "22:10-6", "22-25", "mon-jan", "night"])
def test_bad_off_peak_hours_are_refused(text):
    with pytest.raises(InputError):
        with_off_peak_rules(get_tariff("fr-hphc"), parse_off_peak(text))
