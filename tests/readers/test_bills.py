"""What the bills reader makes of the sample files, and of bills that are odd, ambiguous or wrong."""

import pandas as pd
import pytest

from lpcore.community.tariffs import parse_tariff
from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.bills import read_bills
from lpcore.readers.questions import Question
from lpcore.readers.source import Source
from lpcore.report.tables import to_csv
from tests.readers.bill_files import notes_of, rows_of, text, xlsx

HEADER = "member,month,F1,F2,F3\n"


def faults(content, **options):
    with pytest.raises(InputError) as error:
        read_bills(text(content) if isinstance(content, str) else content, **options)
    return [(problem.row, problem.cause) for problem in error.value.problems]


def test_every_sample_reads_as_the_tidy_table(cases):
    expected = pd.read_csv(cases / "bills" / "expected.csv", dtype={"member": str})
    files = sorted((cases / "bills" / "same").iterdir())
    assert len(files) >= 7
    for file in files:
        pd.testing.assert_frame_equal(read_bills(file).table, expected, obj=file.name)


def test_refused_samples_are_reported_together(cases):
    with pytest.raises(InputError) as error:
        read_bills([cases / "bills" / "refused" / name for name in ("euros_not_energy.csv", "negative_energy.csv")])
    assert [(p.file, p.row) for p in error.value.problems] == [
        ("euros_not_energy.csv", None),
        ("negative_energy.csv", 6),
    ]


@pytest.mark.parametrize(
    ("file", "row", "words"),
    [
        ("euros_not_energy", None, "money"),
        ("negative_energy", 6, "negative"),
        ("text_in_a_number", 6, '"7O.5"'),
        ("two_different_bills_for_a_month", 38, "two different bills, here and in row 4"),
    ],
)
def test_refused_samples(cases, file, row, words):
    [(found, cause)] = faults(cases / "bills" / "refused" / f"{file}.csv")
    assert found == row
    assert words in cause


def test_every_fault_is_listed_with_its_row():
    rows = [
        "A,2025-01,1,2,3",
        "A,2025-13,1,2,3",
        "",
        "A,2025-03,x,-2,3",
        "A,2025-04,1,,3",
        "A,,1,2,3",
        "A,2025-01,9,2,3",
    ]
    found = faults(HEADER + "\n".join([*rows, "A,2052-05,1,2,3", "A,2025-06,1e12,2,3"]))
    expected = [(3, "2025-13"), (5, "not a number"), (5, "negative"), (6, "F2"), (7, "month is missing"), (8, "row 2")]
    expected += [(9, "120 months"), (10, "impossibly large")]
    assert [row for row, _ in found] == [row for row, _ in expected]
    assert all(words in cause for (_, cause), (_, words) in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEADER, "no table of bills"),
        ("member,month,kWh\nRossi,2025-01,see note\nRossi,2025-02,5", '"see note" under "kWh"'),
        ("Socio;gen-25;feb-25\nRossi;boh;boh\nNeri;1;2", '"boh" under "gen-25"'),
        ("A,2025-01,1,2,3\nA,2025-02,1,2,3", "no headings"),
        ("member,F1,F2,F3\nA,1,2,3\nA,4,5,6", "no column gives the month"),
        ("member,month,F1,F2\nA,2025-01,1,2", "no figure for F3"),
        ("member,month,power kW\nA,2025-01,3", "no column holds energy"),
        ("member,month,Consumo casa,Consumo garage\nA,2025-01,1,2", "both look like the same energy"),
        ("member,month,Totale\nA,2025-01,12 €", "energy"),
        ("Importi in €\nSocio;gen-25;feb-25\nA;1;2", "not electricity"),
        ("PDR;Mese;Consumo\n123;gen-25;50", "gas"),
        ("member,month,P1,P2,P3,P4\nA,2025-01,1,2,3,4", "no figure for P6"),
        ("member,from,to,kWh\nA,2025-01-01,2025-02-10,5\nA,2025-02-01,2025-03-01,5", "overlaps"),
        ("member,from,to,kWh\nA,2025-03-01,2025-02-10,5", "ends before"),
        ("member,time,kWh" + "".join(f"\nA,2025-01-01 0{h}:00,{h}" for h in range(9)), "meter readings"),
        (
            HEADER + "A,2025-01,1,2,3\nA,2025-02,1,2,3\nA,2025-03,1,2,3\n,2025-04,1,2,3\nB,2025-05,1,2,3",
            "name is missing",
        ),
        (HEADER + "A,2025-01,1,2,3\nA,2025-02,1,5,2,3\nA,2025-03,1,2,3", "more cells than"),
    ],
)
def test_what_cannot_be_read_says_why(content, words):
    assert words in faults(content)[0][1]


