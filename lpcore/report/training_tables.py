"""What training on a user's meters found, in the current language, for the page and the command."""

from collections.abc import Mapping
from typing import cast

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.demand.methods.random_forest import RandomForest, feature_names
from lpcore.demand.model import METHOD_TITLES
from lpcore.demand.query import fitted_tariffs
from lpcore.report.readable import with_decimals
from lpcore.training.own_model import Training
from lpcore.words import Message, say, tr, trn

HOW_TESTED = Message(
    "A third of the meters was left out at a time and scored as a small community, so a larger one will have smaller "
    "errors. Lower is better."
)
_MODELS = {"own": Message("Your model"), "shipped": Message("Built-in model")}
_SCORES = {
    "nmae": Message("Error in an hour (NMAE, %)"),
    "nrmse": Message("Stressing big misses (NRMSE, %)"),
    "mrae": Message("In a month's sharing (MRAE, %)"),
    "bias": Message("Lean in sharing (bias, %)"),
}
_CLEANING = {
    "meters_kept": Message("Meters kept"),
    "meters_dropped": Message("Meters dropped: no usable month"),
    "months_kept": Message("Meter-months kept"),
    "incomplete_months": Message("Meter-months dropped: under 90% complete, or all zero"),
    "low_months": Message("Meter-months dropped: nearly empty"),
    "hours_filled": Message("Hours filled in short gaps"),
    "spikes_removed": Message("Impossible spikes removed"),
}
CATEGORY_TITLES = {
    "household": Message("Household"),
    "business": Message("Business"),
    "office": Message("Office"),
    "school": Message("School"),
    "laboratory": Message("Laboratory"),
    "dormitory": Message("Dormitory"),
}


def _said(titles: Mapping[str, str]) -> dict[str, str]:
    return {key: say(title) for key, title in titles.items()}


def _forest(training: Training, sector: str) -> RandomForest:
    return cast(RandomForest, training.model.methods[sector, "random-forest"])


def score_table(training: Training) -> pd.DataFrame:
    """The cross-validated scores, in words."""
    table = training.scores.rename(index=_said(METHOD_TITLES | _MODELS), columns=_said(_SCORES))
    return with_decimals(table.rename_axis([tr("Method"), tr("Model")]), 1)


def cleaning_table(training: Training) -> pd.DataFrame:
    """What cleaning did, with a column per category."""
    return (
        training.cleaning[list(_CLEANING)]
        .rename(columns=_said(_CLEANING), index=_said(CATEGORY_TITLES))
        .T.rename_axis(tr("Count"))
    )


def forest_findings(training: Training, sector: str) -> str:
    """The Random Forest's filtering, clustering and accuracy in a sentence or two."""
    report, bands = _forest(training, sector).report_, _bands(training)
    curve, kept = report["davies_bouldin"], len(report["pattern_shares"])
    found = int(curve[curve[:, 1].argmin(), 0]) if len(curve) else kept
    text = trn(
        "The Random Forest set aside {rare:.0%} of days as rare, found {count} pattern and kept {kept}.",
        "The Random Forest set aside {rare:.0%} of days as rare, found {count} patterns and kept {kept}.",
        found,
        rare=float(report["rare_day_share"]),
        kept=kept,
    )
    if kept == 1:
        picks = tr("Every bill gets that one: it takes more meters, or more varied ones, to tell patterns apart.")
    else:
        picks = tr(
            "From a bill of {bands} it picks the right one for {share:.0%} of the months of meters kept aside for "
            "tuning.",
            bands=bands,
            share=float(report["accuracy/" + "+".join(bands)]),
        )
    return f"{text} {picks}"


def _bands(training: Training) -> tuple[str, ...]:
    """A tariff without its own learners is served by the forest for Red, Amber and Green."""
    tariff = training.tariff if training.tariff in fitted_tariffs() else built_in_tariffs()["uk-rag"]
    return tariff.bands if len(tariff.bands) > 1 else (TOTAL,)


def davies_bouldin(training: Training, sector: str) -> pd.Series:
    """The index by number of clusters."""
    clusters, index = _forest(training, sector).report_["davies_bouldin"].T
    return pd.Series(index, pd.Index(clusters.astype(int), name=tr("Clusters")), name=tr("Davies-Bouldin index"))


def importance(training: Training, sector: str) -> pd.Series:
    """Each feature's share of the forest's Gini importance in percent, largest first."""
    bands = _bands(training)
    shares = _forest(training, sector).report_[f"importance/{'+'.join(bands)}"]
    return pd.Series(100 * shares, [say(name) for name in feature_names(bands)], name=tr("Importance (%)")).sort_values(
        ascending=False
    )


def patterns(training: Training, sector: str) -> pd.DataFrame:
    """Each pattern's workday, relative to its month's mean, by clock hour."""
    forest = _forest(training, sector)
    shares = forest.report_["pattern_shares"]
    order = np.argsort(-shares)
    names = [tr("Pattern {rank} ({share:.0%})", rank=rank, share=shares[k]) for rank, k in enumerate(order, 1)]
    return pd.DataFrame(forest.patterns_["any"][order, :24].T, columns=names).rename_axis(tr("Hour"))
