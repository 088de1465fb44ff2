"""Figures and tables of what happens inside the hour."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.memo import Memo
from lpcore.report.headline import KeyFigure, kwh, totals
from lpcore.report.result_figures import days_of, hours_figure, line
from lpcore.report.style import COLOURS, new_figure, tint
from lpcore.sharing.within_hour.community import community_fluctuations, envelope
from lpcore.sharing.within_hour.model import METRICS, variability_model
from lpcore.sharing.within_hour.settlement import SETTLEMENT_MINUTES, settlement_every
from lpcore.study import Study, run_study
from lpcore.variability.comparison import REGRESSOR_NAMES
from lpcore.variability.loss import loss_range
from lpcore.variability.minutes import MinuteLoad
from lpcore.words import Message, say, spaced, tr, trn

SETTLEMENT_TITLES = {60: Message("Every hour"), 30: Message("Every 30 minutes"), 15: Message("Every 15 minutes")}
_CARD_TITLES = {
    60: Message("Shared, counted hourly"),
    30: Message("Counted every 30 min"),
    15: Message("Counted every 15 min"),
}
SCORE_TITLES = {"r2": Message("R² (1 is perfect)"), "rmse_kw": Message("RMSE (kW)"), "mae_kw": Message("MAE (kW)")}


@dataclass(frozen=True, eq=False)
class InsideTheHour:
    """A study's shared energy by settlement minutes, over a year or else its fewer `months`, and its `envelope`.

    `losses` holds each settlement's likely least and most loss, as shares of what is shared by the hour.
    """

    shared_kwh: dict[int, float]
    losses: dict[int, tuple[float, float]]
    months: int
    envelope: pd.DataFrame

    def key_figures(self) -> list[KeyFigure]:
        """The shared energy under each settlement, and the peak."""
        return [*map(self._shared_figure, self.shared_kwh), self._peak_figure()]

    def _shared_figure(self, minutes: int) -> KeyFigure:
        shared, hourly = self.shared_kwh[minutes], self.shared_kwh[60]
        if minutes < 60 and hourly > 0:
            low, high = self.losses[minutes]
            share = 1 - shared / hourly
            detail = (
                tr("{share:.1%} less, likely {low:.1%} to {high:.1%}", share=share, low=low, high=high)
                if round(low, 3) < round(high, 3)
                else tr("{share:.1%} less", share=share)
            )
        else:
            detail = tr("a year") if self.months >= 12 else trn("in {count} month", "in {count} months", self.months)
        meaning = tr("Demand and production must meet within the same period, so shorter periods share less.")
        return KeyFigure(say(_CARD_TITLES[minutes]), kwh(shared), detail, meaning)

    def _peak_figure(self) -> KeyFigure:
        busiest = self.envelope.loc[self.envelope["peak_kw"].idxmax()]
        return KeyFigure(
            tr("Likely peak"),
            f"{spaced(busiest['peak_kw'], '.1f')} kW",
            tr("{kw:,.1f} kW on a busy day", kw=busiest["busy_peak_kw"]),
            tr(
                "The likely highest minute of the busiest hour, whose mean is {kw:,.1f} kW. The year's record will be "
                "higher even than a busy day's. Do not size cables or connections on it.",
                kw=busiest["load_kw"],
            ),
        )


def inside_the_hour(study: Study, model: bytes | None, memo: Memo) -> InsideTheHour:
    """Run the study under each settlement, whichever it has itself."""
    runs = {m: run_study(replace(study, settlement=settlement_every(m, model)), memo) for m in SETTLEMENT_MINUTES}
    load = runs[60].load
    return InsideTheHour(
        {minutes: totals(results)["shared_kwh"] for minutes, results in runs.items()},
        {minutes: loss_range(runs[60], results) for minutes, results in runs.items()},
        len(load.timeline.months),
        envelope(load, community_fluctuations(load, variability_model(model))),
    )


def basis(own_model: bool) -> str:
    """What the estimate rests on, and how far off it can be."""
    if own_model:
        source = tr("Modelled from your own readings, scaled to each member's size.")
    else:
        source = tr("Modelled from three houses in France and England, scaled to each member's size.")
    limits = tr(
        "The sun's steady rise and fall and passing clouds are included. The likely range of the loss narrows with "
        "more members. It is a guide only: it rests on three houses, of which one lost over three times the estimate."
    )
    return f"{source} {limits}"


def _band(x: pd.Index, table: pd.DataFrame, shape: str, mean_name: str) -> list[dict]:
    colour = COLOURS["load"]
    edge = {"line": {"width": 0, "shape": shape, "color": colour}, "legendgroup": "band"}
    return [
        line(x, table["low_kw"], "load", name=tr("Lowest minute"), showlegend=False, **edge),
        line(
            x,
            table["peak_kw"],
            "load",
            name=tr("Likely range, up to the peak"),
            fill="tonexty",
            fillcolor=tint(colour, 0.2),
            **edge,
        ),
        line(
            x,
            table["busy_peak_kw"],
            "load",
            name=tr("Peak on a busy day"),
            legendgroup="busy",
            line={"color": colour, "width": 1, "dash": "dot", "shape": shape},
        ),
        line(x, table["load_kw"], "load", name=mean_name, line={"color": colour, "width": 2.5, "shape": shape}),
    ]


def envelope_figure(band: pd.DataFrame, quarters: pd.DataFrame, span: tuple[date, int] | None) -> go.Figure:
    """The hourly curve in its envelope, with the drawn quarter hours. Without a `span` of days, one point a day."""
    if span is None:
        how = {"load_kw": "mean", "low_kw": "min", "peak_kw": "max", "busy_peak_kw": "max"}
        daily = band.tz_localize(None).resample("D").agg(how)
        figure = new_figure(None, tr("Power (kW)")).add_traces(
            _band(daily.index, daily, "linear", tr("Mean demand of the day"))
        )
        return figure.update_yaxes(hoverformat=",.2f", rangemode="tozero").update_layout(legend_traceorder="normal")
    hours, drawn = days_of(band, *span), days_of(quarters.set_index("time"), *span)
    steps = {"color": COLOURS["grid_import"], "width": 1.5, "shape": "hv"}
    # A step is drawn up to the next point, so the last one needs its end.
    hours = pd.concat([hours, hours.tail(1).shift(freq="h")])
    traces = [
        line(drawn.index, 4 * drawn["load_kwh"], "grid_import", name=tr("Quarter hours (simulated)"), line=steps),
        *_band(hours.index, hours, "hv", tr("Hourly demand")),
    ]
    return hours_figure(span[1]).add_traces(traces).update_yaxes(title_text=tr("Power (kW)"))


def what_was_read(load: MinuteLoad) -> str:
    """The span and size of minute readings, in which a wrong unit or date shows."""
    kw = load.hourly["kw"].dropna()
    return tr(
        "Read {hours:,} complete hours, from {first:date} to {last:date}, with a mean demand of {kw:,.2f} kW.",
        hours=len(kw),
        first=kw.index[0],
        last=kw.index[-1],
        kw=kw.mean(),
    )


def decomposition_figure(load: MinuteLoad, day: date) -> go.Figure:
    """One day's minutes, split into base load and variability."""
    table = days_of(load.decomposed, day, 1)
    series = {
        "kw": (tr("Measured"), COLOURS["measured"], 1),
        "base_kw": (tr("Base load: slower than an hour"), COLOURS["load"], 3),
        "variability_kw": (tr("Variability: the rest"), COLOURS["grid_import"], 1),
    }
    figure = hours_figure(1).update_yaxes(title_text=tr("Power (kW)"), rangemode="normal")
    for column, (name, colour, width) in series.items():
        figure.add_scatter(
            x=table.index, y=table[column], name=name, mode="lines", line={"color": colour, "width": width}
        )
    return figure


def metrics_table(load: MinuteLoad) -> pd.DataFrame:
    """The mean of each of the six metrics over all hours, and in the calmest and liveliest tenth of them."""
    hours = load.hourly[list(METRICS)].dropna().sort_values("rms").rename(columns=lambda metric: say(METRICS[metric]))
    tenth = int(np.ceil(len(hours) / 10))
    rows = {
        tr("Calmest tenth of hours"): hours[:tenth],
        tr("All hours"): hours,
        tr("Liveliest tenth of hours"): hours[-tenth:],
    }
    return pd.DataFrame({name: part.mean() for name, part in rows.items()}).T.rename_axis(tr("Variability (kW)"))


def score_table(scores: pd.Series) -> pd.DataFrame:
    """Scores indexed by (row, metric), with a column per metric."""
    table = scores.unstack(sort=False)[list(METRICS)].rename(index={name: say(name) for name in REGRESSOR_NAMES})
    return table.rename(columns=lambda metric: say(METRICS[metric])).rename_axis(index=tr("Method"), columns=None)
