"""Buildings without bills, beside Elechiguerra 2019: `python -m benchmarks.buildings`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.buildings.approaches import Stock
from lpcore.buildings.attributes import AREA, USE, Encoder, label, require_areas
from lpcore.buildings.evaluation import FOLDS, PARTS, Trial, cross_validate, errors, importance_by_hour
from lpcore.buildings.regression import ENSEMBLE
from lpcore.buildings.seasons import SHAPE
from lpcore.demand.learning.stack import group_folds
from lpcore.sharing.ranges import Z_P90
from lpcore.training.buildings import CONTINENT, public_stock
from lpcore.training.datasets import data_folder

THESIS = {
    ("regression", "Linear"): (90.64, 74.38, np.nan),
    ("regression", "SVM"): (56.47, 46.72, np.nan),
    ("regression", "Random forest"): (44.24, 36.04, np.nan),
    ("regression", "Boosted trees"): (115.03, 57.13, np.nan),
    ("regression", "Neural network"): (63.73, 58.98, np.nan),
    ("regression", ENSEMBLE): (39.36, 32.79, np.nan),
    ("clustering", "SVM"): (np.nan, np.nan, 14.29),
    ("clustering", "Random forest"): (np.nan, np.nan, 42.86),
    ("clustering", "Boosted trees"): (np.nan, np.nan, 35.57),
    ("clustering", ENSEMBLE): (45.17, 38.45, 50.00),
    ("peak", "Linear"): (80.59, 69.37, np.nan),
    ("peak", "SVM"): (58.20, 48.62, np.nan),
    ("peak", "Random forest"): (34.96, 33.09, np.nan),
    ("peak", "Boosted trees"): (41.34, 34.93, np.nan),
    ("peak", ENSEMBLE): (30.63, 29.36, np.nan),
}
"""MAPE, sMAPE and classification accuracy for April workdays, from Tables 5.1 to 5.4."""


def learners(trial: Trial, uk: np.ndarray) -> None:
    names = {"mape": "MAPE", "smape": "sMAPE", "accuracy": "Right cluster"}
    columns = {
        "all": trial.scores().set_index(["part", "learner"])[list(names)],
        "UK": trial.scores(uk).set_index(["part", "learner"])[list(names)],
        "thesis": pd.DataFrame(THESIS, index=list(names)).T,
    }
    table = pd.concat(columns, axis=1, sort=False)
    table.columns = [f"{names[score]}, {where}" for where, score in table.columns]
    blocks = (table.loc[part].dropna(axis=1, how="all").reset_index(names=title) for part, title in PARTS.items())
    write_block("buildings-learners", "\n\n".join(map(markdown, blocks)))


def plain_forest(stock: Stock) -> np.ndarray:
    """Out-of-fold load in kW from an untuned forest on load per m²."""
    from sklearn.ensemble import RandomForestRegressor

    fold, kw = group_folds(np.arange(len(stock)), FOLDS, 0), np.empty(stock.kw.shape)
    for held_out in (fold == number for number in range(FOLDS)):
        training, test = stock.take(~held_out), stock.attributes[held_out]
        encoder, model = (
            Encoder.fit(training.attributes),
            RandomForestRegressor(100, min_samples_leaf=3, random_state=0),
        )
        model.fit(encoder.features(training.attributes), training.kw_per_m2)
        kw[held_out] = model.predict(encoder.features(test)) * require_areas(test)[:, None]
    return kw


def smapes(measured: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    days: dict[str, tuple] = {"All days": np.s_[:, :], "Workdays": np.s_[:, :, 0], "Spring workdays": np.s_[:, 1, 0]}
    return {
        name: errors(*(kw.reshape(-1, *SHAPE)[chosen].reshape(len(kw), -1) for kw in (measured, predicted)))["smape"]
        for name, chosen in days.items()
    }


def ranges(trials: dict[str, Trial], by_site: Trial) -> None:
    """How often the range holds the truth. Each site's range comes from the errors at the other sites alone."""
    stock, error = by_site.stock, by_site.log_errors("regression")
    assert stock.sites is not None
    half_width = np.array([Z_P90 * np.sqrt(np.mean(error[stock.sites != site] ** 2)) for site in stock.sites])
    rows = {}
    for name, trial in trials.items():
        error = trial.log_errors("regression")
        rows[name] = {
            "Median error in yearly energy, %": 100 * np.median(np.abs(np.exp(-error) - 1)),
            "Inside the range, %": 100 * np.mean(np.abs(error) <= half_width),
        }
    write_block("buildings-range", markdown(pd.DataFrame(rows).T.reset_index(names="All buildings"), 0))


def main() -> None:
    stock, zones = public_stock(data_folder())
    uk = (zones == "Europe/London").to_numpy()
    usual, by_site = cross_validate(stock), cross_validate(stock, stock.sites)
    learners(usual, uk)
    trials = {
        "Ensemble": usual,
        "Ensemble, from use, area and continent alone": cross_validate(
            replace(stock, attributes=stock.attributes[[USE, AREA, CONTINENT]])
        ),
        "Ensemble, whole sites left out": by_site,
    }
    predicted = {"Plain forest on load per m²": plain_forest(stock.take(uk))}
    predicted |= {name: trial.kw["regression", ENSEMBLE][uk] for name, trial in trials.items()}
    table = pd.DataFrame({name: smapes(stock.kw[uk], kw) for name, kw in predicted.items()}).T
    write_block("buildings-uk", markdown(table.reset_index(names="sMAPE on the UK buildings, %")))
    ranges(trials, by_site)
    importance = 100 * importance_by_hour(stock, Encoder.fit(stock.attributes)).iloc[::3].T
    importance = importance.rename(index=label, columns="{:02d}:00".format)
    write_block("buildings-importance", markdown(importance.reset_index(names="Importance, %"), 0))


if __name__ == "__main__":
    main()
