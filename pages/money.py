"""Does it pay?"""

import streamlit as st

from lpcore.report import planning_figures as figures
from lpcore.report import planning_tables as tables
from lpcore.report import planning_text as text
from pages.common import plan_inputs
from pages.common.display import next_step, show_chart, show_figures, show_table, show_views
from pages.common.frame import open_page, plain, showing_errors
from pages.common.notes import show_caveats
from pages.common.notices import announced_results
from pages.common.plan import current_appraisal

open_page("Money")
results = announced_results(whole_year=True)
next_step("members", "Next: who gets what")
site = results.study.site
answer, main, views = st.container(), st.container(horizontal=True), st.container()

st.subheader("Change the assumptions", anchor=False)
with st.expander("Costs, prices and CO₂"):
    plan_inputs.edit_costs(site)
    plan_inputs.edit_price_series(site)
with st.expander("Battery"):
    plan_inputs.edit_battery("money")
with st.expander("Incentive and its rule values"):
    plan_inputs.edit_scheme(site)
exemption = st.container()
with main:
    plan_inputs.edit_main(site, "money")

with answer, showing_errors(stop=True):
    appraisal = current_appraisal(results)
    st.subheader(text.verdict(appraisal), anchor=False)
    show_figures(text.money_figures(appraisal))
    ranges = "The ranges cover sharing alone, not weather or prices."
    st.caption(plain(f"{text.basis(appraisal)} {text.split_remark(appraisal)} {ranges} {appraisal.notes[0]}"))
with exemption:
    plan_inputs.show_exemption(appraisal)


def cash_flow() -> None:
    show_chart(figures.cash_flow_figure(appraisal))
    with st.expander("Year by year"):
        show_table(tables.cash_flow_table(appraisal, with_range=False))


def first_year() -> None:
    show_chart(figures.income_figure(appraisal))
    show_figures(text.first_year_figures(appraisal))
    if len(appraisal.plants) > 1:
        show_table(tables.plants_table(appraisal.plants))


def what_matters() -> None:
    st.write("The net present value if one assumption turns out lower or higher, and the others stay as they are.")
    show_chart(figures.sensitivity_figure(appraisal))


def assumptions() -> None:
    wide = {"Value": st.column_config.Column(width=240)}
    st.dataframe(tables.worded(appraisal.assumptions), hide_index=True, height="content", column_config=wide)


with views:
    tabs = {"Cash flow": cash_flow, "First year": first_year, "What matters most": what_matters}
    show_views("money-view", {**tabs, "Assumptions": assumptions})

show_caveats(text.money_caveats(appraisal))
