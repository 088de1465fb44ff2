"""Web pages and Excel 2003's XML saved as xls, and binary workbooks."""

import io
import struct
import zipfile

import pytest

from lpcore.errors import InputError
from lpcore.readers.bills import read_bills
from lpcore.readers.grids import read_grids
from lpcore.readers.source import Source
from tests.readers.bill_files import notes_of, rows_of, text

PAGE = """<html><head><title>Portale 2019</title><style>td {color: red}</style></head><body>
<h1>Consumi in MWh</h1>
<table><tr><td><table>
<tr><th rowspan=2>Socio<th colspan="2">Gennaio<br>2025<th colspan=2>Febbraio 2025
<tr><th>F1<th>F23<th>F1<th>F23
<tr><td><b>Caffè</b> &amp; Co</td><td>0,1</td><td>0,2&nbsp;</td><td><p>0,3</p></td><td>1,4</td></tr>
</table></td></tr></table><script>let a = "<td>9";</script>"""


def cells_of(source):
    grid = read_grids(source)[0]
    return {int(number): grid.row(position) for position, number in enumerate(grid.rows)}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_a_web_page_with_its_title_and_merged_cells(encoding):
    bills = read_bills(text(PAGE, "export.xls", encoding))
    assert rows_of(bills) == [("Caffè & Co", "2025-01", 100, 200), ("Caffè & Co", "2025-02", 300, 1400)]


def test_a_footnote_mark_does_not_join_its_figure():
    with pytest.raises(InputError, match='row 3: "120 1" under "kWh" is not a number'):
        read_bills(text("<table><tr><td>Mese<td>kWh<tr><td>2025-01<td>99<tr><td>2025-02<td>120<sup>1</sup></table>"))


def excel_2003(rows, more=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    head = f'<?xml version="1.0" encoding="ISO-8859-1"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
    body = f'<Worksheet ss:Name="Bills"><Table>{rows}</Table></Worksheet>{more}</Workbook>'
    return text(head + body, "Rossi.xls", "latin-1")


def cell(value, kind="String", attributes="", after=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data>{after}</Cell>'


def test_excel_2003_places_its_cells_and_keeps_their_types():
    first = cell("Caffè", attributes='ss:MergeAcross="1"') + cell("b", after="<Comment><Data>no</Data></Comment>")
    third = cell("1899-12-31T00:15:00.000", "DateTime", 'ss:Index="2"') + cell("2025-03-04T10:00:00.000", "DateTime")
    source = excel_2003(f'<Row>{first}</Row><Row ss:Index="3">{third}</Row>')
    assert cells_of(source) == {1: ["Caffè", "", "b"], 3: ["", "00:15:00", "2025-03-04T10:00:00"]}


def test_excel_2003_numbers_need_no_decimal_mark_and_hidden_sheets_are_left_out():
    rows = f"<Row>{cell('Mese')}{cell('kWh')}</Row><Row>{cell('2025-01')}{cell('123.456', 'Number')}</Row>"
    options = '<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"><Visible>SheetHidden</Visible>'
    hidden = f'<Worksheet ss:Name="Old"><Table>{rows}</Table>{options}</WorksheetOptions></Worksheet>'
    bills = read_bills(excel_2003(rows, hidden))
    assert rows_of(bills) == [("Rossi", "2025-01", 123.456)]
    assert 'hidden sheet "Old"' in notes_of(bills)


def xlsb(cells):
    """The least that [MS-XLSB] needs for one sheet of texts and numbers, by row and column."""

    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def wide(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    sheet = record(129) + record(148, bytes(16)) + record(145)
    for (row, column), value in cells.items():
        kind, content = (6, wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        sheet += record(0, struct.pack("<I", row) + bytes(13)) + record(kind, struct.pack("<II", column, 0) + content)
    book = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Bills")) + record(144) + record(157, bytes(26))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.bin", book)
        link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return Source("bills.xlsb", file.getvalue())


def test_a_binary_workbook():
    bills = read_bills(xlsb({(0, 0): "Mese", (0, 1): "kWh", (1, 0): "2025-01", (1, 1): 123.456}))
    assert rows_of(bills) == [("bills", "2025-01", 123.456)]


@pytest.mark.parametrize(
    "source",
    [
        xlsb({(0, 0): "a", (9_999, 4_999): 1.0}),
        excel_2003('<Row ss:Index="10000">' + cell("a", attributes='ss:Index="5000"') + "</Row>"),
        text("<table><tr><td colspan=49999999><td>a</table>"),
    ],
)
def test_a_far_cell_is_refused_before_it_is_laid_out(source):
    with pytest.raises(InputError, match=r"50\s000\s000 cells"):
        read_grids(source)
