"""Find the tables in a grid, and bring each to one shape: a heading for each column, and a date in each row."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.readers.cells import Column, Grid, last_where, matching
from lpcore.readers.headers import Headed, Row, Vocabulary, Word, find_header
from lpcore.readers.numbers import NUMBER
from lpcore.readers.series import words
from lpcore.readers.series.exports import Export, recognised
from lpcore.readers.series.slots import find_slots
from lpcore.readers.series.stamps import is_date
from lpcore.words import Message

NO_DATES = Message("no column of dates was found; readings need a date and a time of day")
_HEAD_ROWS, _HEAD_COLUMNS = 20, 30
_CLOCK = r"\d\d?:\d\d(:\d\d)?( ?- ?\d\d?:\d\d(:\d\d)?)?"


class NothingToRead(InputError):
    """A file or sheet that holds something else. Among others that can be read, it is only left out."""


@dataclass(frozen=True, eq=False)
class Table:
    """`names` are the headings of `body`'s columns, "" where there is none. `title` holds the rows above them.

    `owners` has the member of each column, by position, where a row of the header names them.
    """

    title: list[list[str]]
    names: list[str]
    body: Grid
    export: Export = field(default_factory=Export)
    owners: dict[int, str] = field(default_factory=dict)

    def named(self, vocabulary: frozenset[str]) -> list[int]:
        """The positions of the columns with one of these words in their heading."""
        return [position for position, name in enumerate(self.names) if words.has(name, vocabulary)]

    def owner(self, position: int) -> str:
        """The member of a column by its header, or by a supply point in its heading, if either tells."""
        code = words.SUPPLY_POINT.search(self.names[position])
        return self.owners.get(position) or (code[1] if code else "")

    def sample(self, position: int) -> list[str]:
        """Some of a column's filled cells, from top to bottom."""
        column = self.body.columns[position]
        filled = np.flatnonzero(~column.blank)
        return [column[row] for row in filled[:: max(len(filled) // 25, 1)]]


def find_table(grid: Grid) -> Table:
    """The table whose rows hold dates. One whose dates run across is turned round."""
    rows = [[cell for cell in grid.row(at)[:_HEAD_COLUMNS] if cell] for at in range(min(len(grid), 12))]
    # A row of dashes, for units that are not there or as a rule under the header, is no heading.
    if ruled := [at for at, row in enumerate(rows) if row and not "".join(row).strip("-–=")]:
        grid = grid.take(np.delete(np.arange(len(grid)), ruled))
        rows = [row for at, row in enumerate(rows) if at not in ruled]
    if not rows:
        raise NothingToRead(NO_DATES, grid.file)
    vocabulary = cache(_meaning)
    dates = [sum(Word.DATE in vocabulary(cell) for cell in row) if len(row) > 1 else 0 for row in rows]
    top, title = int(np.argmax(dates)), []
    if dates[top] > max(len(rows[top]) / 2, 1) and top + 1 < len(grid) and not any(dates[top + 1 :]) and (
        not any(is_date(grid.columns[0][at]) for at in range(top + 1, min(len(grid), 2 * _HEAD_ROWS)))
    ):  # fmt: skip
        title, grid = [grid.row(above) for above in range(top)], _turned(grid.take(slice(top, None)))
    else:
        grid = _with_date_of_title(_with_date_rows_joined(_with_joined_dates(grid)))
    headed = find_header(grid, vocabulary, dated=True)
    if not (headed := headed or find_header(replace(grid, columns=grid.columns[::-1]), vocabulary, dated=True)):
        raise NothingToRead(NO_DATES, grid.file)
    export = recognised(cell for row in (*headed.titles, *headed.header, headed.names) for cell in row[:250])
    if export.headings:
        names = (export.headings + [""] * len(grid.columns))[: len(grid.columns)]
        return Table([], names, headed.body, export)
    names, owners = _headings(headed, vocabulary)
    return Table(title + headed.titles, names, headed.body, export, owners)


def side_by_side(table: Table) -> list[Table]:
    """Where the heading of the dates comes again over other dates, another table starts."""
    names, body = table.names, table.body
    dated = [at for at in range(len(names)) if len(body) and names[at] and is_date(body.columns[at][0])]
    if not dated or len(starts := [at - dated[0] for at in dated if names[at] == names[dated[0]]]) < 2:
        return [table]
    return [
        Table(
            [row[start:end] for row in table.title],
            names[start:end],
            replace(body, columns=body.columns[start:end]).trimmed(),
            table.export,
            {at - start: owner for at, owner in table.owners.items() if start <= at < end},
        )
        for start, end in pairwise([*starts, len(names)])
    ]


def _meaning(text: str) -> Word:
    if is_date(text):
        return Word.DATE
    if NUMBER.fullmatch(text):
        return Word(0)
    said = set(words.words(text))
    meaning = (Word.TIME | Word.LABEL) if said & words.TIME else Word.LABEL if said & words.ANY_MEMBER else Word(0)
    if said & words.QUANTITY:
        meaning |= Word.QUANTITY
    return meaning | Word.KNOWN if said and said <= words.TIME | words.ANY_MEMBER | words.QUANTITY else meaning


def _headings(headed: Headed, vocabulary: Vocabulary) -> tuple[list[str], dict[int, str]]:
    """One heading for each column from a header of several rows, and the members that one of those rows names."""
    first = Row(headed.grid.row(headed.start), vocabulary)
    figures = np.flatnonzero(~first.text & (first.number | [bool(name) for name in headed.names])).tolist()

    def cells(row: list[str]) -> list[str]:
        return [row[at] for at in figures]

    def is_data(row: list[str]) -> bool:
        """Totals or periods, between the headings."""
        counts = all(map(str.isdigit, filter(None, cells(row)))) and not words.has(row[0], words.TOTAL)
        return not counts and all(not cell or is_date(cell) or NUMBER.fullmatch(cell) for cell in cells(row))

    def joined(rows: list[list[str]], at: int) -> str:
        return " ".join(dict.fromkeys(filter(None, (row[at] for row in rows))))

    if len(figures) < 2 or not headed.header or len(headed.header) + len(headed.titles) < 2:
        return headed.names, {}
    levels = [row for row in headed.header if not is_data(row)] or headed.header
    above = [Row(row, vocabulary).spread() for row in headed.titles if sum(map(bool, cells(row))) > 1]
    above = [row for row in above if not is_data(row) and all(cells(row))]
    if len({joined(levels, at) for at in figures}) < len(figures) or is_data(headed.header[-1]):
        levels = [row for row in above if len(set(cells(row))) > 1] + [row for row in levels if not is_data(row)]

    def names_members(row: list[str]) -> bool:
        below = [joined(levels[levels.index(row) + 1 :], at) for at in figures] if row in levels else []
        grouped = len(set(below)) < len(below) and all(map(words.direction, below)) and len(set(cells(row))) > 1
        grouped = grouped and not any(words.has(c, words.QUANTITY) or words.part_of_meter(c)[0] for c in cells(row))
        labelled = not words.has(row[0], words.TIME) and words.has(row[0], words.ANY_MEMBER)
        return labelled or grouped or all(words.SUPPLY_POINT.fullmatch(cell) for cell in cells(row))

    naming = [row for row in above + levels[:-1] if all(cells(row)) and names_members(row)]
    # Names are better than codes, unless two meters share one.
    best = max(naming, key=lambda row: (len(set(cells(row))), not re.search(r"\d{6}", row[figures[0]])), default=None)
    levels = [row for row in levels if row not in naming]
    # A column of dates or labels keeps the headings that stand beside those of the figures.
    names = [
        joined(levels if at in figures else headed.header[:1] + headed.header[-1:], at)
        for at in range(len(first.cells))
    ]
    return names, {at: best[at] for at in figures} if best else {}


def _with_joined_dates(grid: Grid) -> Grid:
    """Columns for the year, month and day become one. Their headings tell them, or else their figures do."""
    for position in range(min(len(grid) - 1, _HEAD_ROWS)):
        row = grid.row(position)[:_HEAD_COLUMNS]
        if any(map(is_date, row[:3])) and position:
            break
        said = [" ".join(words.words(cell)) for cell in row]
        found = [next((at for at, cell in enumerate(said) if cell in part), -1) for part in words.CALENDAR]
        line = ";".join(grid.row(position + 1)[:_HEAD_COLUMNS])
        if min(found) < 0 and (seen := re.search(r"(?<![^;])20\d\d;(0?[1-9]|1[012]);[0-3]?\d;", line)):
            found = [line[: seen.start()].count(";") + shift for shift in range(3)]
            found = found if not any(map(is_date, line.split(";"))) else [-1]
        if min(found) >= 0 and len(grid.columns[found[2]][position + 1]) <= 2:
            parts = [grid.columns[at] for at in found]
            codes, triples = pd.MultiIndex.from_arrays([part.codes for part in parts]).factorize()
            texts = ["-".join(part.texts[code] for part, code in zip(parts, triple, strict=True)) for triple in triples]
            if row[found[2]] and not row[found[2]].isdigit():
                texts[codes[position]] = "date"
            others = [column for at, column in enumerate(grid.columns) if at not in found]
            return replace(grid, columns=(Column.of([text.strip("-") for text in texts]).take(codes), *others))
    return grid


def _with_date_rows_joined(grid: Grid) -> Grid:
    """A date may have a row to itself, above its times of day in the first column."""
    first = grid.columns[0]
    if len(first.texts) > 20_000 or (timed := first.where(matching(first.texts, _CLOCK))).mean() < 0.5:
        return grid
    dated = first.map(is_date, bool)
    above = last_where(dated)
    if not (timed := timed & (above >= 0)).any() or any(map(is_date, grid.row(int(timed.argmax())))):
        return grid
    column = first.with_texts({row: f"{first[above[row]]} {first[row]}" for row in np.flatnonzero(timed).tolist()})
    return replace(grid, columns=(column, *grid.columns[1:])).take(~dated)


def _with_date_of_title(grid: Grid) -> Grid:
    """A file of one day may have its date only in the title, with the hours across or down."""
    if len(grid) > 1500:
        return grid
    rows = [grid.row(at) for at in range(min(len(grid), 12))]
    dates = [
        (at, cell) for at, row in enumerate(rows) for cell in row[:8] if not NUMBER.fullmatch(cell) and is_date(cell)
    ]
    if len(dates) != 1:
        return grid
    for at in range(dates[0][0] + 1, len(rows) - 1):
        if find_slots(rows[at]) or (words.has(rows[at][0], words.TIME) and rows[at + 1][0][:1].isdigit()):
            days = Column.of([""] * at + ["date"] + [dates[0][1]] * (len(grid) - at - 1))
            return replace(grid, columns=(days, *grid.columns))
    return grid


def _turned(grid: Grid) -> Grid:
    """Rows become columns. A problem then names the row of the dates."""
    texts = np.array([column.where(column.texts) for column in grid.columns]).T
    stored = np.array([column.where(column.stored) for column in grid.columns]).T
    codes = np.arange(len(grid.columns))
    columns = tuple(
        Column(codes, pd.Index(row, dtype="str"), values) for row, values in zip(texts, stored, strict=True)
    )
    return replace(grid, columns=columns, rows=np.full(len(codes), grid.rows[0]))
