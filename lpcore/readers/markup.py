"""What portals export under the name xls: a web page with a table, or Excel 2003's XML."""

import contextlib
import datetime as dt
import io
import re
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from lpcore.errors import InputError
from lpcore.readers.limits import require_cells
from lpcore.readers.workbook import Sheets
from lpcore.words import Message

MARKUP = re.compile(rb"(?i)\s*<(?:[!?]|(?:html|head|meta|style|body|div|table|h[1-6]|p|(?:ss:)?workbook)\b)")
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_LINE_TAGS = {"tr", "table", "caption", "p", "div", "br", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN_TAGS = {"script", "style", "title", "xml"}
Cells = dict[tuple[int, int], Any]


def read_markup(content: bytes, file: str) -> Sheets:
    """The sheets in UTF-8 markup. A web page makes one, as in a spreadsheet: its lines of text are rows too."""
    if re.search(rb"<(\w+:)?Workbook\b", content[:4096]) and re.search(rb"<(\w+:)?Worksheet\b", content):
        found = _excel_sheets(content, file)
    elif re.search(rb"(?i)<t[dh][\s>]", content):
        found = {"": _Page(content.decode()).cells}
    else:
        cause = Message("this web page or XML holds no table: open it in a spreadsheet and save it as xlsx")
        raise InputError(cause, file)
    sheets: Sheets = dict.fromkeys(name for name, cells in found.items() if cells is None)
    size = 0
    for name, cells in found.items():
        if filled := {place: value for place, value in (cells or {}).items() if value != ""}:
            height, width = (max(along) + 1 for along in zip(*filled, strict=True))
            require_cells(size := size + height * width, file)
            sheets[name] = [[filled.get((row, column), "") for column in range(width)] for row in range(height)]
    return sheets


def _count(text: str | None, otherwise: int) -> int:
    """An attribute that counts from 1."""
    return (int(text) if text and re.fullmatch("[0-9]{1,9}", text) else 0) or otherwise


def _excel_sheets(content: bytes, file: str) -> dict[str, Cells | None]:
    sheets: dict[str, Cells | None] = {}
    cells, row = Cells(), 0
    try:
        for _, element in ElementTree.iterparse(io.StringIO(content.decode().strip())):
            if element.tag == f"{_EXCEL}Row":
                row, column = _count(element.get(f"{_EXCEL}Index"), row + 1), 0
                for cell in element.iterfind(f"{_EXCEL}Cell"):
                    column = _count(cell.get(f"{_EXCEL}Index"), column + 1)
                    cells[row - 1, column - 1] = next(map(_excel_value, cell.iterfind(f"{_EXCEL}Data")), "")
                    column += _count(cell.get(f"{_EXCEL}MergeAcross"), 0)
                row += _count(element.get(f"{_EXCEL}Span"), 0)
                element.clear()
            elif element.tag == f"{_EXCEL}Worksheet":
                hidden = "Hidden" in element.findtext(".//{urn:schemas-microsoft-com:office:excel}Visible", "")
                sheets[element.get(f"{_EXCEL}Name") or f"Sheet{len(sheets) + 1}"] = None if hidden else cells
                cells, row = {}, 0
    except ElementTree.ParseError as error:
        cause = Message("the XML is damaged at line {line}: export it again", line=error.position[0])
        raise InputError(cause, file) from None
    return sheets


def _excel_value(data: ElementTree.Element) -> Any:
    text, kind = "".join(data.itertext()).strip(), data.get(f"{_EXCEL}Type")
    with contextlib.suppress(ValueError):
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            # A time of day is written as one on the last day of 1899.
            time = dt.datetime.fromisoformat(text)
            return time - dt.datetime(1899, 12, 31, tzinfo=time.tzinfo) if time.year <= 1900 else time
    return text


class _Page(HTMLParser):
    """A merged cell's text goes to its first place, and a table within a cell starts rows of its own."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.cells, self._row, self._column, self._text, self._unseen = Cells(), 0, 0, "", False
        self._cell: tuple[int, int] | None = None  # The columns and rows that the open cell spans
        self._merged: dict[int, tuple[int, int]] = {}  # By column, the width of a cell above and the row where it ends
        self.feed(html + "</table>")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)  # Pages often leave out </td> and </tr>.
        self._unseen |= tag in _UNSEEN_TAGS
        if tag in ("td", "th"):
            while (above := self._merged.get(self._column)) and self._row < above[1]:
                self._column += above[0]
            self._cell = _count(dict(attrs).get("colspan"), 1), _count(dict(attrs).get("rowspan"), 1)

    def handle_data(self, data: str) -> None:
        self._text += "" if self._unseen else data

    def handle_endtag(self, tag: str) -> None:
        self._unseen &= tag not in _UNSEEN_TAGS
        if self._cell and tag not in ("td", "th", "tr", "table"):
            self._text += " " * (tag in _LINE_TAGS or tag == "sup")
        elif tag in ("td", "th", *_LINE_TAGS):
            if self._text.strip() or self._cell:
                columns, rows = self._cell or (1, 1)
                self.cells[self._row, self._column] = " ".join(self._text.split())
                self._merged[self._column] = columns, self._row + rows
                self._column += columns
            self._text, self._cell = "", None
            if tag in _LINE_TAGS:
                self._row, self._column = self._row + (self._column > 0), 0
                self._merged = {} if tag == "table" else self._merged
