"""Drop everything that this tab has entered."""

import streamlit as st

from pages.server.sweeping import drop_all_files


def offer_fresh_start() -> None:
    """A button in the sidebar, which asks first."""
    generation = st.session_state.get("generation", 0)
    with st.sidebar.popover("Start afresh", icon=":material/restart_alt:", key=f"afresh-{generation}"):
        st.write(
            "This deletes the bills, settings and scenarios of this tab from the server. "
            "To keep the study, save it first on the Report page."
        )
        if st.button("Delete and start afresh", "afresh", type="primary"):
            st.session_state.clear()
            # New keys for `state.key`'s widgets, or the browser would send their old values again.
            st.session_state["generation"] = generation + 1
            drop_all_files()
            st.switch_page("pages/start.py")
