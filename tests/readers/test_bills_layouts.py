"""The same six bills, typed in many layouts, must read the same."""

import datetime as dt

import pytest

from lpcore.readers.bills import read_bills
from tests.readers.bill_files import ods, rows_of, text, xlsx

BILLS = [
    ("Rossi", "2025-01", 10, 20, 30),
    ("Rossi", "2025-02", 11, 21, 31),
    ("Rossi", "2025-03", 12, 22, 32),
    ("Bar Sole", "2025-01", 100, 200, 300),
    ("Bar Sole", "2025-02", 110, 210, 310),
    ("Bar Sole", "2025-03", 120, 220, 320),
]
TOTALS = [(member, month, sum(kwh)) for member, month, *kwh in BILLS]


def long(header, row, months=("2025-01", "2025-02", "2025-03")):
    """One line per bill. `row` may use the name {n}, month {m}, bands {a} {b} {c}, total {t} and row number {i}."""
    lines = [
        row.format(n=n, m=months[i % 3], a=a, b=b, c=c, t=a + b + c, i=i + 1, pod=f"IT001E0{i // 3}")
        for i, (n, _, a, b, c) in enumerate(BILLS)
    ]
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    "months",
    [
        "01/2025|02/2025|03/2025",
        "1-25|2-25|3-25",
        "202501|202502|202503",
        "2025M01|2025M02|2025M03",
        "01.2025|02.2025|03.2025",
        "2025.01|2025.02|2025.03",
        "enero de 2025|febrero de 2025|marzo de 2025",
        "janv.-25|févr.-25|mars-25",
        "Jän 25|Feb 25|Mrz 25",
        "Jan '25|Feb '25|Mar '25",
        "2025 GENNAIO|2025 FEBBRAIO|2025 MARZO",
        "gen2025|feb2025|mar2025",
        "01/01/2025|01/02/2025|01/03/2025",
        "1/1/2025|2/1/2025|3/1/2025",
        "31.01.25|28.02.25|31.03.25",
        "1/31/2025|2/28/2025|3/31/2025",
        "2025-01-01 00:00:00|2025-02-01 00:00:00|2025-03-01 00:00:00",
        "2025-01-01T00:00:00+01:00|2025-02-01T00:00:00+01:00|2025-03-01T00:00:00+01:00",
        "45658|45689|45717",
        "1er janvier 2025|1er février 2025|1er mars 2025",
        "01/01/2025 - 31/01/2025|01/02/2025 - 28/02/2025|01/03/2025 - 31/03/2025",
        "dal 1 al 31 gennaio 2025|dal 1 al 28 febbraio 2025|dal 1 al 31 marzo 2025",
        "du 01/01/25 au 01/02/25|du 01/02/25 au 01/03/25|du 01/03/25 au 01/04/25",
        "Jan 1, 2025 to Jan 31, 2025|Feb 1, 2025 to Feb 28, 2025|Mar 1, 2025 to Mar 31, 2025",
        "01.01.-31.01.2025|01.02.-28.02.2025|01.03.-31.03.2025",
    ],
)
def test_months_as_people_write_them(months):
    bills = read_bills(text(long("Socio;Periodo;F1;F2;F3", "{n};{m};{a};{b};{c}", months.split("|"))))
    assert rows_of(bills) == BILLS
    assert bills.periods is None


