"""What the electricity is for, and what heat pumps or new habits would change."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from lpcore.end_uses.stack import load_by_end_use, sources
from lpcore.end_uses.what_if import MOST_HEAT_KWH, WhatIf, count_homes
from lpcore.readers.activities import activity_template, read_activities
from lpcore.results import Results
from lpcore.study import Study, for_a_year, run_study
from lpcore.words import Message, tr
from pages.common.display import choose_days, offer_csv, show_chart, show_table, show_views
from pages.common.frame import open_page, showing_errors, source_of
from pages.common.notes import show_caveats
from pages.common.notices import say_if_nothing_is_produced
from pages.common.plan import current_appraisal
from pages.common.state import kept, key, require_study, reset_widgets, session
from pages.views import end_use_figures as figures

open_page(tr("What is the electricity for, and what if we electrify?"))
inputs = session()
# The heat demand and the user's table are remembered while the study has no what-if.
remembered = kept("what_if", lambda: [WhatIf()])


def current() -> WhatIf:
    if isinstance(inputs.what_if, WhatIf):
        return inputs.what_if
    return replace(remembered[0], heat_pumps=0, shifted_share=0.0)


def change(**settings: object) -> None:
    remembered[0] = what_if = replace(current(), **settings)  # type: ignore[arg-type]
    inputs.what_if = what_if if what_if.changes_load else None


def results_of(study: Study) -> Results:
    with showing_errors(stop=True), st.spinner(tr("Working out every hour...")):
        results = run_study(study, inputs.memo)
    return results


def forget_table() -> None:
    change(activities=())
    reset_widgets()


def ask_for_table(country: str) -> None:
    st.write(
        tr("Say when your members are at home, cook or wash. Edit the template, and keep only the columns you know.")
    )
    offer_csv(tr("Template"), activity_template(country), "habits.csv")
    if upload := st.file_uploader(tr("Your table of habits (CSV or Excel)"), key=key("habits")):
        with showing_errors():
            change(activities=read_activities(source_of(upload)))
    if current().activities:
        st.success(tr("Your table is in use."), icon=":material/check:")
        st.button(tr("Go back to the country's habits"), on_click=forget_table)


def ask_what_if(homes: int) -> None:
    what_if = current()
    left, middle, right = st.columns(3, gap="medium")
    heat_pumps = left.number_input(
        tr("Homes that get a heat pump, of {homes:,}", homes=homes),
        0,
        homes,
        min(what_if.heat_pumps, homes),
        key=key(f"heat-pumps-{homes}"),
        help=tr("Each replaces a gas, oil or wood boiler, for rooms and hot water."),
    )
    heat_kwh = middle.number_input(
        tr("Heat that each needs (kWh a year)"),
        0.0,
        float(MOST_HEAT_KWH),
        float(what_if.heat_kwh),
        step=500.0,
        format="%g",
        key=key("heat-kwh"),
        help=tr(
            "From the gas bill: about 9 kWh for each cubic metre. Roughly 5 000 for a flat and 15 000 for a house."
        ),
    )
    percent = right.slider(
        tr("Washing and hot water moved to the sun"),
        0.0,
        100.0,
        round(100.0 * what_if.shifted_share, 6),
        step=5.0,
        format="%g%%",
        key=key("shifted-percent"),
        help=tr("Of what now runs outside the sunny hours. It moves within the same day, so nobody uses more or less."),
    )
    change(heat_pumps=heat_pumps, heat_kwh=heat_kwh, shifted_share=round(percent / 100, 8))


def show_uses(today: Results, uses: pd.DataFrame) -> None:
    st.markdown(f"**{figures.main_uses(uses)}**")
    st.caption(tr("Modelled, not measured: today's demand, split as in the country's average home."))
    times = today.timeline.times
    views: dict[str, Callable[[], None]] = {
        Message("Mean day"): lambda: show_chart(figures.mean_day_stack(uses)),
        Message("Hour by hour"): lambda: show_chart(figures.hourly_stack(uses, choose_days(times, "end-uses"))),
        Message("Months"): lambda: show_chart(figures.monthly_stack(uses, today)),
        Message("Table"): lambda: show_table(figures.uses_table(uses, today)),
    }
    show_views("end-uses-view", views)


def show_what_if(study: Study, what_if: WhatIf) -> None:
    short = len(study.months) < 12
    year = for_a_year(study)
    before, after = results_of(year), results_of(replace(year, what_if=what_if))
    money = current_appraisal(before), current_appraisal(after)
    with st.container(horizontal=True):
        for label, value, gain in figures.what_if_cards(*money):
            st.metric(label, value, gain or None, "off", delta_description="" if gain else tr("no change"), border=True)
    say_if_nothing_is_produced(before)
    included = tr(
        "Results and Money now include this what-if. The money is the community's, with the prices on the Money page: "
        "it leaves out what heat pumps cost to buy and run, and the fuel that they save."
    )
    estimated = tr("The bills cover less than a year, so the other months are estimated.")
    st.caption(f"{included} {estimated}" if short else included)
    show_chart(figures.what_if_figure(before, after))
    st.table(figures.what_if_table(*money), border="horizontal")


study = replace(require_study(), what_if=None)
today = results_of(study)
answer, what_if_part, basis = st.container(), st.container(), st.container()
with st.expander(tr("Use your own table of habits")):
    ask_for_table(study.site.country)

activities = current().activities
uses = inputs.memo.get(
    "end uses", (today, activities), lambda: load_by_end_use(today.load, study.site, today.weather, activities)
)
with answer:
    show_uses(today, uses)

with what_if_part, showing_errors():
    st.subheader(tr("What if homes get heat pumps, or follow the sun?"), anchor=False)
    if homes := count_homes(today.load):
        ask_what_if(homes)
        if inputs.what_if:
            show_what_if(study, current())
        else:
            st.info(tr("Add heat pumps or move the slider, to see sharing and money change."), icon=":material/info:")
    else:
        change(heat_pumps=0, shifted_share=0.0)
        st.info(tr("These what-ifs are for homes, and this community has none."), icon=":material/info:")

with basis:
    show_caveats(sources(study.site.country, today.weather, activities))
    offer_csv(tr("Modelled end uses by hour"), lambda: figures.uses_csv(uses), "end_uses_modelled.csv")
