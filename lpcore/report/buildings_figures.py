"""Figures and tables of a building that is described by its attributes."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.buildings.attributes import AREA, label
from lpcore.buildings.evaluation import PARTS
from lpcore.buildings.model import Estimate
from lpcore.buildings.seasons import DAYS, SEASONS, SHAPE
from lpcore.digits import spaced
from lpcore.report.headline import KeyFigure, kwh
from lpcore.report.style import COLOURS, SERIES, chart_text, new_figure, tint

_HOURS = [f"{hour:02d}:00" for hour in range(24)]
_SCORE_TITLES = {
    "smape": "sMAPE (%)",
    "smape_sd": "sMAPE, spread (%)",
    "mape": "MAPE (%)",
    "mape_sd": "MAPE, spread (%)",
    "accuracy": "Right shape (%)",
}


def _roughly(value: float) -> float:
    """Two significant figures: an estimate this uncertain deserves no more."""
    return float(f"{value:.2g}")


def key_figures(estimate: Estimate) -> list[KeyFigure]:
    """Yearly demand, its range, and the highest hour."""
    yearly, factor = estimate.yearly_kwh, estimate.range_factor
    per_m2 = yearly / float(str(estimate.given[AREA]))
    return [
        KeyFigure(
            "Demand in a year", kwh(_roughly(yearly)), f"{spaced(per_m2)} kWh per m²", "As many use more as use less."
        ),
        KeyFigure(
            "Likely range",
            f"{spaced(_roughly(yearly / factor))} to {spaced(_roughly(yearly * factor))}",
            "kWh a year",
            "About eight buildings in ten fall in this range. Real bills narrow it far more than any description.",
        ),
        KeyFigure(
            "Busiest hour",
            f"{spaced(_roughly(estimate.kw.max()), 'g')} kW",
            "on a typical day",
            "Single days will be higher.",
        ),
    ]


def profile_figure(estimate: Estimate) -> go.Figure:
    """A workday and a day off in each season, side by side, with the workday's likely range."""
    figure = new_figure(None, "Demand (kW)", 360).set_subplots(
        1, len(SEASONS), shared_yaxes=True, horizontal_spacing=0.02
    )
    colour, factor = COLOURS["load"], estimate.range_factor
    for column, (season, (workday, day_off)) in enumerate(zip(SEASONS, estimate.kw.reshape(SHAPE), strict=True), 1):
        edge = {"line": {"width": 0}, "hoverinfo": "skip", "name": "Likely range on a workday", "legendgroup": "range"}
        traces = [
            {"y": workday, "name": DAYS[0], "legendgroup": DAYS[0], "line": {"color": colour, "width": 3}},
            {"y": day_off, "name": DAYS[1], "legendgroup": DAYS[1], "line": {"color": colour, "dash": "dot"}},
            {"y": workday / factor, **edge, "showlegend": False},
            {"y": workday * factor, **edge, "fill": "tonexty", "fillcolor": tint(colour, 0.15)},
        ]
        for trace in traces:
            figure.add_scatter(**{"x": _HOURS, "mode": "lines", "showlegend": column == 1, **trace}, row=1, col=column)
        figure.update_xaxes(title_text=season, tickvals=_HOURS[6::12], tickfont_size=14, tickangle=0, row=1, col=column)
    return figure.update_yaxes(hoverformat=",.1f", rangemode="tozero").update_layout(legend_traceorder="normal")


def importance_figure(importance: pd.DataFrame) -> go.Figure:
    """Each attribute's share through a workday. The least important ones are added together."""
    ranked = importance[importance.mean().sort_values(ascending=False).index]
    shown = len(SERIES) - (ranked.shape[1] > len(SERIES))
    series = [(chart_text(label(name)), shares) for name, shares in ranked.iloc[:, :shown].items()]
    if ranked.shape[1] > shown:
        series.append(("All others", ranked.iloc[:, shown:].sum(axis=1)))
    figure = new_figure("Hour of a workday", "Importance (%)")
    for (name, shares), colour in zip(series, SERIES, strict=False):
        figure.add_bar(x=_HOURS, y=100 * np.asarray(shares), name=name, marker_color=colour)
    return figure.update_yaxes(hoverformat=".0f").update_layout(barmode="stack", legend_traceorder="normal")


def score_table(scores: pd.DataFrame) -> pd.DataFrame:
    """A model's scores with plain headings."""
    table = scores.assign(part=scores["part"].map(PARTS)).set_index(["part", "learner"])
    return table[list(_SCORE_TITLES)].rename(columns=_SCORE_TITLES).rename_axis(["Approach", "Learner"])
