"""Upload meter readings."""

from functools import partial

from lpcore.community.readings import Readings
from lpcore.readers.meters import read_meters
from lpcore.words import Message, say, tr
from pages.common.file_input import file_input, forget_files, is_new
from pages.common.what_was_read import show_readings

_HELP = Message(
    "A grid operator's or supplier's export, or any table with a time and a value every 1 to 60 minutes. "
    "Add all the files together, or a zip of them. A file that names no member is named after the file."
)


def readings_input(name: str, timezone: str) -> Readings | None:
    """An uploader for meter files, which shows its own errors, questions and notes.

    It returns the readings once each time that they change, and otherwise None. `name` tells uploaders apart.
    """
    files, read = f"{name}-meter-files", partial(read_meters, timezone=timezone)
    readings = file_input(files, tr("Meter files"), say(_HELP), read, timezone, several=True, columns=True)
    if readings is None:
        return None
    show_readings(readings, name)
    return readings if is_new(files) else None


def forget_readings(name: str) -> None:
    """Drop what that uploader read."""
    forget_files(f"{name}-meter-files")
