"""The learners of a stack. Each is `learner(x, y, weight, seed)`, with `y` shaped (rows, outputs).

Set other options with `functools.partial`. scikit-learn is imported only to fit, since it is slow to load.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from lpcore.demand.learning.predictors import Network, Predictor, Trees

Learner = Callable[[np.ndarray, np.ndarray, np.ndarray, int], Predictor]


@contextmanager
def stopping_early() -> Iterator[None]:
    """An iteration limit is a chosen budget here, so reaching it is no cause for a warning."""
    from sklearn.exceptions import ConvergenceWarning

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def _standardised(x: np.ndarray) -> np.ndarray:
    return (x - x.mean(axis=0, dtype=float)) / _spread(x)


def _spread(x: np.ndarray) -> np.ndarray:
    spread = x.std(axis=0, dtype=float)
    return np.where(spread > 1e-6, spread, np.inf)


def _centred(y: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """`y` centred and of unit size, with its mean and scale. One scale keeps the outputs' relative importance."""
    mean = y.mean(axis=0)
    scale = float(np.sqrt(np.mean((y - mean) ** 2))) or 1.0
    return (y - mean) / scale, mean, scale


def _network(
    x: np.ndarray, y: np.ndarray, weights: list[np.ndarray], biases: list[np.ndarray], activation: str = "relu"
) -> Network:
    """Fold the scaling of `x` and `y` into the first and last layers."""
    _, mean, scale = _centred(y)
    weights, biases = list(weights), list(biases)
    weights[0] = weights[0] / _spread(x)[:, None]
    biases[0] = biases[0] - x.mean(axis=0, dtype=float) @ weights[0]
    weights[-1], biases[-1] = weights[-1] * scale, biases[-1] * scale + mean
    return Network(
        tuple(w.astype(np.float32) for w in weights), tuple(b.astype(np.float32) for b in biases), activation
    )


def _flat(y: np.ndarray) -> np.ndarray:
    return y[:, 0] if y.shape[1] == 1 else y


def linear(x: np.ndarray, y: np.ndarray, weight: np.ndarray, seed: int, penalty: float = 0.01) -> Network:
    """Ridge regression. `penalty` is per unit of weight, on standardised features."""
    from sklearn.linear_model import Ridge

    fit = Ridge(alpha=max(penalty, 1e-9) * weight.sum()).fit(_standardised(x), _centred(y)[0], weight)
    return _network(x, y, [fit.coef_.reshape(y.shape[1], -1).T], [np.ravel(fit.intercept_)])


def support_vector(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    seed: int,
    c: float = 1.0,
    gamma: float = 0.25,
    epsilon: float = 0.1,
    components: int = 128,
) -> Network:
    """Support-vector regression with an RBF kernel of width `gamma / features`, through random Fourier features.

    Exact support vectors would be rows of the training data, which a model file must not hold.
    """
    from sklearn.kernel_approximation import RBFSampler
    from sklearn.svm import LinearSVR

    sampler = RBFSampler(gamma=gamma / x.shape[1], n_components=components, random_state=seed)
    mapped = sampler.fit_transform(_standardised(x))
    centre = mapped.mean(axis=0)
    machine = LinearSVR(C=c, epsilon=epsilon, loss="squared_epsilon_insensitive", dual=False, tol=1e-2)
    coefficients, intercepts = [], []
    with stopping_early():
        for column in _centred(y)[0].T:
            machine.fit(mapped - centre, column, weight)
            coefficients.append(machine.coef_ * np.sqrt(2 / components))
            intercepts.append(machine.intercept_[0] - centre @ machine.coef_)
    weights = [sampler.random_weights_, np.column_stack(coefficients)]
    return _network(x, y, weights, [sampler.random_offset_, np.array(intercepts)], "cos")


def forest(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    seed: int,
    trees: int = 50,
    depth: int | None = 8,
    leaf: int = 5,
    features: float = 0.33,
    rows: float | None = None,
) -> Trees:
    """A random forest. Each split sees a share of the `features`, and each tree a share of the `rows`."""
    from sklearn.ensemble import RandomForestRegressor

    drawn = None if rows is None else max(int(rows * len(x)), 1)
    fit = RandomForestRegressor(
        trees, max_depth=depth, min_samples_leaf=leaf, max_features=features, max_samples=drawn, random_state=seed
    ).fit(x, _flat(y), weight / weight.mean())
    return Trees.from_sklearn(fit.estimators_, 1 / trees)


def extra_trees(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    seed: int,
    trees: int = 50,
    leaves: int = 100,
    leaf: int = 5,
    features: float = 0.5,
) -> Trees:
    """Extremely randomised trees, each with at most `leaves` leaves of at least `leaf` rows."""
    from sklearn.ensemble import ExtraTreesRegressor

    fit = ExtraTreesRegressor(
        trees, max_depth=12, max_leaf_nodes=leaves, min_samples_leaf=leaf, max_features=features, random_state=seed
    ).fit(x, _flat(y), weight)
    return Trees.from_sklearn(fit.estimators_, 1 / trees)


def boosted(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    seed: int,
    rounds: int = 50,
    rate: float = 0.1,
    depth: int = 3,
    leaf: int = 5,
    features: float = 0.5,
    rows: float = 0.5,
) -> Trees:
    """Gradient-boosted trees on squared error. Unlike scikit-learn's own, one tree serves all outputs."""
    from sklearn.tree import DecisionTreeRegressor

    generator = np.random.default_rng(seed)
    x = np.asarray(x, dtype=np.float32)
    mean = np.average(y, axis=0, weights=weight)
    residual, fitted = y - mean, []
    for step in range(rounds):
        sample = generator.permutation(len(x))[: max(int(len(x) * rows), 1)]
        tree = DecisionTreeRegressor(
            max_depth=depth, min_samples_leaf=leaf, max_features=features, random_state=seed + step
        ).fit(x[sample], _flat(residual[sample]), weight[sample])
        residual = residual - rate * tree.predict(x).reshape(y.shape)
        fitted.append(tree)
    return Trees.from_sklearn(fitted, rate, mean)


def neural(
    x: np.ndarray,
    y: np.ndarray,
    weight: np.ndarray,
    seed: int,
    layers: tuple[int, ...] = (32,),
    penalty: float = 1.0,
    epochs: int = 40,
    rate: float = 0.003,
    solver: str = "adam",
) -> Network:
    """A ReLU network with an L2 `penalty`. `lbfgs` is the better `solver` for a few hundred rows."""
    from sklearn.neural_network import MLPRegressor

    model = MLPRegressor(
        hidden_layer_sizes=layers,
        alpha=penalty,
        max_iter=epochs,
        learning_rate_init=rate,
        solver=solver,
        random_state=seed,
    )
    with stopping_early():
        model.fit(_standardised(x), _flat(_centred(y)[0]), sample_weight=weight)
    return _network(x, y, model.coefs_, model.intercepts_)
