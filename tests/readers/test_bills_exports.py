"""Utilities' exports, and layouts whose meaning must be shown or asked."""

from pathlib import Path

import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.readers.bills import read_bills
from lpcore.readers.mapping import MappingQuestion
from lpcore.readers.questions import Question
from tests.readers.bill_files import rows_of, text

EXPECTED = sorted((Path(__file__).parents[1] / "cases/exports/bills").glob("*.expected.csv"))
MARCH = pd.date_range("2024-03-01", "2024-03-31")


def monthly(header, cells, name="Rossi.csv"):
    return text("\n".join([header, *(f"2024-{m:02};{row}" for m in (1, 2) for row in cells.split("|"))]), name)


def daily(header, row):
    return text("\n".join([header, *(row.format(day) for day in MARCH)]), "Rossi.csv")


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda path: path.name)
def test_each_export_reads_as_expected(expected):
    table = read_bills(expected.with_name(expected.name.replace(".expected", ""))).table
    pd.testing.assert_frame_equal(table, pd.read_csv(expected, dtype={"member": str}), check_dtype=False)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Giorno;Consumo giornaliero (kWh);Temperatura", "{:%d/%m/%Y};5;12"),
        ("Tag;Bezug kWh;Einspeisung kWh", "{:%d.%m.%Y};5;3"),
        ("Date;Weekday;kWh", "{0:%a %d %b %Y};{0:%A};5"),
        ("Anno;Mese;Giorno;kWh", "{0.year};{0.month};{0.day};5"),
        ("Kunde;Zählpunkt;Einheit\nRossi;12345678901234;Wh\nDatum;Wert", "{:%d.%m.%Y};5000"),
        ("Dátum;Fogyasztás\n[éééé.hh.nn];[Wh]", "{:%Y.%m.%d};5000"),
    ],
)
def test_days_add_up_to_their_month(header, row):
    assert rows_of(read_bills(daily(header, row))) == [("Rossi", "2024-03", 155)]


def test_a_daily_register_that_stands_still_for_a_day_is_not_added_up():
    rows = (f"{day:%Y-%m-%d};{1000 + 7 * (day.day - (day.day == 9))}" for day in MARCH)
    with pytest.raises(Question, match="--figures"):
        read_bills(text("\n".join(["Dátum;Mérőállás (kWh)", *rows])))


@pytest.mark.parametrize(
    ("header", "cells", "answer", "kwh"),
    [
        ("Hónap;Vételezés (kWh);Betáplálás (kWh)", "200;90", {}, 200),
        ("Hónap;Évszak;Fogyasztás", "Tél;200", {}, 200),
        ("Datum;Köpt el;Såld el", "200;90", {}, 200),
        ("Month;House;Solar panels", "200;90", {}, 200),
        ("Month;House;Outside (°C)", "200;9", {}, 200),
        ("Hónap;Irány;kWh", "Be;200|Ki;90", {"Irány": "ignore", "Irány>Ki": "ignore"}, 200),
        ("Hónap;Nappal;Éjjel", "200;90", {"Éjjel": "energy"}, 290),
    ],
)
def test_what_is_not_understood_is_asked_and_never_a_member(header, cells, answer, kwh):
    with pytest.raises(MappingQuestion) as asked:
        read_bills(monthly(header, cells))
    guesses = {item.key: item.role for item in asked.value.items if not item.sure}
    bills = read_bills([monthly(header, cells), monthly(header, cells, "Verdi.csv")], columns=guesses | answer)
    assert rows_of(bills) == [(name, f"2024-0{m}", kwh) for name in ("Rossi", "Verdi") for m in (1, 2)]


@pytest.mark.parametrize("period", ["Data", "Datum", "Date", "Fecha", "Mese", "Monat", ""])
@pytest.mark.parametrize("names", [("Müller", "Yılmaz"), ("Rossi", "Bar del Sole", "Scuola media", "García")])
def test_a_few_members_across_need_no_question(period, names):
    kwh = [200, 90, 310, 45][: len(names)]
    bills = read_bills(monthly(";".join([period, *names]), ";".join(map(str, kwh))))
    assert rows_of(bills)[::2] == [(name, "2024-01", used) for name, used in zip(names, kwh, strict=True)]


def test_headings_can_be_confirmed_as_members():
    bills = read_bills(monthly("Hónap;Kovács;Szabó", "200;90"), columns={"Kovács": "member_use"})
    assert rows_of(bills)[1:3] == [("Kovács", "2024-02", 200), ("Szabó", "2024-01", 90)]


def test_labels_can_be_named_as_bands():
    bills = read_bills(
        monthly("Hónap;Zóna;kWh", "Csúcs;200|Völgy;90"), columns={"Zóna>Csúcs": "HP", "Zóna>Völgy": "HC"}
    )
    assert rows_of(bills)[0] == ("Rossi", "2024-01", 200, 90)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (monthly("Mese;Energia immessa (kWh)", "200"), "fed in"),
        (monthly("Month;Direction;kWh", "Export;200"), "not electricity used"),
        (monthly("Mese;kWh", "200", "produzione_2024.csv"), "speaks of production"),
    ],
)
def test_production_is_not_use(file, cause):
    with pytest.raises(InputError, match=cause):
        read_bills(file)


def test_lines_that_divide_one_year_name_no_members():
    bills = read_bills(text("Mese;kWh\nInverno;\n2024-01;200\nEstate;\n2024-07;90", "Rossi.csv"))
    assert rows_of(bills) == [("Rossi", "2024-01", 200), ("Rossi", "2024-07", 90)]


def test_files_are_bands_only_beside_each_other():
    files = [monthly("Mese;Socio;kWh", f"Rossi;{n}0", f"F{n}.csv") for n in (1, 2, 3)]
    assert rows_of(read_bills(files))[0] == ("Rossi", "2024-01", 10, 20, 30)
    assert read_bills(files[0]).table["total"].tolist() == [10, 10]
