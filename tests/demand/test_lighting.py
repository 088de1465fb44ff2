"""Street lighting burns from dusk to dawn."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.lighting import darkness, lighting_notes
from lpcore.demand.model import METHODS
from lpcore.demand.reconstruct import reconstruct
from lpcore.sharing.within_hour.settlement import settlement_every
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from tests.demand.test_own_bills import assert_periods_conserved, dated_bills

SITE = Site(41.04, 16.75, "Europe/Rome", "IT")
YEAR = Timeline("2025-01", "2025-12", SITE.timezone, SITE.country)
ITALIAN = get_tariff("it-f123")


def lamps(months, **kwh):
    table = pd.DataFrame({"member": "Lamps", "month": months, "category": "business", **kwh})
    return Bills(table, ITALIAN, register=pd.DataFrame({"kind": ["street-lighting"]}, ["Lamps"]))


def billed(hourly):
    by_band = {
        band: YEAR.monthly_sums(hourly * (ITALIAN.band_of(YEAR.times) == i)) for i, band in enumerate(ITALIAN.bands)
    }
    return lamps(YEAR.months.astype(str), **by_band)


def test_lamps_burn_for_a_little_under_half_the_year():
    assert 4000 < darkness(SITE, YEAR).sum() < 4300


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("minutes", [60, 15])
def test_with_monthly_totals_next_to_nothing_is_shared(method, minutes):
    bills = lamps(YEAR.months.astype(str), total=1000.0)
    results = run_study(Study(bills, SITE, (Plant(50.0),), method, settlement=settlement_every(minutes)))
    assert results.monthly["load_kwh"].to_numpy() == pytest.approx(1000)
    assert results.summary["shared_kwh_p90"] < 0.01 * 12_000
    assert lighting_notes(bills, SITE, YEAR) == ()


def test_dimming_after_midnight_is_no_daytime_use():
    bills = billed(darkness(SITE, YEAR) * np.where(YEAR.clock.hour < 6, 0.6, 1))
    assert reconstruct(bills, SITE).total[YEAR.clock.hour == 12].max() < 1e-6
    assert lighting_notes(bills, SITE, YEAR) == ()


def test_daytime_use_in_the_bands_is_believed_and_noted():
    real = 2 * darkness(SITE, YEAR) + 1
    assert reconstruct(billed(real), SITE).total == pytest.approx(real, rel=1e-6)
    (note,) = lighting_notes(billed(real), SITE, YEAR)
    assert "Lamps" in note


def test_a_month_with_no_bill_follows_the_length_of_the_night():
    load = reconstruct(lamps(["2025-06"], total=850.0), SITE, timeline=YEAR)
    # At 41° N, lamps burn for about 8.5 hours a night in June and 14.3 in December.
    assert YEAR.monthly_sums(load.total)[11] == pytest.approx(850 * 14.3 * 31 / (8.5 * 30), rel=0.05)


def test_lamps_with_their_own_dates_are_conserved():
    bills = dated_bills(ITALIAN, members=3)
    register = pd.DataFrame({"kind": "street-lighting"}, ["M0", "M1"])
    bills = replace(bills, table=bills.table.assign(category="business"), register=register)
    load = reconstruct(bills, SITE)
    assert [part.kind for part in load.parts] == [None, "street-lighting"]
    assert_periods_conserved(bills, load)


@pytest.mark.parametrize("month", ["2025-06", "2025-12"])
def test_bills_hold_under_the_midnight_sun_and_in_the_polar_night(month):
    load = reconstruct(lamps([month], F1=30.0, F23=100.0), Site(78.2, 15.6, "Arctic/Longyearbyen", "SJ"))
    assert np.bincount(load.parts[0].band, load.total) == pytest.approx([30, 100])
