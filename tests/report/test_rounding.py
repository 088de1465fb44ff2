import pytest

from lpcore.report import headline
from lpcore.report.planning_text import money
from lpcore.report.rounding import rough, rough_parts, whole_parts


@pytest.mark.parametrize(
    ("estimate", "shown"),
    [(54_692.3, 54_700), (1_234_567, 1_230_000), (999.6, 1000), (607.4, 607), (3.7, 4), (-23_013, -23_000), (0, 0)],
)
def test_an_estimate_keeps_three_figures(estimate, shown):
    assert rough(estimate) == shown


def test_what_was_billed_entered_or_split_stays_exact():
    assert [headline.kwh(54_692, exact) for exact in (False, True)] == ["54\u00a0700 kWh", "54\u00a0692 kWh"]
    amounts = money(1217.64, "EUR"), money(1217.64, "EUR", exact=True), money(1217.64, "EUR", 2), money(-0.2, "EUR")
    assert amounts == ("€1\u00a0220", "€1\u00a0218", "€1\u00a0217.64", "€0")
    assert [headline.demand_kwh({"load_kwh": 4812, "load_estimated_kwh": kwh}) for kwh in (0, 9)] == [4812, 4810]


def test_a_half_does_not_depend_on_the_last_bit():
    assert rough(1745 - 1e-12) == rough(1745 + 1e-12)


def test_parts_add_up():
    assert rough_parts({"a": 797, "b": 9772, "c": 0}) == {"a": 800, "b": 9800, "c": 0}
    assert rough_parts({"a": 50.3, "b": -7.6}) == {"a": 50, "b": -7}
    assert whole_parts({"a": 33.4, "b": 33.3, "c": 33.3, "d": 0}) == {"a": 34, "b": 33, "c": 33, "d": 0}


def test_a_range_that_rounds_to_one_value_is_no_range():
    assert (headline.likely_kwh(6068, 6072), headline.kwh_range(606.8, 607.3)) == ("", "607 kWh")
