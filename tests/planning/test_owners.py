"""Who pays and who gets. A kW in the sunny hours is 1.46 MWh a year, and a shared MWh earns 130 + 11.90 EUR."""

from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Costs, Plan, Prices, SplitRule, Spread
from lpcore.solar.plant import Plant
from tests.planning.handmade import NO_FEES, TURIN, results_of

COSTS = Costs(1000, upkeep_eur_per_kwp=20, degradation_percent=0, inflation_percent=0)
PLAN = Plan(costs=COSTS, prices=Prices(110), rules=NO_FEES)
ANNUITY = 12.462210


def test_thirty_kwp_beside_an_existing_forty_earn_only_what_they_add():
    """Members draw 45 kW, so the addition shares 5. Administration is paid with or without it."""
    results = results_of({"home": 45}, (Plant(30), Plant(40, existing=True, started="2024-06-01")))
    figures = appraise(results, PLAN.changed("costs", administration_eur=900)).headline
    yearly = 5 * 1.46 * 141.9 + 30 * 1.46 * 110 - 600
    assert (figures["payback_years"], figures["npv_eur"]) == approx((30_000 / yearly, yearly * ANNUITY - 30_000))
    assert figures["premium_eur"] == approx(45 * 1.46 * 130)


@pytest.mark.parametrize("existing", [False, True])
@pytest.mark.parametrize(("host", "each_kw"), [(None, 7), ("shop", 5)])
def test_plants_of_one_date_share_alike(existing, host, each_kw):
    plants = (Plant(10, member=host, existing=existing),) * 2
    table = appraise(results_of({"home": 10, "shop": 4}, plants), PLAN).plants
    assert table["premium_eur"].tolist() == approx([each_kw * 1.46 * 130] * 2)


def test_the_older_plant_is_credited_first():
    plants = tuple(Plant(10, name=day, existing=True, started=day) for day in ("2025-01-01", "2023-01-01"))
    table = appraise(results_of({"home": 14}, plants), PLAN).plants.set_index("plant")
    assert table["shared_kwh"].to_dict() == approx({"2023-01-01": 14_600, "2025-01-01": 5840})


@pytest.mark.parametrize("history", [{"started": "2021-12-15"}, {"eligible": False}])
def test_a_plant_without_the_premium_earns_the_refund_and_takes_no_premium_from_a_new_one(history):
    appraisal = appraise(results_of({"home": 14}, (Plant(10, existing=True, **history), Plant(10))), PLAN)
    assert appraisal.plants["premium_eur"].tolist() == approx([0, 14.6 * 130])
    assert appraisal.first_year["refund_eur"] == approx(14 * 1.46 * 11.9)
    assert appraisal.cash_flows.loc[1, "refund_eur"] == approx(4 * 1.46 * 11.9)
    assert any("no premium" in note for note in appraisal.notes)
    assert any("50% of the power" in note for note in appraisal.notes) == ("started" in history)


def test_a_school_that_owns_its_plant():
    """It uses 10 kW of 40 itself. Homes share 12 of the other 30, for 2,486.088 EUR, of which none is reserved."""
    results = results_of({"school": 10, "home": 12}, (Plant(40, member="school", owner="member"),))
    appraisal = appraise(results, PLAN.changed("costs", administration_eur=100))
    school = 14_600 * 0.25 + 43.8 * 110 - 800 + 0.4 * 2486.088
    gains = appraisal.gains.set_index(["party", "name"])["gain_eur"].to_dict()
    expected = {("member", "school"): school, ("member", "home"): 1243.044, ("community", ""): 148.609}
    assert gains == approx(expected, abs=0.011)
    assert appraisal.headline["payer_payback_years"] == approx(40_000 / school)


def test_a_host_who_does_not_pay_gains_their_bill_savings_and_the_investor_does_not():
    results = results_of({"school": 10, "home": 12}, (Plant(40, member="school", owner="investor"),))
    appraisal = appraise(results, PLAN)
    assert appraisal.gains.set_index("name").loc["school", "gain_eur"] == approx(3650)
    assert appraisal.headline["payer_gain_eur"] == approx(43.8 * 110 - 800 + 0.4 * 2486.088)


@pytest.mark.parametrize(("rate", "years"), [(6, 10), (0, 8), (4, 30)])
def test_a_loan_is_an_annuity_on_the_cost_after_the_grant(rate, years):
    plant = Plant(10, loan_percent=75, loan_rate_percent=rate, loan_years=years)
    flows = appraise(results_of({"home": 6}, (plant,)), PLAN.changed("costs", grant_percent=20)).cash_flows
    assert flows.loc[0, ["loan_eur", "loan_payment_eur", "net_eur"]].tolist() == approx([6000, 0, -2000])
    assert flows.loc[1, "loan_payment_eur"] == approx(npf.pmt(rate / 100, years, 6000))
    assert npf.npv(rate / 100, flows["loan_payment_eur"]) == approx(-6000)


@pytest.mark.parametrize("country", ["IT", "ES", "FR"])
@pytest.mark.parametrize("with_sales", [False, True])
def test_the_parties_add_up_to_the_total(country, with_sales):
    plants = (
        Plant(9, member="home b", existing=True, started="2023-03-01"),
        Plant(12, member="shop", owner="member", loan_percent=50),
        Plant(7, owner="investor", owner_name="Bank"),
        Plant(5, member="home a"),
    )
    site = replace(TURIN, country=country)
    results = results_of({"home a": 3, "home b": 2, "shop": 9, "mill": 8}, plants, site)
    costs = Costs(1500, 2000, 30, administration_eur=300)
    plan = Plan(Battery(10), costs, Prices(energy_eur_per_kwh=0.12), split=SplitRule("equal", 30, 15, with_sales))
    appraisal = appraise(results, plan)
    assert sum(appraisal.party_cash_flows.values()) == approx(appraisal.cash_flows["net_eur"].to_numpy())
    figures, existing_fee = appraisal.headline, 15 * (country == "IT")
    total = figures["income_eur"] - figures["running_eur"] - figures["loan_payment_eur"] - 300 - existing_fee
    assert appraisal.gains["gain_eur"].sum() == approx(total)


def test_the_leading_range_joins_sun_prices_and_costs():
    """The sun moves sales by 1.2816 x 4%. Prices move them by 30%, and leave the premium at its cap."""
    results = results_of({"home": 6}, (Plant(10),))
    plan = PLAN.changed("prices", market_eur_per_mwh=100)
    figures = appraise(results, plan).headline
    sun, prices, costs = 1460 * 0.051262 * ANNUITY, 1460 * 0.3 * ANNUITY, 0.2 * (10_000 + 200 * ANNUITY)
    width = np.sqrt(sun**2 + prices**2 + costs**2)
    ends = [figures[f"npv_eur_overall_{end}"] - figures["npv_eur"] for end in ("p10", "p90")]
    assert ends == approx([-width, width], rel=1e-5)
    assert figures["npv_eur_p10"] == approx(figures["npv_eur"])
    sure = appraise(results, replace(plan, spread=Spread(0, 0))).headline
    assert sure["npv_eur"] - sure["npv_eur_overall_p10"] == approx(sun, rel=1e-5)
