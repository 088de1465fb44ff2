"""Upload meter readings."""

from functools import partial

import streamlit as st

from lpcore.community.coverage import in_period
from lpcore.community.readings import Readings
from lpcore.demand.reconstruct import billed_timeline
from lpcore.readers.meters import read_meters
from lpcore.readers.production import read_both
from lpcore.readers.source import Source
from lpcore.solar.weather import Production, production_on
from lpcore.words import Message, say, tr
from pages.common.file_input import file_input, forget_files, is_new
from pages.common.frame import showing_errors
from pages.common.state import session
from pages.common.what_was_read import show_production, show_readings

_HELP = Message(
    "A grid operator's or supplier's export, or any table with a time and a value every 1 to 60 minutes. "
    "Add all the files together, or a zip of them. A file that names no member is named after the file."
)


def readings_input(name: str, timezone: str, offer_production: bool = False) -> Readings | None:
    """An uploader for meter files, which shows its own errors, questions and notes.

    It returns the readings once each time that they change, and otherwise None. `name` tells uploaders apart.
    """
    files, read = f"{name}-meter-files", partial(_read, timezone, offer_production)
    found = file_input(files, tr("Meter files"), say(_HELP), read, timezone, several=True, columns=True)
    if found is None:
        return None
    readings, production = found
    show_readings(readings, name)
    if production:
        with st.container(border=True):
            _offer(production, timezone)
    return readings if is_new(files) else None


def _read(timezone: str, both: bool, sources: list[Source], **answers: str) -> tuple[Readings, Production | None]:
    return read_both(sources, timezone, **answers) if both else (read_meters(sources, timezone, **answers), None)


def _offer(production: Production, timezone: str) -> None:
    inputs = session()
    st.write(tr("**These files also hold production.** In the study it would stand for all the plants."))
    show_production(production, timezone, with_notes=True)
    if inputs.production is production:
        st.write(tr("The study uses this production. You can change that on the Plant page."))
    elif st.button(tr("Use the production too"), icon=":material/solar_power:"):
        with showing_errors():
            if inputs.bills and inputs.site:
                studied = in_period(inputs.bills, inputs.period)
                production_on(billed_timeline(studied, inputs.site, inputs.whole_year), production)
            inputs.production = production
            st.rerun()


def forget_readings(name: str) -> None:
    """Drop what that uploader read."""
    forget_files(f"{name}-meter-files")
