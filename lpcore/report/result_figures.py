"""Charts of a study's result. Times are on the local clock."""

import math
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.report.headline import estimated_percent, month_names, totals
from lpcore.report.style import COLOURS, LABELS, SERIES, chart_text, new_figure, tint
from lpcore.results import Results
from lpcore.words import formatted, say, tr, trn

MOST_MEMBERS = 12
_CURVE_POINTS = 400
_HOUR_AXIS = {"tickvals": [0, 6, 12, 18], "ticktext": ["00:00", "06:00", "12:00", "18:00"]}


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


def _balance(results: Results, x: Any, table: pd.DataFrame, **options: Any) -> list[dict[str, Any]]:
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
    return hours_figure(days).add_traces([*_balance(results, table.index, table), *load_band(table.index, table)])


def weekly_figure(results: Results) -> go.Figure:
    """Demand against production over all the months, as the mean day of each seven."""
    days = results.hourly.select_dtypes("number").groupby(results.timeline.clock.normalize()).sum()
    # The days left over join the last week: on their own they would make a spike.
    week = np.minimum(np.arange(len(days)) // 7, len(days) // 7 - 1)
    table = days.groupby(days.index[7 * week]).mean()
    figure = new_figure(None, tr("kWh per day, mean of each week")).add_traces(_balance(results, table.index, table))
    figure.update_xaxes(hoverformat=tr("Week from {day}", day="%-d %b %Y")).update_yaxes(hoverformat=",.1f")
    return figure.update_layout(legend_traceorder="normal")


def typical_days_figure(results: Results, day_type: int = 0) -> go.Figure:
    """The mean day of each calendar month. `day_type` is a position in `DAY_TYPES`."""
    timeline = results.timeline
    chosen = timeline.slot // 24 == day_type
    clock = timeline.clock[chosen]
    means = results.hourly.select_dtypes("number")[chosen].groupby([clock.month, clock.hour]).mean()
    months = list(dict.fromkeys(clock.month))
    columns = min(len(months), 4)
    rows = math.ceil(len(months) / columns)
    figure = new_figure(None, None, height=150 + 160 * rows)
    titles = [formatted(date(2000, month, 1), "month_name") for month in months]
    figure.set_subplots(rows, columns, shared_yaxes="all", subplot_titles=titles, horizontal_spacing=0.025)
    traces = []
    for panel, month in enumerate(months, 1):
        table = means.loc[month]
        traces += _balance(results, table.index, table, xaxis=f"x{panel}", yaxis=f"y{panel}", showlegend=panel == 1)
    figure.add_traces(traces).update_xaxes(**_HOUR_AXIS, tickangle=0, tickfont_size=12)
    figure.update_yaxes(hoverformat=",.2f", tickfont_size=12).update_yaxes(title_text=tr("kWh per hour"), col=1)
    return figure.update_layout(
        margin_t=80, legend={"y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"}
    )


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
    figure = new_figure(None, tr("Local time")).add_trace(heat).update_yaxes(**_HOUR_AXIS, showgrid=False)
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


def duration_curves(columns: Mapping[str, Any]) -> go.Figure:
    """Hourly series, keyed by quantity, each sorted from its highest hour to its lowest."""
    figure = new_figure(tr("Share of all hours at or above this level (%)"), tr("kWh per hour"))
    share = np.linspace(0, 1, _CURVE_POINTS + 1)
    figure.add_traces([line(100 * share, np.quantile(kwh, 1 - share), name) for name, kwh in columns.items()])
    return figure.update_xaxes(hoverformat=".0f", ticksuffix="%").update_yaxes(hoverformat=",.2f", rangemode="tozero")


def duration_figure(results: Results) -> go.Figure:
    """The duration curves of demand, production and sharing."""
    return duration_curves({name: results.hourly[f"{name}_kwh"] for name in ("load", "production", "shared")})


def members_figure(results: Results) -> go.Figure:
    """The members with the largest parts of the sharing."""
    table = results.members.nlargest(MOST_MEMBERS, "shared_kwh")
    names = [chart_text(name if len(name) <= 24 else f"{name[:11]}…{name[-12:]}") for name in table.index]
    rows = np.arange(len(table))
    labels = {"texttemplate": "%{x:.1f}%", "textposition": "outside", "cliponaxis": False, "hoverinfo": "skip"}
    figure = new_figure(tr("Part of the shared energy (%)"), None, height=90 + 26 * len(table))
    figure.add_trace(bar(table["part_of_shared_percent"], rows, "shared", orientation="h", **labels))
    figure.update_yaxes(tickvals=rows, ticktext=names, autorange="reversed", showgrid=False, zeroline=False)
    return figure.update_layout(margin={"t": 10, "r": 40})


def _shared_axis_title(results: Results) -> str:
    if results.yearly:
        return tr("Shared energy (kWh a year)")
    months = len(results.timeline.months)
    return trn("Shared energy (kWh in {count} month)", "Shared energy (kWh in {count} months)", months)


def side_by_side_figure(studies: Mapping[str, Results]) -> go.Figure:
    """The shared energy of several results, by name, with their likely ranges."""
    table = pd.DataFrame([totals(results) for results in studies.values()])
    titles = {_shared_axis_title(results) for results in studies.values()}
    figure = new_figure(None, titles.pop() if len(titles) == 1 else tr("Shared energy (kWh)"))
    labels = {
        "texttemplate": "%{y:,.0f}",
        "insidetextanchor": "middle",
        "textfont_color": "white",
        "marker_color": SERIES[: len(table)],
    }
    figure.add_trace(
        bar(list(map(chart_text, studies)), table["shared_kwh"], "shared", **likely_range(table), **labels)
    )
    return figure.update_xaxes(type="category").update_yaxes(tickformat=",~f")


def mean_day_figure(studies: Mapping[str, Results]) -> go.Figure:
    """The demand of several results, by name, on a mean workday."""
    figure = new_figure(tr("Local time, on a mean workday"), tr("Demand (kWh per hour)"))
    for (name, results), colour in zip(studies.items(), SERIES, strict=False):
        day = pd.Series(results.flows.load).groupby(results.timeline.slot).mean().loc[:23]
        figure.add_trace(line(day.index, day, "load", name=chart_text(name), legendgroup=None, line={"color": colour}))
    return figure.update_xaxes(**_HOUR_AXIS).update_yaxes(hoverformat=",.2f", rangemode="tozero")
