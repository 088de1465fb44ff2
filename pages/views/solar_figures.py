"""Figures of what the plants produce."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go
from babel.dates import get_month_names

from lpcore.report.style import COLOURS, SERIES, chart_text, new_figure
from lpcore.words import language, tr

_PLANT_COLOURS = (COLOURS["production"], *SERIES[3:])


def monthly_production(plants: Sequence[tuple[str, pd.Series]]) -> go.Figure:
    """Stacked bars from each plant's name and its kWh by month, 1 to 12."""
    figure = new_figure(None, tr("Production (kWh per month)"), height=280)
    month_names = get_month_names("abbreviated", "stand-alone", language())
    for position, (name, kwh) in enumerate(plants):
        figure.add_bar(
            x=[month_names[month] for month in kwh.index],
            y=kwh.to_numpy(),
            name=chart_text(name),
            marker_color=_PLANT_COLOURS[position % len(_PLANT_COLOURS)],
            hovertemplate="%{y:,.0f} kWh",
        )
    return figure.update_layout(barmode="stack", showlegend=len(plants) > 1, yaxis_tickformat=",~f")