NAMES = ("Gennaio", "Febbraio", "Marzo")
LAYOUTS = {
    "year and month apart": long("Kunde;Jahr;Monat;F1;F2;F3", "{n};2025;{m};{a};{b};{c}", (1, 2, 3)),
    "year in the title": long("Consumi 2025\n\nSocio;Mese;F1;F2;F3", "{n};{m};{a};{b};{c}", NAMES),
    "details above": long(
        "Comunità:;Valle Verde\nAnno;2025\nSoci;2\nStampato il;03/02/2026\n\nSocio;Mese;F1;F2;F3",
        "{n};{m};{a};{b};{c}",
        NAMES,
    ),
    "start and end meet": long(
        "Cliente;Desde;Hasta;F1;F2;F3",
        "{n};{m};{a};{b};{c}",
        ("31/12/2024;31/01/2025", "31/01/2025;28/02/2025", "28/02/2025;31/03/2025"),
    ),
    "month first, both dates": long(
        "Customer,Period start,Period end,Invoice date,F1,F2,F3",
        "{n},{m},5/5/2025,{a},{b},{c}",
        ("1/1/2025,2/1/2025", "2/1/2025,3/1/2025", "3/1/2025,4/1/2025"),
    ),
    "one heading over two dates": long(
        "Socio;Periodo;;F1;F2;F3", "{n};{m};{a};{b};{c}", ("1/1/25;31/1/25", "1/2/25;28/2/25", "1/3/25;31/3/25")
    ),
    "other figures": long(
        "N.;POD;Ragione sociale;N. fattura;Data fattura;Mese;Giorni;Potenza max F1 (kW);"
        "Energia reattiva F1;Energia immessa F1 (kWh);Energia attiva F1;Energia attiva F2;Energia attiva F3;"
        "Prezzo F1 €/kWh;Spesa F2;Totale bolletta;Consumo annuo;Note",
        "{i};{pod};{n};90{i};1{i}/06/2025;{m};30;3,1;7;8;{a};{b};{c};0,21;9,5;80,2;2700;ok",
    ),
    "unknown name heading": long("Chi;Quando;Fascia 1;Fascia 2;Fascia 3", "{n};{m};{a};{b};{c}"),
    "joined words": long("MemberName,BillingMonth,kWhF1,consumo_f2_kwh,F3[kWh]", "{n},{m},{a},{b},{c}"),
    "wordy headings": long(
        "Socio;Mese;Ore di punta (F1);Ore intermedie (F2);Ore fuori punta (F3)", "{n};{m};{a};{b};{c}"
    ),
    "units in headings": long("Socio;Mese;F1 (Wh);F2 (kWh);F3 (Wh)", "{n};{m};{a}000;{b};{c}000"),
    "units spelled out": long("Socio;Mese;F1 (K Wh);F2 kW/h;F3 chilowattora", "{n};{m};{a};{b};{c}"),
    "a total without the bands' unit": long("Socio;Mese;F1 Wh;F2 Wh;Totale", "{n};{m};{a}000;{b}000;{t}000"),
    "units in a row": long("Socio;Mese;F1;F2;F3\n;;Wh;Wh;Wh", "{n};{m};{a}000;{b}000;{c}000"),
    "units in a column": long("Socio;Mese;F1;F2;F3;Unità", "{n};{m};{a}000;{b}000;{c}000;Wh"),
    "units in the title": long("Consumi in Wh\nSocio;Mese;F1;F2;F3", "{n};{m};{a}000;{b}000;{c}000"),
    "units in cells": long("Socio;Mese;F1;F2;F3", "{n};{m};{a} kWh;{b}kWh;{c}000 Wh"),
    "energy and money groups": long(
        "Socio;Mese;Consumi (kWh);;;Importi (€);;\n;;F1;F2;F3;F1;F2;F3", "{n};{m};{a};{b};{c};1;2;3"
    ),
    "groups above the names": long(
        ";;Prelievi;;;Immissioni;;\nSocio;Mese;F1;F2;F3;F1;F2;F3", "{n};{m};{a};{b};{c};1;2;3"
    ),
    "empty extra bands": long("Socio;Mese;F0;F1;F2;F3;F4;F5;F6;Totale", "{n};{m};0;{a};{b};{c};0;0;;{t}"),
    "third band from the total": long("Socio;Mese;F1;F2;Totale kWh", "{n};{m};{a};{b};{t}"),
    "merged band beside its parts": long("Socio;Mese;F1;F2;F3;F2+F3", "{n};{m};{a};{b};{c};"),
    "opening and closing readings": long(
        "Socio;Mese;Lettura precedente F1;Lettura attuale F1;"
        "Lettura precedente F2;Lettura attuale F2;Lettura precedente F3;Lettura attuale F3",
        "{n};{m};0;{a};0;{b};0;{c}",
    ),
    "injection rows": long("Socio;Mese;Tipo;F1;F2;F3", "{n};{m};Prelievo;{a};{b};{c}\n{n};{m};Immissione;1;2;3"),
    "bands down, labels once": long("Socio;Mese;Fascia;Consumo", "{n};{m};F1;{a}\n;;F2;{b}\n;;F3;{c}\n;;Totale;{t}"),
    "bands down, numbered": long("Socio;Mese;Fascia;kWh", "{n};{m};1;{a}\n{n};{m};2;{b}\n{n};{m};3;{c}"),
    "aligned by spaces": long("member      month     F1   F2   F3", "{n:10}  {m}  {a:3}  {b:3}  {c:3}"),
    "a Markdown table": long(
        "| member | month | F1 | F2 | F3 |\n|---|---|---|---|---|", "| {n} | {m} | {a} | {b} | {c} |"
    ),
    "lines saved as one cell": long('"member,month,F1,F2,F3"', '"""{n}"",{m},{a},{b},{c}"'),
    "subtotals and a name written once": """Socio;Mese;F1;F2;F3
Rossi;gen 2025;10;20;30
;feb 2025;11;21;31
;mar 2025;12;22;32
Totale Rossi;;33;63;93
Bar Sole;gen 2025;100;200;300
;feb 2025;110;210;310
;mar 2025;120;220;320
;Totale 2025;330;630;930
;;363;693;1023
Dati forniti dai soci""",
    "monthly totals and a repeated header": """member,month,F1,F2,F3
Rossi,2025-01,10,20,30
Bar Sole,2025-01,100,200,300
Total,2025-01,110,220,330
member,month,F1,F2,F3
Rossi,2025-03,12,22,32
Bar Sole,2025-03,120,220,320
Total,2025-03,132,242,352
ROSSI,2025-02,11,21,31
Bar Sole,2025-02,110,210,310
Bar Sole,2025,330,630,930""",
    "months across, bands under them": """Socio;Gennaio 2025;;;Febbraio 2025;;;Marzo 2025;;;Totale;;
;F1;F2;F3;F1;F2;F3;F1;F2;F3;F1;F2;F3
Rossi;10;20;30;11;21;31;12;22;32;33;63;93
Bar Sole;100;200;300;110;210;310;120;220;320;330;630;930
TOTALE;110;220;330;121;231;341;132;242;352;363;693;1023""",
    "year over bands over months": """;2025;;;;;;;;
;F1;;;F2;;;F3;;
Nom;janv;févr;mars;janv;févr;mars;janv;févr;mars
Rossi;10;11;12;20;21;22;30;31;32
Bar Sole;100;110;120;200;210;220;300;310;320""",
    "month and band in one heading": """id,2025-01 F1,2025-01 F2,2025-01 F3,\
F1_feb_2025,F2_feb_2025,F3_feb_2025,Mar 25 F1 kWh,Mar 25 F2 kWh,Mar 25 F3 kWh
Rossi,10,20,30,11,21,31,12,22,32
Bar Sole,100,200,300,110,210,310,120,220,320""",
    "months across with a year column and money rows": """Socio;Anno;Voce;Gen;Feb;Mar;Totale;Media
Rossi;2025;F1;10;11;12;33;11
;;F2;20;21;22;63;21
;;F3;30;31;32;93;31
;;Importo €;9,5 €;9,6 €;9,7 €;;
Bar Sole;2025;F1;100;110;120;330;110
;;F2;200;210;220;630;210
;;F3;300;310;320;930;310
Totale;;;660;693;726;;""",
    "members across, bands under them": """Mese;Rossi;;;Bar Sole;;
;F1;F2;F3;F1;F2;F3
2025-01;10;20;30;100;200;300
2025-02;11;21;31;110;210;310
2025-03;12;22;32;120;220;320""",
    "members across, bands in the heading": """month,Rossi F1,Rossi F2,Rossi F3,\
Bar Sole - F1 (kWh),Bar Sole - F2 (kWh),Bar Sole - F3 (kWh)
2025-01,10,20,30,100,200,300
2025-02,11,21,31,110,210,310
2025-03,12,22,32,120,220,320""",
    "members across, bands down": "Mes;Periodo;Rossi;Bar Sole\n"
    + "\n".join(
        f"2025-0{m + 1};F{b + 1};{10 * b + 10 + m};{100 * b + 100 + 10 * m}" for m in range(3) for b in range(3)
    ),
    "a table for each member": """Bollette 2025
Rossi
Mese;F1;F2;F3
gen;10;20;30
feb;11;21;31
mar;12;22;32
Totale;33;63;93

Cliente:;Bar Sole
Potenza;6
Mese;F1;F2;F3
gen;100;200;300
feb;110;210;310
mar;120;220;320""",
    "names as section lines": """Mese;F1;F2;F3
Rossi
2025-01;10;20;30
2025-02;11;21;31
2025-03;12;22;32
Bar Sole
2025-01;100;200;300
2025-02;110;210;310
2025-03;120;220;320""",
    "tables side by side": """Rossi;;;;;Bar Sole;;;
Mese;F1;F2;F3;;Mese;F1;F2;F3
2025-01;10;20;30;;2025-01;100;200;300
2025-02;11;21;31;;2025-02;110;210;310
2025-03;12;22;32;;2025-03;120;220;320""",
    "a table for each month": "\n".join(
        f"{name} 2025\nSocio;F1;F2;F3\nRossi;{10 + m};{20 + m};{30 + m}\nBar Sole;1{m}0;2{m}0;3{m}0\n"
        for m, name in enumerate(NAMES)
    ),
    "a table for each month of the title's year": "Consumi 2025\n"
    + "\n".join(
        f"{name}\nSocio;F1;F2;F3\nRossi;1{m};2{m};3{m}\nBar Sole;1{m}0;2{m}0;3{m}0" for m, name in enumerate(NAMES)
    ),
    "the name in the corner of each table": """Rossi;gen-25;feb-25;mar-25
F1;10;11;12
F2;20;21;22
F3;30;31;32

Bar Sole;gen-25;feb-25;mar-25
F1;100;110;120
F2;200;210;220
F3;300;310;320""",
    "a pivot table": """Etichette di riga;gen-25;feb-25;mar-25;Totale complessivo
Rossi;60;63;66;189
F1;10;11;12;33
F2;20;21;22;63
F3;30;31;32;93
Bar Sole;600;630;660;1890
F1;100;110;120;330
F2;200;210;220;630
F3;300;310;320;930
Totale complessivo;660;693;726;2079""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    bills = read_bills(text(LAYOUTS[layout]))
    assert rows_of(bills) == BILLS
    assert bills.tariff.name == "it-f123"


@pytest.mark.parametrize(
    "content",
    [
        long("Mitglied;Abrechnungsmonat;Stromverbrauch;Rechnungsbetrag", "{n};{m};{t};12,5"),
        long("Abonné;Mois;Consommation;Total HT;Total TTC", "{n};{m};{t};10;12"),
        long("Titular;Mes;Consumo de red;Base imponible;Total", "{n};{m};{t};10;12"),
        long("Name,Month,Power consumption,Amount", "{n},{m},{t},12"),
        long("Name,Month,Amount (kWh),Total", "{n},{m},{t},£12"),
        long("Socio;Mese;Lettura;Consumo", "{n};{m};900{i};{t}"),
        long("Socio;Mese;Tariffa;F0", "{n};{m};Monoraria;{t}"),
        "Mese;Rossi;Bar Sole;Totale\n01/2025;60;600;660\n02/2025;63;630;693\n03/2025;66;660;726\nTotale;189;1890;2079",
        ";Rossi (kWh);Bar Sole (kWh)\n01/2025;60;600\n02/2025;63;630\n03/2025;66;660",
        "Mese;Rossi;Bar Sole\nTipo;Domestico;Negozio\n01/2025;60;600\n02/2025;63;630\n03/2025;66;660",
        "Socio;45658;45689;45717\nRossi;60;63;66\nBar Sole;600;630;660\n;660;693;726",
        ";1/1/2025;2/1/2025;3/1/2025\nRossi;60;63;66\nBar Sole;600;630;660\nMedia;330;346,5;363",
        "Anno 2025\nSocio;1;2;3;4;5;6;7;8;9;10;11;12\nRossi;60;63;66\nBar Sole;600;630;660",
    ],
)
def test_layouts_with_one_total(content):
    bills = read_bills(text(content))
    assert rows_of(bills) == TOTALS
    assert bills.tariff.name == "single"


def sheet_of(member, month=lambda number: dt.date(2025, number, 1)):
    return [["Month", "F1", "F2", "F3"], *([month(int(m[-1])), *kwh] for name, m, *kwh in BILLS if name == member)]


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_sheet_for_each_member_beside_other_sheets(workbook):
    sums = [
        ["Month", "F1", "F2", "F3"],
        *([f"2025-0{m + 1}", 110 + 11 * m, 220 + 11 * m, 330 + 11 * m] for m in range(3)),
    ]
    sheets = {"Read me": [["Hello"]], "Rossi": sheet_of("Rossi"), "Bar Sole": sheet_of("Bar Sole")}
    bills = read_bills(workbook(sheets | {"Riepilogo": sums, "Costi": sheet_of("Rossi")}, "renamed.csv"))
    assert rows_of(bills) == BILLS
    assert all(sheet in " ".join(map(str, bills.notes)) for sheet in ("Read me", "Riepilogo", "Costi"))


def test_a_workbook_for_each_member_with_no_name_and_no_year():
    files = [
        xlsx({"Foglio1": sheet_of(name, lambda m: NAMES[m - 1])}, f"{name}.xlsx") for name in ("Rossi", "Bar Sole")
    ]
    assert rows_of(read_bills(files, year=2025)) == BILLS


def test_a_sheet_for_each_band_or_month():
    months = [dt.datetime(2025, m, 1) for m in (1, 2, 3)]
    by_band = {
        f"F{b}": [
            ["Socio", *months],
            ["Rossi", *range(10 * b, 10 * b + 3)],
            ["Bar Sole", *range(100 * b, 100 * b + 30, 10)],
        ]
        for b in (1, 2, 3)
    }
    by_month = {
        name: [["Socio", "F1", "F2", "F3"], *([bill[0], *bill[2:]] for bill in BILLS[m::3])]
        for m, name in enumerate(NAMES)
    }
    assert rows_of(read_bills(xlsx(by_band))) == BILLS
    assert rows_of(read_bills(xlsx(by_month, "consumi 2025.xlsx"))) == BILLS


USED = [31, 28, 30, 25, 26, 22, 29, 20, 24, 27, 32, 35]


@pytest.mark.parametrize("initials", ["GFMAMGLASOND", "JFMAMJJASOND", "efmamjjasond"])
@pytest.mark.parametrize("layout", ["across", "numbered", "down"])
def test_months_as_initials(initials, layout):
    heading, figures = ";".join(initials), ";".join(map(str, USED))
    content = {
        "across": f"Socio;{heading}\nRossi;{figures}",
        "numbered": f"N.;Socio;{heading}\n1;Rossi;{figures}",
        "down": "Socio;Mese;kWh\n" + "\n".join(f"Rossi;{m};{kwh}" for m, kwh in zip(initials, USED, strict=True)),
    }[layout]
    expected = [("Rossi", f"2025-{month:02}", kwh) for month, kwh in enumerate(USED, 1)]
    assert rows_of(read_bills(text(content), year=2025)) == expected


def test_initials_from_july_above_their_bands():
    lines = ["Socio;" + ";".join(m for m in "LASONDGFMAMG" for _ in range(2)), ";F1;F23" * 12]
    rows = rows_of(read_bills(text("\n".join([*lines, "Rossi" + "".join(f";{kwh};50" for kwh in USED)])), year=2024))
    assert (rows[0], rows[-1]) == (("Rossi", "2024-07", 31, 50), ("Rossi", "2025-06", 35, 50))


def test_members_called_by_letters_are_no_months():
    letters = list("ABCDEFGHIJKL")
    bills = read_bills(text(f"Mese;{';'.join(letters)}\n2025-01;{';'.join(map(str, USED))}"))
    assert bills.members.index.tolist() == letters
