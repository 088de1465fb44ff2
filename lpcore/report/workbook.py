"""A study as an Excel workbook. Users' text is always written as text, never as a formula or a link."""

import io
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from lpcore.report import headline
from lpcore.report.handout import Handout, by_group
from lpcore.report.planning_tables import cash_flow_table, money_table, parties_table
from lpcore.report.readable import (
    HEADINGS,
    HOURLY_HEADINGS,
    decimals,
    full_monthly_table,
    members_table,
    titled,
    translated,
)
from lpcore.report.style import COLOURS
from lpcore.words import say, tr, trn

_CHARACTERS_PER_LINE = 105
_LONGEST_SHEET_NAME = 31
_A4 = 9
"""Excel's number for that paper."""
_WIDTHS = {HEADINGS["category"]: 26, HEADINGS["supply_point"]: 24}


class _Book:
    """Sheets that are written from the top down."""

    def __init__(self, stream: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(stream, {"in_memory": True})
        add = self.book.add_format
        self.bold, self.wrapped = add({"bold": True, "font_size": 14}), add({"text_wrap": True, "valign": "top"})
        header = {"bold": True, "font_color": "white", "bg_color": "#00795c", "text_wrap": True, "valign": "top"}
        self.headers = {False: add(header), True: add({**header, "align": "right"})}
        self.numbers = [add({"num_format": f"#,##0{'.' * bool(places)}{'0' * places}"}) for places in range(4)]
        self.time = add({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})
        self.text = add({"num_format": "@"})  # Editing the cell then keeps leading zeros.
        self.left, self.right = add({"align": "left"}), add({"align": "right"})

    def start(self, name: str, widths: Iterable[int]) -> Worksheet:
        """Begin a sheet. Columns after those in `widths` are made for numbers."""
        self.sheet, self.row = self.book.add_worksheet(name[:_LONGEST_SHEET_NAME]), 0
        self.sheet.set_column(0, 20, 14)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_paper(_A4)
        self.sheet.fit_to_pages(1, 0)
        return self.sheet

    def heading(self, text: str) -> None:
        self.row += bool(self.row)
        self.sheet.write_string(self.row, 0, say(text), self.bold)
        self.row += 1

    def paragraphs(self, texts: Iterable[str], columns: int = 4) -> None:
        for text in map(say, texts):
            self.sheet.merge_range(self.row, 0, self.row, columns - 1, "", self.wrapped)
            self.sheet.write_string(self.row, 0, text, self.wrapped)
            self.sheet.set_row(self.row, 3 + 15 * math.ceil(len(text) / _CHARACTERS_PER_LINE))
            self.row += 1

    def cell(self, row: int, column: int, value: Any, style: Format) -> None:
        """Write a text as text and a number as a number."""
        write = self.sheet.write_string if isinstance(value, str) else self.sheet.write_number
        write(row, column, say(value) if isinstance(value, str) else value, style)

    def figures(self, label: str, values: Iterable[Any], places: int = 0) -> None:
        """Write a row of figures, shown with `places` decimals."""
        self.sheet.write_string(self.row, 0, say(label))
        for column, value in enumerate(values, 1):
            if value != "":
                self.cell(self.row, column, value, self.right if isinstance(value, str) else self.numbers[places])
        self.row += 1

    def table(self, table: pd.DataFrame, places: int | None = None) -> None:
        """Write a table with its index. One that starts a sheet can be filtered, and keeps its headings in view."""
        table = translated(table).reset_index()
        widths = {say(heading): width for heading, width in _WIDTHS.items()}
        if self.row == 0:
            self.sheet.freeze_panes(1, 1)
            self.sheet.repeat_rows(0)
            self.sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        self.sheet.set_row(self.row, 48)
        for column, (name, values) in enumerate(table.items()):
            numeric = pd.api.types.is_numeric_dtype(values)
            self.sheet.write_string(self.row, column, name, self.headers[numeric])
            if name in widths:
                self.sheet.set_column(column, column, widths[name])
            if numeric:
                write, style = (
                    self.sheet.write_number,
                    self.numbers[decimals(table, name) if places is None else places],
                )
            elif pd.api.types.is_datetime64_dtype(values):
                write, style = self.sheet.write_datetime, self.time
            else:
                write, style = self.cell, self.text if name == say(HEADINGS["supply_point"]) else self.left
            for row, value in zip(np.flatnonzero(values.notna()).tolist(), values.dropna().tolist(), strict=True):
                write(self.row + 1 + row, column, value, style)
        self.row += len(table) + 1


def _summary(book: _Book, handout: Handout) -> None:
    results = handout.results
    book.start(tr("Summary"), (38, 22, 25, 25)).hide_gridlines(2)
    book.heading(handout.title)
    book.paragraphs([headline.scope(results), *handout.warnings])
    months = len(results.timeline.months)
    book.heading(
        tr("Energy a year") if results.yearly else trn("Energy in {count} month", "Energy in {count} months", months)
    )
    totals = headline.totals(results)
    totals = totals | dict(zip(("shared_kwh_p10", "shared_kwh_p90"), headline.whole_range(totals), strict=True))
    ends = {"shared_kwh_p10": tr("Shared, low: P10 (kWh)"), "shared_kwh_p90": tr("Shared, high: P90 (kWh)")}
    for name, heading in (HEADINGS | ends).items():
        if name in totals:
            book.figures(heading, [totals[name]], places=int(name.endswith("_percent")))
    book.row += 1
    unrounded = tr("The cells hold unrounded estimates, to calculate with. The pages and the report round them.")
    book.paragraphs([headline.RANGE_MEANING, *headline.range_parts(results), unrounded])
    if handout.appraisal:
        book.heading(tr("Money"))
        money = money_table(handout.appraisal)
        book.figures("", money.columns)
        for label, *values in money.itertuples():
            book.figures(label, values, decimals(money, label))
        book.row += 1
        book.paragraphs(handout.money_notes)


def _months(book: _Book, handout: Handout) -> None:
    table = full_monthly_table(handout.results)
    sheet = book.start(tr("Months"), ()).name
    book.table(table)
    chart = book.book.add_chart({"type": "column"})
    for quantity in ("load", "production", "shared"):
        column = 1 + table.columns.get_loc(say(HEADINGS[f"{quantity}_kwh"]))
        cells = {name: [sheet, 1, at, len(table), at] for name, at in (("categories", 0), ("values", column))}
        chart.add_series({"name": [sheet, 0, column], **cells, "fill": {"color": COLOURS[quantity]}})
    chart.set_y_axis({"name": tr("kWh per month"), "major_gridlines": {"visible": True, "line": {"color": "#dddddd"}}})
    chart.set_legend({"position": "top"})
    chart.set_size({"width": 960, "height": 340})
    book.sheet.insert_chart(book.row + 1, 0, chart)


def _hours(book: _Book, handout: Handout) -> None:
    hourly = handout.results.hourly
    table = titled(hourly[[name for name in HOURLY_HEADINGS if name in hourly]], HOURLY_HEADINGS)
    table.insert(0, tr("UTC offset"), hourly.index.strftime("%z"))
    book.start(tr("Hours"), (18,))
    book.table(table.tz_localize(None).rename_axis(tr("Start of the hour, local time")), places=3)


def workbook(handout: Handout) -> bytes:
    """The content of an .xlsx file, in the current language."""
    stream = io.BytesIO()
    book = _Book(stream)
    _summary(book, handout)
    _months(book, handout)
    if handout.with_members:
        book.start(tr("Members"), (28,))
        book.table(members_table(handout.results, exact=True))
    if appraisal := handout.appraisal:
        book.start(tr("Cash flow"), (8,))
        book.table(cash_flow_table(appraisal))
        book.heading(tr("Cash flow of the community and of each owner"))
        book.table(parties_table(appraisal))
        book.start(tr("Who gets what"), (28,))
        for title, table in handout.split_tables.items():
            book.heading(title)
            book.table(table)
    book.start(tr("Assumptions"), (18, 52, 44, 12, 26))
    book.table(by_group(handout.assumptions))
    book.start(tr("Notes"), (42,)).hide_gridlines(2)
    book.heading(tr("Data quality"))
    book.paragraphs(handout.data_quality, columns=7)
    for topic, lines in handout.remarks.items():
        book.row += 1
        book.paragraphs([topic, *(f"• {say(line)}" for line in lines)], columns=7)
    book.heading(tr("Method"))
    book.paragraphs(handout.method, columns=7)
    for text, table in handout.accuracy:
        book.heading(tr("Accuracy"))
        book.paragraphs([text], columns=7)
        book.table(table)
    _hours(book, handout)
    book.book.close()
    return stream.getvalue()
