"""What the lines above a table of readings say about it."""

import re

from lpcore.readers.series import words
from lpcore.readers.series.table import Table

_SUPPLY_POINT = re.compile(r"(?<![A-Z0-9])(IT\d{3}E[0-9A-Z]{8,9}|ES\d{16}[A-Z]{2}(\d[A-Z])?)(?![A-Z0-9])")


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
    code = _SUPPLY_POINT.search(" ".join([*(cell for row in table.title for cell in row), table.body.file]))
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
