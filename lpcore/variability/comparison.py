"""Compare the paper's regressors with lpcore's own model, on hours that none of them was fitted on."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lpcore.demand.learning.learners import Learner, boosted, forest, linear, neural, support_vector
from lpcore.demand.learning.stack import group_folds
from lpcore.demand.learning.tuning import grid, tune
from lpcore.errors import InputError, Progress, no_progress
from lpcore.sharing.within_hour.features import CALENDAR, NUMERIC
from lpcore.sharing.within_hour.model import METRICS, size_factors, variability_model
from lpcore.variability.fitting import TUNING_FOLDS, Sample, fit_variability, limits, pooled, spread
from lpcore.words import Message

OUR_MODEL = Message("lpcore's stack")
SHIPPED = Message("Built-in model")
LEAST_DAYS_TO_FIT = 14
_HOURS_TO_TUNE_ON = 4000
_REGRESSORS: dict[str, tuple[str, list[Learner]]] = {
    Message("Linear"): ("numeric", [linear]),
    Message("Decision tree"): ("ordinal", grid(forest, trees=[1], depth=[None], features=[1.0], leaf=[30, 100])),
    Message("SVM"): ("one-hot", grid(support_vector, components=[256], gamma=[0.05, 0.25])),
    Message("Boosted trees"): ("ordinal", grid(boosted, rounds=[50], leaf=[20], features=[0.33], depth=[3, 5])),
    Message("Bagged trees"): ("ordinal", grid(forest, trees=[30], depth=[None], rows=[0.5], leaf=[5, 20])),
    Message("Neural network"): ("one-hot", grid(neural, epochs=[20], penalty=[1.0, 5.0])),
}
"""By name: how the calendar is coded, and the candidates to tune among."""
REGRESSOR_NAMES = (*_REGRESSORS, OUR_MODEL, SHIPPED)
_CALENDAR_LEVELS = {"day_of_week": 7, "month": 13, "hour": 24, "weekend": 2, "business_day": 2}


def _coded(features: pd.DataFrame, coding: str) -> np.ndarray:
    """The paper's features. As there, the linear model goes without the calendar."""
    columns = [features[list(NUMERIC)].to_numpy()]
    if coding == "ordinal":
        columns.append(features[list(CALENDAR)].to_numpy())
    elif coding == "one-hot":
        columns += [np.eye(levels)[features[name].to_numpy(dtype=int)] for name, levels in _CALENDAR_LEVELS.items()]
    return np.hstack(columns)


def scores(measured: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    """`r2`, `rmse_kw` and `mae_kw` for each of the six metrics. R² is NaN where the metric never changes."""
    truth = measured[list(METRICS)]
    error = predicted[list(METRICS)] - truth
    square, variance = (error**2).mean(), truth.var(ddof=0)
    table = {"r2": 1 - square / variance.where(variance > 1e-12), "rmse_kw": square**0.5, "mae_kw": error.abs().mean()}
    return pd.DataFrame(table).rename_axis("metric")


def compare_regressors(
    training: Sequence[Sample], test: Sample, seed: int = 0, progress: Progress = no_progress
) -> pd.DataFrame:
    """`scores` on `test` by regressor and metric: the paper's, tuned on `training` alone, and lpcore's own model."""
    features, outputs, day = pooled(training, seed)
    y, weight, fold = outputs[list(METRICS)].to_numpy(), np.ones(len(day)), group_folds(day, TUNING_FOLDS, seed)
    y, scale = y / spread(y), spread(y)
    some = np.random.default_rng(seed).permutation(len(y))[:_HOURS_TO_TUNE_ON]
    predicted = {}
    for done, (name, (coding, candidates)) in enumerate(_REGRESSORS.items()):
        progress(done / (len(_REGRESSORS) + 1), Message("Trying: {method}", method=name))
        x = _coded(features, coding)
        learner, _ = tune(candidates, x[some], y[some], weight[some], fold[some], seed)
        unit = learner(x, y, weight, seed).predict(_coded(test.features, coding).clip(*limits(x))) * scale
        kw = unit * size_factors(test.mean_kw, tuple(METRICS))
        predicted[name] = pd.DataFrame(kw, test.measured.index, list(METRICS))
    progress(len(_REGRESSORS) / (len(_REGRESSORS) + 1), Message("Trying: {method}", method=OUR_MODEL))
    predicted[OUR_MODEL] = fit_variability(training, seed).regress(test.features, test.mean_kw)
    return pd.concat({name: scores(test.measured, table) for name, table in predicted.items()}, names=["regressor"])


def fit_own(sample: Sample, seed: int = 0, progress: Progress = no_progress) -> tuple[bytes, pd.DataFrame]:
    """The file of a model fitted to all of a building's hours, and the regressors compared on its later ones."""
    if (days := len(sample.measured) / 24) < LEAST_DAYS_TO_FIT:
        raise InputError(
            Message(
                "a fit needs {least} days of complete hours, and there are {days}",
                least=LEAST_DAYS_TO_FIT,
                days=int(days),
            )
        )
    early, late = sample.split()
    table = compare_regressors([early], late, seed, progress)
    shipped = {SHIPPED: scores(late.measured, variability_model().regress(late.features, late.mean_kw))}
    progress(0.95, Message("Fitting to all the readings"))
    return fit_variability([sample], seed).to_bytes(), pd.concat([table, pd.concat(shipped, names=["regressor"])])
