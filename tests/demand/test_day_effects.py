import pytest

from lpcore.community.timeline import Timeline
from lpcore.demand.day_effects import _calendar_terms


@pytest.mark.parametrize(("first", "last", "is_eve"), [("2025-01", "2025-06", False), ("2025-02", "2025-04", True)])
def test_the_last_day_is_a_holidays_eve_only_if_the_next_day_is_one(turin, first, last, is_eve):
    """In Italy 1 May is a holiday, and 1 July is not."""
    terms = {name: values for name, values, _ in _calendar_terms(turin, Timeline(first, last, "Europe/Rome", "IT"))}
    assert terms["before a holiday"][-24:].tolist() == [is_eve] * 24
