"""A sheet or text file as columns of cells. Each distinct text is held, and so parsed, once."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lpcore.errors import InputError, Problem
from lpcore.words import Message

Rows = np.ndarray | slice | list[int]


@dataclass(frozen=True, eq=False)
class Column:
    """Row `i` holds `texts[codes[i]]`, trimmed, and "" if blank. A workbook's dates and times are ISO texts.

    `stored` runs beside `texts`: the value of a workbook's number cell, which needs no parsing, and else NaN.
    """

    codes: np.ndarray
    texts: pd.Index
    stored: np.ndarray

    @classmethod
    def of(cls, cells: Sequence[str] | pa.Array) -> "Column":
        """A column of these texts, which may be Arrow's."""
        raw = pc.dictionary_encode(cells if isinstance(cells, pa.Array) else pa.array(cells, pa.large_string()))
        texts = pc.utf8_trim_whitespace(raw.dictionary)
        if pc.any(odd := pc.match_substring_regex(texts, r'[^ -~]|^="')).as_py():
            texts = pc.replace_with_mask(texts, odd, pa.array(map(_clean, texts.filter(odd).to_pylist()), texts.type))
        clean = pc.dictionary_encode(texts)
        codes = clean.indices.to_numpy().take(raw.indices.to_numpy())
        return cls(codes, pd.Index(clean.dictionary, dtype="str"), np.full(len(clean.dictionary), np.nan))

    @classmethod
    def joined(cls, columns: Sequence["Column"], between: str = " ") -> "Column":
        """Each row's texts in these columns, as one."""
        if len(columns) == 1:
            return columns[0]
        codes, rows = pd.MultiIndex.from_arrays([column.codes for column in columns]).factorize()
        texts = [filter(None, (c.distinct[code] for c, code in zip(columns, row, strict=True))) for row in rows]
        return cls.of(list(map(between.join, texts))).take(codes)

    @classmethod
    def stacked(cls, columns: Sequence["Column"]) -> "Column":
        """These columns, one below the other."""
        starts = np.cumsum([0, *(len(column.texts) for column in columns[:-1])], dtype=np.int32)
        codes = np.concatenate([column.codes + start for column, start in zip(columns, starts, strict=True)])
        texts = columns[0].texts.append([column.texts for column in columns[1:]])
        return cls(codes, texts, np.concatenate([column.stored for column in columns]))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.distinct[self.codes[row]] if len(self.texts) < 1000 else self.texts[self.codes[row]]

    @cached_property
    def distinct(self) -> list[str]:
        return pa.array(self.texts).to_pylist()

    @cached_property
    def blank(self) -> np.ndarray:
        return self.where(self.texts == "")

    def where(self, of_texts: Any) -> np.ndarray:
        """Spread one value for each of `texts` over the rows."""
        return np.asarray(of_texts).take(self.codes, axis=0)

    def map(self, function: Callable[[str], Any], dtype: Any = object) -> np.ndarray:
        """The function of each row's text, called once for each distinct text."""
        return np.fromiter(map(function, self.distinct), dtype, len(self.texts))[self.codes]

    def take(self, rows: Rows) -> "Column":
        """These rows, and only the texts that they hold."""
        codes = self.codes[rows]
        used = np.zeros(len(self.texts), dtype=bool)
        used[codes] = True
        return Column((np.cumsum(used, dtype=np.int32) - 1).take(codes), self.texts[used], self.stored[used])

    def with_texts(self, changes: Mapping[int, str]) -> "Column":
        """With other texts in these rows."""
        rows = np.arange(len(self))
        rows[list(changes)] = len(self) + np.arange(len(changes))
        return Column.stacked([self, Column.of(list(changes.values()))]).take(rows)


class Each:
    """A message's value that differs by row: a function of the row's position, or its item, with a text in quotes."""

    def __init__(self, values: Callable[[int], Any] | Column | np.ndarray | pd.Series) -> None:
        self._values = values.array if isinstance(values, pd.Series) else values

    def at(self, row: int) -> Any:
        if callable(self._values):
            return self._values(row)
        return quoted(value) if isinstance(value := self._values[row], str) else value.item()


