"""Tell a table's titles, its header of one or several rows, and its body apart. Every reader finds its header here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntFlag, auto
from functools import cached_property
from itertools import pairwise

import numpy as np

from lpcore.readers.cells import Grid
from lpcore.readers.numbers import NO_VALUE, NUMBER

_ROWS_ABOVE_DATA, _SAMPLE_ROWS, _HEADER_ROWS, _DATE_COLUMNS = 200, 50, 4, 30


class Word(IntFlag):
    """What a reader knows of a cell's text. A text that it does not know is `Word(0)`."""

    KNOWN = auto()  # Every word of it is known, whatever it heads.
    LABEL = auto()  # It heads names or dates: "Cliente", "Date".
    TIME = auto()  # It heads dates: "Date", "Mese".
    QUANTITY = auto()  # It can head figures: "Consumo", "kWh", "F1".
    BAND = auto()  # It can also open a row of figures: "F1".
    DATE = auto()  # It is a date or a period itself.

    @classmethod
    def of(cls, *facts: object) -> "Word":
        """From whether each of the above holds, in their order."""
        return cls(sum(word for word, holds in zip(cls, facts, strict=False) if holds))


Vocabulary = Callable[[str], Word]


@dataclass(frozen=True, eq=False)
class Headed:
    """One table. `titles` are the whole rows above `header`, which has no rows if the table has no headings.

    In `header`, a group's heading is repeated over its columns. `body` runs from `start` to the end of `grid`.
    """

    titles: list[list[str]]
    header: list[list[str]]
    grid: Grid
    start: int

    @property
    def body(self) -> Grid:
        return self.grid.take(slice(self.start, None)) if self.start else self.grid

    @cached_property
    def names(self) -> list[str]:
        """Each column's headings from the top, as one text."""
        return [" ".join(filter(None, (row[at] for row in self.header))) for at in range(len(self.grid.columns))]


def find_header(grid: Grid, vocabulary: Vocabulary, top: int = 0, dated: bool = False) -> Headed | None:
    """The first table from row `top` on, or None if no row holds a figure under a heading or beside a date.

    With `dated`, the table is the one whose dates run down a column, whatever figures stand above it.
    """
    rows = _Rows(grid, vocabulary, top)
    if (data := rows.first_dated() if dated else rows.first_figures()) is None:
        return None
    sample = [rows[at] for at in range(data, min(data + _SAMPLE_ROWS, len(grid)))]
    numeric, start = sample[0].number | (sum(row.number * 1 - row.text for row in sample) > 0), data
    while not dated and start > rows.top and not rows.heads(start - 1, data, numeric):
        start -= 1
    if start == rows.top or (dated and len(rows[start - 1].filled) < min(len(grid.columns) - 1, 2)):
        return Headed([rows[at].cells for at in range(top, data)], [], grid, data)
    first = start - 1
    while first > max(rows.top, start - _HEADER_ROWS) and rows.groups(first - 1, numeric):
        first -= 1
    header = [*(rows[at].spread() for at in range(first, start - 1)), rows[start - 1].cells]
    return Headed([rows[at].cells for at in range(top, first)], header, grid, start)


def find_list(grid: Grid, vocabulary: Vocabulary, most_titles: int = 10) -> Headed | None:
    """A table of words alone, such as a list of members: what lies under the first row that has a `LABEL`."""
    for at in range(min(len(grid) - 1, most_titles)):
        if len((row := Row(grid.row(at), vocabulary)).filled) > 1 and row.are(Word.LABEL).any():
            return Headed([], [row.cells], grid, at + 1)
    return None


def side_by_side(table: Headed, vocabulary: Vocabulary) -> list[Grid]:
    """The parts of a sheet whose heading of names or dates comes again further right: "Mese kWh | Mese kWh"."""
    grid, cells = table.grid, table.header[-1] if table.header else []
    first = next(filter(None, cells), "")
    starts = [at for at, cell in enumerate(cells) if cell == first]
    if len(starts) < 2 or min(np.diff(starts)) < 2:
        return []
    if Word.LABEL not in vocabulary(first) and Word.DATE not in vocabulary(grid.columns[starts[0]][table.start]):
        return []
    return [replace(grid, columns=grid.columns[a:b]).trimmed() for a, b in pairwise([*starts, None])]


