import numpy as np
import pandas as pd
import pytest

from lpcore.community.coverage import best_year, between, billed_kwh, gap_remarks, unbilled_share
from lpcore.errors import InputError
from lpcore.readers.bills import read_bills
from lpcore.readers.source import Source
from lpcore.study import Study, run_study


def read(*rows):
    return read_bills([Source("bills.csv", "\n".join(["member,period,kWh", *rows]).encode())])


def months(member, first, last, kwh=100):
    return [f"{member},{month},{kwh}" for month in pd.period_range(first, last, freq="M")]


def test_the_village_starts_from_2025_and_its_bills_add_up(cases):
    bills = read_bills(cases / "village" / "bills.xlsx")
    expected = pd.read_csv(cases / "village" / "members.expected.csv", index_col="member")
    assert (len(bills.months), best_year(bills)) == (13, ("2025-01", "2025-12"))
    np.testing.assert_allclose(billed_kwh(bills)[expected.index], expected["billed_kwh"])
    assert (billed_kwh(between(bills, "2025-01", "2025-12")) <= billed_kwh(bills)).all()
    assert len(gap_remarks(between(bills, "2025-01", "2025-12"))) < 12 < len(gap_remarks(bills))


@pytest.mark.parametrize(
    ("rows", "year"),
    [
        (months("A", "2024-03", "2026-02"), ("2025-01", "2025-12")),
        (months("A", "2024-03", "2026-02") + months("B", "2024-07", "2025-06"), ("2024-07", "2025-06")),
        (months("A", "2025-03", "2025-05"), ("2025-03", "2025-05")),
    ],
)
def test_the_best_year(rows, year):
    assert best_year(read(*rows)) == year


def test_a_two_month_bill_is_billed_energy_and_only_the_days_outside_it_are_estimated(turin):
    bills = read("A,2025-01-01 to 2025-02-28,590", "A,2025-03-01 to 2025-04-20,510")
    np.testing.assert_allclose(unbilled_share(bills), [[0, 0, 0, 1 / 3]])
    assert [remark.cause for remark in gap_remarks(bills)] == ['"A": no bill for 10 of the 120 days']
    summary = run_study(Study(bills, turin)).summary
    assert summary["load_estimated_kwh"] == pytest.approx(summary["load_kwh"] - 1100, rel=0.05)


def test_a_bill_over_the_new_year_is_divided_between_the_years_and_none_of_it_is_lost(turin):
    bills = read("A,2025-10-12 to 2025-12-11,600", "A,2025-12-12 to 2026-01-20,400")
    before, after = between(bills, "2025-10", "2025-12"), between(bills, "2026-01", "2026-01")
    assert billed_kwh(before)["A"] + billed_kwh(after)["A"] == pytest.approx(1000)
    assert billed_kwh(after)["A"] == pytest.approx(200, rel=0.05)
    hourly = run_study(Study(bills, turin, period=("2025-10", "2025-12"))).hourly["load_kwh"]
    assert hourly["2025-10-12":"2025-12-11"].sum() == pytest.approx(600)
    assert hourly.index[-1].isoformat() == "2025-12-31T23:00:00+01:00"


def test_a_member_billed_in_another_year_stays_and_is_marked_as_estimated(turin):
    bills = read(*months("A", "2025-01", "2025-12"), *months("B", "2024-01", "2024-12", 50))
    members = run_study(Study(bills, turin, period=("2025-01", "2025-12"))).members
    np.testing.assert_allclose(members[["load_kwh", "load_estimated_kwh"]], [[1200, 0], [600, 600]])


def test_a_member_who_cannot_be_estimated_is_named(turin):
    bills = read(*months("A", "2025-01", "2025-06"), *months("Late", "2025-05", "2025-06"))
    assert any("left out: Late" in note for note in run_study(Study(bills, turin, period=("2025-01", "2025-02"))).notes)


@pytest.mark.parametrize("period", [("2030-01", "2030-12"), ("2025-06", "2025-01"), ("soon", "later")])
def test_months_without_bills_are_refused(period):
    with pytest.raises(InputError, match=period[0]):
        between(read(*months("A", "2025-01", "2025-12")), *period)
