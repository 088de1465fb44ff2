"""The register of members as one table, the kinds that are only guessed, and opening hours."""

import pandas as pd
import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.member_tariffs import with_member_tariffs
from lpcore.community.members import STATUS_TITLES, guess_remarks, kind_titles
from lpcore.community.openings import stated_openings, with_openings, with_premises
from lpcore.community.regions import ITALIAN_REGIONS
from lpcore.community.tariffs import Tariff, built_in_tariffs
from lpcore.readers.bill_upload import with_members
from lpcore.words import Message, say, tr
from pages.common.bills_review import find_members
from pages.common.bills_upload import turn_key, uploads, use_changed_bills
from pages.common.display import show_folded
from pages.common.frame import showing_errors
from pages.common.language import browser_numbers
from pages.common.notes import show_remarks
from pages.common.state import session

_COLUMNS = ["supply_point", "kind", "status", "tariff", "contracted_kw", "region"]
_LARGEST_OFFERED = 15


def show_guesses(bills: Bills) -> None:
    """Every guessed kind, unfolded, until it is corrected or confirmed."""
    remarks = session().memo.get("guesses", bills, lambda: guess_remarks(bills.members))
    if not remarks:
        return
    with st.container(border=True):
        st.warning(
            tr(
                "Some members' kind is a guess. It decides their hours and their status: "
                "correct it under Members, below."
            ),
            icon=":material/help:",
        )
        show_remarks(remarks)
        if st.button(tr("These guesses are right"), icon=":material/check:"):
            _save(bills, bills.members[[]], bills.members.index, {})


def edit_members(bills: Bills) -> None:
    """One row for each member, those with a guess first."""
    members = bills.members.loc[find_members(bills)]
    guessed = members["unknown_word"].notna()
    members = pd.concat([members[guessed], members[~guessed]])
    tariffs = {t.name: t for t in (*built_in_tariffs().values(), *filter(None, [uploads().tariff]), bills.tariff)}
    tariffs |= {tariff.name: tariff for tariff in bills.other_tariffs}
    rows = members[_COLUMNS].astype({"region": "str"})
    if guessed.any():
        rows.insert(2, "unknown_word", members["unknown_word"])
        rows.insert(3, "confirmed", False)
    with st.form(turn_key("members"), border=False):
        edited = st.data_editor(
            rows.reset_index(),
            hide_index=True,
            column_config=_column_config(tariffs),
            disabled=["member", "unknown_word"],
            placeholder="",
            key=turn_key(f"members-{hash(tuple(members.index))}"),
        ).set_index("member")
        st.caption(
            tr(
                "Members: {count:,}. Double-click a cell to change it, or paste a column from a spreadsheet.",
                count=len(members),
            )
        )
        saving = st.form_submit_button(tr("Save the members"))
    if saving:
        moved = edited["tariff"][edited["tariff"].notna() & (edited["tariff"] != rows["tariff"])]
        confirmed = edited.index[edited["confirmed"].eq(True)] if guessed.any() else pd.Index([])
        _save(bills, edited, confirmed, {str(member): tariffs[name] for member, name in moved.items()})
    if len(businesses := with_premises(bills).intersection(members.index)):
        show_folded(
            Message("Opening hours of the largest members"), "openings", lambda: _edit_openings(bills, businesses)
        )


def _edit_openings(bills: Bills, businesses: pd.Index) -> None:
    """The largest of these businesses, and those that have hours already."""
    stated = stated_openings(bills)
    kwh = bills.table[bills.columns].sum(axis=1).groupby(bills.member_of_row).sum().set_axis(bills.members.index)
    kept = stated.index.intersection(businesses)
    shown = kwh[kwh[businesses].nlargest(_LARGEST_OFFERED).index.union(kept)].sort_values(ascending=False)
    rows = stated.reindex(shown.index).fillna("")
    rows.insert(0, "share", 100 * shown / max(kwh.sum(), 1e-9))
    config = st.column_config
    with st.form(turn_key("openings"), border=False):
        st.caption(
            tr(
                "Optional. Write when people are at work, as in “Mon-Fri 8:30-13, 15-19; Sat 9-13”, and a yearly "
                "closure as day/month, as in “10/8-25/8”. Public holidays count as Sundays. The bills' totals stay as "
                "they are. For a member who is not listed, search above."
            )
        )
        edited = st.data_editor(
            rows.rename_axis("member").reset_index(),
            hide_index=True,
            column_config={
                "member": config.TextColumn(tr("Member"), pinned=True),
                "share": config.NumberColumn(tr("Share of demand (%)"), format="%.0f"),
                "opening_hours": config.TextColumn(tr("Opening hours"), width="large"),
                "closure": config.TextColumn(tr("Yearly closure"), width="medium"),
            },
            disabled=["member", "share"],
            placeholder="",
            key=turn_key(f"openings-{hash(tuple(shown.index))}"),
        ).set_index("member")
        if st.form_submit_button(tr("Save the opening hours")):
            with showing_errors():
                others = stated.drop(edited.index, errors="ignore")
                use_changed_bills(with_openings(bills, pd.concat([others, edited])))
                st.rerun()


def _column_config(tariffs: dict[str, Tariff]) -> dict:
    config, titles = st.column_config, kind_titles()
    return {
        "member": config.TextColumn(tr("Member"), pinned=True),
        "supply_point": config.TextColumn(
            tr("Supply point"), help=tr("POD, CUPS, PRM or EAN. Meter readings find their member by it.")
        ),
        "kind": config.SelectboxColumn(
            tr("Kind"), options=list(titles), format_func=lambda kind: say(titles[str(kind)]), required=True
        ),
        "unknown_word": tr("Guessed from"),
        "confirmed": config.CheckboxColumn(tr("Guess is right")),
        "status": config.SelectboxColumn(
            tr("Status"),
            options=list(STATUS_TITLES),
            format_func=lambda status: say(STATUS_TITLES[str(status)]),
            help=tr("It follows the kind, unless you or the file give it. Clear it to go back."),
        ),
        "tariff": config.SelectboxColumn(
            tr("Tariff"), options=list(tariffs), format_func=lambda name: _title(tariffs[str(name)]), required=True
        ),
        "contracted_kw": config.NumberColumn(
            tr("Power (kW)"), format=browser_numbers(), min_value=0, help=tr("The contracted power.")
        ),
        "region": config.SelectboxColumn(tr("Region"), options=ITALIAN_REGIONS, help=tr("In Italy only.")),
    }


def _title(tariff: Tariff) -> str:
    """The country in an inferred tariff's title may not be the site's."""
    return ", ".join(tariff.bands) if tariff.inferred and len(tariff.bands) > 1 else say(tariff.title)


def _save(bills: Bills, edited: pd.DataFrame, confirmed: pd.Index, tariffs: dict[str, Tariff]) -> None:
    with showing_errors():
        with st.spinner(tr("Saving the members...")):
            changed = with_members(bills, edited, confirmed, session().site)
        use_changed_bills(with_member_tariffs(changed, tariffs) if tariffs else changed)
        st.rerun()