SKIPPING = "member,month,kWh\n" + "".join(f"A,2025-{month:02},{300 - month}\n" for month in (1, 3, 5, 7))
RISING = "member,month,kWh\n" + "".join(f"A,2025-{month:02},{1000 + month * month}\n" for month in range(1, 13))


@pytest.mark.parametrize(
    ("content", "option", "answer", "first"),
    [
        ("Socio;Mese;kWh\nA;2025-01;1.234", "decimal", "comma", ("A", "2025-01", 1234)),
        ("Socio;Mese;kWh\nA;2025-01;1,234", "decimal", "comma", ("A", "2025-01", 1.234)),
        ("member,date,kWh\nA,03/04/2025,5", "date_order", "mdy", ("A", "2025-03", 5)),
        ("member,month,kWh\nA,Jan,5", "year", 2024, ("A", "2024-01", 5)),
        ("member,month,peak,mid-peak,off-peak\nA,2025-01,1,2,3", "tariff", "es-20td", ("A", "2025-01", 1, 2, 3)),
        ("member,month,F1,F23 (MWh)\nA,2025-01,1,2", "unit", "MWh", ("A", "2025-01", 1000, 2000)),
        (SKIPPING, "covers", "month", ("A", "2025-01", 299)),
        (RISING, "figures", "registers", ("A", "2025-02", 3)),
        (RISING, "figures", "energy", ("A", "2025-01", 1001)),
    ],
)
def test_an_ambiguity_is_asked_and_names_its_flag(content, option, answer, first):
    with pytest.raises(Question, match="--" + option.replace("_", "-")) as question:
        read_bills(text(content))
    assert question.value.option == option
    assert rows_of(read_bills(text(content), **{option: answer}))[0] == first


