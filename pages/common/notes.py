"""Lists of notes: a reader's on a file, and a page's on its figures."""

from collections.abc import Iterable, Sequence

import pandas as pd
import streamlit as st

from lpcore.errors import Problem, by_topic
from lpcore.words import Message, say, spaced, tr
from pages.common.frame import plain

_NOTES_AS_TEXT = 12
_ASSUMED = Message("Assumed or left out")


def _bullets(notes: Iterable[object]) -> None:
    st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def show_caveats(notes: Iterable[str]) -> None:
    """What to know before relying on a page's figures."""
    st.subheader(tr("Before you rely on this"), anchor=False)
    _bullets(notes)


def show_remarks(remarks: Iterable[Problem]) -> None:
    """Each kind of remark once, with its members beneath."""
    for topic, notes in by_topic(remarks).items():
        if topic:
            st.markdown(f"**{plain(topic)}**")
        _list(notes)


def _list(notes: Sequence[Problem]) -> None:
    if len(notes) <= _NOTES_AS_TEXT:
        _bullets(notes)
    else:
        rows = pd.DataFrame(
            [
                {tr("Note"): say(note.cause), tr("File"): note.file and say(note.file), tr("Row"): note.row}
                for note in notes
            ]
        )
        st.dataframe(rows.dropna(axis=1, how="all"), hide_index=True, placeholder="", height=250)


def show_file_notes(
    notes: Sequence[Problem], expanded: bool = False, title: str = _ASSUMED, icon: str = "info"
) -> None:
    """What a reader said of its files, folded away unless `expanded`."""
    if not notes:
        return
    with st.expander(f"{say(title)} ({spaced(len(notes))})", expanded, icon=f":material/{icon}:"):
        show_remarks(notes)
