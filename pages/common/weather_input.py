"""Choose where the sunshine comes from."""

from functools import partial

import streamlit as st

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.production import read_production
from lpcore.readers.source import Source
from lpcore.readers.weather import read_weather
from lpcore.readers.weather_pvgis import PVGIS_SOURCE, fetch_pvgis
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.words import Message, say, tr
from pages.common.file_input import file_input, forget_files, is_new, is_waiting
from pages.common.frame import plain, showing_errors
from pages.common.state import kept, key, session
from pages.common.what_was_read import show_production

_ESTIMATE, _PVGIS, _WEATHER, _PRODUCTION = _SOURCES = (
    Message("Estimate"),
    "PVGIS",
    Message("Weather file"),
    Message("My production"),
)


def weather_notices() -> list[str]:
    """Warnings that stay until the weather is chosen again."""
    return kept("weather_notices", list)


def weather_input(site: Site, billed: Timeline | None) -> None:
    """Set the session's weather or production. One that fails, or misses the `billed` months, changes nothing."""
    inputs = session()
    # A reload forgets the choice, and must not hide a question that is still open.
    first = next((source for source in _SOURCES if is_waiting(f"upload-{source}")), _in_use())
    source = st.radio(tr("Source"), _SOURCES, _SOURCES.index(first), say, horizontal=True, key=key("weather-source"))
    for other in {_WEATHER, _PRODUCTION} - {source}:
        forget_files(f"upload-{other}")
    with showing_errors():
        if source == _ESTIMATE:
            if _in_use() != _ESTIMATE:
                _use(None, None)
        elif source == _PVGIS:
            st.caption(
                tr("A typical year from the European Commission's satellite data. Only the coordinates are sent.")
            )
            if st.button(tr("Fetch from PVGIS"), icon=":material/cloud_download:"):
                with st.spinner(tr("Asking PVGIS...")):
                    _use(fetch_pvgis(site), None)
        else:
            _upload(source, site, billed)
    own = inputs.production or inputs.weather
    if source != _ESTIMATE:
        st.write(tr("In use: **{source}**", source=plain(own.source)) if own else tr("In use: **the estimate**"))
    if inputs.production:
        show_production(inputs.production, site.timezone)


def _in_use() -> str:
    inputs = session()
    if inputs.production:
        return _PRODUCTION
    return _ESTIMATE if inputs.weather is None else _PVGIS if inputs.weather.source == PVGIS_SOURCE else _WEATHER


def _use(weather: Weather | None, production: Production | None) -> None:
    session().weather, session().production = weather, production
    weather_notices().clear()


def _upload(source: str, site: Site, billed: Timeline | None) -> None:
    name = f"upload-{source}"
    if source == _WEATHER:
        label = tr("An EPW or PVGIS file, or a table with the columns time and ghi (W/m²)")
        weather = file_input(name, label, None, partial(_weather, site, billed), site.timezone, several=True)
        if is_new(name):
            _use(weather, None)
    else:
        label = tr("A table with the columns time and kwh, or an inverter's export. It stands for all the plants")
        read = partial(_production, site, billed)
        production = file_input(name, label, None, read, site.timezone, several=True, columns=True)
        if is_new(name):
            _use(session().weather, production)


def _weather(site: Site, billed: Timeline | None, sources: list[Source]) -> Weather:
    weather = read_weather(sources, site.timezone)
    if billed:
        weather_on(billed, site, weather)
    return weather


def _production(site: Site, billed: Timeline | None, sources: list[Source], **answers: str) -> Production:
    production = read_production(sources, site.timezone, **answers)
    if billed:
        production_on(billed, production)
    return production
