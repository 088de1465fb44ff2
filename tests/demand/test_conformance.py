"""What every method must do, whatever the tariff."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lpcore.community.bills import Bills
from lpcore.community.members import CATEGORIES
from lpcore.community.site import Site
from lpcore.community.tariffs import Rule, Tariff, built_in_tariffs, get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.model import METHODS
from lpcore.demand.reconstruct import reconstruct
from lpcore.errors import InputError

OWN = Tariff("own", "Own", ("Sun", "Rest"), "Rest", (Rule("Sun", (11, 12), ("tue", "sun")),))
TARIFFS = [*built_in_tariffs().values(), get_tariff("fr-hphc").with_off_peak([2, 3, 14]), OWN]
SITES = [
    Site(45.07, 7.69, "Europe/Rome", "IT", region="Piemonte"),
    Site(51.5, -0.1, "Europe/London", "GB"),
    Site(78.2, 15.6, "Arctic/Longyearbyen", "SJ"),
    Site(-34.9, 138.6, "Australia/Adelaide", "AU"),
]


def sums_by_bill(load, tariff):
    hourly = load.hourly()
    shares, month = tariff.band_shares(hourly.index), hourly.index.strftime("%Y-%m")
    by_band = {band: hourly.mul(shares[:, i], axis=0).groupby(month).sum() for i, band in enumerate(tariff.bands)}
    return pd.concat(by_band).swaplevel()


def random_bills(tariff, months, seed, site):
    random = np.random.default_rng(seed)
    table = pd.DataFrame([(c, m, c) for c in CATEGORIES for m in months], columns=["member", "month", "category"])
    times = Timeline(months[0], months[-1], site.timezone, site.country).times
    hours = pd.DataFrame(tariff.band_shares(times), columns=tariff.bands).groupby(times.strftime("%Y-%m")).sum()
    for band in tariff.bands:
        in_season = table["month"].map(hours[band]) > 0
        table[band] = random.lognormal(4, 2, len(table)) * (random.random(len(table)) > 0.2) * in_season
    return Bills(table, tariff)


def assert_conserved(bills, load):
    sums = sums_by_bill(load, bills.tariff)
    assert (load.hourly() >= 0).all(axis=None)
    for row in bills.table.to_dict("records"):
        for column in (column for column in bills.columns if not np.isnan(row[column])):
            found = sum(sums.loc[(row["month"], band), row["member"]] for band in bills.tariff.columns[column])
            assert found == pytest.approx(row[column], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tariff", TARIFFS, ids=lambda tariff: tariff.name)
def test_every_band_of_every_bill_is_conserved(method, tariff):
    bills = random_bills(tariff, pd.period_range("2023-10", "2024-03", freq="M").strftime("%Y-%m"), 0, SITES[1])
    assert_conserved(bills, reconstruct(bills, SITES[1], method))


@given(*map(st.sampled_from, (list(METHODS), TARIFFS, SITES)), st.integers(1, 12), st.integers(0, 99))
def test_it_holds_for_any_place_and_month(method, tariff, site, month, seed):
    bills = random_bills(tariff, [f"2024-{month:02d}"], seed, site)
    assert_conserved(bills, reconstruct(bills, site, method))


@pytest.mark.parametrize("method", METHODS)
def test_three_band_f23_and_total_bills_mix(method, turin):
    rows = [
        {"member": "A", "month": "2025-03", "F1": 60, "F2": 50, "F3": 70},
        {"member": "A", "month": "2025-04", "total": 200},
        {"member": "B", "month": "2025-03", "F1": 10, "F23": 300},
        {"member": "B", "month": "2025-04", "F1": 0, "F23": 0},
    ]
    bills = Bills(pd.DataFrame(rows).assign(category="household"), get_tariff("it-f123"))
    assert_conserved(bills, reconstruct(bills, turin, method))


@pytest.mark.parametrize("method", METHODS)
def test_a_member_does_not_depend_on_the_others(method, bills, turin):
    alone = reconstruct(bills.select(["0012"]), turin, method).total
    np.testing.assert_allclose(reconstruct(bills, turin, method).hourly()["0012"], alone, rtol=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_band_that_is_out_of_season_must_be_empty(method, turin):
    tariff = Tariff("own", "Own", ("Winter", "Rest"), "Rest", (Rule("Winter", (18, 19), months=(1,)),))
    table = pd.DataFrame({"member": "A", "month": ["2025-01", "2025-03"], "category": "household", "Rest": 100.0})
    load = reconstruct(Bills(table.assign(Winter=[20.0, 0.0]), tariff), turin, method)
    assert load.timeline.monthly_sums(load.total)[[0, 2]] == pytest.approx([120, 100])
    with pytest.raises(InputError, match="A, 2025-03: Winter has energy, but no hours"):
        reconstruct(Bills(table.assign(Winter=20.0), tariff), turin, method)


def test_the_methods_differ(bills, turin):
    totals = [reconstruct(bills, turin, method).total for method in METHODS]
    assert all(np.abs(a - b).mean() > 0.01 * a.mean() for i, a in enumerate(totals) for b in totals[:i])
