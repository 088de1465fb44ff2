"""A file's first rows with the role proposed for each column and label, to confirm or change."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from lpcore.readers.cells import column_letter
from lpcore.readers.mapping import Item, MappingQuestion
from lpcore.words import say, tr
from pages.common.frame import plain

Roles = dict[str, str]
_ACROSS, _MOST_MENUS = 3, 24


def mapping_input(question: MappingQuestion, name: str, earlier: Mapping[str, str] | None = None) -> Roles | None:
    """The role of each item, by key, in the run in which they are confirmed, and otherwise None.

    `name` keys the widgets. Roles chosen `earlier` stand in for the proposal.
    """
    start = {
        item.key: role if (role := (earlier or {}).get(item.key)) in item.roles else item.role
        for item in question.items
    }
    headings = [f"{column_letter(at)}: {heading}".rstrip(": ") for at, heading in enumerate(question.headings)]
    with st.form(name):
        st.info(plain(question.problems[0]), icon=":material/help:")
        st.dataframe(pd.DataFrame(question.rows, columns=headings), hide_index=True, height="content")
        # Guesses come first, so that they have menus even in a file of hundreds of columns.
        menus = sorted(question.items, key=lambda item: item.sure)[:_MOST_MENUS]
        roles = start | _menus(question, [item for item in question.items if item in menus], headings, start, name)
        if others := [item for item in question.items if item not in menus]:
            roles |= _table(question, others, headings, start, name)
        st.caption(tr("Your answer holds for all of these files that have the same columns."))
        return roles if st.form_submit_button(tr("Read it this way"), type="primary") else None


def _title(item: Item, headings: list[str]) -> str:
    if item.label is None:
        return tr("Column {column}", column=headings[item.column])
    return tr('Rows with "{label}" in column {column}', label=item.label, column=headings[item.column])


def _menus(question: MappingQuestion, items: list[Item], headings: list[str], start: Roles, name: str) -> Roles:
    roles, titles = {}, {role: say(title) for role, title in question.titles.items()}
    for number, item in enumerate(items):
        if number % _ACROSS == 0:
            places = st.columns(_ACROSS, vertical_alignment="bottom")
        mark = "" if item.sure else f" :orange-badge[{tr('A guess')}]"
        roles[item.key] = places[number % _ACROSS].selectbox(
            plain(_title(item, headings)) + mark,
            item.roles,
            item.roles.index(start[item.key]),
            titles.__getitem__,
            key=f"{name}-{number}",
        )
    return roles


def _table(question: MappingQuestion, items: list[Item], headings: list[str], start: Roles, name: str) -> Roles:
    """The reader refuses a role that does not suit its item."""
    titles = {role: say(question.titles[role]) for item in items for role in item.roles}
    rows = pd.DataFrame([{"item": _title(item, headings), "role": titles[start[item.key]]} for item in items])
    menu = st.column_config.SelectboxColumn(tr("Read as"), options=list(titles.values()), required=True)
    columns = {"item": st.column_config.TextColumn(tr("Further columns and rows"), disabled=True), "role": menu}
    edited = st.data_editor(rows, hide_index=True, column_config=columns, key=f"{name}-others")
    roles = {title: role for role, title in titles.items()}
    return {item.key: roles[title] for item, title in zip(items, edited["role"], strict=True)}
