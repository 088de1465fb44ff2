"""The language of this browser tab. Other tabs, which share the process, keep theirs."""

from collections.abc import Callable
from functools import wraps
from typing import Literal, ParamSpec, TypeVar

import streamlit as st
from babel import negotiate_locale

from lpcore.words import ENGLISH, language_name, languages, speaking, tr

P = ParamSpec("P")
T = TypeVar("T")
LANGUAGE_KEY = "language"
"""Where the session state holds the tab's code, which is one of `lpcore.words.languages`."""


def tab_language() -> str:
    """The code of this tab's language, which is the browser's until the user chooses another."""
    if LANGUAGE_KEY not in st.session_state:
        st.session_state[LANGUAGE_KEY] = browser_language(st.context.locale, st.context.headers.get("Accept-Language"))
    return str(st.session_state[LANGUAGE_KEY])


def browser_language(locale: str | None, accepted: str | None) -> str:
    """The first that lpcore speaks of a browser's own language and those in its Accept-Language header."""
    wanted = [tag.partition(";")[0].strip().replace("-", "_") for tag in f"{locale or ''},{accepted or ''}".split(",")]
    return negotiate_locale(wanted, languages(), aliases={}) or ENGLISH


def browser_numbers() -> Literal["localized"] | None:
    """The format of a table's column that has the language's marks. Only a browser in that language can draw it."""
    code = tab_language()
    return "localized" if code != ENGLISH and browser_language(st.context.locale, None) == code else None


def _switch_to(code: str) -> None:
    # app.py imports this file before the server starts, and `state` would make that wait for every library.
    from pages.common.state import reset_widgets

    st.session_state[LANGUAGE_KEY] = code
    # The browser names a chosen option by its label, which the new language would not know.
    reset_widgets()


def offer_languages() -> None:
    """The switch, which style.css puts in the top bar, since a phone folds the sidebar away."""
    current = tab_language()
    with st.container(key="language-switch", horizontal=True, vertical_alignment="center", width="content"):
        if current != ENGLISH:
            st.caption(tr("Translated by an AI model"), width="content")
        with st.popover(language_name(current), icon=":material/language:", type="tertiary", key=f"speak-{current}"):
            for code in languages():
                st.button(
                    language_name(code),
                    key=f"language-{code}",
                    type="primary" if code == current else "secondary",
                    on_click=_switch_to,
                    args=(code,),
                    width="stretch",
                )
            if current != ENGLISH:
                st.caption(tr("An AI model made this translation. Where it is unclear, go by the English."))


def in_tab_language(function: Callable[P, T]) -> Callable[P, T]:
    """For what Streamlit calls by itself: a callback and, under their own decorators, a fragment or dialog."""

    @wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> T:
        with speaking(tab_language()):
            return function(*args, **kwargs)

    return translated
