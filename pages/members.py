"""What each member gets and adds, and who to recruit."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lpcore.planning.plan import SPLIT_METHODS
from lpcore.planning.recruits import member_additions
from lpcore.report import planning_figures as figures
from lpcore.report import planning_tables as tables
from lpcore.report import planning_text as text
from lpcore.report.downloads import readable_csv
from lpcore.words import Message, say, tr
from pages.common import plan_inputs
from pages.common.actuals_input import split_received_sum
from pages.common.display import next_step, offer_csv, show_chart, show_figures, show_table, show_views
from pages.common.frame import open_page, showing_errors
from pages.common.notices import announced_results
from pages.common.plan import current_appraisal, current_plan, set_plan, year_of_results
from pages.common.recruits import show_recruits
from pages.common.state import key, session

open_page(tr("Members"))
studied = announced_results()
next_step("report", tr("Next: the report"))
memo = session().memo


def choose_rule(sales: bool = True) -> None:
    rule, titles = current_plan().split, {name: say(title) for name, title in SPLIT_METHODS.items()}
    method = st.segmented_control(
        tr("Split among members"),
        list(SPLIT_METHODS),
        default=rule.method,
        required=True,
        format_func=titles.__getitem__,
        key=key("split-method"),
        help=tr("By hourly contribution rewards those who use energy in the hours when it is shared."),
    )
    plan_inputs.edit("split", "producers_percent", "running_percent")
    set_plan(current_plan().changed("split", method=method))
    if sales:
        about = tr("Otherwise each plant's owner keeps what its energy sells for.")
        with_sales = st.toggle(tr("Also split energy sales"), rule.with_sales, key=key("split-sales"), help=about)
        set_plan(current_plan().changed("split", with_sales=with_sales))


def who_gets_what() -> None:
    results, answer = year_of_results(studied), st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_rule()
    with answer, showing_errors(stop=True):
        appraisal = current_appraisal(results)
        if appraisal.missing_prices:
            st.page_link("pages/money.py", label=tr("Give the prices on the Money page"), icon=":material/edit:")
        plan_inputs.require_prices(appraisal)
        split = appraisal.split
        show_figures(text.split_figures(appraisal))
    if reserved := text.reserved_remark(appraisal):
        st.caption(say(reserved))
    st.write(tr("Everybody's whole gain in the first year. An owner's is after running costs and any loan."))
    show_table(tables.gains_table(appraisal))
    with st.expander(tr("The split in detail")):
        show_table(tables.payments_table(appraisal))
        if len(split.producers) > 1:
            show_table(tables.plants_table(split.producers, appraisal.plan.currency))
        offer_csv(tr("The split"), partial(readable_csv, tables.payments_table(appraisal)), "split.csv")
    plan_inputs.show_exemption(appraisal)
    st.caption(tr("Real payments will follow the members' meter readings."))
    if (months := len(results.bills.months)) < 12:
        st.write(
            tr("The bills cover {months} of 12 months. The rest of the year is estimated from them.", months=months)
        )


def sum_received() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_rule(sales=False)
    split_received_sum(studied)


def who_adds_what() -> None:
    results = year_of_results(studied)
    st.write(
        tr(
            "What the community would stop sharing if one member left. Others would take up part of their energy, and "
            "a plant behind their meter would go too, so these do not add up to the whole. Any battery is left out."
        )
    )
    with st.spinner(tr("Taking out each member in turn...")):
        table = memo.get("additions", results, lambda: member_additions(results))
    show_chart(figures.added_figure(table))
    show_table(tables.additions_table(table, results))


def who_to_recruit() -> None:
    show_recruits(year_of_results(studied))


tabs: dict[str, Callable[[], None]] = {
    Message("Who gets what"): who_gets_what,
    Message("What each member adds"): who_adds_what,
    Message("Who to recruit"): who_to_recruit,
}
received = {Message("A sum received"): sum_received}
is_running = studied.yearly is None and studied.study.readings is not None
show_views("members-view", received | tabs if is_running else tabs | received)
