"""What a running plant really produced, in place of the simulation."""

from functools import partial

import streamlit as st

from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.readers.production import read_production
from lpcore.readers.source import Source
from lpcore.solar.weather import Production, production_on
from lpcore.words import tr
from pages.common.file_input import file_input, forget_files, is_new
from pages.common.frame import plain
from pages.common.state import session
from pages.common.weather_input import weather_notices
from pages.common.what_was_read import show_production

_UPLOAD = "upload-production"


def production_input(site: Site, billed: Timeline | None) -> None:
    """Set the session's production. A file that fails, or misses the `billed` months, changes nothing."""
    label = tr("A table with the columns time and kwh, or an inverter's export. It stands for all the plants")
    read = partial(_read, site, billed)
    production = file_input(_UPLOAD, label, None, read, site.timezone, several=True, columns=True)
    if is_new(_UPLOAD):
        _use(production)
    if own := session().production:
        st.write(tr("In use: **{source}**", source=plain(own.source)))
        st.button(tr("Simulate the production instead"), on_click=_simulate)
        show_production(own, site.timezone)


def _use(production: Production | None) -> None:
    session().production = production
    weather_notices().clear()


def _simulate() -> None:
    forget_files(_UPLOAD)
    _use(None)


def _read(site: Site, billed: Timeline | None, sources: list[Source], **answers: str) -> Production:
    production = read_production(sources, site.timezone, **answers)
    if billed:
        production_on(billed, production)
    return production
