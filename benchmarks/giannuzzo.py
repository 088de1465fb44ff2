"""Giannuzzo 2024 as published, on the London homes: `python -m benchmarks.giannuzzo`.

Fitted on 2012. One pattern a month for every day, picked by majority vote, and scaled on the Red band alone.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import cases
from benchmarks.accuracy import mean_scores
from benchmarks.tables import markdown, write_block
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import SLOTS
from lpcore.demand.cohort import Cohort
from lpcore.demand.load import Part, Scatter
from lpcore.demand.methods.patterns import find_patterns
from lpcore.demand.methods.random_forest import bill_features, training_features, tuned_forest
from lpcore.demand.profiles import shipped_profiles
from lpcore.report.scores import PUBLISHED
from lpcore.training.validation import joined, split_meters

_TARIFF = get_tariff("uk-rag")
_RED_HOURS = [11, 12, 13, 16, 17, 18]
_EXACT = Scatter(0.0, 0.0, 0.0, np.zeros((SLOTS, 1)), 1.0, 0.0)
_PUBLISHED = {
    "clusters": ("Clusters chosen by Davies-Bouldin", 5),
    "kept": ("Clusters kept", 4),
    "rare": ("Rare days removed, %", 8.0),
    "accuracy": ("Classifier accuracy on held-out data, %", 63),
    "nmae": ("NMAE, %", PUBLISHED["nmae"]),
    "nmae_producing": ("NMAE in producing hours, %", 18.34),
    "nrmse": ("NRMSE, %", PUBLISHED["nrmse"]),
    "nrmse_producing": ("NRMSE in producing hours, %", 23.87),
    "mrae": ("MRAE, %", PUBLISHED["mrae"]),
    "rae": ("RAE, %", 0.12),
}


def _fold(case: cases.Case, training: Cohort, held_out: pd.Index) -> tuple[Part, dict[str, float]]:
    found = find_patterns([training], seed=0, least_share=0.10)
    label, curve = found.clustering.label, found.clustering.davies_bouldin
    patterns = np.array([found.daily[label == k].mean(axis=0) for k in range(label.max() + 1)])
    x = training_features(training.query(_TARIFF, _TARIFF.bands, shipped_profiles()))
    forest, _ = tuned_forest(x[label >= 0], label[label >= 0], found.meter[label >= 0], seed=0)

    timeline, band = case.timeline, _TARIFF.band_of(case.timeline.times)
    measured = case.measured[held_out]
    kwh = replace(case, measured=measured).bills("uk-rag").table[list(_TARIFF.bands)].to_numpy()
    hours = np.tile(pd.crosstab(timeline.month, band).to_numpy(), (len(held_out), 1))
    picked = forest.predict(bill_features(kwh, hours)).argmax(axis=1)
    # Eqs. 9 to 11, counting days where the paper says hours: only then is Red energy conserved.
    scale = kwh[:, 0] / (hours[:, 0] * patterns[picked][:, _RED_HOURS].mean(axis=1))
    values = (patterns[picked] * scale[:, None]).reshape(len(held_out), -1)
    cell = timeline.month * 24 + timeline.slot % 24
    part = Part(held_out, "household", values, cell, np.ones(len(cell)), band, np.zeros((len(held_out), 12)), _EXACT)

    real = measured.groupby(cell).mean().to_numpy().T.reshape(-1, 24)
    nearest = ((real[:, None] / real.max(axis=1)[:, None, None] - patterns) ** 2).sum(axis=2).argmin(axis=1)
    return part, {
        "clusters": curve[curve[:, 1].argmin(), 0],
        "kept": len(patterns),
        "rare": 100 * found.rare_day_share,
        "accuracy": 100 * np.mean(picked == nearest),
    }


def main() -> None:
    case, london = cases.london(), cases.home_cohorts()[0]
    of_2012 = replace(london, kwh=np.where(london.timeline.clock.year == 2012, london.kwh, np.nan))
    folds = [
        _fold(case, of_2012.take(of_2012.valid.any(axis=1) & ~london.meters.isin(held_out)), held_out)
        for held_out in split_meters(case.measured.columns, 5, seed=0)
    ]
    load = joined(case.timeline, [part for part, _ in folds])
    ours = pd.concat([pd.DataFrame([found for _, found in folds]).mean(), mean_scores(case, load, 37, 40)])
    rows = [(title, f"{published:g}", float(ours[key])) for key, (title, published) in _PUBLISHED.items()]
    write_block("giannuzzo", markdown(pd.DataFrame(rows, columns=["", "Paper", "Here"])))


if __name__ == "__main__":
    main()
