"""Lazzeroni 2023 as published, and our stacking on the same users: `python -m benchmarks.lazzeroni`."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans
from sklearn.tree import DecisionTreeClassifier

from benchmarks.italian_set import SITE, SPAN, ItalianSet
from benchmarks.tables import markdown, write_block
from lpcore.demand.methods.knn import neighbour_weights
from lpcore.demand.model import DEFAULT_METHOD
from lpcore.demand.profiles import Profiles, shipped_profiles
from lpcore.sharing.metrics import duration_curve_error, nmae
from lpcore.training.datasets import data_folder
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import national_profiles
from lpcore.training.validation import Fold, split_meters, unseen_load, without

_CLASSES = ["bta1", "bta2", "bta3", "bta4", "bta5", "bta6", "dom1_2", "dom3", "dom4"]
_BAND = np.array([2] * 7 + [1] + [0] * 11 + [1] * 4 + [2] + [2] * 7 + [1] * 16 + [2] + [2] * 24)
_FOLDS = 10
# The medians of the paper's Tables 2, 3 and 4, by class, for its methods A, B and C.
_PUBLISHED = {
    "Typical days (Table 2)": [
        [43.7, 95.2, 47.1, 41.9, 39.1, 46.2, 30.5, 30.3, 27.2],
        [24.8, 44.4, 48.6, 24.6, 34.4, 31.5, 30.9, 31.3, 30.0],
        [17.6, 29.6, 34.4, 17.3, 27.6, 23.1, 26.0, 27.6, 28.7],
    ],
    "Duration curve (Table 3)": [
        [21.0, 48.9, 31.1, 24.2, 18.8, 16.2, 19.1, 18.7, 16.6],
        [10.3, 24.0, 17.2, 8.2, 13.3, 17.4, 15.4, 13.8, 15.0],
        [5.5, 13.0, 12.7, 4.0, 13.0, 11.3, 11.3, 10.7, 11.3],
    ],
    "Bands (Table 4)": [
        [36.9, 49.4, 32.5, 31.3, 33.7, 28.9, 14.2, 13.6, 11.5],
        [10.6, 15.3, 15.7, 13.7, 15.3, 14.3, 10.8, 9.7, 11.0],
        [3.6, 3.8, 4.2, 3.3, 3.3, 3.9, 3.8, 3.8, 3.9],
    ],
}

Regression = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def _gse(users: ItalianSet) -> np.ndarray:
    table = pd.read_csv(data_folder() / "italy" / "gse_profiles.csv", sep=";").set_index(["type", "month"])
    return table.loc[list(zip(users.table["type"], users.table["month"], strict=True))].to_numpy()


def _clusters(x: np.ndarray, y: np.ndarray, asked: np.ndarray) -> np.ndarray:
    fit = KMeans(11, n_init=3, random_state=0).fit(y)
    return fit.cluster_centers_[DecisionTreeClassifier(random_state=0).fit(x, fit.labels_).predict(asked)]


def _neighbours(x: np.ndarray, y: np.ndarray, asked: np.ndarray) -> np.ndarray:
    return neighbour_weights(asked, x) @ y


def _leaving_one_out(users: ItalianSet, regression: Regression) -> np.ndarray:
    total = users.bill_kwh.sum(axis=1, keepdims=True)
    x, y = users.bill_kwh / total, users.typical_kw / total
    predicted = np.empty_like(y)
    for own in (users.table["user"].to_numpy() == user for user in users.table["user"].unique()):
        predicted[own] = regression(x[~own], y[~own], x[own])
    return predicted


def _stacking(users: ItalianSet) -> np.ndarray:
    folds, cohorts, tariff = [], users.cohorts(), users.bills().tariff
    for held_out in split_meters(pd.Index(users.table["user"].unique()), _FOLDS, seed=0):
        training = without(cohorts, held_out)
        profiles = Profiles(national_profiles(training, shipped_profiles()))
        model = fit_model(training, profiles, "A fold", methods=[DEFAULT_METHOD], bill_kinds=[(tariff, tariff.bands)])
        folds.append(Fold(held_out, model))
    return users.typical_days_of(unseen_load(folds, users.bills(), SITE, SPAN, DEFAULT_METHOD))


def _errors(users: ItalianSet, shape: np.ndarray) -> list[pd.Series]:
    """Errors by bill, by user and by bill, as in the three tables, each indexed by class."""
    real, hours, classes = users.typical_kw, users.hours, users.table["class"]
    predicted = shape * (users.bill_kwh.sum(axis=1) / (shape * hours).sum(axis=1))[:, None]
    bands = (predicted * hours) @ np.eye(3)[_BAND]
    curves = {
        (user_class, user): duration_curve_error(
            *(np.repeat(kw[rows].ravel(), hours[rows].ravel().astype(int)) for kw in (real, predicted))
        )
        for (user_class, user), rows in users.table.groupby(["class", "user"]).indices.items()
    }
    return [
        pd.Series(list(map(nmae, real, predicted, hours)), classes),
        pd.Series(curves).droplevel(1),
        pd.Series(list(map(nmae, users.bill_kwh, bands)), classes),
    ]


def main() -> None:
    users = ItalianSet.load()
    errors = {
        "GSE profile": _errors(users, _gse(users)),
        "11 clusters and a tree": _errors(users, _leaving_one_out(users, _clusters)),
        "k-NN, k = 9": _errors(users, _leaving_one_out(users, _neighbours)),
        "Our stacking": _errors(users, _stacking(users)),
    }
    means = [(name, *(float(e.mean()) for e in found)) for name, found in errors.items()]
    tables = [markdown(pd.DataFrame(means, columns=["Mean NMAE, %", "Typical days", "Duration curve", "Bands"]))]
    for index, (title, published) in enumerate(_PUBLISHED.items()):
        rows = []
        for (name, found), paper in zip(errors.items(), [*published, None], strict=True):
            medians = found[index].groupby(level=0).median()[_CLASSES]
            rows.append([name, *(f"{m:.1f} ({paper[i]})" if paper else f"{m:.1f}" for i, m in enumerate(medians))])
        tables.append(markdown(pd.DataFrame(rows, columns=[title, *map(str.upper, _CLASSES)])))
    write_block("lazzeroni", "\n\n".join(tables))


if __name__ == "__main__":
    main()
