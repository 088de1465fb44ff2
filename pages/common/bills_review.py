"""Look over the bills in use, and correct them."""

from functools import partial

import pandas as pd
import streamlit as st

from lpcore.community.bills import DETAILS, Bills
from lpcore.community.coverage import gap_remarks
from lpcore.community.tariffs import TOTAL
from lpcore.errors import Remark
from lpcore.readers.bill_upload import as_billed, energy_columns, for_export, with_rows
from lpcore.report.downloads import spreadsheet_csv
from lpcore.words import tr, trn
from pages.common.bills_upload import turn_key, use_changed_bills
from pages.common.display import offer_csv, show_chart
from pages.common.frame import showing_errors
from pages.common.language import browser_numbers
from pages.common.notes import show_file_notes
from pages.common.state import key, session
from pages.views.bills_figures import coverage_map, with_gaps

_MEMBERS_ON_MAP, _ROWS_TO_EDIT, _NOTES_IN_VIEW = 40, 1200, 4


def show_notes(bills: Bills, studied: Bills) -> None:
    """Figures that look wrong or are missing from the `studied` months, then all that was assumed or left out."""
    remarks = [note for note in bills.notes if isinstance(note, Remark)]
    remarks += session().memo.get("gap remarks", studied, partial(gap_remarks, studied))
    others = [note for note in bills.notes if not isinstance(note, Remark)]
    few = len(remarks) + len(others) <= _NOTES_IN_VIEW
    show_file_notes(remarks, few, tr("Figures to check"), "warning")
    show_file_notes(others, few)


def find_members(bills: Bills) -> pd.Index:
    """All members, or those whose name or supply point has the text that the user looks for."""
    names = bills.members.index
    if len(names) <= 12:
        return names
    text = st.text_input(
        tr("Find a member"),
        placeholder=tr("Find a member"),
        label_visibility="collapsed",
        icon=":material/search:",
        key=key("bills-find"),
        width=345,
        persist_state="session",
    )
    labels = names + " " + bills.members["supply_point"].fillna("").to_numpy()
    found = names[labels.str.contains(text.strip(), case=False, regex=False)]
    if found.empty:
        st.info(tr("No member's name or supply point contains that."))
    return found


def show_coverage(bills: Bills) -> None:
    """Which months each member has a bill for."""
    members = found = find_members(bills)
    if len(found) > _MEMBERS_ON_MAP:
        members = with_gaps(bills, found)
        if members.empty:
            st.success(
                trn(
                    "{count:,} member has a bill for every month.",
                    "All {count:,} members have a bill for every month.",
                    len(found),
                ),
                icon=":material/check:",
            )
        else:
            sentences = [
                tr(
                    "Members with gaps or vacant months: {gaps:,} of {members:,}.",
                    gaps=len(members),
                    members=len(found),
                )
            ]
            if len(members) > _MEMBERS_ON_MAP:
                sentences.append(tr("These {shown} have the most.", shown=_MEMBERS_ON_MAP))
            st.caption(" ".join(sentences))
    if len(members):
        show_chart(coverage_map(bills, members, _MEMBERS_ON_MAP))


def edit_bills(bills: Bills) -> None:
    """The bills as a table whose cells and rows can be changed."""
    billed = session().memo.get("as billed", bills, partial(as_billed, bills))
    found = billed[billed["member"].isin(find_members(bills))]
    shown = found.head(_ROWS_TO_EDIT)
    if len(found) > len(shown):
        st.caption(
            tr(
                "The first {shown:,} of {bills:,} bills. Find a member to see theirs.",
                shown=len(shown),
                bills=len(found),
            )
        )
    energy = {
        c: st.column_config.NumberColumn(
            tr("total (kWh)") if c == TOTAL else f"{c} (kWh)", format=browser_numbers(), min_value=0
        )
        for c in energy_columns(bills)
    }
    labels = {
        "member": tr("Member"),
        "month": st.column_config.TextColumn(
            tr("Month"), help=tr("{month}, or {days}", month="2025-01", days="2025-01-15 to 2025-03-14")
        ),
        "estimated": None,
    }
    rows = shown.drop(columns=list(DETAILS), errors="ignore")
    rows = rows.assign(**{column: float("nan") for column in energy if column not in shown})
    with st.form(turn_key("edit"), border=False):
        edited = st.data_editor(
            rows.reset_index(drop=True),
            num_rows="dynamic",
            hide_index=True,
            column_config=labels | energy,
            placeholder="",
            key=turn_key(f"edit-{hash(tuple(shown.index))}"),
        )
        st.caption(tr("Double-click a cell to change it, add a bill in the last row, or tick a row and press Delete."))
        saving = st.form_submit_button(tr("Save the changes"))
    if saving:
        with showing_errors():
            use_changed_bills(with_rows(bills, shown.index, edited, session().site))
            st.rerun()
    offer_csv(tr("These bills"), lambda: spreadsheet_csv(for_export(bills)), "bills.csv")
