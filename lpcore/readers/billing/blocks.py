"""Find the tables in a grid: their titles, their header rows and their body."""

import re
from dataclasses import dataclass, replace

import numpy as np

from lpcore.readers.billing.initials import with_months_spelled
from lpcore.readers.billing.meaning import Lexicon
from lpcore.readers.billing.spans import parse_span
from lpcore.readers.cells import Grid
from lpcore.readers.numbers import is_missing, is_number

_ROWS_ABOVE_DATA, _SAMPLE_ROWS, _HEADER_ROWS, _TITLE_ROWS = 200, 50, 4, 6


@dataclass(frozen=True, eq=False)
class Block:
    """One table. `titles` holds the filled cells of the rows above `header`, and `stacked` marks one of several."""

    titles: list[list[str]]
    header: list[list[str]]
    body: Grid
    stacked: bool = False


def find_blocks(grid: Grid, lexicon: Lexicon) -> list[Block]:
    """The tables of a grid, one below the other or side by side. None if no row holds figures under a heading."""
    grid = with_months_spelled(grid)
    finder = _Finder(grid, lexicon)
    blocks: list[Block] = []
    top = 0
    while (data := finder.first_data_row(top)) is not None:
        numeric = finder.numeric_columns(data)
        first, body = finder.header_rows(top, data, numeric)
        header = [grid.row(row) for row in range(first, body)]
        if not blocks and (parts := _side_by_side(grid, header, lexicon)):
            return [replace(block, stacked=True) for part in parts for block in find_blocks(part, lexicon)]
        titles = [[cell for cell in grid.row(row) if cell] for row in range(top, first)]
        top = finder.end_of_body(data, header, numeric)
        blocks.append(Block(titles or (blocks[-1].titles if blocks else []), header, grid.take(slice(body, top))))
    if blocks and top < len(grid):
        start = int(np.searchsorted(grid.rows, blocks[-1].body.rows[0]))
        blocks[-1] = replace(blocks[-1], body=grid.take(slice(start, None)))
    return [replace(block, stacked=True) for block in blocks] if len(blocks) > 1 else blocks


def is_axis(cells: list[str]) -> bool:
    """Whether the row's numbers count months or years, and so are headings."""
    numbers = list(dict.fromkeys(int(cell) for cell in cells if re.fullmatch("[0-9]{1,6}", cell)))
    steps = set(np.diff(numbers).tolist())
    if len(numbers) < 2 or any(
        re.fullmatch(r"[0-9]+[.,][0-9]+", c) or (not c.isdigit() and parse_span(c)) for c in cells
    ):
        return False
    if max(numbers) <= 12:
        return len(numbers) >= 6 and steps <= {1, -11}
    if min(numbers) > 1990 and max(numbers) < 2100:
        return steps == {1}
    one_month = {1, 89} if min(numbers) > 199000 else {28, 29, 30, 31}  # 202501, or an Excel serial
    return len(numbers) > 2 and min(numbers) > 35000 and steps <= one_month


def _side_by_side(grid: Grid, header: list[list[str]], lexicon: Lexicon) -> list[Grid]:
    cells = header[-1] if header else []
    first = next((cell for cell in cells if cell), "")
    starts = [position for position, cell in enumerate(cells) if cell == first]
    if len(starts) < 2 or not lexicon(first).is_label or min(np.diff(starts)) < 2:
        return []
    return [
        replace(grid, columns=grid.columns[a:b]).trimmed() for a, b in zip(starts, [*starts[1:], None], strict=True)
    ]


