"""Find the tables in a grid: a heading for each column, and a date in each row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Column, Each, Grid
from lpcore.readers.headers import Headed, Row, Vocabulary, Word, find_header, side_by_side
from lpcore.readers.numbers import NUMBER, decimal_mark, is_missing, parse_numbers
from lpcore.readers.questions import Question
from lpcore.readers.series.exports import Export, recognised
from lpcore.readers.series.options import Options, ask
from lpcore.readers.series.reshape import with_dates_down
from lpcore.readers.series.stamps import Stamps, is_date
from lpcore.readers.series.words import SUPPLY_POINT, has, heading
from lpcore.words import Message


class NothingToRead(InputError):
    """A file or sheet that holds something else. Among others that can be read, it is only left out."""


@dataclass(eq=False)
class Table:
    """`names` head `body`'s columns, below the rows of the `title`. `owners` are the members that a header row names.

    `read_times` fills in the rest: the `stamps` of the rows, from the columns in `times`, under the heading `label`.
    `numbered` intervals are counted through the day, and `ends` says that the stamps are known to close theirs. Where a
    day's `slots` ran across, each is now a row, with its value in the last column. `roles` are those that its columns
    and labels turn out to have.
    """

    title: list[list[str]]
    names: list[str]
    body: Grid
    options: Options
    export: Export = field(default_factory=Export)
    owners: dict[int, str] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    parsed: dict[int, np.ndarray] = field(default_factory=dict)
    roles: set[str] = field(default_factory=set)
    stamps: Stamps = field(init=False)
    times: set[int] = field(init=False)
    label: str = ""
    numbered: bool = False
    ends: bool = False
    slots: int = 0

    def note(self, cause: str, position: int | None = None) -> None:
        self.notes.append(self.body.problem(cause, position))

    def ask(self, question: str, option: str, position: int = 0) -> Question:
        return ask(question, option, self.body.file, self.body.rows[position])

    def named(self, tag: str) -> list[int]:
        return [at for at, name in enumerate(self.names) if has(name, tag)]

    @property
    def headings(self) -> list[str]:
        return [f"{self.owners.get(at, '')} {name}".strip() for at, name in enumerate(self.names)]

    def owner(self, at: int) -> str:
        """The member of a column by its header, or by a supply point in its heading, if either tells."""
        return self.owners.get(at) or next(iter(SUPPLY_POINT.findall(self.names[at])), "")

    def numbers(self, positions: Sequence[int], strict: bool = False) -> list[np.ndarray]:
        """The figures in these columns, each `parsed` once. Text is NaN, or with `strict` a fault."""
        if new := [at for at in positions if at not in self.parsed]:
            # One long column is parsed much faster than a hundred short ones.
            cells = Column.stacked([self.body.columns[at] for at in new])
            stacked = replace(self.body, rows=np.tile(self.body.rows.astype(np.int32), len(new)))
            hints = [column for at, column in enumerate(self.body.columns) if at not in self.times]
            values = parse_numbers(cells, decimal_mark(stacked, [cells], self.options.decimal, hints))
            values[np.abs(values) >= 1e15] = np.nan
            self.parsed.update(zip(new, values.reshape(len(new), -1), strict=True))
        for at in (at for at in positions if strict and np.isnan(self.parsed[at]).any()):
            unread = np.isnan(self.parsed[at]) & ~is_missing(column := self.body.columns[at])
            self.body.refuse(unread, Message("{cell} is not a number", cell=Each(column)))
        return [self.parsed[at] for at in positions]


def find_tables(grid: Grid, options: Options) -> list[Table]:
    """One, or several that stand side by side. In a grid without dates it has no rows."""
    (title, grid), vocabulary = with_dates_down(grid), cache(_word)
    headed = find_header(grid, vocabulary, dated=True)
    if not (headed := headed or find_header(replace(grid, columns=grid.columns[::-1]), vocabulary, dated=True)):
        return [Table([], [], grid, options)]
    if parts := side_by_side(headed, vocabulary):
        return [table for part in parts for table in find_tables(part, options)]
    export = recognised(cell for row in (*headed.titles, *headed.header, headed.names) for cell in row[:250])
    if export.headings:
        names = (export.headings + headed.names[len(export.headings) :])[: len(grid.columns)]
        return [Table([], names, headed.body, options, export)]
    names, owners = _headings(headed, vocabulary)
    return [Table(title + headed.titles, names, headed.body, options, export, owners)]


def _word(text: str) -> Word:
    if is_date(text) or NUMBER.fullmatch(text):
        return Word.DATE if is_date(text) else Word(0)
    said = heading(text)
    known = said.has("time", "who", "quantity") and all(has(word, "time", "who") for word in said.own.split())
    return Word.of(known, said.has("time", "who"), said.has("time"), said.has("quantity"))


def _headings(headed: Headed, vocabulary: Vocabulary) -> tuple[list[str], dict[int, str]]:
    """One heading for each column from a header of several rows, and the members that one of those rows names."""
    first = Row(headed.grid.row(headed.start), vocabulary)
    figures = np.flatnonzero(~first.text & (first.number | [bool(name) for name in headed.names])).tolist()
    if len(figures) < 2 or not headed.header or len(headed.header) + len(headed.titles) < 2:
        return headed.names, {}

    def cells(row: list[str]) -> list[str]:
        return [row[at] for at in figures]

    def is_data(row: list[str]) -> bool:
        """Totals or periods, between the headings."""
        counts = all(map(str.isdigit, filter(None, cells(row)))) and not has(row[0], "total")
        return not counts and all(not cell or is_date(cell) or NUMBER.fullmatch(cell) for cell in cells(row))

    def joined(rows: list[list[str]], at: int) -> str:
        return " ".join(dict.fromkeys(filter(None, (row[at] for row in rows))))

    def names_members(row: list[str]) -> bool:
        below = [joined(levels[levels.index(row) + 1 :], at) for at in figures] if row in levels else []
        grouped = len(set(below)) < len(below) and all(heading(text).direction for text in below)
        grouped &= len(set(cells(row))) > 1 and not any(has(cell, "quantity", "phase", "tariff") for cell in cells(row))
        labelled = has(row[0], "who") and not has(row[0], "time")
        return labelled or grouped or all(map(SUPPLY_POINT.fullmatch, cells(row)))

    levels = [row for row in headed.header if not is_data(row)] or headed.header
    above = [Row(row, vocabulary).spread() for row in headed.titles if sum(map(bool, cells(row))) > 1]
    above = [row for row in above if not is_data(row) and all(cells(row))]
    if len({joined(levels, at) for at in figures}) < len(figures) or is_data(headed.header[-1]):
        levels = [row for row in above if len(set(cells(row))) > 1] + [row for row in levels if not is_data(row)]
    naming = [row for row in above + levels[:-1] if all(cells(row)) and names_members(row)]
    # Names are better than codes, unless two meters share one.
    best = max(naming, key=lambda row: (len(set(cells(row))), not re.search(r"\d{6}", row[figures[0]])), default=None)
    levels, edges = [row for row in levels if row not in naming], headed.header[:1] + headed.header[-1:]
    names = [joined(levels if at in figures else edges, at) for at in range(len(first.cells))]
    return names, {at: best[at] for at in figures} if best else {}
