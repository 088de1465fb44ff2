"""A sheet or text file as columns of cells. Each distinct text is held, and so parsed, once."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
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
    def of(cls, texts: Sequence[str]) -> "Column":
        """A column of these texts."""
        return cls.encode(pa.array(texts, pa.large_string()))

    @classmethod
    def encode(cls, cells: pa.Array) -> "Column":
        """A column from Arrow texts, plain or dictionary-encoded."""
        raw = pc.dictionary_encode(cells)
        clean = pc.dictionary_encode(cleaned(raw.dictionary))
        codes = clean.indices.to_numpy().take(raw.indices.to_numpy())
        return cls(codes, pd.Index(clean.dictionary, dtype="str"), np.full(len(clean.dictionary), np.nan))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.distinct[self.codes[row]] if len(self.texts) < 1000 else self.texts[self.codes[row]]

    @cached_property
    def distinct(self) -> list[str]:
        """`texts` as a list."""
        return self.texts.tolist()

    @cached_property
    def blank(self) -> np.ndarray:
        """Whether each row is empty."""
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
        renumbered = np.cumsum(used, dtype=np.int32) - 1
        return Column(renumbered.take(codes), self.texts[used], self.stored[used])

    def with_texts(self, changes: Mapping[int, str]) -> "Column":
        """With other texts in these rows."""
        added, texts = pd.factorize(pd.Index(list(changes.values()), dtype="str"))
        codes = self.codes.copy()
        codes[list(changes)] = added + len(self.texts)
        stored = np.append(self.stored, np.full(len(texts), np.nan))
        return Column(codes, self.texts.append(texts), stored).take(slice(None))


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
        """These rows, by position."""
        return replace(self, columns=tuple(column.take(rows) for column in self.columns), rows=self.rows[rows])

    def trimmed(self) -> "Grid":
        """Without blank rows, and without blank columns on the right."""
        filled, width = np.zeros(len(self), dtype=bool), 0
        for position, column in enumerate(self.columns, 1):
            filled |= ~column.blank
            width = width if column.blank.all() else position
        grid = replace(self, columns=self.columns[:width])
        return grid if filled.all() else grid.take(filled)

    def rewritten(self, pattern: str, new: str) -> "Grid":
        """With the pattern replaced in every cell."""
        columns = (replace(c, texts=c.texts.str.replace(pattern, new, regex=True)) for c in self.columns)
        return replace(self, columns=tuple(columns))

    def problem(self, cause: str, position: int | None = None) -> Problem:
        """A problem of the file, or of the row at this position."""
        return Problem(cause, self.file, None if position is None else int(self.rows[position]))

    def refuse(self, column: Column, faulty: np.ndarray, cause: Callable[[str], str]) -> None:
        """Raise a fault for each row where `faulty` is true, worded by `cause` from its quoted cell."""
        if rows := np.flatnonzero(faulty).tolist():
            raise InputError(self.problem(cause(quoted(column[row])), row) for row in rows)


def cleaned(texts: pa.Array) -> pa.Array:
    """Trim, unwrap Excel's `="0012"`, and give each accent and space one spelling."""
    texts = pc.utf8_trim_whitespace(texts)
    odd = pc.match_substring_regex(texts, r'[^ -~]|^="')
    if not pc.any(odd).as_py():
        return texts
    return pc.replace_with_mask(texts, odd, pa.array(map(_clean, texts.filter(odd).to_pylist()), texts.type))


def _clean(text: str) -> str:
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


def last_where(found: np.ndarray) -> np.ndarray:
    """For each row, the nearest row at or above it where `found` is true, or -1."""
    return np.maximum.accumulate(np.where(found, np.arange(len(found)), -1))


def quoted(text: str) -> str:
    """A cell's text, cut short and in the language's quotation marks, as a value of a message."""
    return Message('"{text}"', text=text if len(text) <= 60 else f"{text[:57]}...")


def column_letter(position: int) -> str:
    """What a spreadsheet calls the column at this position: "A" for 0."""
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(65 + position % 26)
