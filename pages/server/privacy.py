"""Keep members' data off the disk and out of the log, and the server off the network.

Streamlit has no settings for these, so its internals are changed. tests/test_privacy.py checks the running server.
"""

import logging
import traceback
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import config, net_util

from lpcore.words import Message, say
from pages.common.language import in_tab_language

UNEXPECTED = Message(
    "Something went wrong in lpcore, and this page could not be finished. What you entered is still there. "
    "Undo your last change or open another page."
)


def keep_private() -> None:
    """Apply all of it to this process."""
    # An upload over 1 MB would pass through a temporary file. Zero means never.
    MultiPartParser.spool_max_size = 0
    # Streamlit asks outside hosts for this machine's addresses when another site's page calls, or on 0.0.0.0.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)
    logging.setLogRecordFactory(_Record)


@in_tab_language
def show_unexpected(error: Exception) -> bool:
    """Stand in for Streamlit's own display of an uncaught error, unless the host has asked for the details."""
    st.container(key="unexpected-error").error(say(UNEXPECTED), icon=":material/error:")
    return bool(config.get_option("client.showErrorDetails") != "full")


class _Record(logging.LogRecord):
    """Logs an exception's type and lines of code. Its message may quote a name or a bill, and is left out."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.exc_info and config.get_option("client.showErrorDetails") != "full":
            self.exc_text, self.exc_info = _without_messages(self.exc_info[1]), None


def _without_messages(error: BaseException | None) -> str:
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    texts = ["".join(traceback.format_tb(link.__traceback__)) + type(link).__name__ for link in reversed(chain)]
    return "\n".join([*texts, "To log the error's message too, start with --client.showErrorDetails full."])
