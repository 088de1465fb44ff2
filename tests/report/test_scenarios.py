from dataclasses import replace

from lpcore.planning.appraisal import appraise
from lpcore.planning.plan import Plan
from lpcore.report.scenarios import Scenario, scenario_table
from lpcore.solar.plant import Plant
from lpcore.study import run_study
from lpcore.study_file import SavedStudy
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
