"""Describe one plant or several."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

import streamlit as st

from lpcore.community.site import Site
from lpcore.solar.plant import OWNERS, Plant, best_angles, equator_azimuth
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
    size, slope, direction = st.columns(3, vertical_alignment="bottom")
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
    plant = _whose(replace(plant, kwp=kwp, tilt=tilt, azimuth=azimuth), widget)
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
        plant = _history(plant, widget) if plant.existing else _roof_and_loan(plant, widget)
        if plant.member is None:
            about = tr("The code of the plant's own connection, for the list of payments.")
            point = st.text_input(tr("Supply point"), plant.supply_point or "", 40, widget("point"), help=about)
            plant = replace(plant, supply_point=point.strip() or None)
    if exact != azimuth:
        _set(position, plant)
        st.rerun()
    if simulated and tilt > 15 and abs(site.latitude) > 20 and abs((azimuth - equator_azimuth(site)) % 360 - 180) < 60:
        st.warning(tr("These panels face away from the midday sun."), icon=":material/warning:")
    if plant.member is not None and plant.member not in _members():
        st.warning(tr("{member} is not in the bills. Choose again.", member=plain(plant.member)))
    return plant


def _direction(azimuth: float) -> str:
    word = _COMPASS[round(azimuth / 45) % 8]
    return say(word) if azimuth % 45 == 0 else f"{say(word)} ({formatted(azimuth, 'g')}°)"


def _members() -> list[str]:
    inputs = session()
    return [*(inputs.bills.members.index if inputs.bills else ()), *(added.name for added in inputs.added_members)]


def _whose(plant: Plant, widget: Callable[[str], str]) -> Plant:
    """Whose roof, whose plant, and whether it exists."""
    (host_column, owner_column), was_existing = st.columns(2, vertical_alignment="bottom"), plant.existing
    members = list(dict.fromkeys([*_members(), *filter(None, [plant.member])]))
    st.session_state.setdefault(widget("member"), plant.member)
    member = host_column.selectbox(
        tr("On whose roof and meter"),
        members,
        None,
        key=widget("member"),
        placeholder=tr("It has its own connection") if members else tr("Add bills first"),
        help=tr("That member uses the production first, and saves on their bill. Only the rest can be shared."),
    )
    existing = st.checkbox(
        tr("It already exists"),
        plant.existing,
        widget("existing"),
        tr("It needs no investment. If it is behind a member's meter, their bills are taken to be net of it."),
    )
    if plant.owner == "member":
        plant = replace(plant, owner_name=plant.owned_by[1])
    plant = replace(plant, member=member, existing=existing)
    owners = [("community", ""), ("investor", ""), *(("member", name) for name in members)]
    owners += [plant.owned_by] * (plant.owned_by not in owners)
    titles = [name or say(OWNERS[kind]) for kind, name in owners]
    # The usual owner follows the boxes above, so this one starts afresh when they change.
    position = owner_column.selectbox(
        tr("Owner"),
        range(len(owners)),
        owners.index(plant.owned_by),
        titles.__getitem__,
        widget(f"owner-{member}-{existing}-{len(owners)}"),
        tr("The owner pays for the plant, sells its energy and gets the producers' share."),
    )
    if owners[position] != plant.owned_by:
        plant = replace(plant, owner=owners[position][0], owner_name=owners[position][1] or None)
    if not existing:
        # A date or a mark that is out of sight must not cost a new plant its premium.
        return replace(plant, started=None, eligible=True) if was_existing else plant
    st.session_state.setdefault(widget("started"), plant.started and date.fromisoformat(plant.started))
    about = tr("Older plants are credited with sharing first. In Italy the date decides on the premium.")
    span = date(1980, 1, 1), date(2100, 1, 1)
    started = st.date_input(tr("Started on"), None, *span, widget("started"), about, format="DD/MM/YYYY")
    return replace(plant, started=started.isoformat() if started else None)


def _history(plant: Plant, widget: Callable[[str], str]) -> Plant:
    about = tr("In Italy, clear this for a plant that had the Superbonus, or started before the community's founding.")
    eligible = st.checkbox(tr("It may earn the premium"), plant.eligible, widget("eligible"), about)
    had = float(plant.past_grant_percent)
    grant = st.number_input(tr("Grant that it had (%)"), 0.0, 100.0, had, 5.0, "%g", widget("grant"))
    return replace(plant, eligible=eligible, past_grant_percent=grant)


def _roof_and_loan(plant: Plant, widget: Callable[[str], str]) -> Plant:
    st.session_state.setdefault(widget("roof"), plant.roof_kwp)
    roof = st.number_input(
        tr("Roof limit (kWp)"), 0.0, 1e7, None, 5.0, "%g", widget("roof"), placeholder=tr("No limit")
    )
    about = tr("The share of the investment, after any grant, that the owner borrows.")
    loan = st.number_input(tr("Loan (%)"), 0.0, 100.0, float(plant.loan_percent), 10.0, "%g", widget("loan"), about)
    plant = replace(plant, roof_kwp=roof, loan_percent=loan)
    if not loan:
        return plant
    rate = st.number_input(tr("Interest (%)"), 0.0, 50.0, float(plant.loan_rate_percent), 0.5, "%g", widget("rate"))
    years = st.number_input(tr("Length of the loan (years)"), 1, 50, int(plant.loan_years), key=widget("loan-years"))
    return replace(plant, loan_rate_percent=rate, loan_years=years)
