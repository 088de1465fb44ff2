"""A country is one file. The community shares 6 kW in each of 1,460 sunny hours: 8.76 MWh a year."""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from lpcore.planning import schemes
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Costs, Plan
from lpcore.planning.schemes import SCHEMES
from lpcore.planning.sizing import size_plant
from lpcore.readers.rules import read_rules
from lpcore.readers.source import Source
from lpcore.report.planning_tables import money_table, payments_table
from lpcore.report.planning_text import exemption_remark, reserved_remark
from lpcore.solar.plant import Plant
from tests.planning.handmade import TURIN, results_of

MADE_UP = """
from pathlib import Path

import numpy as np

from lpcore.planning.schemes.base import Scheme


class MadeUp(Scheme):
    name, title, countries = "made_up", "A made-up bonus", ("IE",)
    data_file = Path(__file__).with_suffix(".json")
    has_premium, premium_years, class_limits_kw = True, 5, np.array([10.5])

    def premium(self, kw, price, region, grant_percent=0, exempt=0):
        return self.values["bonus"] * (np.asarray(kw) <= 10.5)


SCHEME = MadeUp
"""
VALUES = {
    "as_of": "2030-01-01",
    "note": "Made up.",
    "values": {"bonus": {"value": 50, "unit": "EUR/MWh", "label": "Bonus"}},
}


@pytest.fixture
def results(tmp_path, monkeypatch):
    (tmp_path / "made_up.py").write_text(MADE_UP)
    (tmp_path / "made_up.json").write_text(json.dumps(VALUES))
    monkeypatch.setattr(schemes, "__path__", [*schemes.__path__, str(tmp_path)])
    monkeypatch.setitem(SCHEMES, "made_up", schemes.found()["made_up"])
    yield results_of({"home": 6}, (Plant(10),), replace(TURIN, country="IE", region=None))
    del sys.modules["lpcore.planning.schemes.made_up"]


def test_a_new_file_sets_its_countrys_money(results):
    appraisal = appraise(results, Plan(costs=Costs(degradation_percent=0, inflation_percent=0)))
    assert appraisal.headline["scheme"] == "made_up"
    assert appraisal.cash_flows["premium_eur"].tolist() == approx([0] + [8.76 * 50] * 5 + [0] * 15)
    assert appraisal.split.total_eur == 438
    assert 12.075 in size_plant(results).curves.index
    assert money_table(appraisal).loc["Mean premium (€/MWh)", "Estimate"] == approx(50)
    assert "no verdict" in appraisal.notes[0]  # the file has no market price
    assert "1 Jan 2030" in appraise(results, Plan().changed("prices", market_eur_per_mwh=70)).notes[0]
    assert exemption_remark(appraisal) == reserved_remark(appraisal) == ""
    assert "Status" not in payments_table(appraisal)


def test_its_values_can_be_overridden_and_saved(results):
    plan = Plan(scheme="made_up", rules=read_rules(Source("r.json", b'{"bonus": 100}')))
    appraisal = appraise(results, Plan.from_dict(plan.to_dict()))
    assert appraisal.first_year["premium_eur"] == approx(876)
    assert ["Incentive", "Bonus", 100, "EUR/MWh", "Set by you"] in appraisal.assumptions.to_numpy().tolist()


@pytest.mark.parametrize("name", SCHEMES)
def test_each_scheme_keeps_the_contract(name):
    scheme, others = SCHEMES[name](), [other for other in SCHEMES.values() if other.name != name]
    premium = scheme.premium(np.array([[1.0], [50.0]]), np.array([0.0, 80.0, 300.0]), None)
    assert np.broadcast_to(premium, (2, 3)).min() >= 0
    assert premium.any() == scheme.has_premium
    assert all(scheme.region_named(region) == region for region in scheme.regions)
    assert not scheme.values or {"as_of", "note"} <= set(scheme.data())
    for other in others:
        assert not set(scheme.values) & set(other.rules())
        assert not set(scheme.countries) & set(other.countries)
