"""Say where the community is: by town, or by coordinates."""

from dataclasses import replace
from functools import cache, partial
from zoneinfo import available_timezones

import streamlit as st

from lpcore.community.regions import ITALIAN_REGIONS
from lpcore.community.site import Site
from lpcore.readers.weather_pvgis import PVGIS_SOURCE
from lpcore.report.headline import degrees
from lpcore.solar.places import countries, country_name, distance_km, locate, search_towns, similar_towns
from lpcore.solar.plant import equator_azimuth
from lpcore.words import Message, say, tr
from pages.common.display import show_folded
from pages.common.frame import plain, showing_errors
from pages.common.state import key, reset_widgets, session
from pages.common.weather_input import weather_notices

_SAME_WEATHER_KM = 5.0


def place_input() -> None:
    """Show the session's site, and let the user set another."""
    site = session().site
    if site:
        st.write(f":material/location_on: {_described(site)}")
    text = st.text_input(
        tr("Another town") if site else tr("Town"), placeholder=tr("Type a name and press Enter"), key=key("town")
    )
    towns = search_towns(text, limit=5)
    missing = bool(text) and not towns
    if missing:
        towns = similar_towns(text, limit=5)
    if towns:
        st.caption(tr("No town has that name. These are similar:") if missing else tr("Click yours:"))
    for position, town in enumerate(towns):
        label = plain(f"{town.label} ({say(degrees(town.site))})")
        st.button(label, key=key(f"town-{position}"), on_click=_move_to, args=(town.site,), icon=":material/place:")
    if missing:
        advice = tr("If yours is not listed, try a neighbouring town, or enter its coordinates below.")
        st.info(advice, icon=":material/info:")
    show_folded(tr("Coordinates, country and time zone"), "coordinates", partial(_coordinates_form, site))


def ask_where_meters_are() -> None:
    """For a page that reads meter files before there is a site."""
    st.info(tr("First say where the meters are, so that their clock is read correctly."), icon=":material/info:")
    with st.container(width=640):
        place_input()
    st.page_link("pages/start.py", label=tr("Try an example, which comes with readings"), icon=":material/play_arrow:")


def _described(site: Site) -> str:
    names = ", ".join(filter(None, (site.name, site.region, country_name(site.country))))
    position = tr("{coordinates}, time zone {timezone}", coordinates=degrees(site), timezone=site.timezone)
    return f"**{plain(names)}**  \n{plain(position)}"


@cache
def _timezones() -> list[str]:
    return sorted(available_timezones())


def _coordinates_form(site: Site | None) -> None:
    found = site and session().memo.get("located", site, lambda: locate(site.latitude, site.longitude))

    def override(label: str, field: str, options: dict[str, str]) -> str | None:
        """Empty unless the site differs from what its coordinates give."""
        own = getattr(site, field) if site and getattr(site, field) != getattr(found, field) else None
        index = list(options).index(own) if own in options else None
        return st.selectbox(
            label, options, index, options.__getitem__, key(field), placeholder=tr("As the nearest town")
        )

    with st.form(key("coordinates"), border=False):
        left, right = st.columns(2)
        latitude = left.number_input(
            tr("Latitude (° north)"), -90.0, 90.0, float(site.latitude) if site else None, 0.01, "%.4f", key("latitude")
        )
        longitude = right.number_input(
            tr("Longitude (° east)"),
            -180.0,
            180.0,
            float(site.longitude) if site else None,
            0.01,
            "%.4f",
            key("longitude"),
        )
        st.caption(tr("South and west are negative. Close to a border, check the country and the region."))
        country = override(tr("Country"), "country", dict(sorted(countries().items(), key=lambda pair: pair[1])))
        timezone = override(tr("Time zone"), "timezone", {zone: zone for zone in _timezones()})
        region = override(tr("Region, in Italy"), "region", {name: name for name in ITALIAN_REGIONS})
        if not st.form_submit_button(tr("Use this place")):
            return
    if latitude is None or longitude is None:
        st.error(tr("Enter both the latitude and the longitude."), icon=":material/error:")
        return
    with showing_errors():
        new = locate(latitude, longitude, country, timezone)
        _move_to(replace(new, region=region) if region and new.country == "IT" else new)
        st.rerun()


def _move_to(site: Site) -> None:
    """Change the site, and what belonged to the one before."""
    inputs, notices = session(), weather_notices()
    before, inputs.site = inputs.site, site
    reset_widgets()
    if before is None:
        return
    inputs.plants = tuple(
        replace(plant, azimuth=equator_azimuth(site)) if plant.azimuth == equator_azimuth(before) else plant
        for plant in inputs.plants
    )
    moved = distance_km(before, site.latitude, site.longitude) > _SAME_WEATHER_KM
    if inputs.weather and inputs.weather.source == PVGIS_SOURCE:
        if inputs.weather.km_from(site) > _SAME_WEATHER_KM:
            inputs.weather = None
            notices[:] = [
                Message("The PVGIS weather was for the place before, so the estimate is in use. Fetch it again.")
            ]
    elif moved and (inputs.weather or inputs.production):
        notices[:] = [Message("The place has changed, and your uploaded file is still in use. Check that it fits.")]
