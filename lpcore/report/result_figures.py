"""The charts of a study's result that the report shares with the pages. Times are on the local clock."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.report.headline import estimated_percent, month_names
from lpcore.report.style import COLOURS, LABELS, new_figure, tint
from lpcore.results import Results
from lpcore.words import say, tr

HOUR_AXIS = {"tickvals": [0, 6, 12, 18], "ticktext": ["00:00", "06:00", "12:00", "18:00"]}


def _local_uses(results: Results) -> list[str]:
    return ["own_use", "shared"] if results.flows.own_use.any() else ["shared"]


def line(x: Any, y: Any, quantity: str, **options: Any) -> dict[str, Any]:
    """A trace in the quantity's own name and colour."""
    style = {"name": say(LABELS[quantity]), "mode": "lines", "line": {"color": COLOURS[quantity], "width": 2.5}}
    return {"type": "scatter", "x": np.asarray(x), "y": np.asarray(y), "legendgroup": quantity, **style, **options}


def load_band(x: Any, table: pd.DataFrame) -> list[dict[str, Any]]:
    """The traces that shade from `load_kwh_p10` to `load_kwh_p90`."""
    edge = {"line": {"width": 0}, "legendgroup": "band", "hoverinfo": "skip", "name": tr("Likely demand (P10 to P90)")}
    return [
        line(x, table["load_kwh_p10"], "load", showlegend=False, **edge),
        line(x, table["load_kwh_p90"], "load", fill="tonexty", fillcolor=tint(COLOURS["load"], 0.18), **edge),
    ]


def balance_traces(results: Results, x: Any, table: pd.DataFrame, **options: Any) -> list[dict[str, Any]]:
    """Production and demand as lines, with what is used locally shaded beneath both."""
    shaded = {"stackgroup": "local", "line": {"width": 0}}
    return [
        line(
            x, table["production_kwh"], "production", fill="tozeroy", fillcolor=tint(COLOURS["production"], 0.12),
            **options,
        ),
        *(
            line(x, table[f"{name}_kwh"], name, fillcolor=tint(COLOURS[name], 0.6), **shaded, **options)
            for name in _local_uses(results)
        ),
        line(x, table["load_kwh"], "load", **options),
    ]  # fmt: skip


def days_of(table: pd.DataFrame, first: date, days: int) -> pd.DataFrame:
    """The rows of an hourly table for some local days, indexed by the clock."""
    table = table.tz_localize(None)
    return table[(table.index >= pd.Timestamp(first)) & (table.index < pd.Timestamp(first + timedelta(days)))]


def hours_figure(days: int) -> go.Figure:
    """An empty chart for the hours of some days."""
    figure = new_figure(tr("Local time"), tr("kWh per hour"), height=340)
    figure.update_xaxes(tickformat="%H:%M" if days == 1 else "%a %-d %b", hoverformat="%a %-d %b %Y, %H:%M")
    figure.update_yaxes(hoverformat=",.2f", rangemode="tozero")
    return figure.update_layout(legend_traceorder="normal")


def showcase_day(times: pd.DatetimeIndex, production: np.ndarray | None = None) -> date:
    """A Monday to open on: near an equinox if there is one, and of the week whose production is most ordinary."""
    mondays = times[(times.day_of_week == 0) & (times.hour == 12)].tz_localize(None).normalize()
    choices = next(part for part in (mondays[mondays.month.isin((3, 4, 9, 10))], mondays, times[:1]) if len(part))
    if production is None or len(choices) == 1:
        return choices[0].date()
    days = pd.Series(production, times.tz_localize(None)).resample("D").sum()
    # Each day's squared distance from the mean, summed over the week that starts on it.
    unusual = (days - days.mean()).pow(2).rolling(7).sum().shift(-6).fillna(np.inf)
    return unusual[choices].idxmin().date()


def hourly_figure(results: Results, first: date, days: int) -> go.Figure:
    """Demand against production for some days, with the shared energy shaded."""
    table = days_of(results.hourly, first, days)
    return hours_figure(days).add_traces([*balance_traces(results, table.index, table), *load_band(table.index, table)])


def heat_map_figure(results: Results, quantity: str = "shared") -> go.Figure:
    """One quantity for every hour of every day. The hour that repeats when the clock goes back is averaged."""
    clock = results.timeline.clock
    grid = results.hourly[f"{quantity}_kwh"].groupby([clock.hour, clock.normalize()]).mean().unstack()
    heat = go.Heatmap(
        x=grid.columns,
        y=grid.index,
        z=grid.to_numpy(dtype="float32"),
        zmin=0,
        colorscale=[(0, tint(COLOURS[quantity], 0.03)), (1, tint(COLOURS[quantity], 1))],
        colorbar={"title": {"text": tr("kWh per hour"), "side": "right"}, "thickness": 14},
        hovertemplate="%{x|%a %-d %b %Y}, %{y}:00<br>%{z:,.2f} kWh<extra></extra>",
        hoverongaps=False,
    )
    figure = new_figure(None, tr("Local time")).add_trace(heat).update_yaxes(**HOUR_AXIS, showgrid=False)
    return figure.update_layout(hovermode="closest", margin_t=10)


def bar(x: Any, y: Any, quantity: str, **options: Any) -> go.Bar:
    """Bars in the quantity's own name and colour."""
    return go.Bar(x=x, y=y, **{"name": say(LABELS[quantity]), "marker_color": COLOURS[quantity], **options})


def likely_range(table: pd.DataFrame) -> dict[str, Any]:
    """Trace options that put whiskers from P10 to P90 on `shared_kwh`."""
    shared, low, high = (table[f"shared_kwh{end}"].to_numpy() for end in ("", "_p10", "_p90"))
    return {
        "error_y": {"array": high - shared, "arrayminus": shared - low, "color": "#777", "thickness": 2},
        "customdata": np.column_stack([low, high]),
        "hovertemplate": tr(
            "{value} (likely {low} to {high})",
            value="%{y:,.0f}",
            low="%{customdata[0]:,.0f}",
            high="%{customdata[1]:,.0f}",
        ),
    }


def monthly_figure(results: Results) -> go.Figure:
    """Each month's energy, with the likely range of the sharing. Months with estimated load are hatched and starred."""
    table, estimated = results.monthly, estimated_percent(results).to_numpy() > 0
    names = month_names(results.timeline.months)
    labels = [
        name.replace(" ", "*<br>" if starred else "<br>", 1) for name, starred in zip(names, estimated, strict=True)
    ]
    figure = new_figure(
        tr("* Some or all of the demand is estimated") if estimated.any() else None, tr("kWh per month")
    )
    extras = {"load": {"marker_pattern_shape": np.where(estimated, "/", "")}, "shared": likely_range(table)}
    for name in ("load", "production", *_local_uses(results)):
        figure.add_trace(bar(labels, table[f"{name}_kwh"], name, **extras.get(name, {})))
    return figure.update_xaxes(type="category").update_yaxes(tickformat=",~f", hoverformat=",.0f")
