"""Members with their own billing dates, their own tariffs, and hours that are split between two bands."""

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff, parse_tariff
from lpcore.demand.conserve import scale_to_bills
from lpcore.demand.model import METHODS
from lpcore.demand.reconstruct import reconstruct
from lpcore.end_uses.shifting import shifted_part
from lpcore.readers.bills import read_bills
from lpcore.readers.source import Source

VALENCIA = Site(39.47, -0.38, "Europe/Madrid", "ES")
HALF_HOURS = parse_tariff(
    b'{"bands": ["HP", "HC"], "otherwise": "HP", "rules": [{"band": "HC", "hours": [[22.5, 6.5]]}]}', "own.json"
)


def dated_bills(tariff, members=12, seed=0):
    """Each member has four bills of about two months, read through the reader. Every third lacks one."""
    random, rows = np.random.default_rng(seed), []
    for member in range(members):
        edges = pd.Timestamp("2025-01-01") + pd.to_timedelta(random.integers(25, 65, 5).cumsum(), unit="D")
        for bill in (0, 2, 3) if member % 3 == 0 else range(4):
            dates = {"start": f"{edges[bill]:%Y-%m-%d}", "end": f"{edges[bill + 1] - pd.Timedelta(days=1):%Y-%m-%d}"}
            kwh = random.integers(50, 300, len(tariff.bands)) * (random.random(len(tariff.bands)) > 0.1)
            rows.append({"member": f"M{member}", **dates, **dict(zip(tariff.bands, kwh, strict=True))})
    return read_bills(Source("bills.csv", pd.DataFrame(rows).to_csv(index=False).encode()), tariff)


def assert_periods_conserved(bills, load):
    hourly = load.hourly()
    clock, shares = hourly.index.tz_localize(None), bills.tariff.band_shares(hourly.index)
    assert len(bills.periods) and (hourly >= 0).all(axis=None)
    for bill in bills.periods.to_dict("records"):
        inside = (clock >= bill["start"]) & (clock < bill["end"])
        found = hourly[bill["member"]].to_numpy()[inside] @ shares[inside]
        assert found == pytest.approx([bill[band] for band in bills.tariff.bands], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tariff", [get_tariff("it-f123"), HALF_HOURS], ids=["whole hours", "half hours"])
def test_each_bill_is_conserved_over_its_own_dates(method, tariff, turin):
    bills = dated_bills(tariff)
    assert_periods_conserved(bills, reconstruct(bills, turin, method))


def test_own_dates_need_no_further_parts_and_their_sums_agree_with_the_hours(turin):
    load = reconstruct(dated_bills(get_tariff("it-f123")), turin, "slp")
    (part,) = load.parts
    kwh, random = part.hourly(), np.random.default_rng(0)
    weight, group = random.random(kwh.shape[1]), random.integers(0, 5, kwh.shape[1])
    np.testing.assert_allclose(part.total, kwh.sum(axis=0))
    np.testing.assert_allclose(part.sum_of_squares, (kwh**2).sum(axis=0))
    np.testing.assert_allclose(part.weighted(weight), kwh @ weight)
    np.testing.assert_allclose(part.weighted(weight, group), (kwh * weight) @ np.eye(5)[group])
    np.testing.assert_allclose(load.select(["M7", "M2"]).total, load.hourly()[["M2", "M7"]].sum(axis=1))


def test_shifting_keeps_the_months_of_members_with_own_dates(turin):
    load = reconstruct(dated_bills(get_tariff("it-f123")), turin, "slp")
    (part,), timeline = load.parts, load.timeline
    ghi = pd.Series(500.0 * timeline.clock.hour.isin([11, 12, 13]), timeline.times)
    moved, months = shifted_part(part, timeline, np.full(len(ghi), 0.2), ghi), np.eye(12)[timeline.month]
    np.testing.assert_allclose(moved.hourly() @ months, part.hourly() @ months, rtol=1e-4, atol=1e-6)
    assert moved.total @ ghi > 1.5 * (part.total @ ghi)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("peak", "off_peak"), [(200.0, 100.0), (5.0, 400.0), (200.0, 0.0)])
def test_a_split_hour_counts_half_for_each_band(method, peak, off_peak, turin):
    table = pd.DataFrame({"member": ["A"], "month": "2025-03", "category": "household", "HP": peak, "HC": off_peak})
    kwh = reconstruct(Bills(table, HALF_HOURS), turin, method).hourly()["A"]
    by_hour = kwh.groupby(kwh.index.hour).sum()
    halves = (by_hour[6] + by_hour[22]) / 2
    assert by_hour.loc[7:21].sum() + halves == pytest.approx(peak)
    assert by_hour.loc[:5].sum() + by_hour[23] + halves == pytest.approx(off_peak)


def test_a_band_of_half_an_hour_sets_that_hour():
    shares = np.array([[1, 0], [0.5, 0.5]])
    assert scale_to_bills(np.ones((1, 2)), shares, np.array([[10.0, 3.0]]))[0] == pytest.approx([7, 6])


@pytest.mark.parametrize("method", METHODS)
def test_a_school_on_six_bands_joins_homes_on_three(method):
    homes, six = get_tariff("es-20td"), get_tariff("es-30td")
    home = pd.DataFrame({"member": "Home", "month": [f"2025-{m:02}" for m in range(1, 8)], "category": "household"})
    school = pd.DataFrame({"member": "School", "month": ["2025-04", "2025-05"], "category": "school"})
    billed = dict(zip(six.bands, [0.0, 0.0, 0.0, 900.0, 700.0, 400.0], strict=True))
    table = pd.concat([home.assign(**dict.fromkeys(homes.bands, 70.0)), school.assign(**billed)], ignore_index=True)
    register = pd.DataFrame({"tariff": [six.name]}, ["School"])
    load = reconstruct(Bills(table, homes, register=register, other_tariffs=(six,)), VALENCIA, method)
    hourly, times, month = load.hourly(), load.timeline.times, load.timeline.month
    assert (hourly["School"] * (month == 3)) @ six.band_shares(times) == pytest.approx(list(billed.values()))
    assert (hourly["Home"] * (month == 3)) @ homes.band_shares(times) == pytest.approx([70] * 3)
    # January has no bill, and its working hours lie in bands that April and May lack.
    assert 1500 < hourly["School"][month == 0].sum() < 4000
    assert (load.select(["School"]).parts[0].band == six.band_of(times)).all()


def test_seasonal_bands_are_conserved_over_own_dates():
    text = "member,start,end,P1,P2,P3,P4,P5,P6\nA,2025-02-10,2025-04-09,300,500,200,100,80,400\n"
    bills = read_bills(Source("bills.csv", text.encode()), "es-30td")
    assert_periods_conserved(bills, reconstruct(bills, VALENCIA))