def is_axis(cells: list[str]) -> bool:
    """Whether the row's numbers count months or years, and so are headings."""
    numbers = list(dict.fromkeys(int(cell) for cell in cells if re.fullmatch("[0-9]{1,6}", cell)))
    if len(numbers) < 2 or any(re.fullmatch(r"[0-9]+[-/.,][-/.,0-9]+", cell) for cell in cells):
        return False
    steps = set(np.diff(numbers).tolist())
    if max(numbers) <= 12:
        return len(numbers) >= 6 and steps <= {1, -11}
    if min(numbers) > 1990 and max(numbers) < 2100:
        return steps == {1}
    one_month = {1, 89} if min(numbers) > 199000 else {28, 29, 30, 31}  # 202501, or an Excel serial
    return len(numbers) > 2 and min(numbers) > 35000 and steps <= one_month


class Row:
    """A row's `cells`, the positions that are `filled`, and by column whether each is a `number` or a `text`."""

    def __init__(self, cells: list[str], vocabulary: Vocabulary) -> None:
        self.cells, self._vocabulary = cells, vocabulary
        self.filled = [at for at, cell in enumerate(cells) if cell] or [0]
        self.number = np.array([bool(NUMBER.fullmatch(cell.rstrip("* ").replace("−", "-"))) for cell in cells])
        self.text = ~self.number & np.array([cell.lower() not in NO_VALUE for cell in cells])

    def are(self, word: Word) -> np.ndarray:
        """Whether each cell is all that `word` says."""
        return np.array([bool(cell) and word in self._vocabulary(cell) for cell in self.cells])

    def opens_with(self, word: Word) -> bool:
        return word in self._vocabulary(self.cells[self.filled[0]])

    @property
    def is_axis(self) -> bool:
        return is_axis(self.cells) and not (self.are(Word.DATE) & self.text).any()

    @property
    def is_key(self) -> bool:
        """Whether it opens like a header or like "Cliente: Rossi", as a row of data does not."""
        first = self.cells[self.filled[0]]
        data = len(first) == 1 or self.opens_with(Word.DATE) or self.opens_with(Word.BAND)
        return first.endswith(":") or (self.opens_with(Word.KNOWN) and not data)

    def spread(self) -> list[str]:
        """The cells with a group's heading over the blanks to its right, as a merged cell has it."""
        spread, group = [], ""
        for cell, label in zip(self.cells, self.are(Word.LABEL), strict=True):
            if cell:
                group = "" if label else cell
            spread.append(cell or group)
        return spread


