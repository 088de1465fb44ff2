"""Who is not a business. In Lazio at 160 EUR/MWh, a 400 kWp plant earns 94 EUR/MWh, and half that with a 40% grant."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from lpcore.demand.added import AddedMember
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Costs, Plan, Prices
from lpcore.planning.recruits import Recruit, member_additions, recruit_gains
from lpcore.report.planning_text import recruit_figures
from lpcore.report.tables import to_csv
from lpcore.solar.plant import Plant
from lpcore.study import run_study
from pages.common.mismatches import mismatches
from tests.planning.handmade import results_of
from tests.studies import EDGES

PLAN = Plan(costs=Costs(1000, grant_percent=40), prices=Prices(160), region="Lazio")
KW = {"home": 10, "home with rooms": 20, "sports": 40, "parish": 80, "shop": 160}
REGISTER = pd.DataFrame(
    {
        "supply_point": ["00012345678901", None, None, None, "IT001E00000005"],
        "kind": ["home", "home", "sports", "worship", "shop"],
        "status": [None, "business", None, None, None],
    },
    list(KW),
)


@pytest.fixture(scope="module")
def results():
    study = results_of(KW, (Plant(400),)).study
    return run_study(replace(study, bills=replace(study.bills, register=REGISTER)))


@pytest.mark.parametrize(
    ("marks", "exempt_kw", "named"),
    [
        ({}, 10 + 40 + 80, None),
        ({"exempt_members": ("parish",)}, 10 + 40 + 80, None),
        ({"exempt_members": ("shop",)}, 10 + 40 + 80 + 160, "status is business: shop."),
        ({"exempt_categories": ("household", "business")}, 10 + 40 + 80 + 160, "status is business: shop."),
        ({"exempt_categories": (), "exempt_members": ("parish",)}, 80, "status is another: home and sports."),
    ],
)
def test_status_decides_and_a_mark_against_it_counts_but_is_said(results, marks, exempt_kw, named):
    plan = replace(PLAN, **marks)
    appraisal, ends = appraise(results, plan), list(mismatches(results.study, plan))
    assert appraisal.first_year["premium_eur"] == approx(1.46 * (94 * exempt_kw + 47 * (310 - exempt_kw)))
    assert len(ends) == bool(named)
    for end in ends:
        assert named in end.problem
        assert named in appraisal.notes[-1]
        assert end.plan == PLAN


def test_the_reserved_premium_goes_only_to_those_who_are_not_businesses(results):
    reserved = appraise(results, PLAN).split.members["reserved_eur"]
    premium = 1.46 * (94 * 130 + 47 * 180)
    assert reserved.tolist() == approx([premium * (310 - 180) / 310 * kw / 130 for kw in (10, 0, 40, 80, 0)], abs=0.02)


def test_tables_by_member_end_with_who_they_are(results):
    split = appraise(results, PLAN).split.members
    assert list(split)[:6] == ["category", "exempt", "load_kwh", "shared_kwh", "total_eur", "reserved_eur"]
    for table in (split, member_additions(results)):
        header, first, *_ = to_csv(table).splitlines()
        assert header.endswith(",supply_point,kind,status")
        assert first.endswith(",00012345678901,home,person")


def test_an_added_member_has_the_status_of_their_kind():
    added = tuple(AddedMember(category, category, (1.0,) * 864, 0.1) for category in ("school", "office"))
    results = run_study(replace(EDGES["one member for one month"], added_members=added))
    assert appraise(results).exempt.to_dict() == {"A": True, "school": True, "office": False}


def test_a_recruit_is_valued_by_their_status(results):
    gains = recruit_gains(results, [Recruit("Schools", "school", 1, 1e4), Recruit("Shops", "business", 1, 1e4)])
    figures = recruit_figures(gains.assign(added_shared_kwh=5000.0), appraise(results, PLAN))
    # 5 MWh at 94 and at 47, each with the network refund of 11.90.
    assert [float(figure.detail.split()[1][1:]) for figure in figures] == approx([529.5, 294.5], abs=0.51)
