"""Upload, review and correct the bills."""

from collections.abc import Callable
from datetime import date
from functools import partial

import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.coverage import in_period
from lpcore.community.members import kind_titles
from lpcore.report.bills_template import csv_template, excel_template
from lpcore.words import Message, formatted, say, tr
from pages.common.band_hours import ask_band_hours, show_tariffs
from pages.common.bills_entry import enter_members, show_entered
from pages.common.bills_members import edit_members, show_guesses
from pages.common.bills_readings import take_readings
from pages.common.bills_review import edit_bills, show_coverage, show_notes
from pages.common.bills_settings import choose_columns, choose_tariff
from pages.common.bills_upload import Upload, billed, show_failure, take_files, uploads
from pages.common.display import next_step, offer_file, show_figures, show_folded, show_views
from pages.common.frame import open_page
from pages.common.notices import show_mismatches
from pages.common.period_input import choose_period
from pages.common.state import session
from pages.common.what_was_read import warn_of_readings
from pages.views.bills_figures import bill_figures


def example_table() -> str:
    """A few bills, as Markdown."""
    january, february = (formatted(date(2025, month, 1), "month").replace(" ", "&nbsp;") for month in (1, 2))
    member, kind, month, home = tr("Member"), tr("Kind"), tr("Month"), say(kind_titles()["home"])
    return f"""
| {member} | {kind} | {month} | F1 | F2 | F3 |
|---|---|---|--:|--:|--:|
| Rossi | {home} | {january} | 78 | 65 | 92 |
| Rossi | {home} | {february} | 71 | 60 | 83 |
| Bar&nbsp;Sole | Bar | {january} | 640 | 410 | 380 |
"""


def offer_templates() -> None:
    with st.container(horizontal=True):
        offer_file(tr("Excel template"), excel_template, "bills-template.xlsx")
        offer_file(tr("CSV template"), csv_template, "bills-template.csv")


def show_empty() -> None:
    example, words = st.columns([5, 4], gap="large")
    example.markdown(example_table())
    with words:
        st.write(
            tr(
                "Your sheet need not look like this one. Months can run across, bills can cover two months or a year, "
                "and one total in kWh will do. Headings can be in Italian, English, Spanish, French or German. "
                "Add each member's supply point, and their meter readings will find them."
            )
        )
        offer_templates()
    with st.expander(tr("Choose the tariff first")):
        choose_tariff(None, None)


def show_failed(upload: Upload) -> None:
    if upload.error:
        show_failure(upload, upload.error)
    if upload.files:
        with st.expander(tr("Columns")):
            choose_columns(upload)
        with st.expander(tr("Tariff")):
            choose_tariff(None, upload)
    if session().bills:
        st.caption(tr("The bills loaded before are still in use."))
    if st.button(tr("Discard these files")):
        uploads().failed = None
        uploads().turn += 1
        st.rerun()


def show_files() -> None:
    if upload := uploads().good:
        choose_columns(upload)
    else:
        st.write(tr("These bills did not come from a file uploaded here."))


def show_summary(bills: Bills) -> None:
    show_guesses(bills)
    choose_period()
    memo, period = session().memo, session().period
    studied = memo.get("bills of the period", (bills, period), lambda: in_period(bills, period))
    show_figures(memo.get("bill figures", studied, partial(bill_figures, studied)))
    show_tariffs()
    ask_band_hours()
    show_mismatches()
    show_notes(bills, studied)


open_page(Message("Bills"), Message("How much electricity each member used, month by month."))
bills, failed = billed(), uploads().failed
if session().simulated:
    st.caption(":material/science: " + tr("These bills are a simulated example. Your own will replace them."))
take_files()
challenges = st.container()
if failed:
    with st.container(border=True):
        show_failed(failed)
if (everybody := session().bills) and len(everybody.entered) < len(everybody.members):
    show_folded(Message("Add members without a file"), "bills-by-hand", enter_members)
else:
    st.subheader(tr("Or without a file"), anchor=False)
    with st.container(width=640):
        enter_members()
if everybody:
    next_step("plant", Message("Next: the plant"))
    show_entered()
if bills:
    show_summary(bills)
    views: dict[str, Callable[[], None]] = {
        Message("Members"): partial(edit_members, bills),
        Message("Coverage"): partial(show_coverage, bills),
        Message("Correct"): partial(edit_bills, bills),
    }
    if not failed:
        views |= {Message("Tariff"): partial(choose_tariff, bills, uploads().good), Message("Columns"): show_files}
    show_views("bills-waiting" if failed else "bills", views | {Message("Templates"): offer_templates})
elif everybody:
    show_mismatches()
elif not failed:
    st.subheader(tr("What a file can look like"), anchor=False)
    show_empty()
show_folded(Message("Meter readings, if some members have them"), "bills-readings", take_readings)
with challenges:
    warn_of_readings()
