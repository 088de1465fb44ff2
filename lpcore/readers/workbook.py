"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.words import Message

Sheets = dict[str, list[list[Any]] | None]
"""Each sheet's rows by its name, or None if it is hidden. A blank cell is ""."""
WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XLSX_CELL = rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']%s["'][^>]*(?<!/)>"""
_XLSB_HEAD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")


def read_workbook(content: bytes, file: str) -> Sheets:
    sheets, cells = Sheets(), 0
    try:
        if content.startswith(WORKBOOK[0]):
            _require_size(zipfile.ZipFile(io.BytesIO(content)), file)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in workbook.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                sheets[about.name] = None
            elif about.typ == SheetTypeEnum.WorkSheet and (sheet := workbook.get_sheet_by_name(about.name)).end:
                limits.require_cells(cells := cells + (sheet.end[0] + 1) * (sheet.end[1] + 1), file)
                sheets[about.name] = sheet.to_python(skip_empty_area=False)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(Message("the workbook has a password: save a copy without one"), file) from None
    except BaseException:  # A panic in the Rust parser is no Exception.
        cause = Message("damaged, or neither a workbook nor a zip: download it again, or save it as xlsx, ods or CSV")
        raise InputError(cause, file) from None
    return sheets


def _require_size(archive: zipfile.ZipFile, file: str) -> None:
    """The parser lays out every cell up to the furthest, so a tiny file could take all memory."""
    unpacked_mb = sum(part.file_size for part in archive.infolist()) / 1e6
    limits.require_within(unpacked_mb, limits.UNPACKED_WORKBOOK_MB, Message("MB unpacked"), file)
    for name in archive.namelist():
        binary = re.fullmatch(r"xl/worksheets/[^/]+\.bin", name) and "binaryIndex" not in name
        count = _xlsb_cells if binary else _ods_cells if name == "content.xml" else _xlsx_cells
        limits.require_cells(count(archive.read(name)), file)


def _xlsb_cells(records: bytes) -> int:
    """A record is its type and size, seven bits to a byte, and a body. Type 0 opens a row, and 2 to 11 are values."""
    at = row = height = width = 0
    while head := _XLSB_HEAD.match(records, at):
        kind, size = (sum((byte & 127) << 7 * place for place, byte in enumerate(part)) for part in head.groups())
        first = int.from_bytes(records[head.end() : head.end() + 4], "little")
        if kind == 0:
            row = first + 1
        elif 2 <= kind <= 11:
            height, width = max(height, row), max(width, first + 1)
        at = head.end() + size
    return height * width


def _xlsx_cells(xml: bytes) -> int:
    """The last filled column times the last filled row, from references such as AB12."""
    letters = set(re.findall(_XLSX_CELL % rb"([A-Za-z]+)\d+", xml))
    # A column's name is a number in base 26, and `& 31` turns A or a into 1.
    widths = (sum((letter & 31) * 26**place for place, letter in enumerate(name[::-1])) for name in letters)
    rows = set(re.findall(_XLSX_CELL % rb"[A-Za-z]+(\d+)", xml))
    return max(widths, default=0) * max(map(int, rows), default=0)


def _ods_cells(xml: bytes) -> int:
    """The same over all sheets. One tag may stand for many rows or cells."""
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
