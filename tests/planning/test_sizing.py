from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from lpcore.planning.appraisal import appraise
from lpcore.planning.community import Community
from lpcore.planning.plan import Battery, Costs, Limits, Plan, Prices
from lpcore.planning.sizing import resized_plants, size_plant
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from tests.planning.handmade import NO_FEES, results_of

# A kWp is worth 1.46 * 12.46 * (141.9 + 20) = 2,946 EUR while it is shared, and 364 EUR after that.
PLAN = Plan(
    costs=Costs(1000, upkeep_eur_per_kwp=0, degradation_percent=0, inflation_percent=0),
    prices=Prices(20),
    rules=NO_FEES,
)


@pytest.fixture(scope="module")
def thirty_kw():
    return results_of({"home": 30}, (Plant(10),))


def test_the_best_size_is_where_sharing_stops_growing(thirty_kw):
    sizing = size_plant(thirty_kw, PLAN, up_to_kwp=78)
    assert sizing.npv_eur.shape == (40, 8)
    assert sizing.curves["shared_kwh"].tolist() == approx([1460 * min(kwp, 30) for kwp in range(0, 80, 2)])
    shares = sizing.curves.loc[60, ["production_shared_percent", "demand_covered_percent"]]
    assert shares.tolist() == approx([50, 100 / 6])
    assert sizing.best_kwp == 30
    assert sizing.curves.loc[30, "npv_eur"] == approx(30 * (1.46 * 161.9 * 12.462210 - 1000))
    assert "only 0% of the extra" in sizing.reason


@pytest.mark.parametrize(
    ("plan", "best", "reason"),
    [
        (replace(PLAN, limits=Limits(17.3, 50_000)), 17.3, "roof allows 17.3"),
        (replace(PLAN, limits=Limits(0)), 0, "roof allows 0"),
        (
            replace(PLAN, limits=Limits(None, 10_000), battery=Battery(2)).changed("costs", grant_percent=20),
            11.5,
            "budg",
        ),
        (replace(PLAN, limits=Limits(None, 100), battery=Battery(2)), 0, "does not cover the battery"),
        (PLAN.changed("costs", plant_eur_per_kwp=3000), 0, "No new plant"),
        (replace(PLAN, limits=Limits(900)).changed("costs", plant_eur_per_kwp=100), 900, "roof allows 900"),
    ],
)
def test_limits_and_reasons(thirty_kw, plan, best, reason):
    sizing = size_plant(thirty_kw, plan)
    assert sizing.best_kwp == best
    assert reason in sizing.reason


def test_the_suggested_size_is_the_smallest_with_nearly_all_the_value(thirty_kw):
    """At 56 EUR/MWh a kWp is worth 2,600.8 EUR net up to 30 kWp, and 18.9 after that: 78,930 at 78 kWp."""
    sizing = size_plant(thirty_kw, PLAN.changed("prices", market_eur_per_mwh=56), up_to_kwp=78)
    assert (sizing.best_kwp, sizing.suggested_kwp, sizing.plateau_kwp) == (78, 28, (28, 78))
    assert sizing.curves.loc[78, "npv_eur"] == approx(78_930, abs=2)
    assert size_plant(thirty_kw, PLAN, up_to_kwp=78).plateau_kwp == (28, 38)


def test_each_plant_grows_until_its_own_roof_is_full():
    results = results_of({"home": 30}, (Plant(2, roof_kwp=4), Plant(2, roof_kwp=15), Plant(1, existing=True)))
    for total, sizes in ((6, [1, 3, 3]), (12, [1, 4, 8]), (19, [1, 4, 15])):
        assert Community(results).sized(np.array([total]))[:, 0].tolist() == approx(sizes)
    sizing = size_plant(results, PLAN)
    assert (sizing.limit_kwp, sizing.best_kwp, sizing.curves.loc[0, "npv_eur"]) == (19, 19, 0)


def test_it_says_when_the_value_never_stops_rising(thirty_kw):
    assert "still rising" in size_plant(thirty_kw, PLAN.changed("prices", market_eur_per_mwh=150)).reason


