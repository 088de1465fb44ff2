"""The dashboard. `streamlit run` imports this file once for `app`, which then runs it as a script on every redraw."""

import json

import streamlit as st
from starlette.middleware import Middleware

from lpcore.resources import ASSETS_DIR
from lpcore.words import tr
from pages.common.afresh import offer_fresh_start
from pages.common.language import in_tab_language, offer_languages
from pages.server.privacy import show_unexpected
from pages.server.reloading import follow_tab, with_reload_script
from pages.server.startup import lifespan, preload_charts, wait_until_ready


@in_tab_language
def draw() -> None:
    """The frame that all pages share, and the open page."""
    wait_until_ready()
    # With a Material icon here, or none, the browser would fetch the tab's icon from Google.
    st.set_page_config(page_title="lpcore", page_icon=ASSETS_DIR / "icon.svg", layout="wide")
    st.logo(str(ASSETS_DIR / "logo.svg"), size="large")
    st.html(ASSETS_DIR / "style.css")
    hint, label = (json.dumps(text, ensure_ascii=False) for text in (tr("or drop it here"), tr("Choose a file")))
    st.html(f"<style>:root {{ --drop-hint: {hint}; --upload-label: {label}; }}</style>")
    preload_charts()
    page = st.navigation(
        {
            tr("Your study"): [
                st.Page("pages/start.py", title=tr("Start"), icon=":material/home:", default=True),
                st.Page("pages/bills.py", title=tr("Bills"), icon=":material/receipt_long:"),
                st.Page("pages/plant.py", title=tr("Plant"), icon=":material/solar_power:"),
                st.Page("pages/results.py", title=tr("Results"), icon=":material/monitoring:"),
                st.Page("pages/sizing.py", title=tr("Sizing"), icon=":material/straighten:"),
                st.Page("pages/money.py", title=tr("Money"), icon=":material/euro:"),
                st.Page("pages/members.py", title=tr("Members"), icon=":material/groups:"),
                st.Page("pages/report.py", title=tr("Report"), icon=":material/description:"),
            ],
            tr("Look further"): [
                st.Page("pages/compare.py", title=tr("Compare"), icon=":material/compare_arrows:"),
                st.Page("pages/accuracy.py", title=tr("Accuracy"), icon=":material/target:"),
                st.Page("pages/train.py", title=tr("Your own model"), icon=":material/model_training:"),
                st.Page("pages/end_uses.py", title=tr("End uses"), icon=":material/heat_pump:"),
                st.Page("pages/inside_the_hour.py", title=tr("Inside the hour"), icon=":material/timer:"),
                st.Page("pages/new_building.py", title=tr("New building"), icon=":material/domain_add:"),
            ],
        },
        expanded=True,
    )
    follow_tab()
    offer_fresh_start()
    offer_languages()
    page.run()


if __name__ == "__main__":
    draw()
else:
    app = st.App(
        __file__, lifespan=lifespan, middleware=[Middleware(with_reload_script)], on_script_error=show_unexpected
    )
