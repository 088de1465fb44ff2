from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings
from lpcore.errors import InputError
from lpcore.memo import Memo
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production, Weather
from lpcore.study import Study, run_study
from lpcore.training.scoring import score_study

HOURS = pd.date_range("2025-01-01", periods=8760, freq="h", tz="Europe/Rome")


@pytest.fixture(scope="module")
def study(bills, turin):
    return Study(bills, turin, (Plant(20),))


def width(study):
    summary = run_study(study).summary
    return (summary["shared_kwh_p90"] - summary["shared_kwh_p10"]) / summary["shared_kwh"]


def test_the_tables_agree_with_each_other_and_with_the_bills(study):
    results = run_study(study)
    assert results.summary["load_kwh"] == pytest.approx(19025.8 + 20140.7 + 18765.1)
    for table in (results.hourly, results.monthly, results.members):
        for column in ("load_kwh", "shared_kwh"):
            assert table[column].sum() == pytest.approx(results.summary[column])
    assert results.monthly.eval("shared_kwh_p10 < shared_kwh < shared_kwh_p90").all()
    assert results.hourly.eval("load_kwh_p10 < load_kwh < load_kwh_p90").all()
    assert results.summary["shared_kwh_weather_p10"] < results.summary["shared_kwh"]


@pytest.mark.parametrize(("kwh", "shared"), [(1e6, 57931.6), (1e-4, 0.876), (0, 0)])
def test_sharing_is_bounded_by_load_and_by_production(study, kwh, shared):
    results = run_study(replace(study, production=Production(pd.Series(float(kwh), HOURS), "Constant")))
    assert results.summary["shared_kwh"] == pytest.approx(shared, rel=1e-6)


def test_the_range_widens_for_total_only_bills_and_for_a_country_without_meters(study):
    homes = replace(study, bills=study.bills.select(["Casa Verde", "0012"]), plants=(Plant(3),))
    table = homes.bills.table
    totals = table[["member", "month", "category"]].assign(total=table[["F1", "F2", "F3"]].sum(axis=1))
    assert width(replace(homes, bills=Bills(totals, homes.bills.tariff))) > width(homes)
    many = pd.concat([table.assign(member=table["member"] + str(n)) for n in range(50)], ignore_index=True)
    large = replace(homes, bills=Bills(many, homes.bills.tariff), plants=(Plant(150),))
    british, polish = (replace(large, site=replace(large.site, country=code)) for code in ("GB", "PL"))
    assert width(polish) > width(british)


def test_typical_weather_is_not_taken_for_the_billed_years(study):
    weather = run_study(study).weather
    loads = {
        k: run_study(replace(study, weather=Weather(weather.frame, k, k))).load.total for k in ("typical", "actual")
    }
    assert np.array_equal(loads["typical"], run_study(study).load.total)
    assert not np.allclose(loads["actual"], loads["typical"], rtol=0.01)


def test_a_new_plant_size_reuses_the_load(study):
    memo = Memo()
    assert run_study(study, memo).load is run_study(replace(study, plants=(Plant(30),)), memo).load


def test_readings_that_feed_a_study_never_improve_its_score(study):
    readings = Readings(pd.DataFrame({"0012": np.random.default_rng(0).gamma(1, 0.22, 8760)}, HOURS))
    fed = replace(study, readings=readings, use_readings=True)
    np.testing.assert_allclose(run_study(fed).load.hourly()["0012"], readings.kwh["0012"])
    assert score_study(fed, readings).scores == score_study(study, readings).scores
    assert score_study(fed, readings).scores["nmae"] > 50
    with pytest.raises(InputError, match="same member names"):
        score_study(study, Readings(readings.kwh.set_axis(["Nobody"], axis=1)))


def test_a_metered_member_without_bills_joins(study):
    readings = Readings(pd.DataFrame({"New": 0.5}, HOURS))
    members = run_study(replace(study, readings=readings, use_readings=True)).members
    assert members.loc["New", ["load_kwh", "measured_hours", "estimated_months"]].tolist() == [4380, 8760, 0]


def test_a_members_own_use_does_not_widen_the_range_of_what_others_share(study):
    summary = run_study(replace(study, plants=(Plant(35, member="Caffè Centrale"),))).summary
    assert 0.6 * summary["shared_kwh"] < summary["shared_kwh_p10"] < summary["shared_kwh"]
    alone = replace(study, bills=study.bills.select(["0012"]), plants=(Plant(3, member="0012"),))
    assert run_study(alone).summary["shared_kwh_p90"] == pytest.approx(0, abs=1e-6)
