"""What the user must know before reading a study's figures, said the same way on every page."""

from dataclasses import fields

import streamlit as st

from lpcore.community.members import guess_remarks
from lpcore.notes import against_the_rule
from lpcore.report import headline
from lpcore.results import Results
from lpcore.settings import default_settings
from lpcore.study import Study
from lpcore.words import say, tr
from pages.common.band_hours import ask_band_hours
from pages.common.frame import plain
from pages.common.mismatches import Mismatch, mismatches
from pages.common.plan import current_plan, set_plan
from pages.common.state import require_results, reset_widgets, session
from pages.common.what_was_read import warn_of_readings

_SWITCHES = ("what_if", "settlement", "keys", "use_readings", "model")
_SAID_ONCE = ("use_readings", "model")
"""These refine the estimate of the same community, so no figure misleads without them."""


def _mend(mismatch: Mismatch) -> None:
    for field in fields(Study):
        setattr(session(), field.name, getattr(mismatch.study, field.name))
    set_plan(mismatch.plan)
    reset_widgets()


def _switch_off(name: str) -> None:
    setattr(session(), name, default_settings()[name])
    reset_widgets()


def show_mismatches(stop: bool = False) -> None:
    """Offer to mend each setting that does not fit the bills. With `stop`, end the page if there can be no result."""
    study = session().study()
    found = list(mismatches(study, current_plan())) if study else []
    for mismatch in found:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(mismatch.problem), icon=":material/warning:")
            st.button(say(mismatch.remedy), f"mend-{mismatch.remedy}", on_click=_mend, args=(mismatch,))
    if stop and any(mismatch.blocks for mismatch in found):
        st.caption(tr("The figures come back once this is settled."))
        st.stop()


def _show_changes(in_full: bool) -> None:
    """Say what makes the figures differ from the plain bills, and offer to switch it off."""
    study = session().study()
    for warning in against_the_rule(study) if study else ():
        st.warning(plain(warning), icon=":material/gavel:")
    for name, sentence in (headline.changes(study) if study else {}).items():
        if name in _SAID_ONCE and not in_full:
            continue
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key=f"change-{name}"):
            st.markdown(f":material/tune: {plain(sentence)}", width="stretch")
            if name in _SWITCHES:
                st.button(tr("Switch off"), f"switch-off-{name}", on_click=_switch_off, args=(name,), type="tertiary")


def _say_what_is_guessed() -> None:
    if (bills := session().bills) and (guesses := guess_remarks(bills.members)):
        with st.container(horizontal=True, vertical_alignment="center", key="change-guesses"):
            names = [remark.member for remark in guesses]
            guessed = tr("We had to guess what kind of member these are: {names:3}", names=names)
            st.markdown(f":material/help: {plain(guessed)}", width="stretch")
            st.page_link("pages/bills.py", label=tr("Check them"), icon=":material/receipt_long:")


def announced_results(whole_year: bool = False, in_full: bool = False) -> Results:
    """`require_results`, after what would make its figures mislead. Only Results asks for the notices `in_full`."""
    show_mismatches(stop=True)
    if in_full:
        _say_what_is_guessed()
    if session().use_readings:
        warn_of_readings()
    ask_band_hours()
    _show_changes(in_full)
    return require_results(whole_year)


def say_if_nothing_is_produced(results: Results) -> None:
    """Explain a page of zeros."""
    if not results.flows.production.any():
        sized = any(plant.kwp for plant in results.study.plants) or results.own_production
        nothing = tr("Nothing is produced in these months, so nothing is shared.")
        st.info(say(headline.sentences(nothing, "" if sized else tr("Give the plant a size."))), icon=":material/info:")
