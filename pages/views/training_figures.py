"""The training page's verdict and charts."""

import plotly.graph_objects as go

from lpcore.demand.model import DEFAULT_METHOD
from lpcore.report.style import COLOURS, SERIES, new_figure
from lpcore.report.training_tables import davies_bouldin, importance, patterns
from lpcore.training.own_model import Training
from lpcore.words import tr


def verdict(training: Training) -> str:
    """The default method's hourly error, beside the built-in model's."""
    errors = training.scores.loc[DEFAULT_METHOD, "nmae"].round(1)
    text = tr("On meters left out of training, your model's hourly error is **{error:.1f}%**.", error=errors["own"])
    if "shipped" not in errors:
        return text
    shipped = tr("The built-in model's is **{error:.1f}%**.", error=errors["shipped"])
    advice = tr("Yours is better here.") if errors["own"] < errors["shipped"] else tr("Keep the built-in one.")
    return f"{text} {shipped} {advice}"


def patterns_figure(training: Training, sector: str) -> go.Figure:
    figure = new_figure(tr("Hour of a workday"), tr("Demand (1 = the month's mean)"), 460)
    for number, (name, values) in enumerate(patterns(training, sector).items()):
        line = {"color": SERIES[number % len(SERIES)], "dash": ("solid", "dash", "dot")[number // len(SERIES) % 3]}
        figure.add_scatter(x=values.index, y=values, name=name, line=line, hovertemplate="%{y:.2f}")
    return figure.update_layout(legend={"orientation": "v", "x": 1.02, "y": 1, "yanchor": "top"})


def davies_bouldin_figure(training: Training, sector: str) -> go.Figure:
    curve = davies_bouldin(training, sector)
    figure = new_figure(tr("Number of patterns"), tr("Davies-Bouldin index (lower is better)"))
    figure.add_scatter(x=curve.index, y=curve, name=tr("Davies-Bouldin index"), line_color=COLOURS["load"])
    best = curve.nsmallest(1)
    marker = {"size": 14, "color": COLOURS["shared"]}
    return figure.add_scatter(x=best.index, y=best, name=tr("Chosen number"), mode="markers", marker=marker)


def importance_figure(training: Training, sector: str) -> go.Figure:
    shares = importance(training, sector).iloc[::-1]
    figure = new_figure(tr("Importance to the Random Forest (%)"), None, 140 + 26 * len(shares))
    figure.add_bar(x=shares, y=shares.index, orientation="h", marker_color=COLOURS["load"], name=tr("Importance"))
    return figure.update_layout(hovermode="closest")
