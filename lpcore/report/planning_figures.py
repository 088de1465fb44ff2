"""Charts of money, size and who gets what."""

import textwrap

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.planning.appraisal import Appraisal
from lpcore.planning.income import INCOME
from lpcore.planning.prices import with_currency
from lpcore.planning.sizing import Sizing
from lpcore.report.planning_text import MONEY_LABELS, VALUE_TO_ALL, in_currency, money
from lpcore.report.style import COLOURS, LABELS, chart_text, new_figure, tint
from lpcore.words import Message, say, spaced, tr

_SIZE = Message("Size of the new plants (kWp)")
_MOST_BARS = 15
_HEIGHT = 330
"""Pixels, so that a chart under the key figures is nearly whole on a laptop."""
_GREY, _LOSS = COLOURS["grid_import"], COLOURS["measured"]


def _line(figure: go.Figure, table: pd.DataFrame, column: str, name: str, colour: str, unit: str) -> None:
    """A column against the index, over its P10 to P90 band if the table has one."""
    x = table.index.to_numpy()
    if f"{column}_overall_p10" in table:
        figure.add_scatter(
            x=np.append(x, x[::-1]),
            y=np.append(table[f"{column}_overall_p90"], table[f"{column}_overall_p10"].to_numpy()[::-1]),
            name=tr("Likely range (P10 to P90)"),
            mode="none",
            fill="toself",
            fillcolor=tint(colour, 0.25),
            hoverinfo="skip",
        )
    line = {"color": colour, "width": 3}
    figure.add_scatter(
        x=x, y=table[column], name=say(name), mode="lines", line=line, hovertemplate=f"%{{y:,.0f}} {unit}"
    )
    figure.update_layout(yaxis_tickformat=",~f", showlegend=True)


def _bars(values: pd.Series, texts: list[str], x_title: str, colour: str) -> go.Figure:
    """Labelled horizontal bars, the first on top."""
    figure = new_figure(x_title, None, 100 + 28 * len(values))
    rows = np.arange(len(values))
    figure.add_bar(x=values, y=rows, orientation="h", marker_color=colour, text=list(map(say, texts)), hoverinfo="skip")
    figure.update_traces(textposition="outside", cliponaxis=False)
    names = [chart_text(name if len(name) <= 40 else f"{name[:39]}…") for name in values.index]
    figure.update_yaxes(tickvals=rows, ticktext=names, autorange="reversed", showgrid=False, zeroline=False)
    return figure.update_layout(xaxis_tickformat=",~f", margin={"t": 10, "r": 70})


def cash_flow_figure(appraisal: Appraisal) -> go.Figure:
    """The payers' net cash flow in each year, and their running total with its range."""
    flows, currency = appraisal.payer_cash_flows, appraisal.plan.currency
    figure = new_figure(tr("Years after building"), say(in_currency(Message("Amount"), currency)), _HEIGHT)
    sign = with_currency("EUR", currency)
    hover = f"%{{y:,.0f}} {sign}"
    figure.add_bar(
        x=flows.index, y=flows["net_eur"], name=tr("Net in the year"), marker_color=_GREY, hovertemplate=hover
    )
    _line(figure, flows, "cumulative_eur", tr("Running total of whoever pays"), COLOURS["money"], sign)
    if payback := appraisal.headline["payer_payback_years"]:
        label = tr("Paid back")
        figure.add_vline(payback, line={"dash": "dot", "color": _GREY}, annotation_text=f" {label}")
    return figure


def income_figure(appraisal: Appraisal) -> go.Figure:
    """Where the first year's income comes from."""
    year = appraisal.first_year
    income = pd.Series({say(MONEY_LABELS[name]): year[name] for name in INCOME if year[name] or name == "sales_eur"})
    currency = appraisal.plan.currency
    title = say(in_currency(Message("First year's income, for everybody"), currency))
    return _bars(income, [money(value, currency) for value in income], title, COLOURS["money"])


def sensitivity_figure(appraisal: Appraisal) -> go.Figure:
    """How the payers' net present value moves with each assumption."""
    table, npv = appraisal.sensitivity, appraisal.headline["payer_npv_eur"]
    table = table.iloc[np.argsort(-(table["payer_npv_high_eur"] - table["payer_npv_low_eur"]).abs(), kind="stable")]
    currency = appraisal.plan.currency
    figure = new_figure(say(in_currency(Message("Net present value"), currency)), None, 170 + 34 * len(table))
    for column, name, colour in (
        ("payer_npv_low_eur", tr("If lower"), _GREY),
        ("payer_npv_high_eur", tr("If higher"), COLOURS["money"]),
    ):
        figure.add_bar(
            x=table[column] - npv,
            y=[
                f"{say(factor)} ({say(change)})"
                for factor, change in zip(table["factor"], table["change"], strict=True)
            ],
            base=npv,
            orientation="h",
            name=name,
            marker_color=colour,
            customdata=table[column],
            hovertemplate=f"%{{customdata:,.0f}} {with_currency('EUR', currency)}",
        )
    figure.add_vline(npv, line={"color": _GREY})
    return figure.update_layout(
        barmode="overlay", hovermode="y unified", yaxis_autorange="reversed", xaxis_tickformat=",~f"
    )


