"""Free the memory of closed tabs, and of uploads that have been read."""

import asyncio
import ctypes
import gc
import sys
import threading
import time
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

SWEEP_SECONDS = 10
_IDLE_CPU_SECONDS = 0.5
_asked = threading.Event()


async def sweep_forever() -> None:
    """Streamlit drops an expired session only when another one ends, so the day's last would stay for good.

    This also stands in for its garbage collection after every redraw, which holds up all users each time.
    """
    runtime = Runtime.instance()
    swept_at = 0.0
    while True:
        await asyncio.sleep(SWEEP_SECONDS)
        if dropped := _end_expired_sessions(runtime) or _asked.is_set():
            _asked.clear()
            # The first removal, on a shutdown or a redraw, only marks a download.
            runtime.media_file_mgr.remove_orphaned_files()
        if dropped or time.process_time() - swept_at > _IDLE_CPU_SECONDS:
            await asyncio.to_thread(_collect)
            swept_at = time.process_time()


def _collect() -> None:
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _end_expired_sessions(runtime: Any) -> bool:
    expired = runtime._session_mgr._session_storage._cache.expire()
    for _, info in expired:
        info.session.shutdown()
    return bool(expired)


def drop_all_files() -> None:
    """Forget this session's uploads now. The next sweep frees its downloads, and whatever else it has let go of."""
    context: Any = get_script_run_ctx()
    context.uploaded_file_mgr.remove_session_files(context.session_id)
    _asked.set()


def note_upload(upload: UploadedFile) -> None:
    """Mark an upload as read, for `drop_read_uploads`. Its uploader must have a key."""
    st.session_state.setdefault("read_uploads", set()).add(upload.file_id)


def drop_read_uploads() -> None:
    """Forget the files that no uploader shows any more. Streamlit would keep them all until the session ends."""
    context: Any = get_script_run_ctx()
    if not (read := st.session_state.get("read_uploads")):
        return
    values = [item for value in st.session_state.values() for item in (value if isinstance(value, list) else [value])]
    for file_id in read - {value.file_id for value in values if isinstance(value, UploadedFile)}:
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
        read.discard(file_id)