def test_it_stops_at_the_end_of_a_size_class():
    sizing = size_plant(results_of({"home": 235}, (Plant(10),)), PLAN)
    assert sizing.best_kwp == 200 * 115 / 100
    assert "Above 200 kW" in sizing.reason


def test_a_fall_into_the_next_class_does_not_hide_a_larger_best_size():
    """Selling alone earns 1.46 * 55.5 * 12.4622 = 1,009.81 EUR on a kWp that costs 1,000.

    Passing 200 kW loses 10 EUR on each of 26.28 MWh a year, or 3,275 EUR, which 400 more kWp outweigh.
    """
    results, plan = (
        results_of({"home": 18}, (Plant(10, dc_ac_ratio=1),)),
        PLAN.changed("prices", market_eur_per_mwh=55.5),
    )
    sizing = size_plant(results, plan)
    assert (sizing.best_kwp, sizing.curves.index[-1]) == (200, 234)
    assert "a much larger plant could be worth more" in sizing.reason
    assert size_plant(results, replace(plan, limits=Limits(600))).best_kwp == 600
    assert size_plant(results, replace(plan, limits=Limits(400))).best_kwp == 200


def test_the_sizes_close_in_on_a_small_best_one():
    """Demand at night stretches the first sizes tried to steps of 100 kWp, but only 7 kW can be shared."""
    results = results_of({"home": 7, "home at night": [900] * 8 + [0] * 16}, (Plant(3),))
    sizing = size_plant(results, PLAN.changed("battery", cost_eur_per_kwh=5000))
    assert sizing.best_kwp == approx(7, abs=0.25)
    assert sizing.curves.index[-1] <= 3 * sizing.best_kwp


def test_the_best_size_is_always_one_that_a_study_can_take(thirty_kw):
    assert size_plant(thirty_kw, PLAN.changed("prices", market_eur_per_mwh=150), 1e7).best_kwp == 1e7


def test_no_load_shares_nothing_at_any_size():
    sizing = size_plant(results_of({"home": 0}, (Plant(10),)), PLAN)
    assert not sizing.shared_kwh.any(axis=None)
    assert sizing.best_pair == (0, 0)


@pytest.mark.parametrize(
    "changes",
    [
        {"plants": ()},
        {"plants": (Plant(13.3),), "settlement": Settlement(15)},
        {"plants": (Plant(7, azimuth=90), Plant(3, member="0012", existing=True), Plant(9, member="Caffè Centrale"))},
    ],
)
def test_the_curves_agree_with_the_study_at_its_own_size_and_at_the_best(bills, turin, changes):
    study, plan = Study(bills, turin, method="slp", **changes), Plan(costs=Costs(grant_percent=10))
    results = run_study(study)
    sizing = size_plant(results, plan)
    best = run_study(replace(study, plants=resized_plants(results, sizing.best_kwp)))
    assert sizing.best_kwp > 0
    for kwp, again in ((sizing.current_kwp, results), (sizing.best_kwp, best)):
        for name in ("shared_kwh", "own_use_kwh", "production_kwh", "demand_covered_percent"):
            assert sizing.curves.loc[kwp, name] == approx(again.yearly[name])
        for name in ("npv_eur", "npv_eur_overall_p10"):
            assert sizing.curves.loc[kwp, name] == approx(appraise(again, plan).headline[name])
    assert sizing.curves.loc[sizing.current_kwp, "shared_kwh_p10"] == approx(results.yearly["shared_kwh_p10"])
    assert sizing.curves.loc[sizing.best_kwp, "shared_kwh_p10"] == approx(best.yearly["shared_kwh_p10"])
    assert (np.diff(sizing.shared_kwh, axis=1) > -1e-6).all()
    with_battery = appraise(results, replace(plan, battery=Battery(sizing.npv_eur.columns[2]))).headline
    assert sizing.npv_eur.loc[sizing.current_kwp].iloc[2] == approx(with_battery["npv_eur"])
