import numpy as np
import pytest

from lpcore.community.timeline import Timeline


@pytest.mark.parametrize(
    ("first", "last", "zone", "hours"),
    [
        ("2025-01", "2025-12", "Europe/Rome", 8760),
        ("2024-01", "2024-12", "Europe/Rome", 8784),
        ("2023-07", "2024-06", "Europe/London", 8784),
        ("2025-03", "2025-03", "Europe/Rome", 743),
        ("2025-10", "2025-10", "Europe/Rome", 745),
        ("2025-10", "2025-10", "Australia/Sydney", 743),
        ("2023-10", "2023-10", "America/Asuncion", 743),
        ("2025-06", "2025-06", "Asia/Kolkata", 720),
    ],
)
def test_it_has_every_local_hour(first, last, zone, hours):
    timeline = Timeline(first, last, zone, "IT")
    assert len(timeline) == timeline.slot_hours.sum() == hours


def test_day_types_follow_the_countrys_holidays():
    # April 2025 in Italy: 22 weekdays less Easter Monday and the 25th; four Saturdays; four Sundays.
    assert Timeline("2025-04", "2025-04", "Europe/Rome", "IT").slot_hours[0, ::24].tolist() == [20, 4, 6]
    # August 2025 in England has a bank holiday on the 25th.
    assert Timeline("2025-08", "2025-08", "Europe/London", "GB").slot_hours[0, ::24].tolist() == [20, 5, 6]
    assert not Timeline("2025-12", "2025-12", "UTC", "ZZ").holiday.any()


def test_typical_days_skip_gaps_and_expand_back():
    timeline = Timeline("2025-01", "2025-12", "Europe/Rome", "IT")
    typical = np.arange(12 * 72.0).reshape(12, 72)
    hourly = timeline.expand(typical)
    assert hourly[24 + 9] == 9  # Thursday 2 January, 09:00
    hourly[::50] = np.nan
    np.testing.assert_allclose(timeline.typical_days(hourly), typical)
