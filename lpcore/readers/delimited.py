"""Text with any common separator, as a grid."""

import csv
import io
import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.cells import Column, Grid
from lpcore.words import Message

SEPARATORS = "\t;|,"
_SAMPLE_BYTES, _SAMPLE_LINES = 1 << 18, 120
_FIGURE = re.compile(r"[-+]?\d+(?:[-./: T+]\d+)*(?:,\d+)?(?:,\d{3})*(?:\.\d+)?(?:[eE][-+]?\d+|Z| ?[kM]?Wh)?")
_QUOTED = rb'("[^"]*")|'


def read_delimited(content: bytes, file: str) -> Grid:
    """Split UTF-8 text into cells."""
    lines = max(content.count(b"\n"), content.count(b"\r") if b"\r" in content else 0)
    limits.require_within(lines, limits.ROWS, Message("rows"), file)
    try:
        content, separator = _with_separator(content)
        widths = Counter(len(row) for row in _split(_sample(content), separator) if row)
        usual_width = max(widths, key=lambda width: (widths[width], width), default=1)
        columns = _columns(content, separator, usual_width, lines, file)
    except (pa.ArrowInvalid, csv.Error):
        raise InputError(Message('the text cannot be split into cells: look for a quote (") left open'), file) from None
    return Grid(file, columns, np.arange(1, len(columns[0]) + 1), "", separator).trimmed()


def _sample(content: bytes) -> list[str]:
    lines = re.split(r"[\r\n]+", content[:_SAMPLE_BYTES].decode(errors="ignore"), maxsplit=_SAMPLE_LINES)
    return [line for line in lines[:_SAMPLE_LINES] if line.strip()]


def _split(lines: list[str], separator: str) -> list[list[str]]:
    return [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]


def _with_separator(content: bytes) -> tuple[bytes, str]:
    """The text, rewritten where Arrow could not split it, and its separator."""
    if declared := re.match(rb'"?sep=([\t!#-~])"?[;,\t]*(?=[\r\n])', content, re.IGNORECASE):
        content, separator = content[declared.end() :], declared[1].decode()
    else:
        lines = _sample(content)
        separator = max(SEPARATORS, key=lambda candidate: _fit(lines, candidate))
        if not re.search(r"[\t;|]|,\D|\D,", "\n".join(lines)) and (separator != "," or "," not in "".join(lines[:1])):
            # Columns are aligned by runs of spaces, or parted by single ones.
            gap = rb" {2,}" if sum("  " in line.strip() for line in lines) > len(lines) / 2 else rb" +"
            return re.sub(_QUOTED + gap, lambda match: match[1] or b"\t", re.sub(rb"(?m)^ +", b"", content)), "\t"
    mark = separator.encode()
    if b'"' in content and mark + b" " in content and re.search(re.escape(mark) + b' +"', content):
        content = re.sub(_QUOTED + b"(?<=" + re.escape(mark) + b') +(?=")', rb"\1", content)
    return content, separator


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator sets the most numbers and dates free, and then splits the most lines."""
    rows = [row for row in _split(lines, separator) if len(row) > 1]
    return sum(bool(_FIGURE.fullmatch(cell.strip())) for row in rows for cell in row), len(rows)


def _columns(content: bytes, separator: str, width: int, lines: int, file: str) -> tuple[Column, ...]:
    """Arrow splits the rows of the usual width, and Python the others."""
    ragged: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        ragged[row.number - 1] = row.text
        return "skip"

    _require_size(lines, width, file)
    names = [str(position) for position in range(width)]
    parsing = {"delimiter": separator, "newlines_in_values": b'"' in content, "invalid_row_handler": set_aside}
    table = arrow_csv.read_csv(
        pa.BufferReader(content or b"\n"),
        arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 24),
        arrow_csv.ParseOptions(ignore_empty_lines=False, **parsing),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
    )
    others = [next(csv.reader(io.StringIO(text, newline=""), delimiter=separator), []) for text in ragged.values()]
    _require_size(lines, full_width := max([width, *map(len, others)]), file)
    usual, columns = np.ones(len(table) + len(others), dtype=bool), []
    usual[list(ragged)] = False
    for at in range(full_width):
        cells = table.column(at).combine_chunks() if at < width else pa.array([""]).dictionary_encode()
        if others:
            codes = np.empty(len(usual), dtype=np.int32)
            codes[usual], codes[~usual] = cells.indices.to_numpy(), np.arange(len(others)) + len(cells.dictionary)
            texts = pa.array(["".join(row[at : at + 1]) for row in others], pa.string())
            cells = pa.DictionaryArray.from_arrays(codes, pa.concat_arrays([cells.dictionary, texts]))
        _require_closed_quotes(cells, separator, width, file)
        columns.append(Column.of(cells))
    return tuple(columns)


def _require_size(lines: int, width: int, file: str) -> None:
    limits.require_within(width, limits.COLUMNS, Message("columns"), file)
    limits.require_within(lines * width, limits.TEXT_CELLS, Message("cells"), file)


def _require_closed_quotes(cells: pa.DictionaryArray, separator: str, width: int, file: str) -> None:
    """A stray quote swallows the rows below it, which would then be lost without a word."""
    broken = pc.match_substring_regex(cells.dictionary, r"[\r\n]").to_numpy(zero_copy_only=False)
    for code in np.flatnonzero(broken):
        text = cells.dictionary[code].as_py()
        if text.count(separator) >= max(width - 1, 2) and re.search(rf"\d\s*{re.escape(separator)}\s*\d", text):
            row = int(np.argmax(cells.indices.to_numpy() == code)) + 1
            raise InputError(Message('a quote (") opens here and is not closed on this row'), file, row)
