"""The sheets of an xlsx, xls or ods workbook, as grids."""

import datetime as dt
import io
import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from lpcore.errors import InputError, Problem
from lpcore.readers import limits
from lpcore.readers.cells import SHEET, Column, Grid, cleaned, quoted
from lpcore.readers.source import Source

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']%s["'][^>]*(?<!/)>"""
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")


def is_workbook(source: Source) -> bool:
    """Whether the bytes are a workbook's, whatever the file is called."""
    return source.content.startswith((_ZIP, _OLE))


def read_workbook(source: Source) -> list[Grid]:
    """The sheets that hold anything. Hidden ones are left out, with a note on the first grid."""
    try:
        if source.content.startswith(_ZIP):
            _require_size(source)
        sheets, hidden = _sheets(source)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("the workbook has a password: save a copy without one", source.name) from None
    except BaseException:  # A panic in the Rust parser is no Exception.
        raise InputError("damaged, or not a workbook: save it again as xlsx, ods or CSV", source.name) from None
    grids = [grid for grid in (_grid(source.name, name, rows) for name, rows in sheets.items()) if len(grid)]
    if len(grids) > 1:
        grids = [replace(grid, file=f"{source.name}{SHEET}{grid.sheet}") for grid in grids]
    notes = tuple(Problem(f"the hidden sheet {quoted(name)} was left out", source.name) for name in hidden)
    return [replace(grid, notes=notes) for grid in grids[:1]] + grids[1:]


def _sheets(source: Source) -> tuple[dict[str, list[list[Any]]], list[str]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    sheets, hidden, cells = {}, [], 0
    for about in workbook.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
        elif about.typ == SheetTypeEnum.WorkSheet and (sheet := workbook.get_sheet_by_name(about.name)).end:
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            _require_cells(cells, source.name)
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
    return sheets, hidden


def _require_cells(cells: int, file: str) -> None:
    advice = "delete stray cells far from the table, or save it as CSV"
    limits.require_within(cells, limits.WORKBOOK_CELLS, "cells up to the last filled one", file, advice)


def _require_size(source: Source) -> None:
    """The parser lays out every cell up to the furthest, so a tiny file could take all memory."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        unpacked_mb = sum(part.file_size for part in archive.infolist()) / 1e6
        limits.require_within(unpacked_mb, limits.UNPACKED_WORKBOOK_MB, "MB unpacked", source.name, "save it as CSV")
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("binary workbooks (xlsb) are not read: save it as xlsx", source.name)
        for name in archive.namelist():
            xml = archive.read(name)
            _require_cells(_ods_cells(xml) if name == "content.xml" else _xlsx_cells(xml), source.name)


def _xlsx_cells(xml: bytes) -> int:
    letters = set(re.findall(_XLSX_CELL % rb"([A-Za-z]+)\d+", xml))
    widths = (sum((letter & 31) * 26**place for place, letter in enumerate(name[::-1])) for name in letters)
    rows = set(re.findall(_XLSX_CELL % rb"[A-Za-z]+(\d+)", xml))
    return max(widths, default=0) * max(map(int, rows), default=0)


def _ods_cells(xml: bytes) -> int:
    total = row = column = height = width = 0
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match[1], match[2] or b""
        repeated = re.search(rb"""-repeated=["'](\d+)""", attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            total, row, height, width = total + height * width, 0, 0, 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes:
                height, width = row, max(width, column)
    return total + height * width


def _grid(file: str, sheet: str, rows: list[list[Any]]) -> Grid:
    columns = tuple(_column(cells) for cells in zip(*rows, strict=True))
    return Grid(file, columns, np.arange(1, len(rows) + 1), sheet).trimmed()


def _column(cells: tuple[Any, ...]) -> Column:
    # True equals 1, and would share its code.
    codes, values = pd.factorize(
        np.array([str(cell) if isinstance(cell, bool) else cell for cell in cells], dtype=object), use_na_sentinel=False
    )
    texts = cleaned(pa.array([_text(value) for value in values], pa.large_string()))
    stored = np.array([value if isinstance(value, int | float) else np.nan for value in values], dtype=float)
    return Column(codes.astype(np.int32), pd.Index(texts, dtype="str"), stored)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    if isinstance(value, dt.datetime):
        return pd.Timestamp(value).round("s").isoformat()
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
