"""What the lines above a table's readings say about them."""

import re
from itertools import pairwise
from zoneinfo import available_timezones

from lpcore.readers.cells import fold
from lpcore.readers.series import words
from lpcore.readers.series.table import Table

_CLOCKS = {"Europe/Brussels": "cet cest mez mesz", "Europe/Athens": "eet eest", "Europe/Lisbon": "wet"}


def member_in_title(table: Table) -> str | None:
    """The supply point that the title lines or the file's name give."""
    for number, row in enumerate(table.title):
        for position, cell in enumerate(row):
            label, _, after = cell.partition(":")
            if words.has(label, words.MEMBER[0] | words.MEMBER[1]) and len(label.split()) <= 3:
                below = table.title[number + 1][position] if number + 1 < len(table.title) else ""
                beside = "".join(row[position + 1 : position + 2])
                nearby = [after.strip(), *(text for text in (beside, below) if re.search(r"\d{6}", text))]
                if found := next(filter(None, nearby), None):
                    return found
    code = words.SUPPLY_POINT.search(" ".join([*(cell for row in table.title for cell in row), table.body.file]))
    return code[1] if code else None


def unit_in_title(table: Table) -> str | None:
    """The one unit that the title lines name. That of a figure, as in "contract: 3 kW", does not count."""
    cells = [
        cell
        for row in table.title
        for before, cell, after in zip(["", *row], row, [*row[1:], ""], strict=False)
        if not re.search(r"(?i)\d\s*[km]?wh?\b", f"{before[-1:]} {cell}" if len(cell) < 4 and len(before) < 8 else cell)
        and not words.has(cell, words.OTHER | words.TOTAL)
        and not (words.own_words(cell) and re.fullmatch(r"[\d.,]+", after))
    ]
    units = {words.unit_in(cell) for cell in cells} - {None}
    return units.pop() if len(units) == 1 else None


def direction_in_title(table: Table) -> str | None:
    """The role that the title lines or the sheet's name give, if they agree."""
    cells = [table.body.sheet, *(cell for row in table.title for cell in row)]
    roles = {words.direction(cell, words.WEAK) for cell in cells if not words.has(cell, words.OTHER)} - {None}
    return roles.pop() if len(roles) == 1 else None


def zone_in(texts: list[str]) -> str | None:
    """The time zone that a heading or a title line names, as in "MTU (CET/CEST)". That of a time does not count."""
    for text in (text for text in texts if not re.search(r"\d:\d\d", re.sub(r"[-+]\d\d?:\d\d", "", text))):
        if (named := re.search(r"\b(Europe|Atlantic|America|Australia)/\w+", text)) and named[
            0
        ] in available_timezones():
            return named[0]
        for zone, names in _CLOCKS.items():
            if set(names.split()) & set(fold(text).split()):
                return zone
    return None


def lead_in_title(table: Table) -> float | None:
    """The lead over UTC, in seconds, of the clock that the title lines name. The time of an export does not count."""
    for names, values in pairwise(table.title):
        # Open-Meteo keeps one offset through the whole file.
        lead = dict(zip(names, values, strict=True)).get("utc_offset_seconds", "")
        if re.fullmatch(r"-?\d{1,5}", lead):
            return float(lead)
    lines = [" ".join(row) for row in table.title]
    about_times = [line for line in lines if not (words.has(line, words.FILED) and re.search(r"\d:\d\d", line))]
    # An offset in a title, as in "(UTC+01:00) Rome", is often the name of a zone that has summer time.
    return 0.0 if any(lead_in(line) == 0 for line in about_times) else None


def lead_in(text: str) -> float | None:
    """The lead over UTC, in seconds, that a text such as "Time (UTC)" or "Zeit GMT+1" names."""
    if found := re.search(r"(?i)(?:utc|gmt) ?([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?(?!\d)", text):
        return int(found[1] + "1") * (int(found[2]) * 3600.0 + int(found[3] or 0) * 60)
    return 0.0 if {"utc", "gmt"} & set(words.words(text)) else None
