"""The tables of a sheet, which may stand one below the other or side by side."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Grid, matching
from lpcore.readers.headers import Headed, Row, Word, find_header, find_list
from lpcore.readers.numbers import is_missing, is_number

_SAMPLE_ROWS, _TITLE_ROWS = 50, 6
_INITIALS = ("JFMAMJJASOND", "GFMAMGLASOND", "EFMAMJJASOND")
"""The months in English, French and German; Italian; Spanish."""
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True, eq=False)
class Block:
    """One table. `titles` holds the filled cells of the rows above `header`, and `stacked` marks one of several."""

    titles: list[list[str]]
    header: list[list[str]]
    body: Grid
    stacked: bool = False


def find_blocks(grid: Grid, lexicon: Lexicon) -> list[Block]:
    """The tables of a grid. None if no row holds figures under a heading."""
    grid = _with_months_spelled(grid)
    table = find_header(grid, lexicon.word)
    if table and (parts := _side_by_side(table, lexicon)):
        return [replace(block, stacked=True) for part in parts for block in find_blocks(part, lexicon)]
    if table:
        table = _with_enedis_legend(table, lexicon)
        grid = table.grid
    # By cell: 1 for a number, -1 for a text, and 0 for no value.
    kinds = np.column_stack([2 * is_number(column).astype(np.int8) - ~is_missing(column) for column in grid.columns])
    blocks: list[Block] = []
    while table:
        end = _end_of(table, kinds, lexicon)
        below = find_header(grid, lexicon.word, end)
        titles = _title_lines(table.titles, lexicon) or (blocks[-1].titles if blocks else [])
        blocks.append(Block(titles, table.header, grid.take(slice(table.start, end if below else None))))
        table = below
    return [replace(block, stacked=True) for block in blocks] if len(blocks) > 1 else blocks


def list_in(grid: Grid, lexicon: Lexicon) -> Block | None:
    """What lies under a heading of members, in a grid that has no table of figures."""
    table = find_list(
        grid, lambda text: lexicon.word(text) if lexicon(text).has("name", "surname", "supply", "code") else Word(0)
    )
    return Block([], table.header, table.body) if table else None


def _title_lines(rows: list[list[str]], lexicon: Lexicon) -> list[list[str]]:
    """Each row's filled cells. A last row of facts under a row of their names gives a line for each fact."""
    lines = [[cell for cell in cells if cell] for cells in rows]
    names = lines[-2] if len(lines) > 1 and len(lines[-1]) > 2 else []
    if names and lexicon(names[0]).is_label and not re.search(r"[:\d]", "".join(names)):
        return lines[:-2] + [[name, fact] for name, fact in zip(*rows[-2:], strict=True) if name and fact]
    return lines


def _side_by_side(table: Headed, lexicon: Lexicon) -> list[Grid]:
    """The parts of a sheet whose header starts again further right: "Mese kWh | Mese kWh"."""
    cells, grid = table.header[-1] if table.header else [], table.grid
    first = next((cell for cell in cells if cell), "")
    starts = [position for position, cell in enumerate(cells) if cell == first]
    if len(starts) < 2 or not lexicon(first).is_label or min(np.diff(starts)) < 2:
        return []
    return [
        replace(grid, columns=grid.columns[a:b]).trimmed() for a, b in zip(starts, [*starts[1:], None], strict=True)
    ]