class _Rows:
    """A grid's rows from `top` on, each read only when it is asked for. No header lies above `top`."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, top: int) -> None:
        self.grid, self.vocabulary, self.top = grid, vocabulary, top
        self._head = range(top, min(top + _ROWS_ABOVE_DATA, len(grid)))
        self._read: dict[int, Row] = {}

    def __getitem__(self, at: int) -> Row:
        if at not in self._read:
            self._read[at] = Row(self.grid.row(at), self.vocabulary)
        return self._read[at]

    def first_figures(self) -> int | None:
        """The first row with a figure under a heading of figures, or beside a date."""
        headed, under_header = np.zeros(len(self.grid.columns), dtype=bool), False
        for at in self._head:
            row = self[at]
            dates, quantities, label = row.are(Word.DATE), row.are(Word.QUANTITY), row.opens_with(Word.LABEL)
            in_words = (dates & ~row.number).sum()
            if row.number.any() and not row.is_axis:
                # "Anno | 2024" is a title, but "Cliente | 120" right under a header is somebody called so.
                title = label and row.is_key and not in_words and not (under_header and (row.number & ~dates).any())
                # Six dates or more are the headings of months that run across.
                beside_date = dates.any() and (dates | row.number).sum() > 1 and in_words < 6 and not row.is_key
                if beside_date or ((row.number & headed).any() and not title):
                    if not self._states_facts(at):
                        return at
                    self.top = at + 1
            names_time = row.opens_with(Word.LABEL | Word.TIME)
            under_header = label and not names_time and bool(quantities.any())
            if row.is_axis or (names_time and not dates.any()):
                headed[row.filled] = True
            elif len(row.filled) > 1:
                headed |= (quantities & ~dates) | (dates & (dates.sum() > 2 or not names_time))
        return None

    def _states_facts(self, at: int) -> bool:
        """Whether the row stands alone under headings of its own, above the dated table that it describes."""
        if at == self.top or at + 2 >= len(self.grid):
            return False
        row, header, first = self[at], self[at + 1], self[at + 2]
        new_dates = first.are(Word.DATE) & first.text & ~row.are(Word.DATE) & header.text
        return bool(new_dates.any()) and len(header.filled) > 1 and not (header.number | header.are(Word.DATE)).any()

    def first_dated(self) -> int | None:
        """The first date of the column that has most. Dates in titles have a heading of dates below them."""
        columns = [[column[at] for at in self._head[:80]] for column in self.grid.columns[:_DATE_COLUMNS]]
        if not columns or not (dates := self._dates(cells := max(columns, key=lambda cells: len(self._dates(cells))))):
            return None
        headings = [
            cells[at]
            for at in range(dates[-1])
            if at not in dates and Word.TIME in self.vocabulary(cells[at]) and not re.search(r"\d{4}", cells[at])
            if not {at + 1, at + 2, at + 3}.isdisjoint(dates)
        ]
        # A header that is repeated further down counts where it first stands.
        above = cells.index(headings[-1]) if headings else -1
        return self.top + next(at for at in dates if at > above)

    def _dates(self, cells: list[str]) -> list[int]:
        """The places of a column's dates. A bare number is one only below a heading that says so."""
        places, said = [], False
        for at, cell in enumerate(cells):
            if cell and (said or not re.fullmatch(r"\d+([.,]\d+)?", cell)):
                word = self.vocabulary(cell)
                said |= Word.TIME in word
                places += [at] * (Word.DATE in word)
        return places

    def heads(self, at: int, data: int, numeric: np.ndarray) -> bool:
        """Whether the row is the header's last, and not a section's title or a first row without figures."""
        row, below = self[at], self[data]
        worded = bool((row.text & numeric).any())
        if len(row.filled) == 1:
            return worded and row.opens_with(Word.KNOWN) and not row.cells[0]
        label = row.is_key and row.opens_with(Word.LABEL) and not row.cells[row.filled[0]].endswith(":")
        if not (worded or label or row.is_axis):
            return False
        above = (self[higher] for higher in range(self.top, at))
        if not any((other.are(Word.QUANTITY) | other.are(Word.LABEL)).sum() > 1 for other in above):
            return True
        # Under a row of known headings, this may be data with words for figures: "Rossi | gen | abc".
        if (row.are(Word.DATE) & below.are(Word.DATE) & ~below.number).any():
            return False
        known = ((row.are(Word.KNOWN) | row.are(Word.QUANTITY)) & below.number).any()
        return bool(known) or not row.cells[0] or row.is_key or row.is_axis

    def groups(self, at: int, numeric: np.ndarray) -> bool:
        """Whether the row is part of the header below it, and not a title."""
        row, below = self[at], self[at + 1]
        first = row.filled[0]
        if self.grid.rows[at + 1] - self.grid.rows[at] > 1 or row.cells[first].startswith("#"):
            return False
        over, under = ([r.cells[column] for column in r.filled if numeric[column]] for r in (row, below))
        if not below.cells[first]:
            return len(row.filled) > 1 or row.opens_with(Word.KNOWN)
        if len(row.filled) == 1:
            return row.opens_with(Word.KNOWN) and bool(over) and first > 0
        quantities = row.are(Word.KNOWN | Word.QUANTITY) & numeric
        # "Mese | Rossi | Bianchi" above "Tipo | casa | negozio", or "Date | Use" above "dd/mm/yyyy | kWh".
        explained = row.opens_with(Word.TIME) and not below.opens_with(Word.TIME) and not row.are(Word.DATE).any()
        return bool(
            len(set(under)) < len(under)  # "F1 F2 F1 F2" below, or "kWh kWh", needs more to tell it apart.
            or (not row.is_key and (first > 0 or quantities.any()))
            or (quantities & ~row.are(Word.DATE)).any()
            or (explained and len(over) >= max(len(under), 1 + below.is_key))
        )
