import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.linear_model import LinearRegression

from lpcore.demand.learning import learners
from lpcore.demand.learning.predictors import Trees, predictor_from_arrays
from lpcore.demand.learning.stack import Stack, blend, fit_stack, group_folds

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(5, 3, (1500, 3))
Y = np.column_stack([np.abs(X[:, 0] - 5) + X[:, 1], 20 - X[:, 2]])
ONES = np.ones(len(X))


def test_trees_as_arrays_predict_what_scikit_learn_does():
    regressor = RandomForestRegressor(5, random_state=0).fit(X[:500], Y[:500])
    np.testing.assert_allclose(
        Trees.from_sklearn(regressor.estimators_, 0.2).predict(X), regressor.predict(X), atol=1e-4
    )
    classifier = RandomForestClassifier(5, random_state=0).fit(X[:500], X[:500].argmax(axis=1))
    shares = Trees.from_sklearn(classifier.estimators_, 0.2).predict(X)
    np.testing.assert_allclose(shares, classifier.predict_proba(X), atol=1e-6)


def test_the_linear_learner_is_least_squares():
    fitted = learners.linear(X, Y, ONES, 0, penalty=0)
    np.testing.assert_allclose(fitted.predict(X), LinearRegression().fit(X, Y).predict(X), atol=1e-4)


@pytest.mark.parametrize("name", ["support_vector", "forest", "extra_trees", "boosted", "neural"])
def test_a_learner_generalises_and_survives_storage(name):
    options = {"features": 1.0} if name == "extra_trees" else {}
    fitted = getattr(learners, name)(X[:1000], Y[:1000], ONES[:1000], 0, **options)
    predicted = predictor_from_arrays(fitted.to_arrays()).predict(X[1000:])
    assert np.array_equal(predicted, fitted.predict(X[1000:]))
    assert ((predicted - Y[1000:]) ** 2).mean() < 0.3 * Y.var(axis=0).mean()


def test_trees_that_point_outside_themselves_are_refused():
    arrays = learners.forest(X, Y, ONES, 0, trees=2).to_arrays()
    with pytest.raises(ValueError, match="outside"):
        predictor_from_arrays(arrays | {"left": arrays["left"] + 10**6})


def test_the_blend_finds_known_weights():
    first, second = RANDOM.normal(size=(2, 200, 2))
    fitted = blend(np.hstack([first, second]), 0.7 * first + 0.2 * second, np.ones(200), 0)
    np.testing.assert_allclose(fitted.predict(np.array([[1, 0, 0, 1]])), [[0.7, 0.2]], atol=1e-6)


def test_a_learner_that_only_memorises_meters_gets_no_weight():
    meter = np.repeat(np.arange(150), 10)
    x, y = RANDOM.normal(size=(150, 3))[meter], RANDOM.normal(size=(150, 4))[meter]
    assert all(len(set(group_folds(meter, 4, 0)[meter == m])) == 1 for m in range(150))
    stack = Stack.from_arrays(fit_stack({"forest": learners.forest}, x, y, meter).to_arrays())
    assert stack.bases["forest"].predict(x).std() > 0.3
    assert stack.predict(x).std() < 0.1
