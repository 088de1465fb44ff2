"""Each country's rule. A kW in the sunny hours is 1.46 MWh a year."""

from dataclasses import replace

import pytest
from pytest import approx

from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Costs, Plan, Prices
from lpcore.planning.sizing import size_plant
from lpcore.report.planning_text import money_figures, verdict
from lpcore.solar.plant import Plant
from tests.planning.handmade import TURIN, results_of

PLAN = Plan(costs=Costs(1000, upkeep_eur_per_kwp=0, degradation_percent=0), prices=Prices(110))
SPANISH = replace(PLAN, prices=Prices(50, 0.25))
BY_DAY = [0] * 10 + [1] * 4 + [0] * 10


def at(country):
    return replace(TURIN, country=country, region=None)


@pytest.mark.parametrize(("kw", "fees"), [(3, 0), (19, 15 + 13.3), (100, 95 + 66), (300, 295 + 14 + 117 + 60)])
def test_gses_fees(kw, fees):
    figures = appraise(results_of({"home": 6}, (Plant(kw, dc_ac_ratio=1),)), PLAN).headline
    assert (figures["fees_eur"], figures["running_eur"]) == approx((fees, fees))


@pytest.mark.parametrize(("kw", "cap"), [(20, 1500), (21, 1200), (600, 1100), (700, 1050)])
def test_the_grant_is_paid_on_no_more_than_the_eligible_cost(kw, cap):
    plan = PLAN.changed("costs", plant_eur_per_kwp=2000, grant_percent=40)
    figures = appraise(results_of({"home": 6}, (Plant(kw, dc_ac_ratio=1),)), plan).headline
    assert figures["grant_eur"] == approx(0.4 * cap * kw)


def test_inflation_erodes_the_premium_but_not_the_refund():
    flows = appraise(results_of({"home": 6}, (Plant(10),)), PLAN).cash_flows
    assert flows["premium_eur"][1:].tolist() == approx([1138.8 / 1.02**year for year in range(20)])
    assert flows["refund_eur"][1:].tolist() == approx([104.244] * 20)


def test_the_threshold_is_tested_in_two_sets():
    """The old plant shares all its 10 kW, and the one with a grant 2 of 10. As one set they would reserve 1/6."""
    results = results_of({"home": 12}, (Plant(10, existing=True), Plant(10)))
    year = appraise(results, PLAN.changed("costs", grant_percent=40)).first_year
    assert year["reserved_eur"] == approx(0.45 * 14.6 * 130)


def test_exempt_members_are_matched_first_with_the_plant_that_had_a_grant():
    """Homes draw 8 kW of 38, and so take 8 of that plant's 10 at the full premium."""
    results = results_of({"home": 8, "shop": 30}, (Plant(10, existing=True), Plant(10)))
    table = appraise(results, PLAN.changed("costs", grant_percent=40)).plants
    assert table["premium_eur"].tolist() == approx([14.6 * 130, 1.46 * (8 * 130 + 2 * 65)])


def test_in_spain_a_shared_kwh_saves_the_retail_price_and_each_members_credit_is_capped():
    """Each is allotted 5 kW. One uses 1 kW by day alone, so has no draw to credit. The other always uses 2."""
    results = results_of({"home a": BY_DAY, "home b": 2}, (Plant(10),), at("ES"), keys="equal")
    appraisal = appraise(results, SPANISH)
    year, gains = appraisal.first_year, appraisal.gains.set_index("name")["gain_eur"]
    assert (year["flat_value_eur"], year["sales_eur"]) == approx((3 * 1460 * 0.25, 3 * 1.46 * 50), rel=1e-4)
    assert gains[["home a", "home b"]].tolist() == approx([365, 730 + 219], rel=1e-4)
    assert appraisal.headline["payer_payback_years"] == approx(10_000 / 1314, rel=1e-4)
    sizing = size_plant(results, SPANISH, 39)
    assert sizing.curves.loc[10, "npv_eur"] == approx(1314 * 12.462210 - 10_000, rel=1e-4)


def test_in_spain_a_plant_above_100_kw_sells_its_surplus():
    results = results_of({"home": BY_DAY}, (Plant(101, dc_ac_ratio=1),), at("ES"))
    assert appraise(results, SPANISH).first_year["sales_eur"] == approx(100 * 1.46 * 50, rel=1e-4)


def test_under_fixed_keys_a_batterys_energy_is_divided_by_the_coefficients():
    """It gives 8 kWh a day at 2 kW, half of it to a member who uses nothing after the sun has gone."""
    results = results_of({"home a": BY_DAY, "home b": 2}, (Plant(10),), at("ES"), keys="equal")
    year = appraise(results, replace(SPANISH, battery=Battery(8, 4, 100))).first_year
    assert year["battery_shared_kwh"] == approx(4 * 365, rel=1e-4)


@pytest.mark.parametrize(
    ("country", "saved"), [("FR", 0.13), ("PT", 0.13), ("DE", 0.1), ("BE", 0.1), ("AT", 0.13 + 0.28 * 0.05)]
)
def test_elsewhere_a_shared_kwh_saves_parts_of_the_bill_and_is_not_sold(country, saved):
    results = results_of({"home": 6}, (Plant(10),), at(country))
    assert "energy_eur_per_kwh" in appraise(results).missing_prices
    prices = Prices(50, energy_eur_per_kwh=0.1, network_eur_per_kwh=0.05, levies_eur_per_kwh=0.03)
    appraisal, shared = appraise(results, Plan(prices=prices)), results.summary["shared_kwh"]
    assert not appraisal.missing_prices
    assert appraisal.first_year["income_eur"] == approx(shared * saved + (14_600 - shared) * 0.05)


def test_london_gets_no_verdict_without_prices_and_no_value_that_nobody_pays():
    results = results_of({"home": 6}, (Plant(10),), at("GB"))
    appraisal = appraise(results)
    figures = appraisal.headline
    assert (figures["currency"], figures["flat_value_eur"], figures["payback_years"]) == ("GBP", 0, None)
    assert figures["missing_prices"] == ["market_eur_per_mwh", "plant_eur_per_kwp", "upkeep_eur_per_kwp"]
    assert ("no verdict" in verdict(appraisal), money_figures(appraisal)) == (True, [])
    assert verdict(appraise(results, PLAN)) == "The community pays £10\u00a0000. It pays back in 6.2 years."


def test_a_price_that_equals_the_default_is_still_the_users_after_saving():
    for plan, retail in ((Plan(), 0.14), (Plan(prices=Prices(retail_eur_per_kwh=0.25)), 0.25)):
        assert Plan.from_dict(plan.to_dict()).at(at("ES")).prices.retail_eur_per_kwh == retail


def test_a_plan_of_format_1_keeps_the_flat_value_and_the_euros_that_its_user_gave():
    stored = {name: value for name, value in Plan().to_dict().items() if name not in ("stated", "currency", "spread")}
    assert Plan.from_dict(stored) == Plan()
    stored["prices"]["flat_eur_per_kwh"] = 0.05
    for country in ("ES", "GB"):
        plan = Plan.from_dict(stored).at(at(country))
        assert (plan.scheme, plan.currency, plan.prices.flat_eur_per_kwh) == ("flat", "EUR", 0.05)
