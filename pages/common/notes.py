"""Lists of notes: a reader's on a file, and a page's on its figures."""

from collections.abc import Iterable, Sequence

import streamlit as st

from lpcore.digits import spaced
from lpcore.errors import Problem
from pages.common.frame import plain

_NOTES_AS_TEXT = 12


def _bullets(notes: Iterable[object]) -> None:
    st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def show_caveats(notes: Iterable[str]) -> None:
    """What to know before relying on a page's figures."""
    st.subheader("Before you rely on this", anchor=False)
    _bullets(notes)


def show_file_notes(
    notes: Sequence[Problem], expanded: bool = False, title: str = "Assumed or left out", icon: str = "info"
) -> None:
    """What a reader said of its files, folded away unless `expanded`."""
    if not notes:
        return
    with st.expander(f"{title} ({spaced(len(notes))})", expanded, icon=f":material/{icon}:"):
        if len(notes) <= _NOTES_AS_TEXT:
            _bullets(notes)
        else:
            rows = [{"Note": note.cause, "File": note.file, "Row": note.row} for note in notes]
            st.dataframe(rows, hide_index=True, placeholder="")
