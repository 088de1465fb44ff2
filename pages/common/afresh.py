"""Drop everything that this tab has entered."""

import streamlit as st

from lpcore.words import tr
from pages.common.language import LANGUAGE_KEY, tab_language
from pages.server.sweeping import drop_all_files


def offer_fresh_start() -> None:
    """A button in the sidebar, which asks first."""
    generation = st.session_state.get("generation", 0)
    with st.sidebar.popover(tr("Start afresh"), icon=":material/restart_alt:", key=f"afresh-{generation}"):
        st.write(
            tr(
                "This deletes the bills, settings and scenarios of this tab from the server. "
                "To keep the study, save it first on the Report page."
            )
        )
        if st.button(tr("Delete and start afresh"), "afresh", type="primary"):
            code = tab_language()
            st.session_state.clear()
            st.session_state[LANGUAGE_KEY] = code
            # New keys for `state.key`'s widgets, or the browser would send their old values again.
            st.session_state["generation"] = generation + 1
            drop_all_files()
            st.switch_page("pages/start.py")
