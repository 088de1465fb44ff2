"""Estimate a building's demand from a description, and add it to the study."""

from dataclasses import dataclass, replace

import streamlit as st

from lpcore.buildings.approaches import APPROACHES
from lpcore.buildings.attributes import AREA, HEATING, NOT_ELECTRIC, USE, Attribute, label
from lpcore.buildings.evaluation import PARTS
from lpcore.buildings.model import LEAST_BUILDINGS, BuildingModel, Estimate, fit_buildings, shipped_buildings
from lpcore.buildings.place import place_attributes
from lpcore.community.readings import Readings
from lpcore.errors import Problem
from lpcore.readers.attributes import ATTRIBUTE_TEMPLATE, read_attributes
from lpcore.study import run_study
from lpcore.training.buildings import CREDIT, own_stock
from lpcore.words import Message, say, tr, trn
from pages.common.display import choose, offer_csv, show_chart, show_figures, show_table, show_views
from pages.common.file_input import file_input
from pages.common.frame import open_page, plain, progress_bar, showing_errors
from pages.common.notes import show_file_notes
from pages.common.place_input import ask_where_meters_are
from pages.common.readings_input import readings_input
from pages.common.state import kept, key, require_results, session
from pages.views import buildings_figures as figures


@dataclass
class OwnBuildings:
    """The user's readings, the model fitted to them with its notes, and how many fits there have been."""

    readings: Readings | None = None
    model: BuildingModel | None = None
    notes: tuple[Problem, ...] = ()
    fits: int = 0


open_page(
    tr("This building has no bills yet"), tr("Describe a school, office, care home or the like to estimate its demand.")
)
inputs, own = session(), kept("own_buildings", OwnBuildings)
model = own.model or shipped_buildings()


def ask(attribute: Attribute, default: str | float | None = None) -> str | float | None:
    """A field for one attribute. Without a default, it may be left unknown."""
    title, widget = plain(label(attribute.name)), key(f"building-{own.fits}-{attribute.name}")
    if attribute.levels:
        levels = attribute.levels
        titles = {level: say(label(level)) for level in levels}
        first = None if default is None else levels.index(str(default)) if default in levels else 0
        return st.selectbox(
            title,
            levels,
            first,
            titles.__getitem__,
            widget,
            placeholder=tr("Not known"),
            width=200,
            persist_state="session",
        )
    least, step = (1.0, 100.0) if attribute.name == AREA else (0.0 if attribute.low >= 0 else None, 1.0)
    value = None if default is None else float(default)
    return st.number_input(
        title, least, 1e9, value, step, "%g", widget, placeholder=tr("Not known"), width=200, persist_state="session"
    )


def describe() -> tuple[dict[str, object], str]:
    attributes = model.approaches.encoder.attributes
    defaults: dict[str, str | float] = {USE: "school", AREA: 2000.0}
    given: dict[str, object] = {}
    if own.model is None:
        defaults[HEATING] = NOT_ELECTRIC
    with st.container(horizontal=True, vertical_alignment="bottom"):
        given |= {name: ask(attributes[name], value) for name, value in defaults.items()}
        with st.popover(tr("More details (optional)")), st.container(horizontal=True):
            approach = st.selectbox(
                tr("Method"),
                list(APPROACHES),
                list(APPROACHES).index(model.default_approach),
                format_func={name: say(title) for name, title in APPROACHES.items()}.__getitem__,
                key=key(f"building-{own.fits}-approach"),
                help=tr("The typical building needs the fewest details. The other methods ask for more."),
                width=416,
                persist_state="session",
            )
            if own.model is None:
                given |= place_attributes(inputs.site)
            given |= {name: ask(each) for name, each in model.attributes(approach).items() if name not in given}
    return given, approach


def remove(name: str) -> None:
    inputs.added_members = tuple(member for member in inputs.added_members if member.name != name)


def join(estimate: Estimate) -> None:
    study = inputs.study()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            tr("Name"), tr("New building"), 80, key("building-name"), width=300, persist_state="session"
        )
        pressed = st.button(tr("Add to the community"), type="primary", disabled=study is None, icon=":material/add:")
    if study is None:
        st.caption(tr("To add it to a community, first give the members' bills and the place."))
    elif pressed:
        with showing_errors():
            members = (*study.added_members, estimate.member(name, study.site.latitude))
            # The study refuses a name that is taken.
            run_study(replace(study, added_members=members), inputs.memo)
            inputs.added_members = members


def show_added() -> None:
    st.subheader(tr("Added to the community"), anchor=False)
    for member in inputs.added_members:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(f"**{plain(member.name)}**: {plain(member.description)}", width="stretch")
            st.button(
                tr("Remove"), f"remove-{member.name}", on_click=remove, args=(member.name,), icon=":material/delete:"
            )
    results = require_results()
    st.success(figures.shared_with_added(results))


def building() -> None:
    with showing_errors():
        estimate = model.estimate(*describe())
        for note in estimate.notes:
            st.warning(plain(note), icon=":material/warning:")
        show_figures(figures.key_figures(estimate))
        show_chart(figures.profile_figure(estimate))
        st.caption(plain(figures.basis(model, estimate, own.model is not None)))
        join(estimate)
    if inputs.added_members:
        show_added()


def accuracy() -> None:
    st.write(figures.accuracy_in_words(model))
    show_table(figures.approach_table(model))
    st.caption(
        tr(
            "sMAPE and MAPE are two measures of an hour's error: lower is better. Nearly empty buildings swell MAPE. "
            "The spread is between buildings."
        )
    )
    with st.expander(tr("The learners inside the other methods")):
        stacked = {part: title for part, title in PARTS.items() if part != "typical"}
        show_table(figures.score_table(model.scores, choose(tr("What is predicted"), stacked, "building-scores")))
    st.subheader(tr("What decides the demand per m², hour by hour"), anchor=False)
    show_chart(figures.importance_figure(model.importance))
    if own.model is None:
        st.caption(plain(CREDIT))


def forget_model() -> None:
    own.model, own.notes, own.fits = None, (), own.fits + 1


def own_buildings() -> None:
    if inputs.site is None:
        ask_where_meters_are()
        return
    st.write(
        tr("With {least} or more metered buildings, you can fit a model to your own region.", least=LEAST_BUILDINGS)
    )
    left, right = st.columns(2)
    with left:
        help = tr("A row per building: its name as in the meter files, its floor area, its use, and any other columns.")
        described = file_input("building-table", tr("Table of buildings"), help, read_attributes)
        if described:
            st.success(
                trn("Read {count:,} building.", "Read {count:,} buildings.", len(described.table)),
                icon=":material/check:",
            )
            show_file_notes(described.notes)
        offer_csv(tr("Template"), ATTRIBUTE_TEMPLATE, "buildings.csv")
    with right:
        own.readings = readings_input("buildings", inputs.site.timezone) or own.readings
    if st.button(tr("Fit to my buildings"), type="primary", disabled=not (described and own.readings)):
        assert described and own.readings
        with showing_errors(), progress_bar(tr("Fitting...")) as progress:
            stock = own_stock(described.table, own.readings, inputs.site)
            own.model, own.notes, own.fits = fit_buildings(stock, progress=progress), stock.notes, own.fits + 1
    if own.model:
        st.success(
            tr("Your model of {buildings:,} buildings is in use on the other tabs.", buildings=own.model.buildings)
        )
        show_file_notes(own.notes)
        st.button(tr("Go back to the built-in model"), on_click=forget_model)


show_views(
    "building-view",
    {
        Message("Describe it"): building,
        Message("How accurate is it?"): accuracy,
        Message("Fit your own"): own_buildings,
    },
)
