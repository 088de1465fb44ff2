from dataclasses import replace

import numpy as np
import pytest

from lpcore.end_uses.what_if import WhatIf
from lpcore.examples import EXAMPLES, SIMULATED
from lpcore.report.readable import members_table, translated
from lpcore.resources import ASSETS_DIR
from lpcore.study import run_study
from lpcore.words import speaking


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_a_labelled_year_whose_bills_match_its_spiky_readings(name):
    study = EXAMPLES[name].study()
    kwh, results = study.readings.kwh, run_study(study)
    assert study.readings.notes == (SIMULATED,)
    assert len(kwh) == 8760
    assert len(results.monthly) == 12
    whole = results.members.query("estimated_months == 0")["load_kwh"]
    assert len(whole) > 0.7 * kwh.shape[1]
    np.testing.assert_allclose(whole, kwh.sum()[whole.index], atol=18)  # 36 figures, each rounded to a whole kWh
    homes = kwh.filter(like="Home")
    assert homes.sum().between(700, 10_000).all()
    assert (homes.max() > 6 * homes.mean()).all()
    assert homes.sum(axis=1).groupby(kwh.index.hour).mean().idxmax() in range(18, 23)


def test_the_italian_example_is_as_untidy_as_a_real_community():
    example = EXAMPLES["italian-village"]
    assert (ASSETS_DIR / "simulated-italian-village-bills.csv").read_text(encoding="utf-8") == example.bills_csv()
    bills = example.study().bills
    assert (len(bills.months), bills.periods["member"].nunique(), (~bills.billed[:12]).sum()) == (13, 5, 3)
    assert bills.members["supply_point"].nunique() == 36
    assert bills.members.loc[["Bakery", "Street lights"], "kind"].tolist() == ["bakery", "street-lighting"]


def test_the_members_are_named_in_the_readers_language():
    with speaking("it"):
        village, school = EXAMPLES["italian-village"].study(), EXAMPLES["spanish-school"].study()
    kinds = village.bills.members.loc[["Famiglia 01", "Panificio", "Lampioni"], "kind"]
    assert kinds.tolist() == ["home", "bakery", "street-lighting"]
    assert school.bills.members.loc[school.plants[0].owner_name, "category"] == "school"
    assert school.plants[0].owner_name == "Scuola"


def test_the_member_that_a_what_if_adds_is_named_in_the_readers_language():
    results = run_study(replace(EXAMPLES["london-street"].study(), what_if=WhatIf(heat_pumps=5)))
    assert results.members.index[-1] == "What-if: 5 heat pumps"
    with speaking("it"):
        assert "Variante: 5 pompe di calore" in translated(members_table(results)).index
