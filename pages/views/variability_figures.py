"""Figures and tables of what happens inside the hour."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.memo import Memo
from lpcore.report.headline import KeyFigure, kwh, period, totals
from lpcore.report.result_figures import days_of, hours_figure, line
from lpcore.report.style import COLOURS, new_figure, tint
from lpcore.study import Study, run_study
from lpcore.variability.community import community_swings, envelope
from lpcore.variability.minutes import METRICS, MinuteLoad
from lpcore.variability.model import variability_model
from lpcore.variability.settlement import SETTLEMENT_MINUTES, settlement_every
from lpcore.words import spaced

SETTLEMENT_TITLES = {60: "Every hour", 30: "Every 30 minutes", 15: "Every 15 minutes"}
_CARD_TITLES = {60: "Shared, counted hourly", 30: "Counted every 30 min", 15: "Counted every 15 min"}
SCORE_TITLES = {"r2": "R² (1 is perfect)", "rmse_kw": "RMSE (kW)", "mae_kw": "MAE (kW)"}


@dataclass(frozen=True, eq=False)
class InsideTheHour:
    """A study's key figures under each settlement, and its `envelope`."""

    figures: list[KeyFigure]
    envelope: pd.DataFrame


def inside_the_hour(study: Study, model: bytes | None, memo: Memo) -> InsideTheHour:
    """Run the study under each settlement, whichever it has itself."""
    runs = {m: run_study(replace(study, settlement=settlement_every(m, model)), memo) for m in SETTLEMENT_MINUTES}
    hourly, figures = runs[60], []
    for minutes, results in runs.items():
        shared, most = totals(results)["shared_kwh"], totals(hourly)["shared_kwh"]
        detail = f"{100 * (1 - shared / most):.1f}% less" if minutes < 60 and most > 0 else period(results)
        meaning = "Demand and production must meet within the same period, so shorter periods share less."
        figures.append(KeyFigure(_CARD_TITLES[minutes], kwh(shared), detail, meaning))
    band = envelope(hourly.load, community_swings(hourly.load, variability_model(model)))
    busiest = band.loc[band["peak_kw"].idxmax()]
    usual, busy, mean = (f"{spaced(busiest[name], '.1f')} kW" for name in ("peak_kw", "busy_peak_kw", "load_kw"))
    meaning = (
        f"The likely highest minute of the busiest hour, whose mean is {mean}. The year's record will be higher even "
        "than a busy day's. Do not size cables or connections on it."
    )
    return InsideTheHour([*figures, KeyFigure("Likely peak", usual, f"{busy} on a busy day", meaning)], band)


def basis(own_model: bool) -> str:
    """What the estimate rests on, and how far off it can be."""
    source = "your own readings" if own_model else "three houses in France and England"
    return (
        f"Modelled from {source}, scaled to each member's size. Real homes differ: for one that we tested, the loss "
        "of sharing was over three times the estimate. The sun's steady rise and fall is included. Passing clouds are "
        "left out, and would lower sharing a little more."
    )


def _band(x: pd.Index, table: pd.DataFrame, shape: str) -> list[dict]:
    colour = COLOURS["load"]
    edge = {"line": {"width": 0, "shape": shape, "color": colour}, "legendgroup": "band"}
    return [
        line(x, table["low_kw"], "load", name="Lowest minute", showlegend=False, **edge),
        line(
            x,
            table["peak_kw"],
            "load",
            name="Likely range, up to the peak",
            fill="tonexty",
            fillcolor=tint(colour, 0.2),
            **edge,
        ),
        line(
            x,
            table["busy_peak_kw"],
            "load",
            name="Peak on a busy day",
            legendgroup="busy",
            line={"color": colour, "width": 1, "dash": "dot", "shape": shape},
        ),
        line(x, table["load_kw"], "load", name="Hourly demand", line={"color": colour, "width": 2.5, "shape": shape}),
    ]


def envelope_figure(band: pd.DataFrame, quarters: pd.DataFrame, span: tuple[date, int] | None) -> go.Figure:
    """The hourly curve in its envelope, with the drawn quarter hours. Without a `span` of days, one point a day."""
    if span is None:
        how = {"load_kw": "mean", "low_kw": "min", "peak_kw": "max", "busy_peak_kw": "max"}
        daily = band.tz_localize(None).resample("D").agg(how)
        figure = new_figure(None, "Power (kW)").add_traces(_band(daily.index, daily, "linear"))
        figure.update_traces(name="Mean demand of the day", selector={"name": "Hourly demand"})
        return figure.update_yaxes(hoverformat=",.2f", rangemode="tozero").update_layout(legend_traceorder="normal")
    hours, drawn = days_of(band, *span), days_of(quarters.set_index("time"), *span)
    steps = {"color": COLOURS["grid_import"], "width": 1.5, "shape": "hv"}
    # A step is drawn up to the next point, so the last one needs its end.
    hours = pd.concat([hours, hours.tail(1).shift(freq="h")])
    traces = [
        line(drawn.index, 4 * drawn["load_kwh"], "grid_import", name="Quarter hours (simulated)", line=steps),
        *_band(hours.index, hours, "hv"),
    ]
    return hours_figure(span[1]).add_traces(traces).update_yaxes(title_text="Power (kW)")


def what_was_read(load: MinuteLoad) -> str:
    """The span and size of minute readings, in which a wrong unit or date shows."""
    kw = load.hourly["kw"].dropna()
    return (
        f"Read {spaced(len(kw))} complete hours, from {kw.index[0]:%d/%m/%Y} to {kw.index[-1]:%d/%m/%Y}, "
        f"with a mean demand of {spaced(kw.mean(), '.2f')} kW."
    )


def decomposition_figure(load: MinuteLoad, day: date) -> go.Figure:
    """One day's minutes, split into base load and variability."""
    table = days_of(load.decomposed, day, 1)
    series = {
        "kw": ("Measured", COLOURS["measured"], 1),
        "base_kw": ("Base load: slower than an hour", COLOURS["load"], 3),
        "variability_kw": ("Variability: the rest", COLOURS["grid_import"], 1),
    }
    figure = hours_figure(1).update_yaxes(title_text="Power (kW)", rangemode="normal")
    for column, (name, colour, width) in series.items():
        figure.add_scatter(
            x=table.index, y=table[column], name=name, mode="lines", line={"color": colour, "width": width}
        )
    return figure


def metrics_table(load: MinuteLoad) -> pd.DataFrame:
    """The mean of each of the six metrics over all hours, and in the calmest and liveliest tenth of them."""
    hours = load.hourly[list(METRICS)].dropna().sort_values("rms").rename(columns=METRICS)
    tenth = int(np.ceil(len(hours) / 10))
    rows = {"Calmest tenth of hours": hours[:tenth], "All hours": hours, "Liveliest tenth of hours": hours[-tenth:]}
    return pd.DataFrame({name: part.mean() for name, part in rows.items()}).T.rename_axis("Variability (kW)")


def score_table(scores: pd.Series) -> pd.DataFrame:
    """Scores indexed by (row, metric), with a column per metric."""
    return scores.unstack(sort=False)[list(METRICS)].rename(columns=METRICS).rename_axis(index="Method", columns=None)
