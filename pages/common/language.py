"""The language of this browser tab. Other tabs, which share the process, keep theirs."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import streamlit as st

from lpcore.words import ENGLISH, speaking

P = ParamSpec("P")
T = TypeVar("T")
LANGUAGE_KEY = "language"
"""Where the session state holds the tab's code, which is one of `lpcore.words.languages`."""


def tab_language() -> str:
    """The code of this tab's language."""
    return str(st.session_state.get(LANGUAGE_KEY, ENGLISH))


def in_tab_language(function: Callable[P, T]) -> Callable[P, T]:
    """For what Streamlit calls by itself: a callback and, under their own decorators, a fragment or dialog."""

    @wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> T:
        with speaking(tab_language()):
            return function(*args, **kwargs)

    return translated
