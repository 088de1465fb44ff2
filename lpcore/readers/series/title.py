"""What the lines above a table's readings say about them."""

import re
from itertools import pairwise
from zoneinfo import available_timezones

from lpcore.readers.cells import fold
from lpcore.readers.series.table import Table
from lpcore.readers.series.words import SUPPLY_POINT, has, heading
from lpcore.readers.words import WORDS


def member_in_title(table: Table) -> str:
    """The member or supply point that the title lines or the file's name give, or ""."""
    for row, below in pairwise([*table.title, []]):
        for at, cell in enumerate(row):
            label, _, after = cell.partition(":")
            if has(label, "member", "supply") and len(label.split()) <= 3:
                codes = [text for text in row[at + 1 : at + 2] + below[at : at + 1] if re.search(r"\d{6}", text)]
                if found := after.strip() or next(iter(codes), ""):
                    return found
    return next(iter(SUPPLY_POINT.findall(" ".join([*map(" ".join, table.title), table.body.file]))), "")


def unit_in_title(table: Table) -> str:
    """The one unit that the title lines name, or "". That of a figure, as in "contract: 3 kW", does not count."""
    units = {
        heading(cell).unit
        for row in table.title
        for before, cell, after in zip(["", *row], row, [*row[1:], ""], strict=False)
        if not re.search(r"(?i)\d\s*[km]?wh?\b", f"{before[-1:]} {cell}" if len(cell) < 4 and len(before) < 8 else cell)
        and not has(cell, "other", "total")
        and not (heading(cell).own and re.fullmatch(r"[\d.,]+", after))
    } - {""}
    return units.pop() if len(units) == 1 else ""


def direction_in_title(table: Table) -> str | None:
    """The role that the title lines or the sheet's name give, if they agree."""
    cells = [table.body.sheet, *(cell for row in table.title for cell in row)]
    roles = {heading(cell, "weak").direction for cell in cells if not has(cell, "other")} - {None}
    return roles.pop() if len(roles) == 1 else "price" if any(has(cell, "price") for cell in cells) else None


def zone_in_title(table: Table) -> str | None:
    """The time zone that the times' heading or a title names, as in "MTU (CET/CEST)". That of a time does not count."""
    texts = [table.label, *map(" ".join, table.title)]
    for text in (text for text in texts if not re.search(r"\d:\d\d", re.sub(r"[-+]\d\d?:\d\d", "", text))):
        named = re.findall(r"\b(?:Europe|Atlantic|America|Australia)/\w+", text)
        zones = [zone for zone in named if zone in available_timezones()]
        zones += [zone for zone, names in WORDS["calendar"]["zones"].items() if set(names) & set(fold(text).split())]
        if zones:
            return zones[0]
    return None


def lead_in_title(table: Table) -> float | None:
    """The lead over UTC, in seconds, of the clock that the title lines name. The time of an export does not count."""
    for names, values in pairwise(table.title):
        # Open-Meteo keeps one offset through the whole file.
        if re.fullmatch(r"-?\d{1,5}", lead := dict(zip(names, values, strict=True)).get("utc_offset_seconds", "")):
            return float(lead)
    lines = [line for line in map(" ".join, table.title) if not (has(line, "filed") and re.search(r"\d:\d\d", line))]
    # An offset in a title, as in "(UTC+01:00) Rome", is often the name of a zone that has summer time.
    return 0.0 if 0 in map(lead_in, lines) else None


def lead_in(text: str) -> float | None:
    """The lead over UTC, in seconds, that a text such as "Time (UTC)" or "Zeit GMT+1" names."""
    if found := re.search(r"(?i)(?:utc|gmt) ?([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?(?!\d)", text):
        return int(found[1] + "1") * (int(found[2]) * 3600.0 + int(found[3] or 0) * 60)
    return 0.0 if has(text, "utc") else None
