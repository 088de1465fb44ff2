from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.buildings import evaluation
from lpcore.buildings.approaches import APPROACHES, Approaches
from lpcore.buildings.clustering import Clustering
from lpcore.buildings.model import SHIPPED_BUILDINGS, BuildingModel, fit_buildings, shipped_buildings
from lpcore.community.readings import Readings
from lpcore.demand.learning.learners import linear
from lpcore.demand.learning.predictors import Trees
from lpcore.demand.learning.tuning import grid, tune
from lpcore.errors import InputError
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.training.buildings import own_stock, public_stock
from tests.buildings.made_up import town

SCHOOL = {"use": "school", "floor_area_m2": 2000.0}


@pytest.fixture(scope="module")
def stock(turin):
    return own_stock(*town(), turin)


@pytest.fixture(scope="module")
def model(stock):
    with pytest.MonkeyPatch.context() as quicker:
        quicker.setattr(evaluation, "FOLDS", 2)
        return BuildingModel.from_bytes(fit_buildings(stock).to_bytes())


@pytest.mark.parametrize("approach", APPROACHES)
def test_each_approach_recovers_the_towns_rule(model, approach):
    school = model.estimate(SCHOOL, approach).kw.reshape(4, 2, 24)
    depot = model.estimate({**SCHOOL, "use": "depot"}, approach).kw.reshape(4, 2, 24)
    assert [school[1, 0, 10], school[1, 0, 22], depot[0, 0, 10], depot[2, 1, 3]] == pytest.approx(
        [20, 4, 2, 4], rel=0.15
    )


def test_it_reports_every_learner_and_what_matters(model):
    assert model.scores.groupby("part", sort=False).size().to_dict() == {
        "typical": 1,
        "regression": 6,
        "clustering": 4,
        "peak": 6,
    }
    assert model.scores.query("learner == 'Ensemble'")["smape"].max() < 20
    assert model.importance.sum(axis=1).to_numpy() == pytest.approx(np.ones(24))
    assert (model.importance.idxmax(axis=1) == "use").all()
    assert 0.02 < model.log_sd["regression"] < 0.2


def test_no_building_is_seen_by_the_model_that_predicts_it(stock, model, monkeypatch):
    fitted_on = []
    monkeypatch.setattr(
        Approaches, "fit", lambda part, seed: fitted_on.append(part.attributes.index) or model.approaches
    )
    sites = np.arange(len(stock)) // 6
    trial = evaluation.cross_validate(stock, sites)
    left_out = [sites[~stock.attributes.index.isin(names)].tolist() for names in fitted_on]
    assert sorted(left_out) == [[site] * 6 for site in range(5)]
    assert trial.kw["regression", "Ensemble"] == pytest.approx(model.approaches.predict(stock.attributes), rel=1e-4)


def test_errors_match_table_3_1_of_the_thesis():
    found = evaluation.errors(np.array([[15.0], [10.0]]), np.array([[10.0], [15.0]]))
    assert (found["mape"], found["smape"]) == pytest.approx(((33.33 + 50) / 2, 40), abs=0.01)


def test_tuning_shrinks_on_noise_and_not_on_a_line():
    x, candidates = np.random.default_rng(0).normal(size=(30, 11)), grid(linear, penalty=[1e-6, 100.0])
    for target, best in ((x[:, :1], 0), (x[:, 10:], 1)):
        assert tune(candidates, x[:, :10], target, np.ones(30), np.arange(30) % 3, 0)[0] is candidates[best]


def test_an_odd_building_gets_no_cluster_of_its_own():
    shapes = np.vstack([np.full((14, 24), 0.2), np.ones((1, 24))])
    assert Clustering.fit(np.arange(15.0)[:, None], shapes, np.arange(15) % 3, 0).shapes.max() <= (4 * 0.2 + 1) / 5


