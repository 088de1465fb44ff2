"""Prepare the process once, and load the libraries while the browser is still starting."""

import gc
import importlib
import threading
import time
from pathlib import Path

import streamlit as st
from starlette.responses import FileResponse
from streamlit import config
from streamlit.runtime import Runtime, RuntimeState

from pages.server.downloads import steady_downloads
from pages.server.privacy import keep_private
from pages.server.sweeping import sweep_forever

_MAIN_PATH = (
    "pandas",
    "pvlib",
    "lpcore.examples",
    "pages.common.saved_study",
    "pages.common.bills_upload",
    "pages.common.result_views",
)
_CHART_SCRIPTS = [path.name for path in Path(st.__file__).parent.glob("static/static/js/PlotlyChart.*.js")]
_first = threading.Lock()
_imported = threading.Event()


def prepare() -> None:
    """Only the first call does anything."""
    if _first.acquire(blocking=False):
        keep_private()
        steady_downloads()
        # Each piece of a script waits its turn behind the busy threads, and Plotly would come in 70 of them.
        FileResponse.chunk_size = 2**21
        threading.Thread(target=_warm_up, name="lpcore warm-up", daemon=True).start()
        threading.Thread(target=sweep_forever, name="lpcore sweep", daemon=True).start()


def wait_until_ready() -> None:
    """Call this before a page's imports: two threads that import one library at once can each get half of it."""
    if not config.get_option("global.appTest"):
        prepare()
        _imported.wait()


def preload_charts() -> None:
    """Have the browser load Plotly while the user reads the first page, and not when the first chart is due."""
    for name in _CHART_SCRIPTS:
        script = f"<script>setTimeout(() => import('./static/js/{name}'), 500)</script>"
        st.html(script, unsafe_allow_javascript=True)


def _warm_up() -> None:
    # The server comes first, so that the browser can start on another core.
    while not Runtime.exists() or Runtime.instance().state == RuntimeState.INITIAL:
        time.sleep(0.01)
    try:
        for name in _MAIN_PATH:
            importlib.import_module(name)
    finally:
        # This files the libraries as old, which spares two collections. Left frozen, an early session would never go.
        gc.freeze()
        gc.unfreeze()
        gc.enable()
        _imported.set()
    from lpcore.methods.model import shipped_model
    from lpcore.solar.places import search_towns

    shipped_model()
    search_towns("Roma")
