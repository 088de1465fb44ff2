"""Choose where the sunshine comes from."""

from functools import partial

import streamlit as st

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.source import Source
from lpcore.readers.weather import read_weather
from lpcore.readers.weather_pvgis import PVGIS_SOURCE, fetch_pvgis
from lpcore.solar.weather import Weather, weather_on
from lpcore.words import Message, say, tr
from pages.common.file_input import file_input, forget_files, is_new, is_waiting
from pages.common.frame import plain, showing_errors
from pages.common.state import kept, key, session

_ESTIMATE, _PVGIS, _WEATHER = _SOURCES = (Message("Estimate"), "PVGIS", Message("Weather file"))
_UPLOAD = "upload-weather"


def weather_notices() -> list[str]:
    """Warnings that stay until the weather is chosen again."""
    return kept("weather_notices", list)


def weather_input(site: Site, billed: Timeline | None) -> None:
    """Set the session's weather. One that fails, or misses the `billed` months, changes nothing."""
    inputs = session()
    # A reload forgets the choice, and must not hide a question that is still open.
    first = _WEATHER if is_waiting(_UPLOAD) else _in_use()
    source = st.radio(tr("Source"), _SOURCES, _SOURCES.index(first), say, horizontal=True, key=key("weather-source"))
    if source != _WEATHER:
        forget_files(_UPLOAD)
    with showing_errors():
        if source == _ESTIMATE:
            if _in_use() != _ESTIMATE:
                _use(None)
        elif source == _PVGIS:
            st.caption(
                tr("A typical year from the European Commission's satellite data. Only the coordinates are sent.")
            )
            if st.button(tr("Fetch from PVGIS"), icon=":material/cloud_download:"):
                with st.spinner(tr("Asking PVGIS...")):
                    _use(fetch_pvgis(site))
        else:
            _upload(site, billed)
    own = inputs.weather
    if source != _ESTIMATE:
        st.write(tr("In use: **{source}**", source=plain(own.source)) if own else tr("In use: **the estimate**"))


def _in_use() -> str:
    inputs = session()
    return _ESTIMATE if inputs.weather is None else _PVGIS if inputs.weather.source == PVGIS_SOURCE else _WEATHER


def _use(weather: Weather | None) -> None:
    session().weather = weather
    weather_notices().clear()


def _upload(site: Site, billed: Timeline | None) -> None:
    label = tr("An EPW or PVGIS file, or a table with the columns time and ghi (W/m²)")
    weather = file_input(_UPLOAD, label, None, partial(_weather, site, billed), site.timezone, several=True)
    if is_new(_UPLOAD):
        _use(weather)


def _weather(site: Site, billed: Timeline | None, sources: list[Source]) -> Weather:
    weather = read_weather(sources, site.timezone)
    if billed:
        weather_on(billed, site, weather)
    return weather