def _end_of(table: Headed, kinds: np.ndarray, lexicon: Lexicon) -> int:
    """Where the titles of the next table start, or the end of the grid."""
    grid, header = table.grid, table.header
    data = table.start + int((kinds[table.start :] > 0).any(axis=1).argmax())
    numeric = (kinds[data] > 0) | (kinds[data : data + _SAMPLE_ROWS].sum(axis=0) > 0)
    worded = kinds[data:, numeric].sum(axis=1) < 0
    if header and header[-1][0]:
        worded |= grid.columns[0].where(grid.columns[0].texts == header[-1][0])[data:]
    months_down = any(lexicon(cell).has("month") for cells in header for cell in cells)
    for end in (np.flatnonzero(worded[1:]) + data + 1).tolist():
        row = Row(grid.row(end), lexicon.word)
        headings = (row.are(Word.KNOWN | Word.QUANTITY) & numeric).sum() > numeric[row.filled].sum() / 2
        repeated = row.cells in header or row.spread() in header
        if len(row.filled) > 1 and (repeated or (headings and (row.is_axis or not row.number.any()))):
            highest = max(data + 1, end - _TITLE_ROWS)
            while end > highest and _is_title(Row(grid.row(end - 1), lexicon.word), months_down):
                end -= 1
            return end
    return len(grid)


def _is_title(row: Row, months_down: bool) -> bool:
    """With `months_down`, a bare month is a row of the table above that has no figures."""
    if row.number.any() and len(row.filled) > 1:
        return row.is_key and not row.opens_with(Word.QUANTITY)
    bare_month = any((span := parse_span(cell)) and not span.year for cell in row.cells)
    return not (bare_month and months_down) or len(row.filled) > 2


def _with_enedis_legend(table: Headed, lexicon: Lexicon) -> Headed:
    """Enedis's daily registers, named after the legend at their foot: "HC | Heures Creuses | EAS F1".

    `EAS F1` to `F10` are the supplier's bands and not Italy's, `EAS D1` to `D4` the same energy in the distributor's,
    and `EAS T` their total.
    """
    names, grid = [name.upper() for name in table.names], table.grid
    if "EAS F1" not in names:
        return table
    undated = np.flatnonzero(grid.columns[0].map(lambda text: not text[:1].isdigit(), bool)[table.start :])
    end = table.start + int(undated[0]) if len(undated) else len(grid)
    legend = {
        code.upper(): lexicon(name).band for row in range(end, len(grid)) for name, code in pairwise(grid.row(row))
    }
    used = [name for at, name in enumerate(names) if name.startswith("EAS F") and grid.columns[at][table.start]]
    bands = {name: legend[name] for name in used} if used and all(map(legend.get, used)) else {"EAS T": "total"}
    kept = [at for at, name in enumerate(names) if at == 0 or name in bands]
    header = ["Date", *(f"Index {bands[names[at]]} (Wh)" for at in kept[1:])]
    grid = replace(grid, columns=tuple(grid.columns[at] for at in kept)).take(slice(end))
    return replace(table, header=[header], grid=grid)


def _with_months_spelled(grid: Grid) -> Grid:
    """The grid with months' names in place of the initials that run along a row or down a column."""
    columns = list(grid.columns)
    letter = np.array([column.where(matching(column.texts, r"[A-Za-z]\.?")) for column in columns])
    for row in np.flatnonzero(letter.sum(axis=0) >= 12).tolist():
        for at, month in _months({at: columns[at][row] for at in np.flatnonzero(letter[:, row]).tolist()}).items():
            columns[at] = columns[at].with_texts({row: month})
    for at in np.flatnonzero(letter.sum(axis=1) >= 12).tolist():
        if len((column := grid.columns[at]).texts) >= len(set(_INITIALS[0])):
            columns[at] = columns[at].with_texts(
                _months({row: column[row] for row in np.flatnonzero(letter[at]).tolist()})
            )
    return replace(grid, columns=tuple(columns))


def _months(letters: dict[int, str]) -> dict[int, str]:
    """By place, the months of letters that follow the calendar from any month on, each once or once for every band.

    The first letter may be another heading, such as "N." above the rows' numbers.
    """
    written, places = "".join(letter[0] for letter in letters.values()).upper(), list(letters)
    for skipped, times, initials in product((0, 1), (1, 2, 3, 4), _INITIALS):
        run, year = written[skipped:], "".join(initial * times for initial in initials)
        if len(run) >= len(year) and (start := (year * (len(run) // len(year) + 2)).find(run)) >= 0:
            return {place: _MONTHS[step // times % 12] for step, place in enumerate(places[skipped:], start)}
    return {}
