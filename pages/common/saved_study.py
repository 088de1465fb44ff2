"""Reopen a saved study."""

import streamlit as st

from lpcore.memo import Memo
from lpcore.study_file import SUFFIX, SavedStudy, load_study
from lpcore.words import say, tr
from pages.common.frame import showing_errors, source_of
from pages.common.plan import set_plan
from pages.common.state import kept, key, open_study, session


def opening_notes() -> list[str]:
    """What was said of the open study when its file was read."""
    return kept("opening_notes", list)


def switch_to(saved: SavedStudy, memo: Memo | None = None) -> None:
    """Replace all inputs, and show their result. `memo` may hold it already."""
    open_study(saved.study, saved.simulated, memo)
    set_plan(saved.plan)
    opening_notes().extend(saved.notes)
    st.switch_page("pages/results.py")


def replace_button(label: str, name: str, ask: bool, primary: bool = False) -> bool:
    """A button that will replace the open study. With `ask`, it takes a second click."""
    if not ask:
        return st.button(say(label), name, type="primary" if primary else "secondary")
    with st.popover(say(label)):
        st.write(tr("This replaces the study that you have open. To keep that, save it first on the Report page."))
        return st.button(tr("Replace my study"), name, type="primary")


def saved_study_input() -> None:
    """An uploader for a study file. If the file is refused, the open study stays."""
    label = tr("A study file ({suffix}) saved from the Report page.", suffix=SUFFIX)
    if session().bills:
        label += " " + tr("It replaces the study that you have open.")
    if upload := st.file_uploader(label, key=key("saved")):
        source, memo = source_of(upload), Memo()
        with showing_errors(), st.spinner(tr("Opening the study...")):
            switch_to(load_study(source.content, source.name, memo), memo)
