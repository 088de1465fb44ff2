from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from lpcore.errors import InputError
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Costs, Plan, Prices, PriceSeries
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from tests.planning.handmade import NO_FEES, SUNNY_HOURS, TURIN, results_of

MWH = SUNNY_HOURS / 1000
"""A year's energy for each kW in the sunny hours."""
PLAN = Plan(
    costs=Costs(1000, upkeep_eur_per_kwp=20, degradation_percent=0, inflation_percent=0),
    prices=Prices(110),
    rules=NO_FEES,
)


@pytest.fixture(scope="module")
def ten_kwp():
    """6 kW of 10 are shared: 8.76 MWh at 130 + 11.90, and 14.6 MWh sold at 110, make 2,849.044 EUR."""
    return results_of({"home": 2, "shop": 4}, (Plant(10),))


def test_a_whole_project_by_hand(ten_kwp):
    figures = appraise(ten_kwp, replace(PLAN, co2_kg_per_kwh=0.3)).headline
    expected = {
        "shared_kwh": 8760,
        "premium_eur": 1138.8,
        "refund_eur": 104.244,
        "sales_eur": 1606,
        "reserved_eur": 0.5 * MWH * 130,
        "co2_avoided_kg": 4380,
        "payback_years": 10_000 / 2649.044,
        "npv_eur": -10_000 + 2649.044 * (1 - 1.05**-20) / 0.05,
        "irr_percent": 100 * npf.irr([-10_000] + [2649.044] * 20),
    }
    assert {name: figures[name] for name in expected} == approx(expected)


@pytest.mark.parametrize(("kwp", "rate"), [(200, 130), (201, 120), (600, 120), (601, 110), (1001, 0)])
def test_size_classes_include_their_upper_end(kwp, rate):
    """The class goes by the smaller of panels and inverter."""
    for plant in (Plant(kwp, dc_ac_ratio=0.8), Plant(kwp * 1.15)):
        assert appraise(results_of({"shop": 100}, (plant,)), PLAN).first_year["premium_eur"] == approx(146 * rate)


def test_a_grant_cuts_the_premium_only_for_businesses():
    results = results_of({"home": 100, "shop": 100, "parish": 100}, (Plant(400, dc_ac_ratio=1),))
    plan = Plan(costs=Costs(1000, grant_percent=40), prices=Prices(160), region="Lazio")
    figures = appraise(results, plan).headline
    assert figures["premium_eur"] == approx(146 * (94 + 47 + 47))
    assert figures["reserved_eur"] == approx(figures["premium_eur"] * (300 - 0.45 * 400) / 300)
    assert figures["net_investment_eur"] == 240_000
    marked = appraise(results, replace(plan, exempt_members=("parish", "nobody")))
    assert marked.first_year["premium_eur"] == approx(146 * (94 + 47 + 94))
    assert "missing from the members: nobody" in marked.notes[-1]
    assert appraise(results, replace(plan, exempt_categories=())).first_year["premium_eur_per_mwh"] == approx(47)
    assert appraise(results, plan.changed("costs", grant_percent=41)).first_year["premium_eur"] == 0


def test_the_existing_plant_is_credited_first_in_its_own_class_and_costs_nothing():
    plants = (Plant(100, name="new"), Plant(300, name="old", existing=True))
    appraisal = appraise(results_of({"shop": 350}, plants), PLAN.changed("costs", grant_percent=40))
    assert appraisal.plants["plant"].tolist() == ["old", "new"]
    assert appraisal.plants["premium_eur"].tolist() == approx([300 * MWH * 120, 50 * MWH * 65])
    assert appraisal.headline["investment_eur"] == 100_000
    assert appraisal.headline["sales_eur"] == approx(100 * MWH * 110)


def test_own_use_comes_first_and_avoids_bills():
    year = appraise(results_of({"home": 2, "shop": 4}, (Plant(10, member="shop"),)), PLAN).first_year
    assert (year["own_use_kwh"], year["shared_kwh"]) == approx((5840, 2920))
    assert (year["bills_avoided_eur"], year["sales_eur"]) == approx((5840 * 0.25, 6 * MWH * 110))


def test_other_countries_get_a_flat_value():
    results = results_of({"home": 6}, (Plant(10),), replace(TURIN, country="IE", region=None))
    year = appraise(results, PLAN.changed("prices", flat_eur_per_kwh=0.05)).first_year
    assert (year["flat_value_eur"], year["premium_eur"], year["refund_eur"]) == approx((438, 0, 0))


def test_hourly_prices_set_each_hours_premium(ten_kwp):
    day = [200.0] * 12 + [100.0] * 12
    series = PriceSeries("p.csv", "2023-01-01T00:00+00:00", tuple(day * 365))
    year = appraise(ten_kwp, PLAN.changed("prices", series=series)).first_year
    assert (year["premium_eur"], year["sales_eur"]) == approx((8.76 * (90 + 130) / 2, 14.6 * 150))


def test_degradation_takes_the_surplus_first_and_the_premium_ends(ten_kwp):
    flows = appraise(ten_kwp, PLAN.changed("costs", degradation_percent=1, years=25)).cash_flows
    assert flows["sales_eur"][1:].tolist() == approx([1606 * 0.99**year for year in range(25)])
    assert flows["premium_eur"][1:].tolist() == approx([1138.8] * 20 + [0] * 5)


