"""One look for every figure: a colour and a name per quantity, and a common layout."""

import html
from typing import Any

import plotly.graph_objects as go

from lpcore.words import ENGLISH, Message, language, number_marks, say, tr

# Okabe and Ito's colours, which stay distinct for colour-blind readers and on light and dark backgrounds.
COLOURS = {
    "load": "#2b8ad1",
    "production": "#e69f00",
    "shared": "#009e73",
    "own_use": "#8e6fc9",
    "surplus": "#e3cf5a",
    "grid_import": "#8c96a0",
    "measured": "#d55e00",
    "battery": "#cc79a7",
    "money": "#56b4e9",
}
LABELS = {
    "load": Message("Demand"),
    "production": Message("Production"),
    "shared": Message("Shared"),
    "own_use": Message("Own use"),
    "surplus": Message("Surplus"),
    "grid_import": Message("From the grid"),
    "measured": Message("Measured"),
    "battery": Message("Battery"),
}
SERIES = ("#2b8ad1", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8e6fc9", "#8c96a0")
"""For series that are not one of the quantities above, such as methods or end uses."""


def chart_config() -> dict[str, Any]:
    """Plotly's settings: dates in the current language, and a toolbar with nothing that leads off this computer."""
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}
    code = language()
    return config if code == ENGLISH else {**config, "locale": code, "locales": {code: _plotly_locale(code)}}


def _plotly_locale(code: str) -> dict[str, Any]:
    """Plotly's own locales are scripts to fetch, so this one is made from Babel's names."""
    from babel.dates import get_day_names, get_month_names

    dates: dict[str, Any] = {"dayMonth": "%-d %b", "dayMonthYear": "%-d %b %Y"}
    for days, months, width in (("days", "months", "wide"), ("shortDays", "shortMonths", "abbreviated")):
        names: Any = width
        # Plotly's week starts on Sunday, and Babel's on Monday.
        dates[days] = [get_day_names(names, locale=code)[day] for day in (6, 0, 1, 2, 3, 4, 5)]
        dates[months] = [get_month_names(names, locale=code)[month] for month in range(1, 13)]
    toolbar = {
        "Download plot as a PNG": tr("Download the chart as a picture"),
        "Zoom": tr("Zoom"),
        "Pan": tr("Move the chart"),
        "Zoom in": tr("Zoom in"),
        "Zoom out": tr("Zoom out"),
        "Autoscale": tr("Fit the chart to the data"),
        "Reset axes": tr("Reset the axes"),
        "Double-click to zoom back out": tr("Double-click to zoom back out"),
        "Double-click on legend to isolate one trace": tr("Double-click in the legend to show one series alone"),
    }
    return {"dictionary": toolbar, "format": dates}


def tint(colour: str, opacity: float) -> str:
    """A `#rrggbb` colour made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def chart_text(text: object) -> str:
    """A message or users' text, escaped so that Plotly shows it as it is."""
    return html.escape(say(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def new_figure(x_title: str | None, y_title: str | None, height: int = 400) -> go.Figure:
    """An empty figure with type large enough for a projector. Axis titles carry the unit."""
    axis = {"tickfont": {"size": 14}, "automargin": True}
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 40, "b": 10},
            "font": {"size": 15},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 15}},
            "hovermode": "x unified",
            "separators": ".,".translate(number_marks()),
            "xaxis": {"title": {"text": x_title and say(x_title), "font": {"size": 15}}, **axis},
            "yaxis": {
                "title": {"text": y_title and say(y_title), "font": {"size": 15}},
                "exponentformat": "none",
                **axis,
            },
        }
    )
