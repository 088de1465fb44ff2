"""Draw figures, tables, views and buttons the same way on every page."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lpcore.demand.model import method_titles
from lpcore.errors import InputError
from lpcore.report.headline import KeyFigure
from lpcore.report.readable import decimals, translated
from lpcore.report.result_figures import showcase_day
from lpcore.report.style import chart_config
from lpcore.words import ENGLISH, Message, language, say, spaced, speaking, tr
from pages.common.frame import plain
from pages.common.language import browser_numbers
from pages.common.state import kept, key, session
from pages.server.downloads import redraw_when_built

_SPANS: dict[str, int | None] = {Message("Day"): 1, Message("Week"): 7, Message("Year"): None}
_MOST_STYLED_CELLS = 2000
"""Thousands are set apart cell by cell, which is too slow for a larger table."""


def show_chart(figure: go.Figure) -> None:
    """A chart at the page's width."""
    st.plotly_chart(figure, config=chart_config())


def show_table(table: pd.DataFrame) -> None:
    """A sortable table whose numbers are rounded as `readable.titled` or `with_decimals` marked them."""
    table = translated(table)
    specs = {name: f".{decimals(table, name)}f" for name in table.select_dtypes("number")}
    if table.size > _MOST_STYLED_CELLS:
        column, local = st.column_config.NumberColumn, browser_numbers()
        formats = {
            name: column(format=local or f"%{spec}", step=10 ** -decimals(table, name)) for name, spec in specs.items()
        }
        st.dataframe(table, column_config=formats, placeholder="–")
        return
    styled = table.style.format({name: partial(spaced, spec=spec) for name, spec in specs.items()}, na_rep="–")
    st.dataframe(styled, height="content" if len(table) <= 12 else "auto", placeholder="–")


def show_figures(figures: Iterable[KeyFigure]) -> None:
    """A row of cards."""
    with st.container(horizontal=True):
        for label, value, detail, meaning in figures:
            st.metric(
                say(label),
                say(value),
                delta_description=say(detail) if detail else None,
                help=say(meaning) if meaning else None,
                border=True,
            )


def offer_file(
    label: str,
    content: str | bytes | Callable[[], str | bytes],
    file: str,
    mime: str | None = None,
    primary: bool = False,
) -> None:
    """The download button of every page. A function is called only on a click, on another thread.

    If it fails, the reason stands by the button until that download succeeds or the study is replaced.
    """
    failures = kept("failed_downloads", dict[str, str])
    context: Any = get_script_run_ctx()
    session_id, code = context.session_id, language()

    def build() -> str | bytes:
        before = failures.pop(file, None)
        try:
            with speaking(code):
                return content() if callable(content) else content
        except Exception as error:
            failures[file] = _why_no_file(file, error)
            raise  # Streamlit logs it, and pages/server/privacy.py leaves its message out.
        finally:
            if before or file in failures:
                redraw_when_built(session_id)

    kind: Any = "primary" if primary else "secondary"
    data = build if callable(content) else content
    st.download_button(say(label), data, file, mime, on_click="ignore", type=kind, icon=":material/download:")
    if failure := failures.get(file):
        st.error(plain(failure), icon=":material/error:")


def _why_no_file(file: str, error: Exception) -> str:
    if isinstance(error, InputError):
        return Message("{file} could not be made: {reason}", file=file, reason=error.message)
    if isinstance(error, MemoryError):
        return Message(
            "{file} could not be made, because the server ran out of memory. Your study is still here.", file=file
        )
    return Message(
        "{file} could not be made, because of a fault in lpcore ({fault}). "
        "Your study is still here, and the server's log shows where the fault arose.",
        file=file,
        fault=type(error).__name__,
    )


def offer_csv(label: str, content: str | Callable[[], str], file: str) -> None:
    """`offer_file` for a table."""
    offer_file(tr("{table} (CSV)", table=label), content, file, "text/csv")


def next_step(page: str, label: str) -> None:
    """The way on, which style.css puts beside the title. Call it once, outside any container."""
    with st.container(key="next-step", width="content"):
        st.page_link(f"pages/{page}.py", label=say(label), icon=":material/arrow_forward:")


def show_views(name: str, views: Mapping[str, Callable[[], None]]) -> None:
    """Tabs, of which only the open one is worked out. The choice outlives a change of page or language.

    The titles are `Message`s.
    """
    chosen = kept("open_views", dict[str, str])
    widget = key(name if language() == ENGLISH else f"{name}-{language()}")
    if widget not in st.session_state:
        # The default is part of the tabs' identity, so it may change only while they are off screen.
        chosen[f"{name} default"] = chosen.get(name, next(iter(views)))
    default = next((say(title) for title in views if title == chosen.get(f"{name} default")), None)
    tabs = st.tabs([say(title) for title in views], default=default, key=widget, on_change="rerun")
    for (title, view), tab in zip(views.items(), tabs, strict=True):
        if tab.open:
            chosen[name] = title
            with tab:
                view()


def show_folded(title: str, name: str, view: Callable[[], None]) -> None:
    """An expander whose content is drawn only while it is open. Long lists slow the browser even when hidden."""
    fold = st.expander(say(title), key=name, on_change="rerun")
    if fold.open:
        with fold:
            view()


def choose(label: str, options: Mapping[str, str] | Iterable[str], name: str) -> str:
    """One of a few options, at first the first. A mapping gives each option's title. Titles are `Message`s."""
    titles = dict(options) if isinstance(options, Mapping) else {option: option for option in options}
    said = {option: say(title) for option, title in titles.items()}
    return st.segmented_control(
        say(label),
        list(titles),
        default=next(iter(titles)),
        required=True,
        format_func=said.__getitem__,
        key=key(f"{name}-{'-'.join(titles)}"),
        label_visibility="collapsed",
        persist_state="session",
    )


def choose_method(name: str) -> None:
    """Let the user change the study's method."""
    inputs = session()
    titles = {method: say(title) for method, title in method_titles(inputs.model).items()}
    inputs.method = st.segmented_control(
        tr("Method"),
        list(titles),
        default=inputs.method if inputs.method in titles else next(iter(titles)),
        required=True,
        format_func=titles.__getitem__,
        key=key(name),
        help=tr(
            "How the hours are worked out from monthly bills. The Accuracy page scores each method on real meters."
        ),
    )


def choose_days(times: pd.DatetimeIndex, name: str, production: np.ndarray | None = None) -> tuple[date, int] | None:
    """The first day and the number of days to show, or None for all of `times`."""
    first, last = times[0].date(), times[-1].date()
    with st.container(horizontal=True, vertical_alignment="center"):
        span = st.segmented_control(
            tr("Show"),
            list(_SPANS),
            default="Week",
            format_func={span: say(span) for span in _SPANS}.__getitem__,
            required=True,
            key=key(f"{name}-span"),
            label_visibility="collapsed",
            persist_state="session",
        )
        if (days := _SPANS[span]) is None:
            return None
        st.text(tr("Week starting") if days > 1 else tr("Date"))
        day = st.date_input(
            tr("First day"),
            showcase_day(times, production),
            first,
            last,
            key=key(f"{name}-day-{first}-{last}"),
            format="DD/MM/YYYY",
            required=True,
            label_visibility="collapsed",
            width=170,
            persist_state="session",
        )
    return day, days
