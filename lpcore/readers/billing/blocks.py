"""The tables of a sheet, which may stand one below the other or side by side."""

import re
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Grid, matching
from lpcore.readers.headers import Headed, Row, Word, find_header, side_by_side
from lpcore.readers.numbers import is_missing, is_number
from lpcore.readers.words import WORDS

_SAMPLE_ROWS, _TITLE_ROWS = 50, 6


def find_blocks(grid: Grid, lexicon: Lexicon) -> list[Headed]:
    """The tables of a grid, each with its own rows alone. One without titles has those of the one above."""
    table, blocks = find_header(_with_months_spelled(grid), lexicon.word), list[Headed]()
    if not table or (parts := side_by_side(table, lexicon.word)):
        return [block for part in parts for block in find_blocks(part, lexicon)] if table else []
    grid = (table := _with_enedis_legend(table, lexicon)).grid
    # By cell: 1 for a number, -1 for a text, and 0 for no value.
    kinds = np.column_stack([2 * is_number(column).astype(np.int8) - ~is_missing(column) for column in grid.columns])
    while table:
        below = find_header(grid, lexicon.word, end := _end_of(table, kinds, lexicon))
        titles = table.titles or (blocks[-1].titles if blocks else [])
        blocks.append(Headed(titles, table.header, grid.take(slice(table.start, end if below else None)), 0))
        table = below
    return blocks


def _end_of(table: Headed, kinds: np.ndarray, lexicon: Lexicon) -> int:
    """Where the titles of the next table start, or the end of the grid."""
    grid, header = table.grid, table.header
    data = table.start + int((kinds[table.start :] > 0).any(axis=1).argmax())
    numeric = (kinds[data] > 0) | (kinds[data : data + _SAMPLE_ROWS].sum(axis=0) > 0)
    worded = kinds[data:, numeric].sum(axis=1) < 0
    if header and header[-1][0]:
        worded |= grid.columns[0].where(grid.columns[0].texts == header[-1][0])[data:]

    def is_title(row: Row) -> bool:
        """Where months run down, a bare month is a row of the table above that has no figures."""
        if row.number.any() and len(row.filled) > 1:
            return row.is_key and not row.opens_with(Word.QUANTITY)
        bare_month = any((span := parse_span(cell)) and not span.year for cell in row.cells)
        return len(row.filled) > 2 or not (bare_month and any(lexicon[name].has("month") for name in table.names))

    for end in (np.flatnonzero(worded[1:]) + data + 1).tolist():
        row = Row(grid.row(end), lexicon.word)
        headings = (row.are(Word.KNOWN | Word.QUANTITY) & numeric).sum() > numeric[row.filled].sum() / 2
        repeated = row.cells in header or row.spread() in header
        if len(row.filled) > 1 and (repeated or (headings and (row.is_axis or not row.number.any()))):
            highest = max(data + 1, end - _TITLE_ROWS)
            while end > highest and is_title(Row(grid.row(end - 1), lexicon.word)):
                end -= 1
            return end
    return len(grid)


def _with_enedis_legend(table: Headed, lexicon: Lexicon) -> Headed:
    """Enedis's daily registers, named after the legend at their foot: "HC | Heures Creuses | EAS F1".

    `EAS F1` to `F10` are the supplier's bands and not Italy's, `EAS D1` to `D4` the same energy in the distributor's,
    and `EAS T` their total.
    """
    names, grid = [name.upper() for name in table.names], table.grid
    if "EAS F1" not in names:
        return table
    end = next((row for row in range(table.start, len(grid)) if not grid.columns[0][row][:1].isdigit()), len(grid))
    legend = {code.upper(): lexicon[name].band for at in range(end, len(grid)) for name, code in pairwise(grid.row(at))}
    used = {at: legend.get(n) for at, n in enumerate(names) if n.startswith("EAS F") and grid.columns[at][table.start]}
    bands = used if used and all(used.values()) else {at: "total" for at, name in enumerate(names) if name == "EAS T"}
    grid = replace(grid, columns=tuple(grid.columns[at] for at in (0, *bands))).take(slice(end))
    return replace(table, header=[["Date", *(f"Index {band} (Wh)" for band in bands.values())]], grid=grid)


def _with_months_spelled(grid: Grid) -> Grid:
    """The grid with months' names in place of the initials that run along a row or down a column."""
    columns = list(grid.columns)
    letter = np.array([column.where(matching(column.texts, r"[A-Za-z]\.?")) for column in columns])
    for row in np.flatnonzero(letter.sum(axis=0) >= 12).tolist():
        for at, month in _months({at: columns[at][row] for at in np.flatnonzero(letter[:, row]).tolist()}).items():
            columns[at] = columns[at].with_texts({row: month})
    for at in (at for at in np.flatnonzero(letter.sum(axis=1) >= 12).tolist() if len(columns[at].texts) >= 8):
        letters = {row: grid.columns[at][row] for row in np.flatnonzero(letter[at]).tolist()}
        columns[at] = columns[at].with_texts(_months(letters))
    return replace(grid, columns=tuple(columns))


def _months(letters: dict[int, str]) -> dict[int, str]:
    """By place, the months of letters that follow the calendar from any month on, each once or once for every band.

    The first letter may be another heading, such as "N." above the rows' numbers.
    """
    written, names = "".join(letter[0] for letter in letters.values()).upper(), WORDS["calendar"]["short"]
    for skipped, times, initials in product((0, 1), (1, 2, 3, 4), WORDS["calendar"]["initials"]):
        run, year = written[skipped:], re.sub("(.)", r"\1" * times, initials)
        if len(run) >= len(year) and (start := (year * (len(run) // len(year) + 2)).find(run)) >= 0:
            return {place: names[step // times % 12] for step, place in enumerate(list(letters)[skipped:], start)}
    return {}
