"""The charts of a study's result that only pages show. Times are on the local clock."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.report.headline import totals
from lpcore.report.labels import short_names
from lpcore.report.result_figures import HOUR_AXIS, balance_traces, bar, likely_range, line
from lpcore.report.style import SERIES, chart_text, new_figure
from lpcore.results import Results
from lpcore.words import formatted, say, tr, trn

MOST_MEMBERS = 12
_CURVE_POINTS = 400


def weekly_figure(results: Results) -> go.Figure:
    """Demand against production over all the months, as the mean day of each seven."""
    days = results.hourly.select_dtypes("number").groupby(results.timeline.clock.normalize()).sum()
    # The days left over join the last week: on their own they would make a spike.
    week = np.minimum(np.arange(len(days)) // 7, len(days) // 7 - 1)
    table = days.groupby(days.index[7 * week]).mean()
    figure = new_figure(None, tr("kWh per day, mean of each week")).add_traces(
        balance_traces(results, table.index, table)
    )
    figure.update_xaxes(hoverformat=tr("Week from {day}", day="%-d %b %Y")).update_yaxes(hoverformat=",.1f")
    return figure.update_layout(legend_traceorder="normal")


def typical_days_figure(results: Results, day_type: int = 0) -> go.Figure:
    """The mean day of each calendar month. `day_type` is a position in `DAY_TYPES`."""
    timeline = results.timeline
    # A slot is 24 * day type + hour.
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
        traces += balance_traces(
            results, table.index, table, xaxis=f"x{panel}", yaxis=f"y{panel}", showlegend=panel == 1
        )
    figure.add_traces(traces).update_xaxes(**HOUR_AXIS, tickangle=0, tickfont_size=12)
    figure.update_yaxes(hoverformat=",.2f", tickfont_size=12).update_yaxes(title_text=tr("kWh per hour"), col=1)
    return figure.update_layout(
        margin_t=80, legend={"y": 1, "yref": "container", "yanchor": "top", "traceorder": "normal"}
    )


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
    names = list(map(chart_text, short_names(table.index, 24)))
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


def totals_table(studies: Mapping[str, Results]) -> pd.DataFrame:
    """The totals of several results, by name. The range of the shared energy is the whole one, as in the headline."""
    table = pd.DataFrame([totals(results) for results in studies.values()], list(map(say, studies)))
    return table.assign(shared_kwh_p10=table["shared_kwh_overall_p10"], shared_kwh_p90=table["shared_kwh_overall_p90"])


def side_by_side_figure(studies: Mapping[str, Results]) -> go.Figure:
    """The shared energy of several results, by name, with their likely ranges."""
    table = totals_table(studies)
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
        # The first 24 slots are the workday's hours.
        day = pd.Series(results.flows.load).groupby(results.timeline.slot).mean().loc[:23]
        figure.add_trace(line(day.index, day, "load", name=chart_text(name), legendgroup=None, line={"color": colour}))
    return figure.update_xaxes(**HOUR_AXIS).update_yaxes(hoverformat=",.2f", rangemode="tozero")
