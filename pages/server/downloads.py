"""Make a click on a download button give the file of the page as it now stands.

Streamlit names a button's file anew on every redraw. A click just after typing, which itself starts a redraw, would get
the file from before the change, or an error. And it deletes a built file after any two redraws, by anybody: in a full
room, that can be before the browser has fetched it. Nor does it redraw when a file cannot be built, which is
what lets the page say why.
"""

import asyncio
from pathlib import PurePosixPath
from typing import Any

from streamlit.runtime import Runtime
from streamlit.runtime.backend_operation_handler import DeferredFileHandler
from streamlit.runtime.media_file_manager import MediaFileManager

_TYPED_TEXT_SECONDS = 0.2
"""On a quick tap, the browser sends what was typed only just after it has asked for the file."""
_add, _build, _handle = MediaFileManager.add_deferred, MediaFileManager.execute_deferred, DeferredFileHandler.handle
_redraw_due: set[str] = set()
_redraws: set[asyncio.Task[None]] = set()


def redraw_when_built(session_id: str) -> None:
    """Called while a file is being built: redraw that session's page afterwards."""
    _redraw_due.add(session_id)


def steady_downloads() -> None:
    """Apply this to the process."""
    MediaFileManager.add_deferred = _add_by_button  # type: ignore[method-assign]
    MediaFileManager.execute_deferred = _build_and_hold  # type: ignore[method-assign]
    DeferredFileHandler.handle = _handle_after_redraw  # type: ignore[method-assign]


def _add_by_button(self: MediaFileManager, *args: Any, element_id: str = "", **kwargs: Any) -> str:
    """The browser gets the button's name, which lasts, in place of the file's."""
    _add(self, *args, element_id=element_id, **kwargs)
    return element_id


async def _handle_after_redraw(self: DeferredFileHandler, request: Any, session_id: str) -> Any:
    await asyncio.sleep(_TYPED_TEXT_SECONDS)
    runtime: Any = Runtime.instance()
    await _idle_session(runtime, session_id)
    files = runtime.media_file_mgr
    with files._lock:
        shown = files._files_by_session_and_coord.get(session_id, {}).values()
        by_button = {files._deferred_callables[n]["element_id"]: n for n in shown if n in files._deferred_callables}
    request.deferred_file.file_id = by_button.get(request.deferred_file.file_id, "")
    response = await _handle(self, request, session_id)
    if session_id in _redraw_due:
        _redraw_due.discard(session_id)
        _redraws.add(task := asyncio.create_task(_redraw(runtime, session_id)))
        task.add_done_callback(_redraws.discard)
    return response


async def _redraw(runtime: Any, session_id: str) -> None:
    """A redraw drops the messages still unsent, so it waits until the answer to the click has gone."""
    await asyncio.sleep(0.1)
    while (session := await _idle_session(runtime, session_id)) and not session._browser_queue.is_empty():
        await asyncio.sleep(0.02)
    if session:
        session.request_rerun(session._client_state)


async def _idle_session(runtime: Any, session_id: str) -> Any:
    """The session once its redraw has ended, or None if its tab has gone."""
    while (active := runtime._session_mgr.get_active_session_info(session_id)) and active.session._scriptrunner:
        await asyncio.sleep(0.02)
    return active.session if active else None


def _build_and_hold(self: MediaFileManager, file_id: str) -> str:
    button = self._deferred_callables.get(file_id)
    for _ in range(3):
        url = _build(self, file_id)
        built = PurePosixPath(url).stem
        with self._lock:
            if built not in self._file_metadata:  # Deleted in this very instant.
                continue
            # A session that has ended must not get an entry, which nothing would remove.
            if button and (held := self._files_by_session_and_coord.get(button["session_id"])) is not None:
                held[f"built by {button['coordinates']}"] = built
        break
    return url
