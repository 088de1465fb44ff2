"""Numbers as people write them, with the decimal mark settled from the whole file."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lpcore.readers.cells import Column, Grid, matching, quoted
from lpcore.readers.questions import Question, require_choice
from lpcore.readers.words import WORDS
from lpcore.words import Message

DECIMALS = {"point": Message("A point marks decimals: 1,234.5"), "comma": Message("A comma marks decimals: 1.234,5")}
KWH_PER_UNIT = {"wh": 1e-3, "kwh": 1.0, "mwh": 1e3}
NO_VALUE = frozenset(("", *WORDS["no_value"].split()))
_NO_VALUE = pa.array(NO_VALUE, pa.large_string())
_GRAMMAR = r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[G '’]\d{3})+)(?:D\d*)?|D\d+)(?:[eE][-+]?\d{1,3})?".replace(r"\d", "[0-9]")
_POINT = _GRAMMAR.replace("G", ",").replace("D", r"\.")
_COMMA = _GRAMMAR.replace("G", ".").replace("D", ",")
_EITHER = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_UNIT = r"(?i)\s*([km]?wh|\*+)$"
NUMBER = re.compile(rf"(?i)(?:{_POINT}|{_COMMA})\s*(?:[km]?wh)?")
"""For a few texts, where `is_number` would spend its time starting up."""


def is_missing(column: Column) -> np.ndarray:
    """Whether each row is blank or says that there is no value: "-", "n/a", "Null" and the like."""
    return column.where(pc.is_in(pc.utf8_lower(pa.array(column.texts)), _NO_VALUE))


def is_number(column: Column) -> np.ndarray:
    """Whether each row is a number under either decimal mark."""
    return column.where(matching(_bare(column), f"{_POINT}|{_COMMA}"))


def parse_numbers(column: Column, decimal: str) -> np.ndarray:
    """Each row's number without its unit, or NaN. `decimal` decides only those that could be either, such as 1.234."""
    texts, values = _bare(column), column.stored.copy()
    marks = [(_POINT, ", '’"), (_COMMA, ". '’")]
    for grammar, grouping in marks if decimal == "point" else marks[::-1]:
        if not len(rows := np.flatnonzero(np.isnan(values))):
            break
        rows = rows[matching(texts[rows], grammar)]
        digits = pa.array(texts[rows])
        for old, new in (*((mark, "") for mark in grouping), (",", ".")):
            digits = pc.replace_substring(digits, old, new)
        values[rows] = pc.cast(digits, pa.float64()).to_numpy()
    return column.where(np.where(np.isfinite(values), values + 0.0, np.nan))


def cell_units(column: Column) -> np.ndarray:
    """kWh per unit for the rows that carry their unit, as in "1.2 MWh", and NaN for the others."""
    scale = np.full(len(column.texts), np.nan)
    lower = pc.utf8_lower(pa.array(column.texts))
    for unit, kwh in KWH_PER_UNIT.items():
        scale[np.asarray(pc.ends_with(lower, unit), dtype=bool)] = kwh
    return column.where(scale) if np.isfinite(scale).any() else np.full(len(column), np.nan)


def decimal_mark(grid: Grid, columns: Sequence[Column], given: str | None = None, hints: Sequence[Column] = ()) -> str:
    """`point` or `comma` for these columns of the grid, or a `Question` if it matters and nothing tells.

    `hints` are other columns of numbers, such as prices, asked only when `columns` do not settle it.
    """
    if given:
        require_choice("decimal", given, DECIMALS)
        return given
    texts = _typed(columns)
    either = texts[matching(texts, _EITHER)]
    marks = _evidence(texts) or (marks_in(hints) if len(either) else set())
    if len(marks) == 1:
        return marks.pop()
    if either.empty:
        return "point"
    if not marks and (mark := _from_size(texts, either, grid.separator)):
        return mark
    row = min(int(np.argmax(found)) for c in columns if (found := c.where(_bare(c) == either[0])).any())
    large = re.sub("[.,]", "", either[0])
    cell = {"cell": quoted(either[0]), "large": large, "small": round(int(large) / 1000)}
    question = Message("{cell} could be {large} or about {small}. Which mark is the decimal?", **cell)
    raise Question(question, "decimal", DECIMALS, grid.file, int(grid.rows[row]))


def marks_in(columns: Sequence[Column]) -> set[str]:
    """The decimal marks that some number in the columns proves."""
    return _evidence(_typed(columns))


def _bare(column: Column) -> pd.Index:
    """The distinct texts without a unit or a footnote's star, and with plain digits and minus signs."""
    texts = column.texts
    if matching(texts, r".*[hH*]|.*[^ -~].*").any():
        texts = texts.str.normalize("NFKC").str.replace("−", "-").str.replace(_UNIT, "", regex=True)
    return texts


def _typed(columns: Sequence[Column]) -> pd.Index:
    """Those that a workbook did not store as numbers."""
    return pd.Index([], dtype="str").append([_bare(column)[np.isnan(column.stored)] for column in columns])


def _evidence(texts: pd.Index) -> set[str]:
    point, comma = matching(texts, _POINT), matching(texts, _COMMA)
    return {mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


def _from_size(texts: pd.Index, either: pd.Index, separator: str) -> str | None:
    """Among whole numbers like 870 and 955, 1.020 has a thousands mark. In a comma-separated file alone, it has not."""
    points = either.str.contains(".", regex=False)
    if points.any() != points.all():
        return None
    whole = np.array(texts[matching(texts, "[1-9][0-9]{0,14}")].tolist(), dtype=float)
    grouped = np.array(either.str.replace("[.,]", "", regex=True).tolist(), dtype=float)
    usual = np.median(whole) if len(whole) >= 3 else 0
    if usual >= 20:
        near_as_thousands = grouped.min() < 10 * whole.max()
        # Typed by hand, only some thousands may have the mark. Read as decimals, those would be far too small.
        tiny_as_decimals = grouped.max() / 1000 < usual / 20
        if near_as_thousands and (whole.max() < 1000 or tiny_as_decimals):
            return "comma" if points.all() else "point"
    return "point" if separator == "," and points.all() and len(whole) < 3 else None
