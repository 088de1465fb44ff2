"""An uploader that puts its reader's questions to the user, and keeps what was read."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from lpcore.errors import InputError
from lpcore.readers.questions import Question
from lpcore.words import tr
from pages.common.frame import plain, show_error, source_of
from pages.common.state import kept, key

T = TypeVar("T")


@dataclass
class _Upload:
    files: tuple[str, ...] = ()
    questions: dict[str, Question] = field(default_factory=dict)
    read_with: Hashable = None
    content: Any = None
    error: InputError | None = None


def file_input(
    name: str, label: str, help: str, read: Callable[..., T], settings: Hashable = None, several: bool = False
) -> T | None:
    """What `read(sources, **answers)` gave last, also after a page switch. New `settings` make it read again."""
    state = kept(name, _Upload)
    chosen: Any = st.file_uploader(label, accept_multiple_files=several, key=key(name), help=help)
    uploads = chosen if several else [chosen] if chosen else []
    if not uploads:
        return state.content
    if (files := tuple(upload.file_id for upload in uploads)) != state.files:
        state.files, state.questions = files, {}

    def answer(question: Question) -> str | None:
        titles = {choice: plain(title) for choice, title in question.choices.items()}
        return st.radio(plain(question), titles, None, titles.__getitem__, key(f"{name}-{files}-{question.option}"))

    answers = {option: given for option, question in state.questions.items() if (given := answer(question))}
    if (read_with := (files, settings, *answers.items())) != state.read_with:
        try:
            with st.spinner(tr("Reading...")):
                state.content, state.error = read(list(map(source_of, uploads)), **answers), None
        except InputError as error:
            state.content, state.error = None, error.with_traceback(None)
        state.read_with = read_with
    if isinstance(state.error, Question) and state.error.choices and state.error.option not in answers:
        if state.error.option not in state.questions:
            state.questions[state.error.option] = state.error
            answer(state.error)
    elif state.error:
        show_error(state.error)
    return state.content


def forget_files(name: str) -> None:
    """Drop what that uploader read. `reset_widgets` empties the uploader itself."""
    kept(name, _Upload).content = None
