"""What every page starts with, and how it shows errors and progress."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from lpcore.errors import InputError, Progress
from lpcore.readers.source import Source
from lpcore.words import say, tr, trn
from pages.server.sweeping import drop_read_uploads, note_upload

_PROBLEMS_AS_TEXT = 5


def open_page(title: str, purpose: str = "") -> None:
    """Call this first on every page."""
    drop_read_uploads()
    st.title(say(title), anchor=False)
    if purpose:
        st.write(say(purpose))


def plain(text: object) -> str:
    """A message or users' text, escaped for what Streamlit renders as Markdown: alerts, labels and captions."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", say(text))
    # A word joiner stops the emoji codes and bare links that Markdown's escapes do not.
    return re.sub(r"(\\[:@](?=\S)|\bwww(?=\\\.))", "\\1\u2060", escaped).replace("\n", "  \n")


def show_error(error: InputError) -> None:
    """Show every problem, each with its file and row."""
    if len(error.problems) <= _PROBLEMS_AS_TEXT:
        text = say(error)
        st.error(plain(text if error.problems[0].file else text[:1].upper() + text[1:]), icon=":material/error:")
        return
    st.error(
        trn("{count:,} problem needs correcting.", "{count:,} problems need correcting.", len(error.problems)),
        icon=":material/error:",
    )
    st.dataframe(
        [{tr("File"): p.file, tr("Row"): p.row, tr("Problem"): say(p.cause)} for p in error.problems], hide_index=True
    )


@contextmanager
def showing_errors(stop: bool = False) -> Iterator[None]:
    """Show bad input as a message and skip the rest of the block, or with `stop` the rest of the page."""
    try:
        yield
    except InputError as error:
        show_error(error)
        if stop:
            st.stop()


@contextmanager
def progress_bar(step: str) -> Iterator[Progress]:
    """A bar for slow work, which goes away at the end."""
    bar = st.progress(0.0, say(step))

    def advance(share: float, step: str) -> None:
        bar.progress(min(share, 1.0), plain(step))

    try:
        yield advance
    finally:
        bar.empty()


def source_of(upload: UploadedFile) -> Source:
    """An upload as lpcore's readers take it, never touching the disk."""
    note_upload(upload)
    return Source(upload.name, upload.getvalue())