def _by_size(sizing: Sizing, y_title: str) -> go.Figure:
    """An empty chart against size, with the suggested and own sizes marked and what a limit rules out shaded."""
    figure, top = new_figure(_SIZE, y_title, _HEIGHT), sizing.curves.index[-1]
    if sizing.limit_kwp is not None and sizing.limit_kwp < top:
        label = {"text": tr("Over the limit"), "font_size": 14}
        shade = {"fillcolor": tint(_GREY, 0.15), "line_width": 0}
        figure.add_vrect(sizing.limit_kwp, top, annotation=label, annotation_position="bottom right", **shade)
    marks = {
        sizing.current_kwp: (tr("Your study: {kwp:,g} kWp", kwp=sizing.current_kwp), "dot", 0.03),
        sizing.suggested_kwp: (tr("Suggested: {kwp:,g} kWp", kwp=sizing.suggested_kwp), "dash", 0.16),
    }
    for kwp, (label_text, dash, height) in marks.items():
        figure.add_vline(kwp, line={"dash": dash, "color": _GREY})
        side = "right" if kwp > 0.8 * top or 0.2 * top < kwp < max(marks) else "left"
        figure.add_annotation(x=kwp, y=height, yref="paper", text=f" {label_text} ", showarrow=False, xanchor=side)
    return figure.update_xaxes(range=[0, top], tickformat=",~f")


def npv_figure(sizing: Sizing) -> go.Figure:
    """The value to everybody against size, with the plateau shaded."""
    figure = _by_size(sizing, say(in_currency(VALUE_TO_ALL, sizing.currency)))
    _line(figure, sizing.curves, "npv_eur", VALUE_TO_ALL, COLOURS["money"], with_currency("EUR", sizing.currency))
    low, high = sizing.plateau_kwp
    if low < high:
        label = {"text": tr("Nearly all the value: {low:,g} to {high:,g} kWp", low=low, high=high), "font_size": 14}
        shade = {"fillcolor": tint(COLOURS["shared"], 0.12), "line_width": 0}
        figure.add_vrect(low, high, annotation=label, annotation_position="top left", **shade)
    best = {"x": [sizing.suggested_kwp], "y": [sizing.curves.loc[sizing.suggested_kwp, "npv_eur"]]}
    marker = {"size": 14, "color": COLOURS["money"]}
    return figure.add_scatter(**best, mode="markers", marker=marker, showlegend=False, hoverinfo="skip")


def energy_figure(sizing: Sizing) -> go.Figure:
    """Shared energy, and any own use, against size."""
    figure = _by_size(sizing, tr("Energy (kWh a year)"))
    for name in ("shared", "own_use") if sizing.curves["own_use_kwh"].any() else ("shared",):
        _line(figure, sizing.curves, f"{name}_kwh", LABELS[name], COLOURS[name], "kWh")
    return figure.update_yaxes(rangemode="tozero")


def shares_figure(sizing: Sizing) -> go.Figure:
    """The share of production that is shared, and of demand that is covered, against size."""
    figure, curves = _by_size(sizing, tr("Share (%)")), sizing.curves
    producing = curves[curves["production_kwh"] > 0]
    _line(figure, producing, "production_shared_percent", tr("Production shared"), COLOURS["production"], "%")
    _line(figure, curves, "demand_covered_percent", tr("Demand covered"), COLOURS["load"], "%")
    return figure.update_yaxes(range=[0, 102])


def battery_map_figure(sizing: Sizing, energy: bool = False) -> go.Figure:
    """Net present value, or with `energy` shared energy, by size and battery. Pairs over a limit are blank."""
    table = (sizing.shared_kwh if energy else sizing.npv_eur).where(sizing.within_limits)
    unit, neutral = "kWh" if energy else with_currency("EUR", sizing.currency), "#f0f0f0"
    title = tr("Shared energy (kWh a year)") if energy else say(in_currency(VALUE_TO_ALL, sizing.currency))
    best = max(float(np.nanmax(table.to_numpy(), initial=0)), 0)
    # Deep losses would otherwise wash out the differences near the best pair.
    scale = {"zmin": -best, "zmax": best} if best > 0 else {"zmid": 0}
    figure = new_figure(_SIZE, tr("Battery (kWh)"), 420)
    figure.add_heatmap(
        x=table.index,
        y=np.arange(table.shape[1]),
        z=table.T,
        customdata=np.broadcast_to(table.columns.to_numpy()[:, None], table.T.shape),
        colorscale=[neutral, COLOURS["shared"]] if energy else [_LOSS, neutral, COLOURS["load"]],
        colorbar={"title": "<br>".join(textwrap.wrap(title, 14)), "tickformat": ",~f"},
        hovertemplate=f"%{{x:,~f}} kWp, %{{customdata:,~f}} kWh: %{{z:,.0f}} {unit}<extra></extra>",
        hoverongaps=False,
        **({} if energy else scale),
    )
    kwp, capacity = sizing.best_pair
    star = {"symbol": "star", "size": 18, "color": "white", "line": {"color": "black", "width": 1.5}}
    row = table.columns.get_loc(capacity)
    figure.add_scatter(x=[kwp], y=[row], mode="markers", marker=star, name=tr("Best pair"), hoverinfo="skip")
    ticks = {"tickvals": np.arange(table.shape[1]), "ticktext": [spaced(capacity, "g") for capacity in table.columns]}
    figure.update_yaxes(**ticks, showgrid=False, zeroline=False, range=[-0.5, table.shape[1] - 0.5])
    return figure.update_layout(hovermode="closest", showlegend=True, xaxis_tickformat=",~f")


def added_figure(table: pd.DataFrame) -> go.Figure:
    """The largest additions to sharing, from `member_additions` or `recruit_gains`."""
    top = table["added_shared_kwh"].nlargest(_MOST_BARS)
    title = tr("Shared energy added (kWh a year)")
    if len(table) > _MOST_BARS:
        title = tr("Shared energy added (kWh a year), for the {number} who add most", number=_MOST_BARS)
    return _bars(top, [f"{spaced(kwh)} kWh" for kwh in top], title, COLOURS["shared"])
