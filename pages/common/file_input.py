"""An uploader that puts its reader's questions to the user, and keeps what was read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from lpcore.errors import InputError
from lpcore.readers.mapping import ASK, MappingQuestion
from lpcore.readers.questions import Question
from lpcore.readers.source import Source
from lpcore.words import say, tr
from pages.common.frame import plain, show_error, source_of
from pages.common.mapping_input import mapping_input
from pages.common.state import kept, key

T = TypeVar("T")
_MOST_RADIOS = 6


@dataclass
class _Upload:
    """The files last given, and all that was asked and answered. A reload empties the uploader, but not this.

    `lines` answers for the columns of each layout. `turn` counts the times that the uploader was emptied.
    """

    turn: int = 0
    files: tuple[str, ...] = ()
    sources: list[Source] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    lines: dict[Hashable, str] = field(default_factory=dict)
    roles: dict[Hashable, dict[str, str]] = field(default_factory=dict)
    read_with: Hashable = None
    content: Any = None
    is_new: bool = False
    error: InputError | None = None


def file_input(
    name: str,
    label: str,
    help: str | None,
    read: Callable[..., T],
    settings: Hashable = None,
    several: bool = False,
    columns: bool = False,
) -> T | None:
    """What `read(sources, **answers)` gave last, also after a reload. New `settings` make it read again.

    With `columns`, the reader has the mapping step, and the user can call that up.
    """
    state = kept(name, _Upload)
    chosen: Any = st.file_uploader(label, accept_multiple_files=several, key=key(f"{name}-{state.turn}"), help=help)
    uploads = chosen if several else [chosen] if chosen else []
    if uploads and (files := tuple(upload.file_id for upload in uploads)) != state.files:
        state.files, state.questions, state.answers, state.lines = files, {}, {}, {}
    if uploads:
        state.sources = list(map(source_of, uploads))
    elif not (state.answers or state.lines or isinstance(state.error, Question)):
        state.sources = []
    if not state.sources:
        return state.content
    if not uploads:
        st.caption(plain(tr("Uploaded before: {files:3}", files=[source.name for source in state.sources])))
    for question in state.questions.values():
        _ask(name, state, question)
    _read(state, read, settings)
    _show_outcome(name, state)
    with st.container(horizontal=True):
        if columns and not isinstance(state.error, MappingQuestion):
            st.button(tr("Change how the columns are read"), f"{name}-columns", on_click=_ask_columns, args=(state,))
        if state.error:
            st.button(tr("Discard these files"), f"{name}-discard", on_click=forget_files, args=(name,))
    return state.content


def _read(state: _Upload, read: Callable[..., Any], settings: Hashable) -> None:
    answers = state.answers | ({"columns": "\n".join(state.lines.values())} if state.lines else {})
    if (read_with := (state.files, settings, *answers.items())) != state.read_with:
        try:
            with st.spinner(tr("Reading...")):
                state.content, state.error = read(state.sources, **answers), None
        except InputError as error:
            state.content, state.error = None, error.with_traceback(None)
        state.read_with, state.is_new = read_with, state.error is None


def _show_outcome(name: str, state: _Upload) -> None:
    error = state.error
    if isinstance(error, MappingQuestion):
        widgets = key(f"{name}-mapping-{hash((state.files, error.layout, error.items))}")
        if roles := mapping_input(error, widgets, state.roles.get(error.layout)):
            # Files of one layout may have different labels, so a later line adds to an earlier one.
            state.lines[error.items] = error.answer(roles)
            state.roles[error.layout] = state.roles.get(error.layout, {}) | roles
            st.rerun()
    elif isinstance(error, Question) and error.choices and error.option not in state.answers:
        if error.option not in state.questions:
            state.questions[error.option] = error
            _ask(name, state, error)
    elif error:
        show_error(error)
    elif list(state.lines) == [ASK]:
        st.caption(tr("The columns of these files leave nothing to choose."))


def _ask(name: str, state: _Upload, question: Question) -> None:
    few, given = len(question.choices) <= _MOST_RADIOS, state.answers.get(question.option)
    titles = {choice: (plain if few else say)(title) for choice, title in question.choices.items()}
    widget: Any = st.radio if few else st.selectbox
    index = list(titles).index(given) if given else None
    widget_key = key(f"{name}-{state.files}-{question.option}")
    if answer := widget(plain(question), list(titles), index, titles.__getitem__, widget_key):
        state.answers[question.option] = answer


def _ask_columns(state: _Upload) -> None:
    state.lines = {ASK: ASK}


def is_new(name: str) -> bool:
    """True once after each time that this uploader has read its files."""
    state = kept(name, _Upload)
    new, state.is_new = state.is_new, False
    return new


def is_waiting(name: str) -> bool:
    """Whether this uploader has a question open."""
    return isinstance(kept(name, _Upload).error, Question)


def forget_files(name: str) -> None:
    """Empty that uploader, and drop what it read."""
    state = kept(name, _Upload)
    vars(state).update(vars(_Upload(state.turn + bool(state.files), roles=state.roles)))
