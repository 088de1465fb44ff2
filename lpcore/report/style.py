"""One look for every figure: a colour and a name per quantity, and a common layout."""

import html

import plotly.graph_objects as go

from lpcore.words import number_marks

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
    "load": "Demand",
    "production": "Production",
    "shared": "Shared",
    "own_use": "Own use",
    "surplus": "Surplus",
    "grid_import": "From the grid",
    "measured": "Measured",
    "battery": "Battery",
}
SERIES = ("#2b8ad1", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8e6fc9", "#8c96a0")
"""For series that are not one of the quantities above, such as methods or end uses."""
CHART_CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}
"""Plotly's toolbar, without anything that leads off this computer."""


def tint(colour: str, opacity: float) -> str:
    """A `#rrggbb` colour made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def chart_text(text: object) -> str:
    """Users' text, escaped so that Plotly shows it as it is."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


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
            "xaxis": {"title": {"text": x_title, "font": {"size": 15}}, **axis},
            "yaxis": {"title": {"text": y_title, "font": {"size": 15}}, "exponentformat": "none", **axis},
        }
    )