@pytest.mark.parametrize(
    ("content", "kwh"),
    [
        ("Socio;Mese;kWh\nA;2025-01;1.234\nA;2025-02;987,5", 1234),
        ("Socio;Mese;kWh\nA;2025-01;1.234\nA;2025-02;0.5", 1.234),
        ("Socio;Mese;kWh;Importo\nA;2025-01;1.234;310,20", 1234),
        ("Socio;Mese;kWh\nA;2025-01;1.234\nA;2025-02;987\nA;2025-03;850\nA;2025-04;720", 1234),
        ('member,month,kWh\nA,2025-01,"1,234"\nA,2025-02,987\nA,2025-03,850\nA,2025-04,720', 1234),
        ("member,month,kWh\nA,2025-01,1.234", 1.234),
        ("member,month,MWh\nA,2025-01,1.234", 1234),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(content, kwh):
    assert rows_of(read_bills(text(content)))[0][2] == kwh


def test_one_file_lends_its_decimal_mark_and_year_to_another():
    files = [text("Mese;kWh\ngen;1.234", "Bar.csv"), text("Mese;kWh\ngen 2024;80,5", "Rossi 2024.csv")]
    assert rows_of(read_bills(files)) == [("Bar", "2024-01", 1234), ("Rossi", "2024-01", 80.5)]


def test_months_without_a_year_run_into_the_next():
    bills = read_bills(text("Socio;Mese;kWh\nA;nov;1\nA;dic;2\nA;gen;3\nB;gen;4"), year=2024)
    assert [row[:2] for row in rows_of(bills)] == [
        ("A", "2024-11"),
        ("A", "2024-12"),
        ("A", "2025-01"),
        ("B", "2025-01"),
    ]


def test_a_workbook_number_keeps_its_value_among_texts():
    bills = read_bills(xlsx({"S": [["member", "month", "kWh"], [12, 2025.1, 1.234], ["0012", "2025-10", "1.234,5"]]}))
    assert rows_of(bills) == [("12", "2025-10", 1.234), ("0012", "2025-10", 1234.5)]


@pytest.mark.parametrize(
    ("headings", "tariff", "columns"),
    [
        ("Night;Day", "uk-economy7", ["Night", "Day"]),
        ("Off-peak kWh;Peak kWh", "uk-economy7", ["Night", "Day"]),
        ("Heures creuses;Heures pleines", "fr-hphc", ["HC", "HP"]),
        ("Verbrauch NT;Verbrauch HT", "fr-hphc", ["HC", "HP"]),
        ("Valle;Llano;Punta", "es-20td", ["P3", "P2", "P1"]),
        ("Green;Red;Amber", "uk-rag", ["Green", "Red", "Amber"]),
        ("F2/F3;F1", "it-f123", ["F23", "F1"]),
        ("Fuori punta;Punta", "it-f123", ["F23", "F1"]),
    ],
)
def test_band_words_give_the_tariff(headings, tariff, columns):
    kwh = [10, 20, 30][: len(columns)]
    bills = read_bills(text(f"member;month;{headings}\nA;2025-01;" + ";".join(map(str, kwh))))
    assert bills.tariff.name == tariff
    assert bills.table[columns].iloc[0].tolist() == kwh


def test_a_chosen_tariff_rules():
    own = parse_tariff(
        b'{"bands": ["A", "Low rate"], "rules": [{"band": "A", "hours": [[8, 20]]}], "otherwise": "Low rate"}', "t"
    )
    assert rows_of(read_bills(text("member,month,low rate (kWh),A\nX,2025-01,1,2"), own)) == [("X", "2025-01", 2, 1)]
    assert rows_of(read_bills(text(HEADER + "X,2025-01,1,2,3"), "single")) == [("X", "2025-01", 6)]
    assert read_bills(text("member,month,kWh\nX,2025-01,1"), "it-f123").tariff.name == "it-f123"
    assert "not F1, F2, F3" in faults(HEADER + "X,2025-01,1,2,3", tariff="uk-rag")[0][1]


def test_members_with_three_bands_two_or_one_total():
    rows = "A;2025-01;1;2;3;;6\nB;2025-01;1;;;5;6\nC;2025-01;;;;;6\n"
    rows += "D;2025-01;0;0;0;0;6\nE;2025-01;1;2;3;;60\nF;2025-01;0;0;0;;0"
    bills = read_bills(text("Socio;Mese;F1;F2;F3;F23;Totale\n" + rows))
    assert [row[2:] for row in rows_of(bills)] == [
        (1, 2, 3, None, None),
        (1, None, None, 5, None),
        (None, None, None, None, 6),
        (None, None, None, None, 6),
        (1, 2, 3, None, None),
        (0, 0, 0, None, None),
    ]
    assert "row 6: the total is 60 but its bands add up to 6" in notes_of(bills)
    assert 'row 7: "F": no energy' in notes_of(bills)


def test_odd_names_stay_members_and_survive_an_export():
    names = [
        "Member A",
        "Totale Srl",
        "NA",
        "null",
        "Media World",
        "=1+1",
        "'=x",
        "-",
        "<b>",
        "007",
        "Maggio",
        "Cliente",
        "a,b",
    ]
    table = pd.DataFrame({"member": names, "month": "2025-01", "category": "household", "total": 50.0})
    pd.testing.assert_frame_equal(read_bills(text(to_csv(table))).table, table)


@pytest.mark.parametrize(
    "name", ["Totale Srl", "NA", "Cliente", "Maggio", "F1 Racing", "Casa", "2024", "Gas", "Energia"]
)
def test_a_lone_odd_name(name):
    assert rows_of(read_bills(text(f"{HEADER}{name},2025-01,1,2,3\n{name},2025-02,4,5,6"))) == [
        (name, "2025-01", 1, 2, 3),
        (name, "2025-02", 4, 5, 6),
    ]
    assert rows_of(read_bills(text(f"Socio;gen-25;feb-25\n{name};1;2")))[0] == (name, "2025-01", 1)


def test_any_heading_can_be_a_member_when_they_run_across():
    names = ["A", "D", "Socio 1", "Comune", "Cliente", "Green Farm", "0012", "2001"]
    bills = read_bills(text(f"Mese;{';'.join(names)};Totale\ngen-25;1;2;3;4;5;6;7;8;36"))
    assert rows_of(bills) == [(name, "2025-01", kwh) for kwh, name in enumerate(names, 1)]


def test_years_from_a_neighbouring_heading_or_a_line_of_their_own():
    for content in ("Socio;dic;gen 2025\nA;1;2", "Socio;Mese;kWh\n2024\nRossi;dic;1\nAnno 2025\nidem;gen;2"):
        assert [row[1:] for row in rows_of(read_bills(text(content)))] == [("2024-12", 1), ("2025-01", 2)]


def test_two_supply_points_at_once_are_two_members_and_in_turn_one():
    rows = "Rossi;Ada;IT1;2025-01;1\nRossi;Ada;IT2;2025-01;2\n"
    rows += "Neri;Ugo;IT3;2025-01;3\nNeri;Ugo;IT4;2025-02;4\n;;IT5;2025-01;5"
    bills = read_bills(text("Cognome;Nome;POD;Mese;kWh\n" + rows))
    assert list(bills.members.index) == ["Rossi Ada (IT1)", "Rossi Ada (IT2)", "Neri Ugo", "IT5"]


def test_details_in_five_languages():
    kinds = {
        "Non domestico": "business",
        "Hogar": "household",
        "École": "school",
        "Büro": "office",
        "Shop": "business",
        "Xyz": "household",
    }
    rows = [f"M{i};2025-01;{kind};lombardy;4,5 kW;100" for i, kind in enumerate(kinds)]
    bills = read_bills(text("\n".join(["Socio;Mese;Tipologia utenza;Regione;Potenza impegnata;kWh", *rows])))
    assert bills.members["category"].tolist() == list(kinds.values())
    assert bills.members.iloc[0, :3].tolist() == ["business", "Lombardia", 4.5]
    assert bills.members["unknown_word"].dropna().to_dict() == {"M5": "Xyz"}


def test_columns_can_be_named_by_the_user():
    columns = {"column A": "member", "column B": "month", "column C": "Night", "column D": "day"}
    assert rows_of(read_bills(text("A,2025-01,1,2\nA,2025-02,3,4"), columns=columns))[0] == ("A", "2025-01", 2, 1)
    assert "no column is headed" in faults(HEADER + "A,2025-01,1,2,3", columns={"nope": "F1"})[0][1]


def test_empty_and_odd_figures_are_remarked_on():
    rows = "A,2025-01,100\nA,2025-02,n/a\nA,2025-03,90\nA,2025-04,1100\nB,2025-01,90000\nC,2025-01,0.2"
    bills = read_bills(text("member,month,kWh\n" + rows))
    assert len(bills.table) == 5
    for words in (
        "row 3: no energy is given",
        'row 5: "A": 1100 kWh is far above',
        "very high",
        "very low",
    ):
        assert words in notes_of(bills)


def test_too_many_members(monkeypatch):
    monkeypatch.setattr(limits, "BILLED_MEMBERS", 1)
    assert "2 members, and the limit is 1" in faults(HEADER + "A,2025-01,1,2,3\nB,2025-01,1,2,3")[0][1]


def test_files_that_cannot_be_opened_are_all_named():
    with pytest.raises(InputError) as error:
        read_bills([Source("a.pdf", b"%PDF-1.7"), Source("b.csv", b"")])
    assert [problem.file for problem in error.value.problems] == ["a.pdf", "b.csv"]


def test_annual_use_is_not_the_month_in_the_files_name():
    bills = read_bills(text("Socio;Consumo annuo kWh\nRossi;2400", "soci_marzo_2025.csv"))
    assert len(bills.months) == 12
    assert bills.table["total"].sum() == pytest.approx(2400)
    titled = read_bills(text("Consumi annui\nmarzo 2025\nSocio;kWh\nRossi;2400"))
    assert "taken as those of March" in notes_of(titled)


@pytest.mark.parametrize(("heading", "power"), [("kW", "3,450"), ("kW", "3.450"), ("W", "3.450"), ("W", "3,450")])
def test_contracted_power_with_three_digits_after_its_mark(heading, power):
    bills = read_bills(text(f"Titular;Mes;kWh;Potencia ({heading})\nA;2025-01;200;{power}"))
    assert bills.members["contracted_kw"].tolist() == [3.45]


def test_a_meters_constant_is_neither_guessed_nor_dropped():
    def registers(first, second):
        return text(f"POD;Data lettura;Lettura;Costante K\nX;31/12/2024;5000;{first}\nX;31/01/2025;5078;{second}")

    assert rows_of(read_bills(registers("40", ""))) == [("X", "2025-01", 78 * 40)]
    assert rows_of(read_bills(registers("1,000", "1,000"), decimal="comma")) == [("X", "2025-01", 78)]
    with pytest.raises(Question, match="could be 1000 or about 1"):
        read_bills(registers("1,000", "1,000"))
    with pytest.raises(InputError, match=r'row 3: "x40" .* not a meter\'s constant'):
        read_bills(registers("40", "x40"))


@pytest.mark.parametrize(
    "kind", ["Usi diversi dall'abitazione", "Impresa privata", "family business", "non-household", "Casa di riposo"]
)
def test_businesses_with_a_households_word(kind):
    assert read_bills(text(f"Socio;Mese;Tipo;kWh\nA;2025-01;{kind};200")).members["category"].tolist() == ["business"]


def test_headings_that_name_two_bands():
    either = read_bills(text("Socio;Mese;F0/F1;F2;F3\nA;2025-01;200;50;60\nB;2025-01;300;;"))
    assert rows_of(either) == [("A", "2025-01", 200, 50, 60, None), ("B", "2025-01", None, None, None, 300)]
    assert rows_of(read_bills(text("Socio;Mese;F1+F2;F3\nA;2025-01;200;50"))) == [("A", "2025-01", 250)]
