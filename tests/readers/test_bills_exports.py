"""Utilities' exports, and layouts whose meaning must be shown or asked."""

from pathlib import Path

import pandas as pd
import pytest

from lpcore.errors import InputError
from lpcore.readers.bills import read_bills
from lpcore.readers.mapping import MappingQuestion
from lpcore.readers.questions import Question
from tests.readers.bill_files import rows_of, text, xlsx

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
        ("Hónap;Évszak;Mennyiség", "Tél;200", {}, 200),
        ("Mesec;VT (kWh);MT (kWh)", "200;90", {"MT (kWh)": "energy"}, 290),
        ("Mes;Toma (kWh);Vertido (kWh);Placas (kWh)", "200;90;5", {}, 200),
        ("Mes;Consum xarxa (kWh);Import", "200;90", {}, 200),
        ("Mese;Consumo Rossi;Bianchi", "200;90", {}, 200),
        (
            "Mese;度數;電費;公共;每度;單價",
            "200;90;5;6;7",
            dict.fromkeys(["電費", "公共", "每度", "單價"], "ignore") | {"度數": "energy"},
            200,
        ),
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


SEASONS = [310, 280, 260, 220, 190, 230, 290, 250, 200, 240, 270, 320]


def yearly(header, row, name="bills.csv"):
    return text("\n".join([header, *(row.format(f"2025-{m:02}", kwh) for m, kwh in enumerate(SEASONS, 1))]), name)


@pytest.mark.parametrize(
    ("file", "members", "kwh"),
    [
        (yearly("Datum;Potrošnja;Predaja", "{};{};90"), ["bills"], 3060),
        (yearly("Mois;kWh", "{};{}", "relevé.csv"), ["relevé"], 3060),
        (yearly("Období;VT (kWh);NT (kWh)", "{};{};10"), ["bills"], 3180),
        (yearly("Flat;Month;kWh", "1;{0};{1}\n2;{0};{1}"), ["1", "2"], 6120),
        (yearly("Mese;1;2;3;4;5;6", "{};{};50;50;50;50;50"), list("123456"), 6060),
        (monthly("Mois;Dupont;Prix Marie;Total", "200;90;290"), ["Dupont", "Prix Marie"], 580),
        (monthly("Mese;Rossi;;;Neri;;\n;F1;F23;Tot;F1;F23;Tot", "10;20;30;1;2;3"), ["Rossi", "Neri"], 66),
        (text("Socio;gen-25;feb-25;Totale anno\nRossi;1000;1020;2020"), ["Rossi"], 2020),
        (text("Name;Jan 2025;Feb 2025;Mrz 2025;Apr 2025\nBusch;310;280;290;220", "Stand 2026.csv"), ["Busch"], 1100),
        ([monthly("Mois;kWh", "50", f"{name}/factures.csv") for name in ("Petit", "Roux")], ["Petit", "Roux"], 200),
        (monthly("Month;Used (kWh);Unit rate (p/kWh);kWh/day", "200;24;7", "Ann.csv"), ["Ann"], 400),
        (monthly("Dönem;Gündüz (T1);Puant (T2);Gece (T3)", "10;20;30", "Ali.csv"), ["Ali"], 120),
        (yearly("Month;Ann;Bob;Cy;Everybody", "{0};{1};1000;2000;3{1}"), ["Ann", "Bob", "Cy"], 39060),
        (xlsx({n: [["Month", "kWh"], ["2025-01", 90]] for n in ("Flat 1A", "Flat 1B")}), ["Flat 1A", "Flat 1B"], 180),
        (monthly("Månad;Medlem;kWh", "Berg;10|Lind;20|Summa;30"), ["Berg", "Lind"], 60),
    ],
)
def test_ordinary_tables_need_no_question(file, members, kwh):
    bills = read_bills(file)
    assert (bills.members.index.tolist(), bills.table[bills.columns].sum(axis=None)) == (members, kwh)


def test_numbers_of_rows_are_no_names_while_a_column_may_hold_those():
    file = text("N.;Iscritto;gen-25\n1;Russo;100\n2;Cuomo;200\n3;Neri;300")
    with pytest.raises(MappingQuestion, match='"Iscritto" name the member'):
        read_bills(file)
    assert read_bills(file, columns={"Iscritto": "member"}).members.index.tolist() == ["Russo", "Cuomo", "Neri"]


def test_a_column_of_one_small_number_is_no_member():
    with pytest.raises(MappingQuestion):
        read_bills(yearly("Month;Main;People;Fan;Cooler;Washer", "{0};{1};4;1{1};2{1};3{1}"))


def test_a_file_called_readings_holds_them_if_they_keep_rising():
    file = text("Mese;kWh\n2025-01;1000\n2025-02;1200\n2025-03;1450", "letture.csv")
    assert [row[1:] for row in rows_of(read_bills(file))] == [("2025-02", 200), ("2025-03", 250)]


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
