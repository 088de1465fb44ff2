"""Buildings without bills, beside Elechiguerra 2019: `python -m benchmarks.buildings`."""

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.buildings.approaches import APPROACHES
from lpcore.buildings.attributes import CONTINENT, Encoder, label
from lpcore.buildings.evaluation import PARTS, Trial, cross_validate, errors, importance_by_hour, log_sd_of
from lpcore.buildings.model import range_factor
from lpcore.buildings.regression import ENSEMBLE
from lpcore.sharing.ranges import Z_P90
from lpcore.training.buildings import public_stock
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
    stacked = {part: title for part, title in PARTS.items() if part != "typical"}
    blocks = (table.loc[part].dropna(axis=1, how="all").reset_index(names=title) for part, title in stacked.items())
    write_block("buildings-learners", "\n\n".join(map(markdown, blocks)))


def sites_left_out(by_site: Trial, usual: Trial, zones: pd.Series) -> None:
    stock = by_site.stock
    where = {
        "All": np.full(len(stock), True),
        "Europe": zones.str.startswith("Europe").to_numpy(),
        "UK": (zones == "Europe/London").to_numpy(),
        "Norway": (zones == "Europe/Oslo").to_numpy(),
    }
    rows = {
        f"{title}, {name}": {
            place: errors(stock.kw[own], trial.kw[approach, ENSEMBLE][own])["smape"] for place, own in where.items()
        }
        for name, trial in {"site left out": by_site, "site seen": usual}.items()
        for approach, title in APPROACHES.items()
    }
    write_block("buildings-sites", markdown(pd.DataFrame(rows).T.reset_index(names="sMAPE, %")))


def ranges(by_site: Trial) -> None:
    """How often the range holds the truth. Each site's range comes from the errors at the other sites alone."""
    sites, rows = by_site.stock.sites, {}
    assert sites is not None
    european = by_site.stock.attributes[CONTINENT] == "Europe"
    for approach, title in APPROACHES.items():
        error = by_site.log_errors(approach)
        inside = np.abs(error) <= [Z_P90 * log_sd_of(error[sites != site]) for site in sites]
        rows[title] = {
            "Median error in yearly energy, %": 100 * np.median(np.abs(np.exp(-error) - 1)),
            "Range, times higher or lower": range_factor(log_sd_of(error)),
            "Inside the range, %": 100 * inside.mean(),
            "In Europe, %": 100 * inside[european].mean(),
        }
    write_block("buildings-range", markdown(pd.DataFrame(rows).T.reset_index(names="Site left out")))


def main() -> None:
    stock, zones = public_stock(data_folder())
    usual, by_site = cross_validate(stock), cross_validate(stock, stock.sites)
    sites_left_out(by_site, usual, zones)
    ranges(by_site)
    learners(usual, (zones == "Europe/London").to_numpy())
    importance = 100 * importance_by_hour(stock, Encoder.fit(stock.attributes)).iloc[::3].T
    importance = importance.rename(index=label, columns="{:02d}:00".format)
    write_block("buildings-importance", markdown(importance.reset_index(names="Importance, %"), 0))


if __name__ == "__main__":
    main()
