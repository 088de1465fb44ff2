"""Add members without a file: typical ones, a typed bill or pasted rows. Change or remove them."""

from collections.abc import Callable
from datetime import date, timedelta

import pandas as pd
import streamlit as st

from lpcore.community.entered import (
    MOST_OF_A_KIND,
    Typical,
    regrouped,
    typed_members,
    with_assumed,
    with_typical,
    without,
)
from lpcore.community.members import kind_titles, typical_kwh
from lpcore.community.tariffs import TOTAL, built_in_tariffs
from lpcore.errors import InputError
from lpcore.readers.bill_upload import Options, open_files
from lpcore.readers.source import Source
from lpcore.readers.typed import typed_kwh, with_typed_bill
from lpcore.words import Message, say, tr, trn
from pages.common.bills_upload import (
    Upload,
    leave_example,
    own_bills,
    read,
    turn_key,
    use_bills,
    use_own_bills,
)
from pages.common.display import show_views
from pages.common.frame import plain, showing_errors
from pages.common.state import key, session

_USUAL_KINDS = ("home", "restaurant")


def _group_input(kind: str, name: str, count: int = 0, kwh: str = "") -> tuple[str, int, str]:
    """One row, which fits a phone: how many of a kind, and the yearly use of each as typed."""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        number = st.number_input(say(kind_titles()[kind]), 0, MOST_OF_A_KIND, count, key=f"{name}-count")
        assumed = tr("{kwh:,.0f} if left empty", kwh=typical_kwh(kind))
        text = st.text_input(tr("kWh a year, each"), kwh, placeholder=assumed, key=f"{name}-kwh")
    return kind, number, text


def add_typical(groups: list[Typical]) -> None:
    """Put these members in the open study."""
    inputs = session()
    use_bills(with_typical(inputs.bills, groups, [member.name for member in inputs.added_members]))


def typical_input(button: str) -> bool:
    """A count for each kind. True once they are in the study, where they replace an example."""
    titles, rows = {kind: say(title) for kind, title in kind_titles().items()}, st.container()
    others = st.multiselect(
        tr("Other kinds of member"),
        [kind for kind in titles if kind not in _USUAL_KINDS],
        format_func=titles.__getitem__,
        placeholder=tr("Shop, school, town hall..."),
        key=turn_key("other-kinds"),
    )
    with rows:
        typed = [_group_input(kind, turn_key(f"typical-{kind}")) for kind in (*_USUAL_KINDS, *others)]
    if st.button(button, "add-typical", type="primary"):
        with showing_errors():
            groups = [Typical(kind, count, typed_kwh(text)) for kind, count, text in typed if count]
            if not groups:
                raise InputError(Message("say how many members there are of at least one kind"))
            leave_example()
            add_typical(groups)
            return True
    return False


def _typical() -> None:
    st.caption(tr("Their use is assumed, so the result has a wider range than with bills."))
    if typical_input(tr("Add these members")):
        st.rerun()


