"""What training on a user's meters found."""

from typing import cast

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.demand.methods.random_forest import RandomForest, feature_names
from lpcore.demand.model import DEFAULT_METHOD, METHOD_TITLES
from lpcore.demand.query import fitted_tariffs
from lpcore.report.headline import counted
from lpcore.report.style import COLOURS, SERIES, new_figure
from lpcore.training.own_model import Training

HOW_TESTED = (
    "A third of the meters was left out at a time and scored as a small community, so a larger one will have smaller "
    "errors. Lower is better."
)
_MODELS = {"own": "Your model", "shipped": "Built-in model"}
_SCORES = {
    "nmae": "Error in an hour (NMAE, %)",
    "nrmse": "Stressing big misses (NRMSE, %)",
    "mrae": "In a month's sharing (MRAE, %)",
    "bias": "Lean in sharing (bias, %)",
}
_CLEANING = {
    "meters_kept": "Meters kept",
    "meters_dropped": "Meters dropped: no usable month",
    "months_kept": "Meter-months kept",
    "incomplete_months": "Meter-months dropped: under 90% complete, or all zero",
    "low_months": "Meter-months dropped: nearly empty",
    "hours_filled": "Hours filled in short gaps",
    "spikes_removed": "Impossible spikes removed",
}


def _forest(training: Training, sector: str) -> RandomForest:
    return cast(RandomForest, training.model.methods[sector, "random-forest"])


def score_table(training: Training) -> pd.DataFrame:
    """The cross-validated scores, in words."""
    table = training.scores.rename(index={**METHOD_TITLES, **_MODELS}, columns=_SCORES)
    return table.rename_axis(["Method", "Model"])


def verdict(training: Training) -> str:
    """The default method's hourly error, beside the built-in model's."""
    errors = training.scores.loc[DEFAULT_METHOD, "nmae"].round(1)
    text = f"On meters left out of training, your model's hourly error is **{errors['own']:.1f}%**."
    if "shipped" not in errors:
        return text
    advice = "Yours is better here." if errors["own"] < errors["shipped"] else "Keep the built-in one."
    return f"{text} The built-in model's is **{errors['shipped']:.1f}%**. {advice}"


def cleaning_table(training: Training) -> pd.DataFrame:
    """What cleaning did, with a column per category."""
    return training.cleaning[list(_CLEANING)].rename(columns=_CLEANING, index=str.capitalize).T.rename_axis("Count")


def forest_findings(training: Training, sector: str) -> str:
    """The Random Forest's filtering, clustering and accuracy in a sentence or two."""
    report, bands = _forest(training, sector).report_, _bands(training)
    curve, kept = report["davies_bouldin"], len(report["pattern_shares"])
    found = int(curve[curve[:, 1].argmin(), 0]) if len(curve) else kept
    text = (
        f"The Random Forest set aside {report['rare_day_share']:.0%} of days as rare, found "
        f"{counted(found, 'pattern')} and kept {kept}."
    )
    if kept == 1:
        return f"{text} Every bill gets that one: it takes more meters, or more varied ones, to tell patterns apart."
    return (
        f"{text} From a bill of {', '.join(bands)} it picks the right one for "
        f"{report['accuracy/' + '+'.join(bands)]:.0%} of the months of meters kept aside for tuning."
    )


def _bands(training: Training) -> tuple[str, ...]:
    """A tariff without its own learners is served by the forest for Red, Amber and Green."""
    tariff = training.tariff if training.tariff in fitted_tariffs() else built_in_tariffs()["uk-rag"]
    return tariff.bands if len(tariff.bands) > 1 else (TOTAL,)


def davies_bouldin(training: Training, sector: str) -> pd.Series:
    """The index by number of clusters."""
    clusters, index = _forest(training, sector).report_["davies_bouldin"].T
    return pd.Series(index, pd.Index(clusters.astype(int), name="Clusters"), name="Davies-Bouldin index")


def importance(training: Training, sector: str) -> pd.Series:
    """Each feature's share of the forest's Gini importance in percent, largest first."""
    bands = _bands(training)
    shares = _forest(training, sector).report_[f"importance/{'+'.join(bands)}"]
    return pd.Series(100 * shares, feature_names(bands), name="Importance (%)").sort_values(ascending=False)


def patterns(training: Training, sector: str) -> pd.DataFrame:
    """Each pattern's workday, relative to its month's mean, by clock hour."""
    forest = _forest(training, sector)
    shares = forest.report_["pattern_shares"]
    order = np.argsort(-shares)
    names = [f"Pattern {rank} ({shares[k]:.0%})" for rank, k in enumerate(order, 1)]
    return pd.DataFrame(forest.patterns_["any"][order, :24].T, columns=names).rename_axis("Hour")


def patterns_figure(training: Training, sector: str) -> go.Figure:
    figure = new_figure("Hour of a workday", "Demand (1 = the month's mean)", 460)
    for number, (name, values) in enumerate(patterns(training, sector).items()):
        line = {"color": SERIES[number % len(SERIES)], "dash": ("solid", "dash", "dot")[number // len(SERIES) % 3]}
        figure.add_scatter(x=values.index, y=values, name=name, line=line, hovertemplate="%{y:.2f}")
    return figure.update_layout(legend={"orientation": "v", "x": 1.02, "y": 1, "yanchor": "top"})


def davies_bouldin_figure(training: Training, sector: str) -> go.Figure:
    curve = davies_bouldin(training, sector)
    figure = new_figure("Number of patterns", "Davies-Bouldin index (lower is better)")
    figure.add_scatter(x=curve.index, y=curve, name="Index", line_color=COLOURS["load"])
    best = curve.nsmallest(1)
    marker = {"size": 14, "color": COLOURS["shared"]}
    return figure.add_scatter(x=best.index, y=best, name="Chosen", mode="markers", marker=marker)


def importance_figure(training: Training, sector: str) -> go.Figure:
    shares = importance(training, sector).iloc[::-1]
    figure = new_figure("Importance to the Random Forest (%)", None, 140 + 26 * len(shares))
    figure.add_bar(x=shares, y=shares.index, orientation="h", marker_color=COLOURS["load"], name="Importance")
    return figure.update_layout(hovermode="closest")
