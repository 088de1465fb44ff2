from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

from lpcore.errors import InputError
from lpcore.sharing.within_hour.features import CALENDAR, NUMERIC
from lpcore.sharing.within_hour.model import METRICS, SHIPPED_VARIABILITY, VariabilityModel, variability_model
from lpcore.training.variability import houses
from lpcore.variability.comparison import OUR_MODEL, SHIPPED, fit_own, scores
from lpcore.variability.fitting import Sample, fit_variability
from lpcore.variability.minutes import MinuteLoad
from tests.variability.made_up import bursts, minutes


@pytest.fixture(scope="module")
def own():
    return fit_own(Sample.of(MinuteLoad(bursts(21)), "IT"))


def test_every_regressor_learns_a_heater_and_the_own_model_beats_the_shipped_one(own):
    r2 = own[1]["r2"].xs("rms", level="metric")
    assert len(r2) == 8
    assert r2[OUR_MODEL] > max(r2[SHIPPED], 0.9)
    assert r2.drop(SHIPPED).min() > 0.6


def test_a_saved_model_gives_the_known_variance_of_unseen_hours(own):
    kw = MinuteLoad(bursts(7, seed=1)).hourly["kw"]
    # A heater of power p for a quarter of the hour adds p / 4 to the mean and 3 p² / 16 to the variance.
    expected, model = 3 * (kw - 0.2) ** 2, variability_model(own[0])
    assert model.predict(kw, "IT")["variance_15"].mean() == pytest.approx(expected.mean(), rel=0.15)
    from_load_alone = model.expected_fluctuations(kw.to_numpy(), np.zeros(len(kw)), kw.mean())[:, 3]
    assert from_load_alone.mean() == pytest.approx(expected.mean(), rel=0.15)


def test_scatter_is_averaged_over_like_a_simulation():
    model = replace(variability_model(), knots=np.array([0.5, 1, 3]), curve=np.outer([0, 0.2, 2], np.ones(5)))
    draws = np.random.default_rng(0).lognormal(-np.log(1.5) / 2, np.log(1.5) ** 0.5, 200_000)
    expected = np.interp(draws, [0.5, 1, 3], [0, 0.2, 2]).mean()
    assert model.expected_fluctuations(np.ones(1), np.full(1, 0.5), 1.0)[0] == pytest.approx(expected, rel=0.02)


def test_scores_agree_with_scikit_learn():
    truth, guess = (pd.DataFrame(v, columns=list(METRICS)) for v in np.random.default_rng(0).random((2, 50, 6)))
    oracles = metrics.r2_score, metrics.root_mean_squared_error, metrics.mean_absolute_error
    assert list(scores(truth, guess).loc["max"]) == pytest.approx([f(truth["max"], guess["max"]) for f in oracles])


def test_too_few_days_are_refused():
    with pytest.raises(InputError, match="needs 14 days"):
        fit_own(Sample.of(MinuteLoad(bursts(3)), "IT"))


def test_a_level_load_fits_to_no_variability():
    load = MinuteLoad(minutes(np.full(7 * 1440, 2.0)))
    model = fit_variability([Sample.of(load, "IT")])
    assert model.predict(load.hourly["kw"], "IT").abs().max(axis=None) < 1e-6


def test_the_shipped_file_is_small_and_a_cut_one_is_refused():
    content = SHIPPED_VARIABILITY.read_bytes()
    assert len(content) < 1_000_000
    with pytest.raises(InputError, match="damaged"):
        VariabilityModel.from_bytes(content[:-500])


def test_on_the_next_year_at_sceaux_it_beats_a_forest_on_the_papers_features(data):
    from sklearn.ensemble import RandomForestRegressor

    sample, columns = Sample.of(MinuteLoad(houses(data)["Sceaux"].kw["2007":"2008"]), "FR"), [*CALENDAR, *NUMERIC]
    times = sample.measured.index
    early, late = sample.take((times.year == 2007) & (times.day % 3 == 0)), sample.take(times.year == 2008)
    forest = RandomForestRegressor(20, min_samples_leaf=10, max_features=0.33, random_state=0)
    plain = forest.fit(early.features[columns], early.measured["rms"]).score(
        late.features[columns], late.measured["rms"]
    )
    assert scores(late.measured, fit_variability([early]).regress(late.features, late.mean_kw)).loc["rms", "r2"] > plain
