import pandas as pd
import pytest

from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline


def noon(timeline, day):
    return timeline.clock.get_loc(pd.Timestamp(f"{day} 12:00"))


@pytest.mark.parametrize(
    ("country", "subdivision", "day", "holiday"),
    [
        ("ES", "CT", "2025-09-11", True),
        ("ES", "MD", "2025-09-11", False),
        ("ES", None, "2025-09-11", False),
        ("ES", "nowhere", "2025-08-15", True),
        ("DE", "BY", "2025-06-19", True),
        ("GB", None, "2025-08-25", True),
        ("GB", "SCT", "2025-08-25", False),
        ("IT", "BZ", "2025-06-09", True),
        ("IT", "TO", "2025-06-24", False),  # Turin's patron is not Pinerolo's.
        ("ZZ", "CT", "2025-01-01", False),
    ],
)
def test_a_region_keeps_its_own_holidays(country, subdivision, day, holiday):
    year = Timeline("2025-01", "2025-12", "Europe/Paris", country, subdivision)
    assert year.slot[noon(year, day)] == (60 if holiday else 12)


def test_a_regional_holiday_is_billed_as_a_workday():
    year, tariff = Timeline("2025-01", "2025-12", "Europe/Madrid", "ES", "CT"), get_tariff("es-20td")
    assert tariff.bands[tariff.band_shares(year.times)[noon(year, "2025-09-11")].argmax()] == "P1"
