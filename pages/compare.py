"""Two or three scenarios side by side."""

import streamlit as st

from lpcore.report.downloads import spreadsheet_csv
from lpcore.report.readable import translated
from lpcore.study_file import SavedStudy
from lpcore.words import say, tr
from pages.common.display import next_step, offer_csv, show_chart
from pages.common.frame import open_page, plain, showing_errors
from pages.common.notices import announced_results
from pages.common.plan import current_plan
from pages.common.saved_study import replace_button, switch_to
from pages.common.state import key, session
from pages.views.scenarios import (
    MOST_SCENARIOS,
    Scenario,
    cash_figure,
    name_for,
    new_kwp,
    scenario_of,
    scenario_table,
    sharing_figure,
)

open_page(tr("Compare"), tr("Keep up to three versions of your study, and see them side by side."))
results = announced_results()
next_step("report", tr("Next: the report"))
# Scenarios outlive `open_study`, so that saved studies can be compared with each other.
scenarios: dict[str, Scenario] = st.session_state.setdefault("scenarios", {})


def add(kwp: float, battery_kwh: float, name: str = "") -> None:
    saved = SavedStudy(results.study, current_plan(), session().simulated)
    scenario = scenario_of(saved, kwp, battery_kwh, session().memo)
    scenarios[name_for(scenario, name, scenarios)] = scenario


def is_kept() -> bool:
    """Whether the open study is one of the scenarios."""
    return any((s.saved.study, s.saved.plan) == (results.study, current_plan()) for s in scenarios.values())


def show_scenarios() -> None:
    for card, (name, scenario) in zip(st.columns(MOST_SCENARIOS), list(scenarios.items()), strict=False):
        with card.container(border=True):
            st.markdown(f"**{plain(name)}**")
            for figure in scenario.key_figures:
                st.metric(
                    say(figure.label), say(figure.value), delta_description=say(figure.detail), help=say(figure.meaning)
                )
            with st.container(horizontal=True):
                if replace_button(tr("Make it my study"), f"open-{name}", not is_kept()):
                    switch_to(scenario.saved)
                if st.button(tr("Remove"), key=f"remove-{name}", type="tertiary"):
                    del scenarios[name]
                    st.rerun()


def offer_more() -> None:
    kwp, battery_kwh = new_kwp(results.study), current_plan().battery.capacity_kwh
    fixed = results.own_production is not None
    if (
        not scenarios
        and kwp
        and not fixed
        and st.button(tr("Compare half, the same and double the size"), type="primary")
    ):
        for factor in (0.5, 1, 2):
            add(factor * kwp, battery_kwh)
        st.rerun()
    with st.form("scenario"):
        st.write(tr("Add your study as it stands, or with another size. Change anything else on its own page first."))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(tr("Name (optional)"), max_chars=40, key=key(f"scenario-name-{len(scenarios)}"))
            kwp = st.number_input(tr("New plants (kWp)"), 0.0, 1e7, kwp, 5.0, "%g", key("scenario-kwp"), disabled=fixed)
            battery_kwh = st.number_input(
                tr("Battery (kWh)"), 0.0, 1e8, battery_kwh, 10.0, "%g", key("scenario-battery")
            )
            submitted = st.form_submit_button(tr("Add scenario"), icon=":material/add:")
    if submitted:
        add(kwp, battery_kwh, name)
        st.rerun()


with showing_errors(), st.spinner(tr("Working out the scenarios...")):
    if scenarios:
        show_scenarios()
    if len(scenarios) < MOST_SCENARIOS:
        offer_more()
    else:
        st.caption(tr("To add another scenario, remove one first."))

if scenarios:
    priced = any(not scenario.appraisal.missing_prices for scenario in scenarios.values())
    for column, figure in zip(st.columns(1 + priced), (sharing_figure, cash_figure), strict=False):
        with column:
            show_chart(figure(scenarios))
    table = scenario_table(scenarios)
    st.table(table.map(plain).rename(index=plain, columns=plain), border="horizontal")
    st.caption(plain(next(iter(scenarios.values())).appraisal.notes[0]))
    offer_csv(tr("This table"), spreadsheet_csv(translated(table).rename_axis("").reset_index()), "scenarios.csv")
