"""Figures and tables of a building that is described by its attributes."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.buildings.approaches import APPROACHES
from lpcore.buildings.attributes import AREA, label
from lpcore.buildings.model import BuildingModel, Estimate, in_words, range_factor
from lpcore.buildings.regression import ENSEMBLE
from lpcore.buildings.seasons import DAYS, SEASONS, SHAPE
from lpcore.report.headline import KeyFigure, kwh, totals, whole_range
from lpcore.report.readable import with_decimals
from lpcore.report.rounding import rough
from lpcore.report.style import COLOURS, SERIES, chart_text, new_figure, tint
from lpcore.results import Results
from lpcore.words import Message, say, spaced, tr, trn

_HOURS = [f"{hour:02d}:00" for hour in range(24)]
_SCORE_TITLES = {
    "smape": Message("Error (sMAPE, %)"),
    "smape_sd": Message("Its spread (sMAPE, %)"),
    "mape": Message("Error (MAPE, %)"),
    "mape_sd": Message("Its spread (MAPE, %)"),
    "accuracy": Message("Right shape (%)"),
}
_LEARNER_TITLES = {
    "Linear": Message("Linear"),
    "SVM": Message("SVM"),
    "Random forest": Message("Random forest"),
    "Boosted trees": Message("Boosted trees"),
    "Neural network": Message("Neural network"),
    ENSEMBLE: Message("Ensemble"),
}
"""By the name under which a model file stores the learner."""


def _roughly(value: float) -> float:
    """Two significant figures: an estimate this uncertain deserves no more."""
    return float(f"{value:.2g}")


def key_figures(estimate: Estimate) -> list[KeyFigure]:
    """Yearly demand, its range, and the highest hour."""
    yearly, factor = estimate.yearly_kwh, estimate.range_factor
    per_m2 = yearly / float(str(estimate.given[AREA]))
    return [
        KeyFigure(
            tr("Demand in a year"),
            kwh(_roughly(yearly)),
            tr("{kwh:,.0f} kWh per m²", kwh=per_m2),
            tr("As many use more as use less."),
        ),
        KeyFigure(
            tr("Likely range"),
            tr("{low:,.0f} to {high:,.0f}", low=_roughly(yearly / factor), high=_roughly(yearly * factor)),
            tr("kWh a year"),
            tr("About eight buildings in ten fall in this range. Real bills narrow it far more than any description."),
        ),
        KeyFigure(
            tr("Busiest hour"),
            f"{spaced(_roughly(estimate.kw.max()), 'g')} kW",
            tr("on a typical day"),
            tr("Single days will be higher."),
        ),
    ]


def basis(model: BuildingModel, estimate: Estimate, own: bool) -> str:
    """Which buildings an estimate rests on, the user's `own` or the shipped ones, and what was assumed."""
    if own:
        source = tr("Estimated from {buildings:,} buildings of your own.", buildings=model.buildings)
    else:
        source = tr(
            "Estimated from {buildings:,} buildings in the UK, the USA, Norway and Switzerland, "
            "none a shop or factory.",
            buildings=model.buildings,
        )
    if not estimate.assumed:
        return source
    assumed = tr("Assumed from similar buildings: {attributes}.", attributes=in_words(estimate.assumed))
    return f"{source} {assumed}"


def shared_with_added(results: Results) -> str:
    """What the community shares now that it has the added buildings."""
    total = totals(results)
    shared = dict(zip(("kwh", "low", "high"), map(rough, (total["shared_kwh"], *whole_range(total))), strict=True))
    if results.yearly:
        now = tr("The community now shares {kwh:,.0f} kWh a year, likely {low:,.0f} to {high:,.0f} kWh.", **shared)
    else:
        now = trn(
            "The community now shares {kwh:,.0f} kWh in {count} month, likely {low:,.0f} to {high:,.0f} kWh.",
            "The community now shares {kwh:,.0f} kWh in {count} months, likely {low:,.0f} to {high:,.0f} kWh.",
            len(results.timeline.months),
            **shared,
        )
    return " ".join([now, tr("Every page includes these buildings.")])


