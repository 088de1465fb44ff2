"""Does it pay?"""

from collections.abc import Callable

import streamlit as st

from lpcore.planning.assumptions import COLUMNS
from lpcore.report import planning_figures as figures
from lpcore.report import planning_tables as tables
from lpcore.report import planning_text as text
from lpcore.report.headline import sentences
from lpcore.words import Message, say, tr
from pages.common import plan_inputs
from pages.common.display import next_step, show_chart, show_figures, show_table, show_views
from pages.common.frame import open_page, plain, showing_errors
from pages.common.notes import show_caveats
from pages.common.notices import announced_results
from pages.common.plan import current_appraisal, year_of_results

open_page(tr("Money"))
results = announced_results()
next_step("members", tr("Next: who gets what"))
if results.yearly is None:
    label = tr("Already running? Split a sum received on the Members page")
    st.page_link("pages/members.py", label=label, icon=":material/payments:")
results = year_of_results(results)
site = results.study.site
answer, main, views = st.container(), st.container(horizontal=True, vertical_alignment="bottom"), st.container()

st.subheader(tr("Change the assumptions"), anchor=False)
with st.expander(tr("Costs, prices and their spread")):
    plan_inputs.edit_costs(site)
    plan_inputs.edit_price_series(site)
with st.expander(tr("Battery")):
    plan_inputs.edit_battery("money")
with st.expander(tr("Incentive and its rule values")):
    plan_inputs.edit_scheme(site)
    exemption = st.container()
with main:
    plan_inputs.edit_main(site, "money")

with answer, showing_errors(stop=True):
    appraisal = current_appraisal(results)
    plan_inputs.require_prices(appraisal)
    st.subheader(plain(text.verdict(appraisal)), anchor=False)
    show_figures(text.money_figures(appraisal))
    st.caption(plain(sentences(text.basis(appraisal), text.split_remark(appraisal), appraisal.notes[0])))
with exemption:
    plan_inputs.show_exemption(appraisal)


def cash_flow() -> None:
    show_chart(figures.cash_flow_figure(appraisal))
    with st.expander(tr("Year by year, for the community and each owner")):
        show_table(tables.parties_table(appraisal))
        show_table(tables.cash_flow_table(appraisal, with_range=False))


def first_year() -> None:
    show_chart(figures.income_figure(appraisal))
    show_figures(text.first_year_figures(appraisal))
    if len(appraisal.plants) > 1:
        show_table(tables.plants_table(appraisal.plants, appraisal.plan.currency))


def what_matters() -> None:
    st.write(tr("The net present value if one assumption turns out lower or higher, and the others stay as they are."))
    show_chart(figures.sensitivity_figure(appraisal))


def assumptions() -> None:
    table = tables.worded(appraisal.assumptions)
    columns = {name: st.column_config.Column(say(name), width=240 if name == "Value" else None) for name in COLUMNS}
    st.dataframe(table, hide_index=True, height="content", column_config=columns)


with views:
    tabs: dict[str, Callable[[], None]] = {
        Message("Cash flow"): cash_flow,
        Message("First year"): first_year,
        Message("What matters most"): what_matters,
    }
    if text.builds_nothing(appraisal):
        tabs = {Message("First year"): first_year}
    show_views("money-view", {**tabs, Message("Assumptions"): assumptions})

show_caveats(text.money_caveats(appraisal))
