"""Charts and tables of the load by end use, and of a what-if beside the study without it."""

from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.planning.appraisal import Appraisal
from lpcore.report.downloads import readable_csv
from lpcore.report.headline import demand_kwh, kwh, kwh_range, month_names, totals, whole_range
from lpcore.report.planning_text import money, payback_text
from lpcore.report.readable import hours_table, with_decimals
from lpcore.report.result_figures import days_of, hours_figure, line
from lpcore.report.style import COLOURS, SERIES, new_figure, tint
from lpcore.results import Results
from lpcore.words import Message, formatted, say, tr, trn

USES = {
    "business_kwh": (Message("Businesses (not split)"), SERIES[7]),
    "cooling_kwh": (Message("Fridges and cooling"), SERIES[5]),
    "ict_kwh": (Message("TV and electronics"), SERIES[6]),
    "lighting_kwh": (Message("Lighting"), SERIES[1]),
    "mechanical_kwh": (Message("Appliance motors"), SERIES[2]),
    "process_heat_kwh": (Message("Cooking and washing heat"), SERIES[3]),
    "hot_water_kwh": (Message("Hot water"), SERIES[0]),
    "space_heating_kwh": (Message("Space heating"), SERIES[4]),
}
"""The name and colour of each column of `load_by_end_use`, from the bottom of the stack up."""
_USES_IN_A_LIST = {
    "cooling_kwh": Message("fridges and cooling"),
    "ict_kwh": Message("TV and electronics"),
    "lighting_kwh": Message("lighting"),
    "mechanical_kwh": Message("appliance motors"),
    "process_heat_kwh": Message("cooking and washing heat"),
    "hot_water_kwh": Message("hot water"),
    "space_heating_kwh": Message("space heating"),
}
_CARDS = {
    Message("Shared energy a year"): "shared_kwh",
    Message("Income from sharing a year"): "sharing_income_eur",
    Message("Demand a year"): "load_kwh",
}
_CLOCK: dict[str, list] = {"tickvals": list(range(0, 24, 3)), "ticktext": [f"{hour:02}:00" for hour in range(0, 24, 3)]}


def _stacked(figure: go.Figure, table: pd.DataFrame, bars: bool = False) -> go.Figure:
    for column, (name, colour) in USES.items():
        if table[column].any():
            trace = {"x": table.index, "y": table[column].to_numpy(), "name": say(name)}
            area = {"stackgroup": "uses", "mode": "lines", "line_width": 0, "fillcolor": tint(colour, 0.9)}
            figure.add_trace(go.Bar(**trace, marker_color=colour) if bars else go.Scatter(**trace, **area))
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "traceorder": "reversed"}
    return figure.update_layout(
        barmode="stack", legend=legend, legend_title=tr("Modelled"), showlegend=True, margin_t=10
    )


def mean_day_stack(uses: pd.DataFrame) -> go.Figure:
    """The mean day, by end use."""
    figure = new_figure(tr("Local time, on the mean day"), tr("kWh per hour")).update_xaxes(**_CLOCK)
    return _stacked(figure, uses.groupby(uses.index.hour).mean()).update_yaxes(hoverformat=",.2f")


def hourly_stack(uses: pd.DataFrame, days: tuple[date, int] | None) -> go.Figure:
    """The hours of some days (the first, and how many) by end use, or else the sums of every day."""
    if days:
        return _stacked(hours_figure(days[1]), days_of(uses, *days))
    daily = uses.groupby(uses.index.tz_localize(None).normalize()).sum()
    return _stacked(new_figure(None, tr("kWh per day")), daily).update_yaxes(hoverformat=",.1f")


def monthly_stack(uses: pd.DataFrame, results: Results) -> go.Figure:
    """Each month's energy, by end use."""
    timeline = results.timeline
    table = uses.groupby(timeline.month).sum().set_axis(month_names(timeline.months))
    figure = _stacked(new_figure(None, tr("kWh per month")), table, bars=True)
    return figure.update_xaxes(type="category").update_yaxes(hoverformat=",.0f", tickformat=",~f")