def for_row(cause: Message, row: int) -> Message:
    """The message with this row's values for `Each`."""
    return Message.restored(cause.forms, {k: v.at(row) if isinstance(v, Each) else v for k, v in cause.values.items()})


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows of a table that are not blank, titles and headers included. Short rows are padded with blanks.

    `rows` holds their numbers as a spreadsheet shows them. `file` names the file, and the sheet if there are
    several; `workbook` is then the file's name alone, and else "". `sheet` is "" for a text file, and `separator`
    for a workbook. `notes` lists what was assumed.
    """

    file: str
    columns: tuple[Column, ...]
    rows: np.ndarray
    sheet: str = ""
    separator: str = ""
    notes: tuple[Problem, ...] = ()
    workbook: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, position: int) -> list[str]:
        """The texts of one row, by its position in the grid."""
        return [column[position] for column in self.columns]

    def take(self, rows: Rows) -> "Grid":
        return replace(self, columns=tuple(column.take(rows) for column in self.columns), rows=self.rows[rows])

    def trimmed(self) -> "Grid":
        """Without blank rows, and without blank columns on the right."""
        width = max((at for at, column in enumerate(self.columns, 1) if not column.blank.all()), default=0)
        blank = reduce(np.logical_and, (column.blank for column in self.columns))
        grid = replace(self, columns=self.columns[:width])
        return grid.take(~blank) if blank.any() else grid

    def rewritten(self, pattern: str, new: str) -> "Grid":
        """With the pattern replaced in every cell."""
        columns = (replace(c, texts=c.texts.str.replace(pattern, new, regex=True)) for c in self.columns)
        return replace(self, columns=tuple(columns))

    def problem(self, cause: str, position: int | None = None) -> Problem:
        """A problem of the file, or of the row at this position."""
        return Problem(cause, self.file, None if position is None else int(self.rows[position]))

    def error(self, cause: str, position: int | None = None) -> InputError:
        return InputError([self.problem(cause, position)])

    def refuse(self, faulty: np.ndarray, cause: Message) -> None:
        """Raise a fault for the first 200 rows where `faulty` is true, if any. The cause may have values for `Each`."""
        if rows := np.flatnonzero(faulty)[:200].tolist():
            raise InputError(self.problem(for_row(cause, row), row) for row in rows)


def _clean(text: str) -> str:
    """Trim, unwrap Excel's `="0012"`, and give each accent and space one spelling."""
    text = re.sub("[\ufeff\u200b\u200e\u200f\x00\x1a]", "", unicodedata.normalize("NFC", text))
    return re.sub(r'^="(.*)"$', r"\1", re.sub(r"\r\n|\s", " ", text).strip()).strip()


def matching(texts: pd.Index, pattern: str) -> np.ndarray:
    """Whether each text fits the pattern whole. pandas' `fullmatch` is slow to start, which tells over many columns."""
    return np.asarray(pc.match_substring_regex(pa.array(texts), f"^(?:{pattern})$"), dtype=bool)


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, for matching: "Énergie_(kWh)" gives "energie kwh"."""
    letters = text.casefold()
    if not letters.isascii():
        letters = "".join(c for c in unicodedata.normalize("NFKD", letters) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[€£$%]", letters))


def unescaped(names: pd.Index) -> pd.Index:
    """Without the apostrophe by which lpcore's exports keep a spreadsheet from running a name as a formula."""
    return names.where(~names.str.match("'+[-=+@]"), names.str[1:])


def same_as_above(*keys: np.ndarray) -> np.ndarray:
    """Whether each row equals the one above it in all the keys."""
    return np.append(False, np.all([key[1:] == key[:-1] for key in keys], axis=0))[: len(keys[0])]


def last_where(found: np.ndarray) -> np.ndarray:
    """For each row, the nearest row at or above it where `found` is true, or -1."""
    return np.maximum.accumulate(np.where(found, np.arange(len(found)), -1))


def quoted(text: str) -> str:
    """A cell's text, cut short and in the language's quotation marks, as a value of a message."""
    return Message('"{text}"', text=text if len(text) <= 60 else f"{text[:57]}...")


def column_letter(position: int) -> str:
    """What a spreadsheet calls the column at this position: "A" for 0."""
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)
