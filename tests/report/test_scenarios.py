from dataclasses import replace

from lpcore.memo import Memo
from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Battery, Plan
from lpcore.solar.plant import Plant
from lpcore.study import run_study
from lpcore.study_file import SavedStudy
from pages.views.scenarios import Scenario, name_for, scenario_of, scenario_table
from tests.studies import EDGES


def test_the_table_shows_the_assumptions_that_differ():
    study = replace(EDGES["no plant"], plants=(Plant(2.0),))
    plans = {
        "cheap": Plan().changed("costs", plant_eur_per_kwp=1000),
        "dear": Plan().changed("costs", plant_eur_per_kwp=2000),
    }
    table = scenario_table({n: Scenario(SavedStudy(study, p), appraise(run_study(study), p)) for n, p in plans.items()})
    assert table.loc["Net investment"].tolist() == ["€2\u00a0000", "€4\u00a0000"]
    assert table.loc["Plant cost"].tolist() == ["1\u00a0000 EUR/kWp", "2\u00a0000 EUR/kWp"]
    assert "Discount rate" not in table.index


def test_batteries_that_differ_only_in_cost_are_told_apart():
    study, memo, scenarios = replace(EDGES["no plant"], plants=(Plant(2.0),)), Memo(), {}
    for capacity, cost in ((5, 300), (5, 600), (0, 600)):
        scenario = scenario_of(SavedStudy(study, Plan(Battery(cost_eur_per_kwh=cost))), 4, capacity, memo)
        scenarios[name_for(scenario, " ", scenarios)] = scenario
    table = scenario_table(scenarios)
    assert list(table) == ["4 kWp, 5 kWh battery", "4 kWp, 5 kWh battery (2)", "4 kWp"]
    assert table.loc["Battery cost"].tolist() == ["300 EUR/kWh", "600 EUR/kWh", "–"]
    assert "Battery life" not in table.index
