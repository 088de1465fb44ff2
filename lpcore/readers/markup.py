"""What portals export under the name xls: a web page with a table, or Excel 2003's XML."""

import contextlib
import datetime as dt
import io
import re
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from lpcore.errors import InputError, Problem
from lpcore.readers.cells import Grid
from lpcore.readers.sheets import Sheets, as_grids, require_cells
from lpcore.words import Message

_START = re.compile(rb"(?i)\s*<(?:[!?]|(?:html|head|meta|style|body|div|table|h[1-6]|p|(?:ss:)?workbook)\b)")
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_VISIBLE = ".//{urn:schemas-microsoft-com:office:excel}Visible"
_LINE_TAGS = {"tr", "table", "caption", "p", "div", "br", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN_TAGS = {"script", "style", "title", "xml"}


def is_markup(content: bytes) -> bool:
    """Whether the text is HTML or XML."""
    return bool(_START.match(content))


def read_markup(content: bytes, file: str, notes: tuple[Problem, ...]) -> list[Grid]:
    """The sheets in UTF-8 markup. A web page makes one, as in a spreadsheet: its lines of text are rows too."""
    if re.search(rb"<(\w+:)?Workbook\b", content[:4096]) and re.search(rb"<(\w+:)?Worksheet\b", content):
        return as_grids(file, *_excel_sheets(content, file), notes)
    if not re.search(rb"(?i)<t[dh][\s>]", content):
        raise InputError(
            Message("this web page or XML holds no table: open it in a spreadsheet and save it as xlsx"), file
        )
    page = _Page(file)
    page.feed(content.decode() + "</table>")
    return as_grids(file, {"": page.sheet.rows}, [], notes)


class _Sheet:
    """Rows that grow as cells are put in, within the limit on cells."""

    def __init__(self, file: str, earlier_cells: int = 0) -> None:
        self.rows: list[list[Any]] = []
        self.cells = self._earlier_cells = earlier_cells
        self._file, self._width = file, 0

    def put(self, row: int, column: int, value: Any) -> None:
        if value == "":
            return
        self._width = max(self._width, column + 1)
        self.cells = self._earlier_cells + max(len(self.rows), row + 1) * self._width
        require_cells(self.cells, self._file)
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = value


def _count(text: str | None, otherwise: int) -> int:
    """An attribute that counts from 1."""
    return (int(text) if text and re.fullmatch("[0-9]{1,9}", text) else 0) or otherwise


def _excel_sheets(content: bytes, file: str) -> tuple[Sheets, list[str]]:
    """The visible sheets, and the names of the hidden ones."""
    sheets: Sheets = {}
    hidden, sheet, row = [], _Sheet(file), 0
    try:
        for _, element in ElementTree.iterparse(io.StringIO(content.decode().strip())):
            if element.tag == f"{_EXCEL}Row":
                row, column = _count(element.get(f"{_EXCEL}Index"), row + 1), 0
                for cell in element.iterfind(f"{_EXCEL}Cell"):
                    column = _count(cell.get(f"{_EXCEL}Index"), column + 1)
                    sheet.put(row - 1, column - 1, _excel_value(cell.find(f"{_EXCEL}Data")))
                    column += _count(cell.get(f"{_EXCEL}MergeAcross"), 0)
                row += _count(element.get(f"{_EXCEL}Span"), 0)
                element.clear()
            elif element.tag == f"{_EXCEL}Worksheet":
                name = element.get(f"{_EXCEL}Name") or f"Sheet{len(sheets) + 1}"
                if "Hidden" in element.findtext(_VISIBLE, ""):
                    hidden.append(name)
                else:
                    sheets[name] = sheet.rows
                sheet, row = _Sheet(file, sheet.cells), 0
    except ElementTree.ParseError as error:
        raise InputError(
            Message("the XML is damaged at line {line}: export it again", line=error.position[0]), file
        ) from None
    return sheets, hidden


def _excel_value(data: ElementTree.Element | None) -> Any:
    if data is None:
        return ""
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

    def __init__(self, file: str) -> None:
        super().__init__()
        self.sheet = _Sheet(file)
        self._row = self._column = 0
        self._text: list[str] = []
        self._unseen = False
        self._cell: tuple[int, int] | None = None
        """The columns and rows that the open cell spans."""
        self._merged: dict[int, tuple[int, int]] = {}
        """By first column, the columns that a cell from above spans, and the row before which it ends."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._boundary(tag)
        self._unseen = self._unseen or tag in _UNSEEN_TAGS
        if tag in ("td", "th"):
            while (above := self._merged.get(self._column)) and self._row < above[1]:
                self._column += above[0]
            self._cell = _count(dict(attrs).get("colspan"), 1), _count(dict(attrs).get("rowspan"), 1)

    def handle_endtag(self, tag: str) -> None:
        self._boundary(tag)
        self._unseen = self._unseen and tag not in _UNSEEN_TAGS

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _boundary(self, tag: str) -> None:
        """End what the tag ends. Pages often leave out </td> and </tr>."""
        if tag in ("td", "th"):
            self._end_cell()
        elif self._cell and tag not in ("tr", "table"):
            self._text.append(" " if tag in _LINE_TAGS or tag == "sup" else "")
        elif tag in _LINE_TAGS:
            self._end_cell()
            self._row, self._column = self._row + (self._column > 0), 0
            if tag == "table":
                self._merged = {}

    def _end_cell(self) -> None:
        text = " ".join("".join(self._text).split())
        if text or self._cell:
            columns, rows = self._cell or (1, 1)
            self.sheet.put(self._row, self._column, text)
            self._merged[self._column] = columns, self._row + rows
            self._column += columns
        self._text, self._cell = [], None
