"""Choose where the sunshine comes from."""

import streamlit as st

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.production import read_production
from lpcore.readers.weather import read_weather
from lpcore.readers.weather_pvgis import PVGIS_SOURCE, fetch_pvgis
from lpcore.solar.weather import Production, Weather, production_on, weather_on
from lpcore.words import Message, say, tr
from pages.common.frame import plain, showing_errors, source_of
from pages.common.state import kept, key, session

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
    source = st.radio(
        tr("Source"), _SOURCES, _SOURCES.index(_in_use()), say, horizontal=True, key=key("weather-source")
    )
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


def _in_use() -> str:
    inputs = session()
    if inputs.production:
        return _PRODUCTION
    return _ESTIMATE if inputs.weather is None else _PVGIS if inputs.weather.source == PVGIS_SOURCE else _WEATHER


def _use(weather: Weather | None, production: Production | None) -> None:
    session().weather, session().production = weather, production
    weather_notices().clear()


def _upload(source: str, site: Site, billed: Timeline | None) -> None:
    labels: dict[str, str] = {
        _WEATHER: tr("An EPW or PVGIS file, or a table with the columns time and ghi (W/m²)"),
        _PRODUCTION: tr("A table with the columns time and kwh, or an inverter's export. It stands for all the plants"),
    }
    upload = st.file_uploader(labels[source], key=key(f"upload-{source}"))
    read: set[str] = kept("weather_uploads", set)
    if upload is None or upload.file_id in read:
        return
    with st.spinner(tr("Reading the file...")):
        if source == _WEATHER:
            weather = read_weather(source_of(upload), site.timezone)
            if billed:
                weather_on(billed, site, weather)
            _use(weather, None)
        else:
            production = read_production(source_of(upload), site.timezone)
            if billed:
                production_on(billed, production)
            _use(session().weather, production)
    read.add(upload.file_id)
