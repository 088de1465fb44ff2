"""Charts of how far the reconstruction is from real meters."""

from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.demand.model import METHODS
from lpcore.report.result_figures import bar, days_of, hours_figure, line, load_band
from lpcore.report.scores import MEASURES, row_titles
from lpcore.report.style import COLOURS, new_figure
from lpcore.training.scoring import Comparison
from lpcore.words import Message, formatted, say, tr, trn
from pages.views.result_charts import duration_curves

_REBUILT = Message("Rebuilt from bills")


def scores_figure(case: pd.DataFrame, measure: str) -> go.Figure:
    """One measure of `case_scores`. Our methods are in colour, and the references grey."""
    case = case.dropna(subset=measure)
    ours = case["method"].isin(METHODS)
    bars = go.Bar(
        x=case[measure],
        y=row_titles(case),
        orientation="h",
        marker_color=np.where(ours, COLOURS["shared" if measure == "mrae" else "load"], COLOURS["grid_import"]),
        texttemplate="%{x:.1f}%",
        insidetextfont_color="white",
        hoverinfo="skip",
    )
    figure = new_figure(f"{say(MEASURES[measure].label)} (%)", None, height=90 + 34 * len(case)).add_trace(bars)
    return figure.update_yaxes(autorange="reversed").update_layout(margin_t=10)


def _both(x: pd.Index, table: pd.DataFrame) -> list[dict]:
    return [line(x, table["measured_kwh"], "measured"), line(x, table["load_kwh"], "load", name=say(_REBUILT))]


def _measured_hours(comparison: Comparison) -> pd.DataFrame:
    return comparison.hourly.dropna(subset="measured_kwh").tz_localize(None)


def what_was_compared(comparison: Comparison) -> str:
    """How many members and hours the scores cover, in a sentence or two."""
    text = trn(
        "The sum of {count:,} member over {hours:,} hours. The rebuilt hours rest on the bills alone.",
        "The sum of {count:,} members over {hours:,} hours. The rebuilt hours rest on the bills alone.",
        len(comparison.members),
        hours=len(_measured_hours(comparison)),
    )
    if comparison.hourly["production_kwh"].any():
        return text
    return " ".join([text, tr("Scores of sharing need a plant: add one under Plant.")])


def measured_hourly_figure(comparison: Comparison, first: date, days: int) -> go.Figure:
    """Measured against reconstructed demand for some days."""
    table = days_of(comparison.hourly, first, days)
    table = table.where(table["measured_kwh"].notna(), axis=0)
    band = load_band(table.index, table.fillna({"load_kwh_p10": 0, "load_kwh_p90": 0}))
    return hours_figure(days).add_traces([*_both(table.index, table), *band])


def measured_daily_figure(comparison: Comparison) -> go.Figure:
    """Measured against reconstructed demand, as sums of each day's measured hours."""
    table = _measured_hours(comparison)[["measured_kwh", "load_kwh"]].resample("D").sum(min_count=1)
    figure = new_figure(None, tr("kWh per day")).add_traces(_both(table.index, table)).update_traces(line_width=1.5)
    return figure.update_yaxes(hoverformat=",.1f", rangemode="tozero")


def measured_mean_day_figure(comparison: Comparison) -> go.Figure:
    """Measured against reconstructed demand, as the mean of each clock hour."""
    table = _measured_hours(comparison)
    table = table[["measured_kwh", "load_kwh"]].groupby(table.index.hour).mean()
    figure = new_figure(tr("Hour of the day, local time"), tr("kWh per hour")).add_traces(_both(table.index, table))
    return figure.update_yaxes(hoverformat=",.2f", rangemode="tozero")


def measured_sharing_figure(comparison: Comparison) -> go.Figure:
    """Each month's shared energy from the readings, and from the bills alone."""
    table = _measured_hours(comparison)
    table["measured_kwh"] = np.minimum(table["measured_kwh"], table["production_kwh"])
    table = table[["measured_kwh", "shared_kwh"]].groupby(table.index.to_period("M")).sum()
    months = pd.Index([formatted(month.start_time, "month") for month in table.index])
    bars = [
        bar(months, table["measured_kwh"], "measured"),
        bar(months, table["shared_kwh"], "shared", name=say(_REBUILT)),
    ]
    figure = new_figure(None, tr("Shared energy (kWh per month)")).add_traces(bars)
    return figure.update_xaxes(type="category").update_yaxes(tickformat=",~f", hoverformat=",.0f")


def measured_duration_figure(comparison: Comparison) -> go.Figure:
    """The duration curves of measured and reconstructed demand."""
    table = _measured_hours(comparison)
    figure = duration_curves({name: table[f"{name}_kwh"] for name in ("measured", "load")})
    return figure.update_traces(name=say(_REBUILT), selector={"legendgroup": "load"})
