"""Prepare the process once, and load the libraries while the browser is still starting."""

import asyncio
import gc
import importlib
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

from pages.server.downloads import steady_downloads
from pages.server.privacy import keep_private
from pages.server.sweeping import sweep_forever

_MAIN_PATH = (
    "pandas",
    "pvlib",
    "lpcore.examples",
    "pages.common.saved_study",
    "pages.common.bills_upload",
    "pages.views.results",
)
_CHART_SCRIPTS = [path.name for path in Path(st.__file__).parent.glob("static/static/js/PlotlyChart.*.js")]
_importing = threading.Lock()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    """What `st.App` does before the first visitor comes, and after the last."""
    keep_private()
    steady_downloads()
    # Otherwise a first visit by a deep link would run that page without app.py.
    PagesManager.uses_pages_directory = False
    _importing.acquire()
    threading.Thread(target=_warm_up, name="lpcore warm-up", daemon=True).start()
    sweeping = asyncio.create_task(sweep_forever())
    yield
    sweeping.cancel()


def wait_until_ready() -> None:
    """Call this before a page's imports: two threads that import one library at once can each get half of it."""
    with _importing:
        pass


def preload_charts() -> None:
    """Have the browser load Plotly while the user reads the first page, and not when the first chart is due."""
    for name in _CHART_SCRIPTS:
        script = f"<script>setTimeout(() => import('./static/js/{name}'), 500)</script>"
        st.html(script, unsafe_allow_javascript=True)


def _warm_up() -> None:
    # Imports make no garbage to speak of, and looking for it takes time.
    gc.disable()
    try:
        for name in _MAIN_PATH:
            importlib.import_module(name)
    finally:
        # This files the libraries as old, which spares two collections. Left frozen, an early session would never go.
        gc.freeze()
        gc.unfreeze()
        gc.enable()
        _importing.release()
    from lpcore.demand.model import shipped_model
    from lpcore.solar.places import search_towns

    shipped_model()
    search_towns("Roma")
