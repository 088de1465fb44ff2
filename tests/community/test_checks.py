"""Challenges to readings and production."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from lpcore.readers.source import Source

ROME = "Europe/Rome"
HOURS = pd.date_range("2025-01-01", "2025-04-01", freq="h", tz=ROME, inclusive="left")
SUN = pd.Series(np.sin((HOURS.hour - 6) / 12 * np.pi), HOURS).clip(lower=0).round(6)


def bills_of(*rows):
    return read_bills(Source("bills.csv", "\n".join(["member,pod,start,end,kwh", *rows]).encode()))


def disagreements(kwh, bills):
    return [str(remark) for remark in checks.against_bills(Readings(kwh.to_frame("IT001E12345678")), bills, ROME)]


def test_overview():
    read = checks.overview(pd.DataFrame({"a": 0.5, "b": (HOURS.hour == 19) * 24.0}, HOURS)[:240])
    assert read.kwh_a_year.tolist() == [4380, 8760]
    assert read.line().replace("\xa0", " ") == (
        "Read 2 members, from 1 Jan 2025 to 10 Jan 2025: 360 kWh, a rate of 13 140 kWh a year. "
        "The mean day peaks at 19:00, with 24.5 kW."
    )


def test_sunshine_is_challenged_as_use_and_a_daytime_shop_is_not():
    shop = 0.1 + 2 * ((HOURS.hour >= 9) & (HOURS.hour < 18))
    kwh = pd.DataFrame({"roof": SUN, "log": SUN.where(SUN > 0), "shop": shop, "empty": 0.0, "dawn": SUN[:5]})
    assert [remark.member for remark in checks.sunlike_use(kwh)] == ["roof", "log"]


def test_production_at_night():
    assert checks.night_production(SUN + 0.002) == []
    assert checks.night_production(SUN * 0 + 1)[0].startswith("17% of this production")
    assert checks.night_production(SUN.shift(9))


def test_twice_the_bill_is_said_with_both_figures():
    bills = bills_of("Rossi,IT001E12345678,2025-01-01,2025-01-31,401")
    assert disagreements(pd.Series(802 / 744, HOURS), bills) == [
        '"Rossi": readings of 802 kWh against a bill of 401 kWh, from 1 Jan 2025 to 31 Jan 2025'
    ]


def test_a_bill_is_compared_over_its_own_dates_and_gaps_are_allowed_for():
    bills = bills_of("Rossi,IT001E12345678,2025-01-15,2025-03-14,1416")
    kwh = pd.Series(5.0, HOURS)
    kwh["2025-01-15":"2025-03-14"] = 1.0
    assert disagreements(kwh, bills) == []
    assert disagreements(kwh.mask(HOURS.day == 20), bills) == []
    assert disagreements(kwh.mask(HOURS.month == 2), bills) == []
    assert "of 708 kWh" in disagreements(kwh.mask(HOURS.day == 20) / 2, bills)[0]
    assert "of 2\xa0232 kWh" in disagreements(kwh.mask(HOURS.month == 2) * 3, bills)[0]


@pytest.mark.parametrize(("january", "others", "count"), [(1, 1, 0), (1000, 1000, 1), (0.85, 0.85, 1), (1.8, 1, 1)])
def test_the_village(cases, january, others, count):
    readings, bills = read_meters(cases / "village/readings.csv", ROME), read_bills(cases / "village/bills.xlsx")
    kwh = readings.kwh.mul(np.where(readings.kwh.index.month == 1, january, others), axis=0)
    notes = list(checks.challenge_notes(replace(readings, kwh=kwh), bills, ROME))
    assert ["Famiglia 01" in note for note in notes] == [True] * count


def test_readings_of_a_stranger_or_of_other_dates_are_not_compared():
    for row in ("Rossi,IT001E00000001,2025-01-01,2025-01-31,5", "Rossi,IT001E12345678,2024-01-10,2024-02-20,5"):
        assert disagreements(pd.Series(1.0, HOURS), bills_of(row)) == []
