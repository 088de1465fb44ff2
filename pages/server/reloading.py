"""Give a reloaded tab its session back.

Streamlit holds a session for a while after its connection drops, and resumes it for a browser that names it on
connecting. The browser forgets that name on a reload, so reloading.js keeps it in the tab's own `sessionStorage`: not
in the address, which gets passed on, nor in a cookie, which all tabs share. The first draw is then already the study's.
"""

from pathlib import Path
from typing import Any

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.runtime.scriptrunner import get_script_run_ctx

_HEAD = b"<head>"
_SCRIPT = b"<script>" + Path(__file__).with_suffix(".js").read_bytes() + b"</script>"
_WOULD_HIDE_THE_TEXT = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")


def with_reload_script(app: ASGIApp) -> ASGIApp:
    """Middleware that puts reloading.js at the top of the HTML that Streamlit serves for every page."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "GET" or "text/html" not in Headers(scope=scope).get("accept", ""):
            return await app(scope, receive, send)
        start: Message = {}
        pieces: list[bytes] = []

        async def add_script(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_page(Headers(raw=message["headers"]), scope["path"]):
                return start.update(message)
            if not start:
                return await send(message)
            pieces.append(message.get("body", b""))
            if not message.get("more_body"):
                body = b"".join(pieces).replace(_HEAD, _HEAD + _SCRIPT, 1)
                MutableHeaders(scope=start)["content-length"] = str(len(body))
                await send(start)
                await send({**message, "body": body})

        headers = [header for header in scope["headers"] if header[0] not in _WOULD_HIDE_THE_TEXT]
        await app({**scope, "headers": headers}, receive, add_script)

    return serve


def _is_page(headers: Headers, path: str) -> bool:
    """The report is HTML too, and comes from /media."""
    return headers.get("content-type", "").startswith("text/html") and "/media/" not in path


def follow_tab() -> None:
    """Tell the tab which session is its own. Call this before any widget."""
    # reloading.js ends this header with a mark that is new on each load, and the same after a lost connection.
    load = st.context.headers.get("Sec-WebSocket-Protocol", "").partition(", load-")[2]
    if st.session_state.setdefault("page_load", load) != load:
        st.session_state["page_load"] = load
        # The browser has forgotten its widgets. A run without any makes the server do so too, as on a page switch.
        st.rerun()
    context: Any = get_script_run_ctx()
    st.html(f"<script>window.lpcoreRemember?.('{context.session_id}')</script>", unsafe_allow_javascript=True)
