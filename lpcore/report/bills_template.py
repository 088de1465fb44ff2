"""A sheet of made-up bills to fill in, in the current language."""

import csv
import io
from itertools import accumulate

import xlsxwriter

from lpcore.community.members import kind_titles
from lpcore.words import Message, number_marks, say, tr

_EXAMPLES = (
    (Message("Example home"), "IT000E00000001", "home", {"F1": 65, "F2": 58, "F3": 77}),
    (Message("Example shop"), "IT000E00000002", "shop", {"F1": 520, "F2": 260, "F3": 240}),
)
"""Each member's name, supply point, kind, and kWh in a usual month."""
_SEASON = (1.15, 1.02, 1.0, 0.9, 0.88, 0.95, 1.1, 1.0, 0.9, 0.95, 1.03, 1.17)
_ROWS_WITH_A_LIST = 20_000
_LONGEST_LIST = 255
"""Excel's limit, in characters. A list on a second sheet would draw a remark from the reader."""


def _rows() -> list[list[str | int]]:
    bands = [f"{band} (kWh)" for band in _EXAMPLES[0][3]]
    rows: list[list[str | int]] = [[tr("Member"), tr("Supply point"), tr("Kind"), tr("Month"), *bands]]
    for name, point, kind, usual in _EXAMPLES:
        for month, factor in enumerate(_SEASON, 1):
            figures = [round(kwh * factor) for kwh in usual.values()]
            rows.append([say(name), point, say(kind_titles()[kind]), f"2025-{month:02d}", *figures])
    return rows


def csv_template() -> bytes:
    """As this language's Excel opens it: with a byte-order mark, and semicolons where a comma marks decimals."""
    text = io.StringIO()
    csv.writer(text, delimiter=";" if number_marks()[ord(".")] == "," else ",").writerows(_rows())
    return text.getvalue().encode("utf-8-sig")


def excel_template() -> bytes:
    """With a list of the first kinds to choose from. Any other can be typed."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(tr("Bills")), book.add_format({"bold": True})
        sheet.set_column("A:C", 28, book.add_format({"num_format": "@"}))
        sheet.set_column("D:G", 13)
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(_rows()):
            sheet.write_row(number, 0, row, None if number else bold)
        lists = accumulate([say(title)] for title in kind_titles().values())
        offered = [titles for titles in lists if len(",".join(titles)) <= _LONGEST_LIST][-1]
        rule = {"validate": "list", "source": offered, "show_error": False}
        sheet.data_validation(1, 2, _ROWS_WITH_A_LIST, 2, rule)
    return stream.getvalue()
