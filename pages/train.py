"""Fit the four methods to the user's own meters, or open a model file."""

from dataclasses import dataclass

import streamlit as st

from lpcore.community.local_bands import bills_at
from lpcore.community.members import CATEGORIES
from lpcore.community.readings import Readings, matched
from lpcore.community.site import Site
from lpcore.demand.model import Model
from lpcore.examples import SIMULATED
from lpcore.report import training_figures as findings
from lpcore.report.headline import counted
from lpcore.training.own_model import MIN_METERS, MIN_MONTHS, Training, train
from pages.common.bills_upload import uploads
from pages.common.display import choose, offer_file, show_chart, show_table, show_views
from pages.common.frame import open_page, plain, progress_bar, showing_errors, source_of
from pages.common.place_input import ask_where_meters_are
from pages.common.readings_input import readings_input
from pages.common.state import kept, key, session


@dataclass
class Bench:
    """Readings uploaded here, which need not be members', and the last training with what it was run on."""

    readings: Readings | None = None
    training: Training | None = None
    simulated: bool = False


open_page("Your own model", "Local meters know local habits. Teach lpcore with the hourly readings that you have.")
inputs, bench = session(), kept("training", Bench)


def use(model: Model | None) -> None:
    inputs.model = model


def ask_and_train(site: Site) -> None:
    st.write(
        f"It takes at least {MIN_METERS} meters with {MIN_MONTHS} months each. A full year of 30 or more is best. "
        "Training takes a minute or two: stay on this page."
    )
    bench.readings = readings_input("train", site.timezone) or bench.readings
    readings = bench.readings or inputs.readings
    if readings is None:
        return
    readings = matched(readings, inputs.bills) if inputs.bills else readings
    if not bench.readings:
        whose = "the example's simulated readings" if SIMULATED in readings.notes else "the readings in your study"
        st.caption(f"Unless you upload others, it trains on {whose}.")
    known = inputs.bills.members["category"].to_dict() if inputs.bills else {}
    categories = known
    if unknown := [meter for meter in readings.kwh.columns if meter not in known]:
        label = f"Kind of member, for {counted(len(unknown), 'meter')} without bills here"
        chosen = st.selectbox(
            label, CATEGORIES, 0, str.capitalize, key("train-category"), width=380, persist_state="session"
        )
        categories = known | dict.fromkeys(unknown, chosen)
    if st.button(f"Train on {counted(readings.kwh.shape[1], 'meter')}", type="primary"):
        tariff = bills_at(inputs.bills, site)[0].tariff if inputs.bills else None
        with showing_errors(), progress_bar("Starting") as progress:
            bench.training = train(readings, site, tariff, categories, inputs.weather, progress=progress)
            bench.simulated = SIMULATED in readings.notes
            if bench.simulated:
                uploads().simulated_models.add(bench.training.model)


def show_training(training: Training) -> None:
    st.subheader("What training found", anchor=False)
    if bench.simulated:
        st.warning(SIMULATED.cause, icon=":material/science:")
    st.write(findings.verdict(training))
    st.caption(findings.HOW_TESTED)
    for note in training.notes:
        st.info(plain(note), icon=":material/info:")
    with st.container(horizontal=True):
        barred = inputs.model is training.model or (bench.simulated and not inputs.simulated)
        st.button("Use it in my study", type="primary", on_click=use, args=(training.model,), disabled=barred)
        offer_file("Download the model", training.model.to_bytes, "own.lpmodel")
    sector = training.sectors[0]
    if len(training.sectors) > 1:
        sector = choose("Meters", {"household": "Homes", "business": "Businesses"}, "train-sector")

    def patterns() -> None:
        st.write(plain(findings.forest_findings(training, sector)))
        show_chart(findings.patterns_figure(training, sector))

    def importance() -> None:
        if findings.importance(training, sector).any():
            st.write("How much each figure on a bill, or the ratio of two, helps the Random Forest to pick a pattern.")
            show_chart(findings.importance_figure(training, sector))
        else:
            st.info("With these meters, nothing on a bill helps to pick a pattern.", icon=":material/info:")

    views = {
        "Scores": lambda: show_table(findings.score_table(training)),
        "Cleaning": lambda: show_table(findings.cleaning_table(training)),
        "Patterns": patterns,
        "How many patterns": lambda: show_chart(findings.davies_bouldin_figure(training, sector)),
        "What matters on a bill": importance,
    }
    show_views("train-view", views)


def open_model_file() -> None:
    upload = st.file_uploader("Model file", key=key("model-file"), help="A file from this page or `lpcore train`.")
    if upload and st.button("Use this model"):
        with showing_errors():
            use(Model.from_bytes(source_of(upload).content, upload.name))
            st.rerun()


if inputs.model:
    st.success(f"Your study uses: {plain(inputs.model.about['title'])}.", icon=":material/check:")
    st.button("Go back to the built-in model", on_click=use, args=(None,))
found = st.container()
if inputs.site:
    ask_and_train(inputs.site)
else:
    ask_where_meters_are()
if bench.training:
    with found:
        show_training(bench.training)
        st.subheader("Train again", anchor=False)
with st.expander("Open a model file"):
    open_model_file()