def test_mismatched_and_short_readings_are_reported(turin):
    attributes, readings = town(4)
    kwh = readings.kwh.loc[:"2025-03-31"].rename(columns={"b3": "stranger"})
    stock = own_stock(attributes, Readings(kwh), turin)
    assert list(stock.attributes.index) == ["b0", "b1", "b2"] and np.isfinite(stock.kw).all()
    with pytest.raises(InputError, match=r"(?s)needs 15 buildings.*b3.*season.*stranger"):
        fit_buildings(stock)
    with pytest.raises(InputError, match="needs 15 buildings"):
        fit_buildings(own_stock(attributes, Readings(kwh.iloc[:48]), turin))
    with pytest.raises(InputError, match="has the name of a meter"):
        own_stock(attributes, Readings(kwh[["stranger"]]), turin)
    with pytest.raises(InputError, match="has a floor area"):
        own_stock(attributes[:0], readings, turin)


@pytest.mark.parametrize(
    "change", [{"floor_area_m2": 0}, {"floor_area_m2": None}, {"use": "castle"}, {"moat": 1}, {"floors": "two"}]
)
def test_a_bad_description_is_refused(change):
    with pytest.raises(InputError):
        shipped_buildings().estimate(SCHOOL | change)


def test_a_shipped_school_is_busy_by_day_and_warns_when_tiny():
    estimate = shipped_buildings().estimate(SCHOOL)
    winter = estimate.kw.reshape(4, 2, 24)[0]
    assert winter[0, 11] > 2 * max(winter[0, 2], winter[1, 11])
    assert not estimate.notes and "heating" in estimate.assumed and "floors" not in estimate.assumed
    assert "floors" in shipped_buildings().estimate(SCHOOL, "regression").assumed
    assert "outside" in shipped_buildings().estimate(SCHOOL | {"floor_area_m2": 20}).notes[0]


def test_it_joins_a_study_with_its_energy_and_a_wide_range(bills, turin):
    estimate = shipped_buildings().estimate(SCHOOL)
    member = estimate.member("School", turin.latitude)
    study = Study(bills, turin, (Plant(100.0),), "slp", added_members=(member,))
    results, sure = run_study(study), run_study(replace(study, added_members=(replace(member, level_sd=0.0),)))
    assert results.members.loc["School", "load_kwh"] == pytest.approx(estimate.yearly_kwh, rel=0.01)
    wide, narrow = (r.summary["shared_kwh"] - r.summary["shared_kwh_p10"] for r in (results, sure))
    assert wide > max(2 * narrow, 0.25 * results.summary["shared_kwh"])
    assert results.summary["shared_kwh_p10"] > run_study(replace(study, added_members=())).summary["shared_kwh"]
    assert estimate.member("School", -34.0).typical_kw[:72] == member.typical_kw[6 * 72 : 7 * 72]


def test_the_shipped_file_is_small_and_a_cut_one_is_refused():
    content = SHIPPED_BUILDINGS.read_bytes()
    assert len(content) < 3_000_000
    with pytest.raises(InputError, match="damaged"):
        BuildingModel.from_bytes(content[:-500])


def test_the_public_stock_keeps_the_publishers_energy_and_every_leaf_pools_five(data):
    stock, _ = public_stock(data)
    published = pd.read_csv(data / "buildings" / "attributes.csv", index_col="id")["annual_kwh"]
    assert (stock.yearly_kwh / published.reindex(stock.attributes.index)).median() == pytest.approx(1, abs=0.01)
    fitted = shipped_buildings().approaches
    x = fitted.encoder.features(stock.attributes)
    for name in ("Random forest", "Boosted trees"):
        trees = fitted.hourly.stack.bases[name]
        assert isinstance(trees, Trees)
        numbered = replace(trees, value=np.arange(len(trees.value), dtype=np.float32)[:, None])
        for root in trees.roots:
            assert np.unique(replace(numbered, roots=root[None]).predict(x), return_counts=True)[1].min() >= 5
