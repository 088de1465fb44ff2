"""The views of the Results page."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from lpcore.community.timeline import DAY_TYPES
from lpcore.demand.model import method_titles
from lpcore.notes import keys_in_words
from lpcore.report import result_figures as figures
from lpcore.report.headline import estimated_percent, month_names, sentences
from lpcore.report.readable import members_table, result_table
from lpcore.report.style import LABELS
from lpcore.results import Results
from lpcore.study import run_study
from lpcore.words import Message, say, tr, trn
from pages.common.display import choose, choose_days, show_chart, show_table
from pages.common.frame import showing_errors
from pages.common.state import session
from pages.views import result_charts as charts

_FIRST_CHART_PIXELS = 270
"""What a screen of 768 leaves under the headline, the money and two notices."""


def _hours(results: Results) -> None:
    chart = st.container()
    days = choose_days(results.timeline.times, "results", results.flows.production)
    with chart:
        figure = figures.hourly_figure(results, *days) if days else charts.weekly_figure(results)
        show_chart(figure.update_layout(height=_FIRST_CHART_PIXELS, margin_t=30, xaxis_title=None))
    if not days:
        about = tr("Sharing is still counted hour by hour. Even on a sunny day, what is used after dark is not shared.")
    elif results.flows.keys:
        about = tr(
            "Green is shared: produced and used in the same hour. It lies under both lines, because each member can "
            "use only their own fixed share of production."
        )
    else:
        about = tr(
            "Green is shared: produced and used in the same hour. It lies a little under both lines, because real "
            "demand jumps about within the blue band."
        )
    st.caption(about)


def monthly_table(results: Results) -> pd.DataFrame:
    """The columns that fit a laptop's screen. A month with estimated demand is starred, as in the chart."""
    months = zip(month_names(results.timeline.months), estimated_percent(results), strict=True)
    labels = [f"{name}*" if estimated > 0 else name for name, estimated in months]
    return result_table(results.monthly.drop(columns=["surplus_kwh", "grid_import_kwh"]).set_axis(labels), tr("Month"))


def _months(results: Results) -> None:
    show_chart(figures.monthly_figure(results))
    st.caption(tr("Whiskers, Low and High cover members' hours alone. A sunnier or duller month moves it further."))
    show_table(monthly_table(results))


def _typical_days(results: Results) -> None:
    day_type = choose(tr("Kind of day"), DAY_TYPES, "day-type")
    show_chart(charts.typical_days_figure(results, DAY_TYPES.index(day_type)))


def _heat_map(results: Results) -> None:
    quantities = {name: LABELS[name] for name in ("shared", "load", "production", "surplus", "grid_import")}
    show_chart(figures.heat_map_figure(results, choose(tr("Quantity"), quantities, "heat-map")))
    st.caption(tr("Each column is a day, from midnight at the bottom to midnight at the top."))


def _duration(results: Results) -> None:
    show_chart(charts.duration_figure(results))
    st.caption(
        tr(
            "Every hour, sorted from highest to lowest. Demand is each hour's expected value, so real peaks are "
            "higher: do not size a connection on it."
        )
    )


def _members(results: Results) -> None:
    show_chart(charts.members_figure(results))
    cut = len(results.members) > charts.MOST_MEMBERS
    largest = tr("The chart shows the {number} largest.", number=charts.MOST_MEMBERS) if cut else ""
    credit = (
        keys_in_words(results.study)
        if results.flows.keys
        else tr("Each hour's sharing is credited in proportion to what members draw from the grid in that hour.")
    )
    covers = trn("The table covers {count} month.", "The table covers {count} months.", len(results.timeline.months))
    doubt = tr("One member's figure is much less certain than the community's.")
    st.caption(say(sentences(largest, credit, covers, doubt)))
    show_table(members_table(results))


def _methods(results: Results) -> None:
    with showing_errors(stop=True), st.spinner(tr("Running every method...")):
        studies: dict[str, Results] = {
            title: run_study(replace(results.study, method=method), session().memo)
            for method, title in method_titles(results.study.model).items()
        }
    left, right = st.columns(2)
    with left:
        show_chart(charts.side_by_side_figure(studies))
    with right:
        show_chart(charts.mean_day_figure(studies))
    months = len(results.timeline.months)
    when = (
        tr("Energy a year.") if results.yearly else trn("Energy in {count} month.", "Energy in {count} months.", months)
    )
    st.caption(say(sentences(when, tr("All methods keep each bill's energy, and differ only in its hours."))))
    table = charts.totals_table(studies)
    show_table(result_table(table.drop(columns=["load_kwh", "production_kwh"]), tr("Method")))
    st.page_link("pages/accuracy.py", label=tr("See which method is the most accurate"), icon=":material/target:")


VIEWS = {
    Message("Hour by hour"): _hours,
    Message("Months"): _months,
    Message("Typical days"): _typical_days,
    Message("Heat map"): _heat_map,
    Message("Duration curves"): _duration,
    Message("Members"): _members,
    Message("Methods"): _methods,
}
