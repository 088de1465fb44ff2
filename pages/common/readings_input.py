"""Upload meter readings."""

from functools import partial

import streamlit as st

from lpcore.community.readings import Readings
from lpcore.readers.meters import read_meters
from lpcore.words import Message, say, tr, trn
from pages.common.file_input import file_input, forget_files
from pages.common.notes import show_file_notes
from pages.common.state import kept

_HELP = Message(
    "A grid operator's or supplier's export, or any table with a time and a value every 1 to 60 minutes. "
    "Add all the files together. A file that names no member is named after the file."
)


def readings_input(name: str, timezone: str) -> Readings | None:
    """An uploader for meter files, which shows its own errors, questions and notes.

    It returns the readings once each time that they change, and otherwise None. `name` tells uploaders apart.
    """
    read = partial(read_meters, timezone=timezone)
    readings = file_input(f"{name}-meter-files", tr("Meter files"), say(_HELP), read, timezone, several=True)
    if readings is None:
        return None
    hours = readings.kwh.index
    st.success(
        trn(
            "Read {count:,} member, from {first:date} to {last:date}: {kwh:,.0f} kWh.",
            "Read {count:,} members, from {first:date} to {last:date}: {kwh:,.0f} kWh.",
            readings.kwh.shape[1],
            first=hours[0],
            last=hours[-1],
            kwh=readings.kwh.sum().sum(),
        ),
        icon=":material/check:",
    )
    show_file_notes(readings.notes, expanded=True)
    returned: dict[str, Readings] = kept("returned readings", dict)
    if returned.get(name) is readings:
        return None
    returned[name] = readings
    return readings


def forget_readings(name: str) -> None:
    """Drop what that uploader read."""
    forget_files(f"{name}-meter-files")
    kept("returned readings", dict[str, Readings]).pop(name, None)
