from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Plan
from lpcore.planning.recruits import Recruit, member_additions, recruit_gains
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from tests.planning.handmade import TURIN, results_of


def test_a_member_adds_what_nobody_else_would_take_up():
    results = results_of({"shop": 8, "home": 3, "home at night": [5] * 8 + [0] * 16}, (Plant(10),))
    assert member_additions(results)["added_shared_kwh"].tolist() == approx([7 * 1460, 2 * 1460, 0])


def test_a_host_leaves_with_their_plant():
    results = results_of({"shop": 8, "home": 3}, (Plant(10, member="shop"),))
    assert member_additions(results)["added_shared_kwh"].tolist() == approx([2 * 1460, 2 * 1460])


def test_a_large_community_is_close_to_running_the_study_without_each(bills, turin):
    scales = np.random.default_rng(0).uniform(0.5, 2, 80)
    homes = bills.table[bills.table["category"] == "household"]
    copies = [
        homes.assign(member=homes["member"] + str(n), **{band: homes[band] * scale for band in bills.columns})
        for n, scale in enumerate(scales)
    ]
    many = replace(bills, table=pd.concat(copies, ignore_index=True))
    study = Study(many, turin, (Plant(200),), "slp")
    results = run_study(study)
    added = member_additions(results)["added_shared_kwh"]
    for member in (added.idxmin(), added.idxmax()):
        without = run_study(replace(study, bills=many.select(added.index.drop(member))))
        assert added[member] == approx(results.yearly["shared_kwh"] - without.yearly["shared_kwh"], rel=0.04)


def test_newcomers_add_at_most_the_surplus():
    recruits = [Recruit("Homes", "household", 10, 2700), Recruit("Works", "business", 1, 1e9)]
    gains = recruit_gains(results_of({"home": 6}, (Plant(10),)), [*recruits, Recruit("Nobody", "office", 0, 1)])
    assert gains["load_kwh"].tolist() == approx([27_000, 1e9, 0])
    assert 0 < gains.loc["Homes", "added_shared_kwh"] < 4 * 1460
    assert gains["added_shared_kwh"].tolist()[1:] == approx([4 * 1460, 0], rel=1e-3)
    assert recruit_gains(results_of({"home": 11}, (Plant(10),)))["added_shared_kwh"].max() < 1


def test_where_a_shared_kwh_is_not_sold_a_newcomer_adds_only_the_difference():
    results = results_of({"home": 2}, (Plant(10),), replace(TURIN, country="DE", region=None))
    plan = Plan().changed("prices", energy_eur_per_kwh=0.2, market_eur_per_mwh=50)
    assert appraise(results, plan).sharing_eur_per_kwh(True) == pytest.approx(0.2 - 0.05)
