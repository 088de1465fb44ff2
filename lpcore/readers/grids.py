"""Any table file as grids of cells. The content decides how it is read, never the name."""

from collections.abc import Iterator
from dataclasses import replace

from lpcore.errors import InputError
from lpcore.readers.cells import Grid
from lpcore.readers.delimited import SEPARATORS, read_delimited
from lpcore.readers.encoding import as_utf8
from lpcore.readers.headers import Headed, Vocabulary, find_header
from lpcore.readers.markup import is_markup, read_markup
from lpcore.readers.source import PDF, PICTURES, Source
from lpcore.readers.workbook import is_workbook, read_workbook
from lpcore.words import Message


def read_grids(source: Source) -> list[Grid]:
    """One grid for a text file, and one for each sheet of a workbook that holds anything. Never none."""
    if source.content.startswith(PDF):
        raise InputError(Message("a PDF cannot be read: type its figures into a spreadsheet"), source.name)
    if source.content.startswith(PICTURES):
        raise InputError(Message("a picture cannot be read: type its figures into a spreadsheet"), source.name)
    if is_workbook(source):
        grids = read_workbook(source)
    else:
        content, notes = as_utf8(source)
        if is_markup(content):
            grids = read_markup(content, source.name, notes)
        else:
            grids = [read_delimited(content, source.name, notes)]
    if not any(map(len, grids)):
        raise InputError(Message("the file is empty"), source.name)
    grids[0] = replace(grids[0], notes=(*source.notes, *grids[0].notes))
    return [_unpacked(grid) for grid in grids]


def read_tables(source: Source, vocabulary: Vocabulary, unit: str) -> Iterator[Headed]:
    """Each sheet's table, if it has a header. A figure loses the `unit` after it, which is a pattern."""
    for grid in read_grids(source):
        bare = grid.rewritten(rf"(?i)^([\d., ']*\d) ?(?:{unit})$", r"\1")
        if (table := find_header(bare, vocabulary)) and table.header:
            yield table


def _unpacked(grid: Grid) -> Grid:
    """A spreadsheet that opened a CSV with the wrong separator saves each line as one cell."""
    if len(grid.columns) != 1:
        return grid
    head = [grid.columns[0][position] for position in range(min(len(grid), 50))]
    packed = [line for line in head if any(separator in line for separator in SEPARATORS)]
    if len(packed) < 0.7 * len(head) or not any(map(str.isalpha, packed[0])):
        return grid
    inner = read_delimited("\n".join(grid.columns[0].where(grid.columns[0].texts)).encode(), grid.file, grid.notes)
    return replace(inner, rows=grid.rows[inner.rows - 1], sheet=grid.sheet, workbook=grid.workbook)