def _one_bill() -> None:
    bills, site = own_bills(), None if session().simulated else session().site
    tariffs = dict(built_in_tariffs())
    usual = "it-f123" if site is None or site.country == "IT" else "single"
    if bills and len(bills.tariff.bands) > 1:
        usual, tariffs[bills.tariff.name] = bills.tariff.name, bills.tariff
    titles = {name: say(tariff.title) for name, tariff in tariffs.items()}
    chosen = st.selectbox(
        tr("Bands on the bill"), list(titles), list(titles).index(usual), titles.__getitem__, key("typed-tariff")
    )
    kinds = {kind: say(title) for kind, title in kind_titles().items()}
    last, limits = date.today().replace(day=1) - timedelta(days=1), (date(2000, 1, 1), date.today())
    with st.form(turn_key("typed"), border=False, enter_to_submit=False):
        with st.container(horizontal=True, wrap=False):
            member = st.text_input(tr("Member"), max_chars=80, key=turn_key("typed-member"))
            kind = st.selectbox(tr("Kind"), list(kinds), 0, kinds.__getitem__, turn_key("typed-kind"))
        with st.container(horizontal=True, wrap=False):
            start, end = (
                st.date_input(label, day, *limits, key=turn_key(name), format="DD/MM/YYYY")
                for name, label, day in (("from", tr("First day"), last.replace(day=1)), ("to", tr("Last day"), last))
            )
        with st.container(horizontal=True):
            texts = {
                column: st.text_input(
                    tr("Total (kWh)") if column == TOTAL else f"{plain(column)} (kWh)",
                    key=turn_key(f"typed-{column}"),
                    width=96,
                )
                for column in tariffs[chosen].columns
            }
        st.caption(tr("Fill in the bands or only the total. If the bill shows a whole year's use, type that year."))
        if st.form_submit_button(tr("Add this bill"), type="primary"):
            with showing_errors():
                kwh = {column: typed_kwh(text) for column, text in texts.items()}
                more = with_typed_bill(bills, member, kind, (start, end), kwh, tariffs[chosen], site)
                use_own_bills(more, keep_period=True)
                st.rerun()


def _pasted_rows() -> None:
    with st.form(key("pasted"), border=False):
        text = st.text_area(
            tr("Copy the rows from your sheet, with their headings, and paste them here"),
            placeholder=f"{tr('Member')}\t{tr('Month')}\tkWh\nRossi\t2025-01\t235",
            key=turn_key("pasted-rows"),
        )
        if st.form_submit_button(tr("Add these rows"), type="primary"):
            with showing_errors():
                files = open_files([Source(Message("Pasted rows"), text.encode())])
                site = None if session().simulated else session().site
                read(Upload(files, Options(site=site), own_bills(), pasted=True))


def enter_members() -> None:
    """The three ways in."""
    views: dict[str, Callable[[], None]] = {
        Message("Type a bill"): _one_bill,
        Message("Paste rows"): _pasted_rows,
        Message("Typical members"): _typical,
    }
    show_views("bills-entry", views)


def _edit_assumed(assumed: pd.DataFrame) -> None:
    groups = list(assumed.groupby(["kind", "stated", "yearly_kwh"], sort=False).groups.items())
    with st.form(turn_key("assumed"), border=False):
        typed = [
            _group_input(kind, turn_key(f"assumed-{row}"), len(names), f"{kwh:.0f}" if stated else "")
            for row, ((kind, stated, kwh), names) in enumerate(groups)
        ]
        st.caption(plain(tr("Assumed, with no bills: {members:40}.", members=assumed.index.tolist())))
        st.caption(tr("To remove members, lower their number. A bill under one of their names takes their place."))
        if not st.form_submit_button(tr("Save the assumed members")):
            return
    with showing_errors():
        changes = [
            (names, Typical(kind, count, typed_kwh(text)))
            for (_, names), (kind, count, text) in zip(groups, typed, strict=True)
        ]
        use_bills(regrouped(session().bills, changes, [member.name for member in session().added_members]))
        st.rerun()


def show_entered() -> None:
    """The members who came from no file, to change or remove."""
    bills = session().bills
    if bills is None or bills.entered.empty:
        return
    if count := len(bills.assumed):
        title = trn("{count:,} assumed member", "{count:,} assumed members", count)
        with st.expander(title, count == len(bills.members), icon=":material/group:"):
            _edit_assumed(bills.assumed)
    if len(typed := typed_members(bills)):
        title = trn("{count:,} member with typed bills", "{count:,} members with typed bills", len(typed))
        with st.expander(title, icon=":material/keyboard:"):
            st.caption(tr("They stay when files replace the other bills. Change their figures under Correct, below."))
            leaving = st.multiselect(
                tr("Members to remove"), list(typed), placeholder=tr("Choose"), key=turn_key("leaving")
            )
            if st.button(tr("Remove them")) and leaving:
                use_bills(with_assumed(without(bills, leaving), bills.assumed))
                st.rerun()