def accuracy_in_words(model: BuildingModel) -> str:
    """How far off the default approach is, and on what that was tested."""
    approach = model.default_approach
    text = tr(
        "**A year's demand can be {factor:.1f} times higher or lower than the estimate**, and for two buildings in "
        "ten it is further off still. An hour is off by {error:.0f}% on average.",
        factor=range_factor(model.log_sd[approach]),
        error=model.scores.set_index(["part", "learner"]).loc[(approach, ENSEMBLE), "smape"],
    )
    if model.sites:
        test = tr(
            "Your building is somewhere new, so each of the {buildings:,} buildings was predicted by a model that saw "
            "nothing of its campus or town. There are {sites} such sites, and none is in southern Europe.",
            buildings=model.buildings,
            sites=len(set().union(*model.sites.values())),
        )
    else:
        test = tr(
            "Each of the {buildings:,} buildings was predicted by a model that never saw it.", buildings=model.buildings
        )
    return f"{text} {test}"


def approach_table(model: BuildingModel) -> pd.DataFrame:
    """Each approach's scores and the width of its range, with plain headings."""
    table = model.scores[model.scores["learner"] == ENSEMBLE].set_index("part").loc[list(APPROACHES)]
    table = table[["smape", "smape_sd", "mape"]].rename(columns=lambda name: say(_SCORE_TITLES[name]))
    table[tr("Yearly range (times higher or lower)")] = [range_factor(model.log_sd[name]) for name in APPROACHES]
    return with_decimals(table.rename(index=lambda name: say(APPROACHES[name])).rename_axis(tr("Method")), 1)


def profile_figure(estimate: Estimate) -> go.Figure:
    """A workday and a day off in each season, side by side, with the workday's likely range."""
    figure = new_figure(None, tr("Demand (kW)"), 360).set_subplots(
        1, len(SEASONS), shared_yaxes=True, horizontal_spacing=0.02
    )
    colour, factor = COLOURS["load"], estimate.range_factor
    for column, (season, (workday, day_off)) in enumerate(zip(SEASONS, estimate.kw.reshape(SHAPE), strict=True), 1):
        edge = {
            "line": {"width": 0},
            "hoverinfo": "skip",
            "name": tr("Likely range on a workday"),
            "legendgroup": "range",
        }
        traces = [
            {"y": workday, "name": say(DAYS[0]), "legendgroup": "workday", "line": {"color": colour, "width": 3}},
            {"y": day_off, "name": say(DAYS[1]), "legendgroup": "day off", "line": {"color": colour, "dash": "dot"}},
            {"y": workday / factor, **edge, "showlegend": False},
            {"y": workday * factor, **edge, "fill": "tonexty", "fillcolor": tint(colour, 0.15)},
        ]
        for trace in traces:
            figure.add_scatter(**{"x": _HOURS, "mode": "lines", "showlegend": column == 1, **trace}, row=1, col=column)
        figure.update_xaxes(
            title_text=say(season), tickvals=_HOURS[6::12], tickfont_size=14, tickangle=0, row=1, col=column
        )
    return figure.update_yaxes(hoverformat=",.1f", rangemode="tozero").update_layout(legend_traceorder="normal")


def importance_figure(importance: pd.DataFrame) -> go.Figure:
    """Each attribute's share through a workday. The least important ones are added together."""
    ranked = importance[importance.mean().sort_values(ascending=False).index]
    shown = len(SERIES) - (ranked.shape[1] > len(SERIES))
    series = [(chart_text(label(name)), shares) for name, shares in ranked.iloc[:, :shown].items()]
    if ranked.shape[1] > shown:
        series.append((tr("All others"), ranked.iloc[:, shown:].sum(axis=1)))
    figure = new_figure(tr("Hour of a workday"), tr("Importance (%)"))
    for (name, shares), colour in zip(series, SERIES, strict=False):
        figure.add_bar(x=_HOURS, y=100 * np.asarray(shares), name=name, marker_color=colour)
    return figure.update_yaxes(hoverformat=".0f").update_layout(barmode="stack", legend_traceorder="normal")


def score_table(scores: pd.DataFrame, part: str) -> pd.DataFrame:
    """Each learner's scores for one of `PARTS`, with plain headings."""
    table = scores[scores["part"] == part].set_index("learner")[list(_SCORE_TITLES)].dropna(axis=1, how="all")
    table = table.rename(index=lambda name: say(_LEARNER_TITLES[name]), columns=lambda name: say(_SCORE_TITLES[name]))
    return with_decimals(table.rename_axis(tr("Learner")), 1)
