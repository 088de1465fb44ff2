"""Variants of a study, side by side."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import count

import pandas as pd
import plotly.graph_objects as go
from babel.dates import format_date

from lpcore.demand.model import METHOD_TITLES
from lpcore.memo import Memo
from lpcore.planning.appraisal import Appraisal, whole_year_appraisal
from lpcore.planning.assumptions import BATTERY
from lpcore.planning.prices import with_currency
from lpcore.planning.sizing import resized_plants
from lpcore.report import headline
from lpcore.report.headline import KeyFigure
from lpcore.report.planning_tables import worded
from lpcore.report.planning_text import money, money_figures
from lpcore.report.style import SERIES, chart_text, new_figure
from lpcore.study import Study, run_study
from lpcore.study_file import SavedStudy
from lpcore.words import language, say, tr

MOST_SCENARIOS = 3


@dataclass(frozen=True, eq=False)
class Scenario:
    """The inputs as they were, and what they give over a whole year."""

    saved: SavedStudy
    appraisal: Appraisal

    @property
    def key_figures(self) -> list[KeyFigure]:
        """Shared energy, with the battery, and the net present value."""
        return [headline.shared_figure(self.appraisal.headline), *money_figures(self.appraisal)[:1]]


def new_kwp(study: Study) -> float:
    """The size of the plants that are still to be built."""
    return float(sum(plant.kwp for plant in study.plants if not plant.existing))


def scenario_of(saved: SavedStudy, kwp: float, battery_kwh: float, memo: Memo) -> Scenario:
    """A study with its new plants and its battery at these sizes."""
    study, plan = saved.study, replace(saved.plan, battery=saved.plan.battery.resized(battery_kwh))
    if kwp != new_kwp(study):
        study = replace(study, plants=resized_plants(run_study(study, memo), kwp))
    return Scenario(replace(saved, study=study, plan=plan), whole_year_appraisal(study, plan, memo))


def name_for(scenario: Scenario, wanted: str, taken: Container[str]) -> str:
    """The wanted name or else its sizes, with a number if that is taken."""
    figures = scenario.appraisal.headline
    kwp, kwh = figures["new_kwp"], figures["battery_kwh"]
    sizes = tr("{kwp:,g} kWp, {kwh:,g} kWh battery", kwp=kwp, kwh=kwh) if kwh else tr("{kwp:,g} kWp", kwp=kwp)
    name = wanted.strip() or sizes
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(free for free in names if free not in taken)


def _column(scenario: Scenario) -> dict[str, str]:
    appraisal, study = scenario.appraisal, scenario.saved.study
    results, totals = appraisal.results, appraisal.headline
    figures = [*headline.key_figures(results), *headline.other_figures(results)]
    battery_kwh = totals["battery_kwh"]
    rows = {
        tr("New plants"): tr("{kwp:,g} kWp", kwp=totals["new_kwp"]),
        tr("Battery"): tr("{kwh:,g} kWh", kwh=battery_kwh) if battery_kwh else tr("none"),
        tr("Shared energy a year"): headline.kwh(totals["shared_kwh"]),
        tr("Its likely range"): headline.kwh_range(totals["shared_kwh_overall_p10"], totals["shared_kwh_overall_p90"]),
        tr("Demand a year"): headline.kwh(headline.demand_kwh(headline.totals(results)), exact=True),
        **{f.label: tr("{value} without the battery", value=f.value) if battery_kwh else f.value for f in figures[1:]},
        tr("Net investment"): "–"
        if appraisal.missing_prices
        else money(totals["net_investment_eur"], totals["currency"], exact=True),
        **{f.label: f"{say(f.value)} ({say(f.detail)})" if f.detail else f.value for f in money_figures(appraisal)},
    }
    remarks: list[str] = [headline.SIMULATED] * scenario.saved.simulated + list(headline.changes(study).values())
    if len(results.bills.months) < 12:
        remarks.append(tr("The bills cover less than a year: the other months are estimated."))
    rows |= {
        tr("Community"): headline.scope(results),
        tr("Kinds of member"): headline.kinds_of_member(results.bills),
        tr("Tariff bands"): headline.tariffs_in_use(results.bills),
        tr("Method"): METHOD_TITLES[study.method],
        tr("Production rests on"): results.summary["weather"],
        tr("Remarks"): headline.sentences(*remarks) or tr("none"),
    }
    return {say(label): say(value) for label, value in rows.items()}


def _assumed(scenario: Scenario) -> dict[tuple[str, str], str]:
    """Each value with its unit, by its untranslated group and label."""
    table = scenario.appraisal.assumptions
    texts = [f"{row.Value} {row.Unit}".strip() for row in worded(table).itertuples()]
    return dict(zip(zip(table["Group"], table["Assumption"], strict=True), texts, strict=True))


def scenario_table(scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """A column of text for each named scenario. It ends with the money's assumptions that differ among them."""
    table = pd.DataFrame({name: _column(scenario) for name, scenario in scenarios.items()}).fillna("–")
    assumed = {name: _assumed(scenario) for name, scenario in scenarios.items()}
    for group, label in dict.fromkeys(key for own in assumed.values() for key in own):
        values = [own.get((group, label), "–") for own in assumed.values()]
        # Having no battery is said above, and is no difference in what a battery costs.
        if len(set(values) - ({"–"} if group == BATTERY else set())) > 1:
            table.loc[say(label)] = values
    return table


def _figure(series: Mapping[str, pd.Series], x_title: str | None, y_title: str) -> go.Figure:
    figure = new_figure(x_title, y_title, height=360).update_layout(showlegend=True)
    for (name, values), colour in zip(series.items(), SERIES, strict=False):
        figure.add_scatter(x=values.index, y=values, name=chart_text(name), line={"color": colour, "width": 3})
    return figure.update_yaxes(tickformat=",~f", hoverformat=",.0f", rangemode="tozero")


def sharing_figure(scenarios: Mapping[str, Scenario]) -> go.Figure:
    """Each scenario's shared energy by calendar month, with its battery."""
    tables, months = {}, [format_date(date(2001, month, 1), "LLL", language()) for month in range(1, 13)]
    for name, scenario in scenarios.items():
        results, discharge = scenario.appraisal.results, scenario.appraisal.battery_hourly["battery_shared_kwh"]
        monthly = results.monthly["shared_kwh"] + results.timeline.monthly_sums(discharge)
        tables[name] = monthly.groupby(results.timeline.calendar_month).mean().set_axis(months)
    return _figure(tables, None, tr("Shared energy (kWh per month)"))


def cash_figure(scenarios: Mapping[str, Scenario]) -> go.Figure:
    """The running total of whoever pays in each scenario that has its prices. It crosses zero at payback."""
    priced = {name: scenario.appraisal for name, scenario in scenarios.items() if not scenario.appraisal.missing_prices}
    series = {name: appraisal.payer_cash_flows["cumulative_eur"] for name, appraisal in priced.items()}
    signs = ", ".join(dict.fromkeys(with_currency("EUR", appraisal.plan.currency) for appraisal in priced.values()))
    return _figure(series, tr("Years after building"), tr("Cash so far ({unit})", unit=signs))