def uses_table(uses: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Each end use's energy over the headline's period, the largest first, and its part of the whole demand."""
    energy = results.year_weights[results.timeline.month] @ uses
    energy = energy[energy > 0].sort_values(ascending=False).rename(lambda column: say(USES[column][0]))
    if results.yearly:
        heading = tr("Modelled (kWh a year)")
    else:
        heading = trn(
            "Modelled (kWh in {count} month)", "Modelled (kWh in {count} months)", len(results.timeline.months)
        )
    part = tr("Part of demand (%)")
    table = pd.DataFrame({heading: energy, part: 100 * energy / energy.sum()}).rename_axis(tr("End use"))
    return with_decimals(table, {part: 1})


def main_uses(uses: pd.DataFrame) -> str:
    """The homes' three largest end uses, as a sentence."""
    energy = uses.drop(columns="business_kwh").sum()
    if not energy.any():
        return tr("No home uses any electricity here, and businesses are not split by end use.")
    largest = (energy / energy.sum()).nlargest(3)
    named = [f"{say(_USES_IN_A_LIST[column])} ({formatted(share, '.0%')})" for column, share in largest.items()]
    return tr("The homes' electricity goes mostly to {uses}.", uses=named)


def uses_csv(uses: pd.DataFrame) -> str:
    """Each end use by hour, for a spreadsheet."""
    headings = {column: Message("{label} ({unit})", label=title, unit="kWh") for column, (title, _) in USES.items()}
    return readable_csv(hours_table(uses, headings))


def _outcomes(appraisal: Appraisal) -> dict[str, float]:
    return appraisal.headline | totals(appraisal.results)


def what_if_cards(before: Appraisal, after: Appraisal) -> list[tuple[str, str, str]]:
    """The label, the value with the what-if and the signed change, of shared energy, money and demand."""
    old, new = _outcomes(before), _outcomes(after)
    cards = []
    for label, name in _CARDS.items():
        if name.endswith("_eur") and after.missing_prices:
            continue
        amount = partial(money, currency=after.plan.currency)
        written, change = amount if name.endswith("_eur") else kwh, round(new[name] - old[name])
        gain = ("+" if change > 0 else "-") + say(written(abs(change))) if change else ""
        value = kwh(demand_kwh(new), exact=True) if name == "load_kwh" else written(new[name])
        cards.append((say(label), say(value), gain))
    return cards


def what_if_table(before: Appraisal, after: Appraisal) -> pd.DataFrame:
    """Energy and money without and with the what-if, as text. Both must cover a whole year."""

    def column(figures: dict[str, float]) -> dict[str, str]:
        cells = {
            tr("Demand a year"): kwh(demand_kwh(figures), exact=True),
            tr("Shared energy a year"): kwh(figures["shared_kwh"]),
            tr("Its likely range (P10 to P90)"): kwh_range(*whole_range(figures)),
            tr("Production shared"): f"{figures['production_shared_percent']:.0f}%",
        }
        if not after.missing_prices:
            cells |= {
                tr("Income from sharing a year"): money(figures["sharing_income_eur"], after.plan.currency),
                tr("All income a year"): money(figures["income_eur"], after.plan.currency),
                tr("Net present value"): money(figures["payer_npv_eur"], after.plan.currency),
                tr("Pays back in"): payback_text(figures["payer_payback_years"]),
            }
        return {row: say(text) for row, text in cells.items()}

    return pd.DataFrame({tr("Without the what-if"): column(_outcomes(before)), tr("With it"): column(_outcomes(after))})


def what_if_figure(before: Results, after: Results) -> go.Figure:
    """Demand without and with the what-if, against production, on the mean day of a month in each season."""
    clock, months = before.timeline.clock, (1, 4, 7, 10)
    hourly = pd.DataFrame({"production": before.flows.production, "before": before.flows.load})
    means = hourly.assign(after=after.flows.load).groupby([clock.month, clock.hour]).mean()
    styles: dict[str, dict] = {
        "production": {"fill": "tozeroy", "fillcolor": tint(COLOURS["production"], 0.15)},
        "before": {"name": tr("Demand without the what-if"), "line": {"color": COLOURS["grid_import"], "dash": "dot"}},
        "after": {"name": tr("Demand with it")},
    }
    figure = new_figure(None, tr("kWh per hour, mean day"), height=360)
    titles = [formatted(date(2001, month, 1), "month_name") for month in months]
    figure.set_subplots(1, len(months), shared_yaxes="all", subplot_titles=titles, horizontal_spacing=0.025)
    for panel, month in enumerate(months, 1):
        for name, style in styles.items():
            place = {"xaxis": f"x{panel}", "yaxis": f"y{panel}", "showlegend": panel == 1, "legendgroup": name}
            quantity = "production" if name == "production" else "load"
            figure.add_trace(line(np.arange(24), means.loc[month, name], quantity, **style, **place))
    figure.update_xaxes({name: ticks[::2] for name, ticks in _CLOCK.items()}, tickangle=0, tickfont_size=13)
    figure.update_yaxes(hoverformat=",.2f", rangemode="tozero")
    return figure.update_layout(margin_t=70, legend={"y": 1, "yref": "container", "yanchor": "top"})