def test_a_battery_by_hand(ten_kwp):
    """Each day it takes 10 kWh of the 16 spare, holds 9 and gives back 8.1."""
    appraisal = appraise(ten_kwp, replace(PLAN, battery=Battery(9, None, 81, 100, 8)))
    year = appraisal.first_year
    assert (year["battery_shared_kwh"], year["battery_loss_kwh"]) == approx((8.1 * 365, 1.9 * 365))
    assert year["premium_eur"] == approx((8760 + 8.1 * 365) * 0.13)
    assert year["sales_eur"] == approx(1606 - 1.9 * 365 * 0.11)
    renewals = appraisal.cash_flows["battery_renewal_eur"]
    assert renewals[renewals != 0].to_dict() == {8: -900, 16: -450}
    slow = appraise(ten_kwp, replace(PLAN, battery=Battery(9, 1, 81)))
    assert slow.first_year["battery_shared_kwh"] == approx(4 * 0.81 * 365)


def test_a_project_that_never_pays_back(ten_kwp):
    figures = appraise(ten_kwp, PLAN.changed("costs", plant_eur_per_kwp=10_000)).headline
    assert figures["payback_years"] is None
    assert figures["irr_percent"] == approx(100 * npf.irr([-100_000] + [2649.044] * 20))


def test_no_production_earns_nothing():
    figures = appraise(results_of({"home": 2}, (Plant(10),), kwh_per_kwp=0), PLAN).headline
    assert (figures["income_eur"], figures["payback_years"], figures["irr_percent"]) == (0, None, None)
    assert figures["npv_eur"] == approx(-10_000 - 200 * 12.462210)


def test_no_load_leaves_only_sales():
    appraisal = appraise(results_of({"home": 0}, (Plant(10),)), replace(PLAN, battery=Battery(9, None, 81)))
    assert appraisal.first_year["income_eur"] == approx(1606 - 10 * 0.11)
    assert appraisal.split.total_eur == 0


def test_production_without_a_plant_is_not_free():
    appraisal = appraise(results_of({"home": 2}, (), kwh_per_kwp=10), PLAN)
    assert 9 < appraisal.headline["new_kwp"] < 15
    assert appraisal.first_year["production_kwh"] == approx(14_600)
    assert any("estimated from the production" in note for note in appraisal.notes)


def test_money_is_for_an_average_year_and_needs_one():
    long, short = (appraise(results_of({"home": 6}, (Plant(10),), last=last), PLAN) for last in ("2026-07", "2025-01"))
    assert long.headline["premium_eur"] == approx(1138.8)
    assert short.first_year["premium_eur"] == approx(1138.8 * 31 / 365)
    with pytest.raises(InputError, match="whole year"):
        _ = short.headline


def test_what_matters_most(ten_kwp):
    appraisal = appraise(ten_kwp, PLAN)
    table = appraisal.sensitivity.set_index("factor")
    assert table.loc["Plant cost", "npv_low_eur"] - appraisal.headline["npv_eur"] == approx(2000)
    assert table.loc["Plant cost", "change"] == "800 to 1\u00a0200 €/kWp"
    assert "Battery cost" not in table.index
    assert (table["npv_high_eur"] - table["npv_low_eur"]).abs().is_monotonic_decreasing


def test_what_matters_most_is_in_order_and_in_plain_digits(ten_kwp):
    plan = PLAN.changed("prices", market_eur_per_mwh=-50).changed("costs", setup_eur=2e6)
    table = appraise(ten_kwp, plan).sensitivity.set_index("factor")
    assert table.loc["Set-up cost", "change"].split() == ["1", "600", "000", "to", "2", "400", "000", "€"]
    assert table.loc["Market price", "change"] == "-65 to -35 €/MWh"
    assert np.diff(table.loc["Market price", ["npv_low_eur", "npv_high_eur"]]) == approx([14.6 * 30 * 12.462210])


@pytest.mark.parametrize(("sizes", "warned"), [((150, 150), True), ((100, 100), False), ((250, 50), False)])
def test_plants_that_together_would_earn_less_are_pointed_out(sizes, warned):
    notes = appraise(results_of({"shop": 100}, tuple(map(Plant, sizes))), PLAN).notes
    assert any("count as one" in note for note in notes) == warned


def test_the_studys_range_is_carried_into_the_money(bills, turin):
    results = run_study(Study(bills, turin, (Plant(30),), "slp"))
    figures = appraise(results, PLAN).headline
    for end in ("_p10", "_p90"):
        error = results.yearly[f"shared_kwh{end}"] - results.yearly["shared_kwh"]
        assert abs(error) > 1
        assert figures[f"npv_eur{end}"] - figures["npv_eur"] == approx(error * 0.1419 * 12.462210)
    assert np.all(np.diff([figures[f"npv_eur{end}"] for end in ("_weather_p10", "", "_weather_p90")]) > 0)


def test_assumptions_say_where_each_value_is_from(ten_kwp):
    appraisal = appraise(ten_kwp, replace(PLAN, rules=(("small_cap", 100),)))
    basis = appraisal.assumptions.set_index("Assumption")["Basis"]
    names = ["Plant cost", "Discount rate", "Small plant: cap", "Network refund (2026)"]
    assert basis[names].tolist() == ["Set by you", "Default assumption", "Set by you", "Rule, from one source"]
    assert appraisal.first_year["premium_eur_per_mwh"] == approx(110)
    assert "need checking before an investment" in appraisal.notes[0]
