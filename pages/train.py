"""Fit the methods to the user's own meters, or open a model file."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from lpcore.community.local_bands import bills_at
from lpcore.community.members import CATEGORIES
from lpcore.community.readings import Readings, matched
from lpcore.community.site import Site
from lpcore.demand.model import Model, method_titles
from lpcore.examples import SIMULATED
from lpcore.report import training_tables as findings
from lpcore.training.own_model import MIN_METERS, MIN_MONTHS, Training, own_title, train
from lpcore.words import Message, say, tr, trn
from pages.common.bills_upload import uploads
from pages.common.display import choose, offer_file, show_chart, show_table, show_views
from pages.common.frame import open_page, plain, progress_bar, showing_errors, source_of
from pages.common.place_input import ask_where_meters_are
from pages.common.readings_input import readings_input
from pages.common.state import kept, key, session
from pages.views import training_figures as figures


@dataclass
class Bench:
    """Readings uploaded here, which need not be members', and the last training with what it was run on."""

    readings: Readings | None = None
    training: Training | None = None
    simulated: bool = False


open_page(
    tr("Your own model"), tr("Local meters know local habits. Teach lpcore with the hourly readings that you have.")
)
inputs, bench = session(), kept("training", Bench)


def use(model: Model | None) -> None:
    """Hand a model to the study. If it lacks the study's method, take the first that it has."""
    inputs.model = model
    if inputs.method not in (offered := method_titles(model)):
        inputs.method = next(iter(offered), inputs.method)


def ask_and_train(site: Site) -> None:
    st.write(
        tr(
            "It takes at least {meters} meters with {months} months each. A full year of 30 or more is best. "
            "Training takes a minute or two: stay on this page.",
            meters=MIN_METERS,
            months=MIN_MONTHS,
        )
    )
    bench.readings = readings_input("train", site.timezone) or bench.readings
    readings = bench.readings or inputs.readings
    if readings is None:
        return
    readings = matched(readings, inputs.bills) if inputs.bills else readings
    if not bench.readings:
        if SIMULATED in readings.notes:
            st.caption(tr("Unless you upload others, it trains on the example's simulated readings."))
        else:
            st.caption(tr("Unless you upload others, it trains on the readings in your study."))
    known = inputs.bills.members["category"].to_dict() if inputs.bills else {}
    categories = known
    if unknown := [meter for meter in readings.kwh.columns if meter not in known]:
        label = trn(
            "Kind of member, for {count:,} meter without bills here",
            "Kind of member, for {count:,} meters without bills here",
            len(unknown),
        )
        titles = {name: say(findings.CATEGORY_TITLES[name]) for name in CATEGORIES}
        chosen = st.selectbox(
            label, CATEGORIES, 0, titles.__getitem__, key("train-category"), width=380, persist_state="session"
        )
        categories = known | dict.fromkeys(unknown, chosen)
    if st.button(trn("Train on {count:,} meter", "Train on {count:,} meters", readings.kwh.shape[1]), type="primary"):
        tariff = bills_at(inputs.bills, site)[0].tariff if inputs.bills else None
        with showing_errors(), progress_bar(tr("Starting")) as progress:
            bench.training = train(readings, site, tariff, categories, inputs.weather, progress=progress)
            bench.simulated = SIMULATED in readings.notes
            if bench.simulated:
                uploads().simulated_models.add(bench.training.model)


def show_training(training: Training) -> None:
    st.subheader(tr("What training found"), anchor=False)
    if bench.simulated:
        st.warning(say(SIMULATED.cause), icon=":material/science:")
    st.write(figures.verdict(training))
    st.caption(say(findings.HOW_TESTED))
    for note in training.notes:
        st.info(plain(note), icon=":material/info:")
    with st.container(horizontal=True):
        barred = inputs.model is training.model or (bench.simulated and not inputs.simulated)
        st.button(tr("Use it in my study"), type="primary", on_click=use, args=(training.model,), disabled=barred)
        offer_file(tr("Download the model"), training.model.to_bytes, "own.lpmodel")
    sector = training.sectors[0]
    if len(training.sectors) > 1:
        sector = choose(
            tr("Meters"), {"household": Message("Homes"), "business": Message("Businesses")}, "train-sector"
        )

    def patterns() -> None:
        st.write(plain(findings.forest_findings(training, sector)))
        show_chart(figures.patterns_figure(training, sector))

    def importance() -> None:
        if findings.importance(training, sector).any():
            st.write(
                tr("How much each figure on a bill, or the ratio of two, helps the Random Forest to pick a pattern.")
            )
            show_chart(figures.importance_figure(training, sector))
        else:
            st.info(tr("With these meters, nothing on a bill helps to pick a pattern."), icon=":material/info:")

    views: dict[str, Callable[[], None]] = {
        Message("Scores"): lambda: show_table(findings.score_table(training)),
        Message("Cleaning"): lambda: show_table(findings.cleaning_table(training)),
        Message("Patterns"): patterns,
        Message("How many patterns"): lambda: show_chart(figures.davies_bouldin_figure(training, sector)),
        Message("What matters on a bill"): importance,
    }
    show_views("train-view", views)


def open_model_file() -> None:
    upload = st.file_uploader(
        tr("Model file"), key=key("model-file"), help=tr("A file from this page or `lpcore train`.")
    )
    if upload and st.button(tr("Use this model")):
        with showing_errors():
            use(Model.from_bytes(source_of(upload).content, upload.name))
            st.rerun()


if inputs.model:
    meters = inputs.model.about.get("own_meters")
    title = own_title(meters) if isinstance(meters, int) else inputs.model.about["title"]
    st.success(tr("Your study uses: {model}.", model=plain(title)), icon=":material/check:")
    if unknown := inputs.model.unknown_methods:
        note = Message("This model also holds methods that only a newer lpcore can use: {names}.", names=unknown)
        st.info(plain(note), icon=":material/info:")
    st.button(tr("Go back to the built-in model"), on_click=use, args=(None,))
found = st.container()
if inputs.site:
    ask_and_train(inputs.site)
else:
    ask_where_meters_are()
if bench.training:
    with found:
        show_training(bench.training)
        st.subheader(tr("Train again"), anchor=False)
with st.expander(tr("Open a model file")):
    open_model_file()
