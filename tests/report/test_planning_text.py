from dataclasses import replace

import pytest

from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Costs, Limits, Plan, Prices, SplitRule
from lpcore.planning.sizing import size_plant
from lpcore.report import planning_text as text
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from tests.planning.handmade import NO_FEES, results_of

PLAN = Plan(
    costs=Costs(1000, upkeep_eur_per_kwp=0, degradation_percent=0, inflation_percent=0),
    prices=Prices(50, flat_eur_per_kwh=0.1),
    rules=NO_FEES,
)


def test_the_verdict_is_that_of_whoever_pays():
    """584 EUR from sharing and 730 from sales. Members get 292, which leaves 1,022 a year for 10,000."""
    results, plan = results_of({"shop": 4}, (Plant(10),)), replace(PLAN, scheme="flat")
    assert text.verdict(appraise(results, plan)) == "The community pays €10\u00a0000. It pays back in 9.8 years."
    assert "everybody is €6\u00a0380" in text.split_remark(appraise(results, plan))
    everything = replace(plan, split=SplitRule("equal", 0, 0, with_sales=True))
    assert "does not pay back" in text.verdict(appraise(results, everything))
    assert text.split_remark(appraise(results, plan.changed("split", producers_percent=90))) == ""


def test_a_range_that_reaches_never_is_shown(bills, turin):
    results = run_study(Study(bills, turin, (Plant(10),), "slp"))
    cost_per_kwp = appraise(results, PLAN).headline["payer_gain_eur"] * 19.99 / 10
    payback = text.money_figures(appraise(results, PLAN.changed("costs", plant_eur_per_kwp=cost_per_kwp)))[1]
    assert payback.value == "20.0 years"
    assert payback.detail.endswith("years to never")


def test_a_share_shows_as_it_was_entered_although_a_part_is_reserved():
    """Of 2,071.74 EUR, 854.10 is reserved."""
    producers = text.split_figures(appraise(results_of({"home": 10}, (Plant(10),)), PLAN))[2]
    assert producers[:3] == ("Producers", "€487", "40% of €1\u00a0218")


@pytest.mark.parametrize(
    ("plants", "threshold"),
    [
        ((Plant(10),), "45%"),
        ((Plant(10, existing=True),), "55%"),
        ((Plant(5), Plant(5, existing=True)), "55% or 45%"),
    ],
)
def test_an_existing_plant_has_no_grant_and_keeps_the_higher_threshold(plants, threshold):
    appraisal = appraise(results_of({"shop": 10}, plants), PLAN.changed("costs", grant_percent=20))
    assert f"beyond {threshold} of" in text.reserved_remark(appraisal)


def test_a_battery_that_the_budget_rules_out_is_not_called_a_loss():
    """The smallest battery tried holds 6 kWh, and costs 300 EUR."""
    results, plan = (
        results_of({"home": 3}, (Plant(10, existing=True),)),
        replace(PLAN, battery=Battery(0, None, 90, 50)),
    )
    assert "best pair" in text.battery_verdict(size_plant(results, plan))
    assert "budget leaves no room" in text.battery_verdict(size_plant(results, replace(plan, limits=Limits(None, 200))))
    dear = plan.changed("battery", cost_eur_per_kwh=5000)
    assert "No battery earns" in text.battery_verdict(size_plant(results, dear))
