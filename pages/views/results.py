"""The views of the Results page."""

from dataclasses import replace

import streamlit as st

from lpcore.community.timeline import DAY_TYPES
from lpcore.demand.model import METHOD_TITLES
from lpcore.report import result_figures as figures
from lpcore.report.headline import counted, period
from lpcore.report.readable import HEADINGS, members_table, monthly_table, side_by_side_table
from lpcore.report.style import LABELS
from lpcore.results import Results
from lpcore.study import run_study
from pages.common.display import choose, choose_days, show_chart, show_table
from pages.common.frame import showing_errors
from pages.common.state import session
from pages.views import result_charts as charts


def _hours(results: Results) -> None:
    if days := choose_days(results.timeline.times, "results", results.flows.production):
        show_chart(figures.hourly_figure(results, *days))
        st.caption(
            "Green is shared: produced and used in the same hour. It lies a little under both lines, because real "
            "demand jumps about within the blue band."
        )
    else:
        show_chart(charts.weekly_figure(results))
        st.caption("Sharing is still counted hour by hour. Even on a sunny day, what is used after dark is not shared.")


def _months(results: Results) -> None:
    show_chart(figures.monthly_figure(results))
    st.caption("The whiskers on the green bars are the likely range (P10 to P90).")
    show_table(monthly_table(results))


def _typical_days(results: Results) -> None:
    day_type = choose("Kind of day", DAY_TYPES, "day-type")
    show_chart(charts.typical_days_figure(results, DAY_TYPES.index(day_type)))


def _heat_map(results: Results) -> None:
    quantities = {name: LABELS[name] for name in ("shared", "load", "production", "surplus", "grid_import")}
    show_chart(figures.heat_map_figure(results, choose("Quantity", quantities, "heat-map")))
    st.caption("Each column is a day, from midnight at the bottom to midnight at the top.")


def _duration(results: Results) -> None:
    show_chart(charts.duration_figure(results))
    st.caption(
        "Every hour, sorted from highest to lowest. Demand is each hour's expected value, so real peaks are higher: "
        "do not size a connection on it."
    )


def _members(results: Results) -> None:
    show_chart(charts.members_figure(results))
    largest = f"The chart shows the {charts.MOST_MEMBERS} largest. " * (len(results.members) > charts.MOST_MEMBERS)
    st.caption(
        f"{largest}Each hour's sharing is credited in proportion to what members draw from the grid in that hour. "
        f"The table covers {counted(len(results.timeline.months), 'month')}. One member's figure is much less certain "
        "than the community's."
    )
    show_table(members_table(results))


def _methods(results: Results) -> None:
    with showing_errors(stop=True), st.spinner("Running every method..."):
        studies = {
            title: run_study(replace(results.study, method=method), session().memo)
            for method, title in METHOD_TITLES.items()
        }
    left, right = st.columns(2)
    with left:
        show_chart(charts.side_by_side_figure(studies))
    with right:
        show_chart(charts.mean_day_figure(studies))
    st.caption(f"Energy {period(results)}. All methods keep each bill's energy, and differ only in its hours.")
    show_table(side_by_side_table(studies, "Method").drop(columns=[HEADINGS["load_kwh"], HEADINGS["production_kwh"]]))
    st.page_link("pages/accuracy.py", label="See which method is the most accurate", icon=":material/target:")


VIEWS = {
    "Hour by hour": _hours,
    "Months": _months,
    "Typical days": _typical_days,
    "Heat map": _heat_map,
    "Duration curves": _duration,
    "Members": _members,
    "Methods": _methods,
}