class _Finder:
    """Tells a grid's rows apart. `number` and `text` say what each cell holds, shaped (rows, columns)."""

    def __init__(self, grid: Grid, lexicon: Lexicon) -> None:
        self.grid, self.lexicon = grid, lexicon
        self.number = np.column_stack([is_number(column) for column in grid.columns])
        self.text = ~self.number & ~np.column_stack([is_missing(column) for column in grid.columns])

    def is_key(self, cells: list[str]) -> bool:
        """Whether the row opens like a header or like "Cliente: Rossi", as a bill does not."""
        first = next(cell for cell in cells if cell)
        meaning = self.lexicon(first)
        return first.endswith(":") or (meaning.exact and len(first) > 1 and not meaning.band and not meaning.span)

    def first_data_row(self, top: int) -> int | None:
        """The first row with a figure under a heading of values, or beside a date."""
        headed, under_header = np.zeros(len(self.grid.columns), dtype=bool), False
        for row in range(top, min(top + _ROWS_ABOVE_DATA, len(self.grid))):
            cells, number = self.grid.row(row), self.number[row]
            meanings = [self.lexicon(cell) for cell in cells]
            filled, spans = np.array([bool(cell) for cell in cells]), np.array([bool(m.span) for m in meanings])
            opening, axis = meanings[filled.argmax()], is_axis(cells)
            if number.any() and not axis:
                key = self.is_key(cells) and opening.is_label and not (spans & ~number).any()
                if (number & headed).any() and (not key or (under_header and (number & ~spans).any())):
                    return row
                if (
                    not self.is_key(cells)
                    and spans.any()
                    and (spans | number).sum() > 1
                    and (spans & ~number).sum() < 6
                ):
                    return row
            names_period = opening.is_label and opening.has("month", "year", "date", "start")
            under_header = opening.is_label and not names_period and any(meaning.is_value for meaning in meanings)
            if axis or (names_period and not spans.any()):
                headed |= filled
            elif filled.sum() > 1:
                headed |= [meaning.is_value and not meaning.span for meaning in meanings]
                headed |= spans & (spans.sum() > 2 or not names_period)
        return None

    def numeric_columns(self, data: int) -> np.ndarray:
        rows = slice(data, data + _SAMPLE_ROWS)
        return self.number[data] | (self.number[rows].sum(axis=0) > self.text[rows].sum(axis=0))

    def header_rows(self, top: int, data: int, numeric: np.ndarray) -> tuple[int, int]:
        """The first row of the header, and the first of the body."""
        body = data
        while body > top and (not self._heads(body - 1, numeric) or self._is_bill_in_words(top, body - 1, data)):
            body -= 1
        if body == top:
            return data, data
        first = body - 1
        while first > max(top, body - _HEADER_ROWS) and self._groups(first - 1, numeric):
            first -= 1
        return first, body

    def _heads(self, row: int, numeric: np.ndarray) -> bool:
        cells = self.grid.row(row)
        filled = [cell for cell in cells if cell]
        if len(filled) == 1:
            return bool((self.text[row] & numeric).any()) and self.lexicon(filled[0]).exact and not cells[0]
        key = self.is_key(cells) and self.lexicon(filled[0]).is_label and not filled[0].endswith(":")
        return bool((self.text[row] & numeric).any()) or is_axis(cells) or key

    def _is_bill_in_words(self, top: int, row: int, data: int) -> bool:
        """Whether the row is a first bill with words for figures, which must not pass for a header."""
        if not any(self._looks_like_header(self.grid.row(above)) for above in range(top, row)):
            return False
        cells, number = self.grid.row(row), self.number[data]
        own, below = ([self.lexicon(cell) for cell in texts] for texts in (cells, self.grid.row(data)))
        if any(own[column].span and below[column].span for column in np.flatnonzero(~number)):
            return True
        known = any(own[column].exact or own[column].is_value for column in np.flatnonzero(number))
        return bool(cells[0]) and not (known or self.is_key(cells) or is_axis(cells))

    def _looks_like_header(self, cells: list[str]) -> bool:
        return sum(self.lexicon(cell).is_value or self.lexicon(cell).is_label for cell in cells) > 1

    def _groups(self, row: int, numeric: np.ndarray) -> bool:
        """Whether the row is part of the header below it, and not a title."""
        cells, below = self.grid.row(row), self.grid.row(row + 1)
        filled = [position for position, cell in enumerate(cells) if cell]
        under = [cell for cell, wanted in zip(below, numeric, strict=True) if cell and wanted]
        over = [self.lexicon(cell) for cell, wanted in zip(cells, numeric, strict=True) if cell and wanted]
        if self.grid.rows[row + 1] - self.grid.rows[row] > 1 or cells[filled[0]].startswith("#"):
            return False
        if len(filled) == 1:
            return self.lexicon(cells[filled[0]]).exact and ((bool(over) and filled[0] > 0) or not below[filled[0]])
        named = any(meaning.exact and meaning.is_value for meaning in over) and not self.is_key(cells)
        bands = any(meaning.exact and meaning.is_energy for meaning in over)
        indented = not below[filled[0]] or (filled[0] > 0 and not self.is_key(cells))
        names = self.lexicon(cells[filled[0]]).has("month") and len(over) >= max(len(under), 2)
        return len(set(under)) < len(under) or indented or named or bands or (names and self.is_key(below))

    def end_of_body(self, data: int, header: list[list[str]], numeric: np.ndarray) -> int:
        """Where the titles of the next table start, or the end of the grid."""
        worded = self.text[data:, numeric].sum(axis=1) > self.number[data:, numeric].sum(axis=1)
        if header and (heading := header[-1][0]):
            first = self.grid.columns[0]
            worded |= first.where(first.texts == heading)[data:]
        months_down = any(self.lexicon(cell).has("month") for cells in header for cell in cells)
        for row in (np.flatnonzero(worded) + data).tolist():
            cells = self.grid.row(row)
            over = [self.lexicon(cell) for cell, wanted in zip(cells, numeric, strict=True) if cell and wanted]
            headings = sum(meaning.exact and meaning.is_value for meaning in over) > len(over) / 2
            again = cells in header or (headings and (is_axis(cells) or not self.number[row].any()))
            if row > data and sum(map(bool, cells)) > 1 and again:
                end = row
                while end > max(data + 1, row - _TITLE_ROWS) and self._is_title(end - 1, months_down):
                    end -= 1
                return end
        return len(self.grid)

    def _is_title(self, row: int, months_down: bool) -> bool:
        """With `months_down`, a bare month is a row of the table above that has no figures."""
        cells = self.grid.row(row)
        filled = [cell for cell in cells if cell]
        if self.number[row].any() and len(filled) > 1:
            return self.is_key(cells) and not self.lexicon(filled[0]).is_value
        bare_month = any((span := parse_span(cell)) and not span.year for cell in filled)
        return not (bare_month and months_down) or len(filled) > 2
