"""Take the study away: a report, a workbook, and a file to reopen."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lpcore.memo import Memo
from lpcore.report import headline
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.member_pages import member_files, member_pages
from lpcore.report.planning_text import verdict
from lpcore.report.workbook import workbook
from lpcore.study_file import SUFFIX, save_study
from lpcore.words import say, tr
from pages.common.display import offer_file, show_figures
from pages.common.frame import open_page, plain
from pages.common.notices import announced_results
from pages.common.plan import current_plan
from pages.common.saved_study import saved_study_input
from pages.common.state import key, session

open_page(tr("Report"), tr("Hand the result out, or save the study to go on with it later."))
main = st.container()
with st.expander(tr("Reopen a saved study"), expanded=session().bills is None, icon=":material/folder_open:"):
    saved_study_input()

with main:
    results = announced_results()
    show_figures(headline.key_figures(results))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        title = st.text_input(
            tr("Title"), "", 120, key("report-title"), placeholder=say(Handout.title), persist_state="session"
        )
        with_money = st.toggle(tr("Include money"), True, key("report-money"), persist_state="session")
        with_members = st.toggle(
            tr("List the members"),
            True,
            key("report-members"),
            tr(
                "Members' names and energy are personal data. Without the list, only those with a plant, an "
                "exemption or unused readings can still be named."
            ),
            persist_state="session",
        )
    study, plan, simulated = results.study, current_plan(), session().simulated
    title = title.strip() or Handout.title
    handout = Handout(study, plan if with_money else None, simulated, title, with_members, session().memo)
    if handout.why_no_money:
        st.warning(plain(handout.why_no_money), icon=":material/info:")
    if handout.appraisal:
        basis = tr("That rests on the prices and costs of the Money page.")
        st.caption(plain(headline.sentences(verdict(handout.appraisal), basis)))

    def built(write: Callable[[Handout], str | bytes]) -> Callable[[], str | bytes]:
        """Downloads are built on another thread, which must not share the session's memo."""
        return lambda: write(replace(handout, memo=Memo()))

    def card(column: DeltaGenerator, name: str, detail: str) -> DeltaGenerator:
        column.markdown(f"**{name}**  \n{detail}")
        column.space("stretch")
        return column

    report, members = st.columns(2, border=True)
    with card(
        report,
        tr("Report to hand out"),
        tr("Two pages for a meeting, then an appendix. It opens in any browser, offline, and prints on A4."),
    ):
        offer_file(tr("Download the report"), built(html_report), "shared-energy-report.html", primary=True)
    with card(
        members,
        tr("A page for each member"),
        tr("Their use, what they share and gain, and the best hours. Each page has nobody else's data."),
    ).container(horizontal=True):
        offer_file(tr("All in one file, to print"), built(member_pages), "member-pages.html", primary=True)
        offer_file(tr("One file each, to send"), built(member_files), "member-pages.zip")
    book, saved = st.columns(2, border=True)
    with card(
        book,
        tr("Excel workbook"),
        tr("Every figure by month, member and hour, with the cash flow and the assumptions."),
    ):
        offer_file(tr("Download the workbook"), built(workbook), "shared-energy.xlsx")
    with card(
        saved,
        tr("The whole study"),
        tr("All inputs and settings, to reopen here. It holds the members' bills, so keep it private."),
    ):
        offer_file(tr("Save the study"), lambda: save_study(study, plan, simulated), f"study{SUFFIX}", primary=True)
