"""From bytes to cells, numbers and dates, and the limits on the way."""

import datetime as dt
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.cells import Column
from lpcore.readers.dates import month_number, parse_day
from lpcore.readers.grids import read_grids
from lpcore.readers.numbers import parse_numbers
from lpcore.readers.source import Source, as_sources
from tests.readers.bill_files import ods, text, xlsx


def cells_of(source):
    [grid] = read_grids(source)
    return {int(number): grid.row(position) for position, number in enumerate(grid.rows)}


@pytest.mark.parametrize(
    ("content", "cells"),
    [
        (
            'sep=;\nTitle\n\na;b\n="01";"x\ny"\n1;2;3',
            {2: ["Title", "", ""], 4: ["a", "b", ""], 5: ["01", "x y", ""], 6: ["1", "2", "3"]},
        ),
        ('a, "b, c"\r1, 2\r', {1: ["a", "b, c"], 2: ["1", "2"]}),
        ("a, b;c\n1,5;2,5;\n;;\n", {1: ["a, b", "c"], 2: ["1,5", "2,5"]}),
        ("a,b,c\n1,2,x; y", {1: ["a", "b", "c"], 2: ["1", "2", "x; y"]}),
        ("kwh\n1,5\n2,5", {1: ["kwh"], 2: ["1,5"], 3: ["2,5"]}),
        ('a,b\n12" pipe,Cafe\u0301\xa0', {1: ["a", "b"], 2: ['12" pipe', "Café"]}),
    ],
)
def test_text_is_split_with_its_true_row_numbers(content, cells):
    assert cells_of(text(content)) == cells


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            ("Caffè Müller à Niño", e)
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "cp850", "mac_roman")
        ),
        *((name, "cp1252") for name in ("Niccolò", "Søren Kjær", "Zoë", "João Gonçalves", "m² €", "Importo€")),
        *((name, "cp1252") for name in ("Caffè Noè", "CAFFÈ NOÈ", "Chloè", "Nicolò Sciùto", "Maìa")),
        *((name, "cp1251") for name in ("Общежитие номер пять", "Иванов", "ПЕТРОВА", "Шевченко Олексій")),
        *((name, "cp1250") for name in ("Łukasz Wójcik", "Dvořák", "Kovačević", "Szőke Ernő Fűzfő")),
        *((name, "cp1257") for name in ("Jānis Bērziņš", "Žukauskienė Rūta")),
        ("Παπαδόπουλος", "cp1253"),
        ("Ayşe Yılmaz", "cp1254"),
    ],
)
def test_encodings(name, encoding):
    assert cells_of(text(f"name;kWh\n{name};1", encoding=encoding))[2] == [name, "1"]


def test_a_guessed_code_page_is_said_with_a_word_that_shows_it():
    [grid] = read_grids(text("name;kWh\nJan Dvořák;1", encoding="cp1250"))
    assert 'read as cp1250, which gives "Dvořák"' in grid.notes[0].cause


def test_one_windows_letter_in_a_utf8_file():
    assert cells_of(Source("file", "Caffè,1\n".encode() + b"Zo\xeb,2")) == {1: ["Caffè", "1"], 2: ["Zoë", "2"]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'a,b,c\n"x,1,2\ny,3,4\n', "row 2: a quote"),
        (b" \n;;\n", "empty"),
        (bytes(range(256)), "neither a text table nor a workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"<html><p>Please log in", "holds no table"),
        (b"<?xml version='1.0'?>\n<Workbook><Worksheet>", "damaged at line 2"),
    ],
)
def test_what_is_no_table(content, words):
    with pytest.raises(InputError, match=words):
        read_grids(Source("file", content))


def workbook(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        fill(book)
    return Source("book.xlsx", file.getvalue())


def test_hidden_sheets_are_left_out_with_a_note():
    def fill(book):
        book.add_worksheet("Shown").write_row(2, 1, ["a", 1.0, True])
        book.add_worksheet("Old").write(0, 0, "b")
        book.worksheets()[1].hide()

    assert cells_of(workbook(fill)) == {3: ["", "a", "1", "True"]}
    assert '"Old"' in read_grids(workbook(fill))[0].notes[0].cause


def test_a_far_cell_is_refused_before_it_is_laid_out_but_a_far_format_is_not():
    def fill(book, value):
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write(1_048_575, 16_383, value, book.add_format({"bold": True}))

    with pytest.raises(InputError, match="stray cells"):
        read_grids(workbook(lambda book: fill(book, 1)))
    assert cells_of(workbook(lambda book: fill(book, None))) == {1: ["a"]}


def test_repeated_rows_of_an_ods_file_count():
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(ods({"S": [[1]]}).content)) as small, zipfile.ZipFile(file, "w") as large:
        for name in small.namelist():
            large.writestr(
                name,
                small.read(name).replace(
                    b"<table:table-row", b'<table:table-row table:number-rows-repeated="99999999"'
                ),
            )
    with pytest.raises(InputError, match="too large"):
        read_grids(Source("a.ods", file.getvalue()))


@pytest.mark.parametrize(
    "limit", ["FILE_MB", "UNPACKED_WORKBOOK_MB", "ROWS", "COLUMNS", "TEXT_CELLS", "WORKBOOK_CELLS"]
)
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    with pytest.raises(InputError, match="the limit is 0"):
        read_grids(*as_sources(xlsx({"S": [[1]]}) if "WORKBOOK" in limit else text("a,b\n1,2\n")))


def test_numbers():
    numbers = {
        "1.234": 1234,
        "1.234,5": 1234.5,
        "1 234,5": 1234.5,
        "1'234.5": 1234.5,
        "0.125": 0.125,
        "−2": -2,
        "+1e3": 1000,
        "5 kWh": 5,
    }
    others = ["", "7O", "1.23,4", "12.34.5", "inf", "1e999", "1 2", "12 €"]
    values = parse_numbers(Column.of([*numbers, *others]), "comma")
    assert values[: len(numbers)].tolist() == list(numbers.values())
    assert np.isnan(values[len(numbers) :]).all()


def test_dates():
    for written in (
        "2025-03-04T10:00Z",
        "04/03/25",
        "4 marzo 2025",
        "March 4th, 2025",
        "4. März 2025",
        "20250304",
        "45720",
    ):
        assert parse_day(written) == dt.date(2025, 3, 4), written
    assert parse_day("04/03/2025", "mdy") == dt.date(2025, 4, 3)
    assert parse_day("30/02/2025") is None
    assert [month_number(word) for word in ("août", "Sett.", "juil", "jui", "Mario")] == [8, 9, 7, None, None]
