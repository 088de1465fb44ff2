"""Describe one plant or several."""

from dataclasses import replace

import streamlit as st

from lpcore.community.site import Site
from lpcore.solar.plant import Plant, best_angles, equator_azimuth
from lpcore.solar.weather import Weather
from lpcore.words import Message, formatted, language, say, tr
from pages.common.frame import plain
from pages.common.state import key, reset_widgets, session

USUAL_KWP = 20.0
_COMPASS = (
    Message("North"),
    Message("North-east"),
    Message("East"),
    Message("South-east"),
    Message("South"),
    Message("South-west"),
    Message("West"),
    Message("North-west"),
)
"""The directions at azimuth 0, 45, 90 and so on."""


def plants_input(site: Site, weather: Weather) -> None:
    """Edit the session's plants. `weather` is what "find the best" works with."""
    inputs = session()
    plants = []
    for position, plant in enumerate(inputs.plants):
        with st.container(border=len(inputs.plants) > 1):
            plants.append(_plant(position, plant, site, weather))
    inputs.plants = tuple(plants)
    st.button(tr("Add a plant"), icon=":material/add:", on_click=_add, args=(site,))


def _set(position: int, *plants: Plant) -> None:
    inputs = session()
    inputs.plants = (*inputs.plants[:position], *plants, *inputs.plants[position + 1 :])
    reset_widgets()


def _add(site: Site) -> None:
    plants = session().plants
    names = (Message("Plant {number}", number=number) for number in range(len(plants) + 1, 2 * len(plants) + 2))
    name = next(name for name in names if name not in {plant.name for plant in plants})
    _set(len(plants), Plant(USUAL_KWP, azimuth=equator_azimuth(site), name=name))


def _plant(position: int, plant: Plant, site: Site, weather: Weather) -> Plant:
    def widget(name: str) -> str:
        return key(f"plant-{position}-{name}")

    several, simulated = len(session().plants) > 1, session().production is None
    # A default name follows the language until the user types another.
    name_key = widget(f"name-{language()}")
    if several:
        st.write(f"**{plain(st.session_state.get(name_key) or plant.name)}**")
    size, slope, direction = st.columns([4, 3, 4])
    kwp = size.number_input(
        tr("Size (kWp)"),
        0.0,
        1e7,
        float(plant.kwp),
        1.0,
        "%g",
        widget("kwp"),
        help=tr("One kWp takes about 5 m² of panels."),
    )
    tilt = slope.number_input(
        tr("Tilt (°)"),
        0.0,
        90.0,
        float(plant.tilt),
        5.0,
        "%g",
        widget("tilt"),
        tr("0° is flat."),
        disabled=not simulated,
    )
    azimuth = direction.selectbox(
        tr("Facing"),
        (azimuths := sorted({*map(float, range(0, 360, 45)), float(plant.azimuth)})),
        azimuths.index(plant.azimuth),
        _direction,
        widget("facing"),
        disabled=not simulated,
    )
    plant = replace(plant, kwp=kwp, tilt=tilt, azimuth=azimuth)
    with st.container(horizontal=True):
        if st.button(tr("Find the best tilt and direction"), widget("best"), disabled=not simulated):
            with st.spinner(tr("Trying every angle...")):
                _set(position, best_angles(plant, site, weather))
            st.rerun()
        if several:
            st.button(tr("Remove"), widget("remove"), on_click=_set, args=(position,), icon=":material/delete:")
    with st.expander(tr("More settings")):
        typed = st.text_input(tr("Name"), say(plant.name), 60, name_key).strip()
        name = plant.name if typed in ("", say(plant.name)) else typed
        # Keyed by its value, so that it follows the list above.
        exact = st.number_input(
            tr("Exact direction (°)"),
            0.0,
            360.0,
            azimuth,
            5.0,
            "%g",
            widget(f"azimuth-{azimuth}"),
            tr("90 is east, 180 south."),
        )
        losses = st.number_input(
            tr("Losses (%)"),
            0.0,
            99.0,
            float(plant.losses_percent),
            1.0,
            "%g",
            widget("losses"),
            tr("Cables, inverter, dirt and shade. Heat and reflection are worked out separately."),
        )
        ratio = st.number_input(
            tr("kWp of panels per kW of inverter"),
            0.5,
            3.0,
            float(plant.dc_ac_ratio),
            0.05,
            key=widget("ratio"),
            help=tr("Output above the inverter's power is lost."),
        )
        plant = replace(plant, name=name, azimuth=exact, losses_percent=losses, dc_ac_ratio=ratio)
        plant = _behind_meter(plant, widget("member"), widget("existing"))
    if exact != azimuth:
        _set(position, plant)
        st.rerun()
    if simulated and tilt > 15 and abs(site.latitude) > 20 and abs((azimuth - equator_azimuth(site)) % 360 - 180) < 60:
        st.warning(tr("These panels face away from the midday sun."), icon=":material/warning:")
    if plant.member is not None and plant.member not in _members():
        st.warning(tr("{member} is not in the bills. Choose again under More settings.", member=plain(plant.member)))
    return plant


def _direction(azimuth: float) -> str:
    word = _COMPASS[round(azimuth / 45) % 8]
    return say(word) if azimuth % 45 == 0 else f"{say(word)} ({formatted(azimuth, 'g')}°)"


def _members() -> list[str]:
    inputs = session()
    return [*(inputs.bills.members.index if inputs.bills else ()), *(added.name for added in inputs.added_members)]


def _behind_meter(plant: Plant, member_key: str, existing_key: str) -> Plant:
    members = list(dict.fromkeys([*_members(), *filter(None, [plant.member])]))
    member = st.selectbox(
        tr("Behind a member's meter"),
        members,
        members.index(plant.member) if plant.member else None,
        key=member_key,
        placeholder=tr("No: it has its own connection") if members else tr("Add bills first"),
        help=tr("That member uses the production first. Only the rest can be shared."),
    )
    existing = st.checkbox(
        tr("It already exists"),
        plant.existing,
        existing_key,
        tr("It needs no investment. If it is behind a member's meter, their bills are taken to be net of it."),
    )
    return replace(plant, member=member, existing=existing)
