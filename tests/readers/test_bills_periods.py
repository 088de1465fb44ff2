"""Bills that are not one calendar month, and meter registers."""

import pandas as pd
import pytest

from lpcore.community.site import Site
from lpcore.readers.bills import read_bills
from tests.readers.bill_files import notes_of, rows_of, text


def dates_of(bills):
    return [(f"{row.start:%Y-%m-%d}", f"{row.end:%Y-%m-%d}") for row in bills.periods.itertuples()]


@pytest.mark.parametrize(
    ("period", "start", "end"),
    [
        ("gen-feb 2025", "2025-01-01", "2025-03-01"),
        ("Dicembre/Gennaio 2025", "2024-12-01", "2025-02-01"),
        ("nov 2024 - gen 2025", "2024-11-01", "2025-02-01"),
        ("2025-01/2025-02", "2025-01-01", "2025-03-01"),
        ("03-04/2025", "2025-03-01", "2025-05-01"),
        ("2° bimestre 2025", "2025-03-01", "2025-05-01"),
        ("2025 Q4", "2025-10-01", "2026-01-01"),
        ("Anno 2024", "2024-01-01", "2025-01-01"),
    ],
)
def test_a_bill_of_several_months_is_conserved_band_by_band(period, start, end):
    bills = read_bills(text(f"Socio;Periodo;F1;F23\nA;{period};100;200"))
    assert dates_of(bills) == [(start, end)]
    assert bills.table["month"].tolist() == list(pd.period_range(start, end, freq="M")[:-1].astype(str))
    assert bills.table[["F1", "F23"]].sum().tolist() == pytest.approx([100, 200])
    assert bills.table["estimated"].all()


@pytest.mark.parametrize(
    "content",
    [
        "Socio;Anno;kWh\nA;2025;2400",
        "Consumi 2025\nSocio;kWh\nA;2400",
        "Socio;Consumo annuo 2025\nA;2400",
        "Socio;2025\nA;2400",
        "Anno 2025\nSocio;Data adesione;Consumo annuo\nA;14/03/2021;2400",
        "Socio;gen-25;dic-25;Totale\nA;;;2400\nB;0;0;0",
    ],
)
def test_a_yearly_total_follows_the_seasons(content):
    bills = read_bills(text(content), "uk-economy7")
    kwh = bills.table[bills.table["member"] == "A"].set_index("month")["total"]
    assert len(kwh) == 12
    assert kwh.sum() == pytest.approx(2400)
    assert kwh["2025-01"] > 1.2 * kwh["2025-07"]


def test_the_site_decides_the_seasons():
    site = Site(-36.8, 174.8, "Pacific/Auckland", "NZ")
    kwh = read_bills(text("member,year,kWh\nA,2025,2400"), site=site).table["total"]
    assert kwh[6] > kwh[0]


@pytest.mark.parametrize("last_days", [("14/02", "14/03"), ("15/02", "15/03")])
def test_mid_month_bills_fill_the_months_at_their_ends(last_days):
    content = "Socio;Dal;Al;kWh\nA;15/01/2025;{}/2025;310\nA;15/02/2025;{}/2025;280".format(*last_days)
    bills = read_bills(text(content))
    assert dates_of(bills) == [("2025-01-15", "2025-02-15"), ("2025-02-15", "2025-03-15")]
    assert bills.table["total"].tolist() == pytest.approx([310, 280, 310], rel=0.1)


def test_whole_months_need_no_period_and_parts_of_one_add_up():
    rows = "A;1/1/25;31/1/25;1\nA;1/2/25;10/2/25;2\nA;11/2/25;28/2/25;3\nA;1/3/25;30/4/25;4"
    bills = read_bills(text("Socio;Dal;Al;kWh\n" + rows))
    assert rows_of(bills)[:2] == [("A", "2025-01", 1), ("A", "2025-02", 5)]
    assert bills.table["estimated"].tolist() == [False, False, True, True]
    assert dates_of(bills) == [("2025-03-01", "2025-05-01")]


def test_a_change_of_bands_within_a_month_conserves_the_energy():
    bills = read_bills(text("Socio;Dal;Al;F1;F2;F3;F0\nA;1/1/25;15/2/25;;;;300\nA;16/2/25;31/3/25;90;80;70;"))
    assert bills.table[bills.columns].sum().sum() == pytest.approx(540)


def test_bills_named_after_every_second_month():
    content = "member,month,kWh\n" + "".join(f"A,2025-{month:02},300\n" for month in (2, 4, 6, 8))
    assert dates_of(read_bills(text(content), covers="since-last"))[0] == ("2025-01-01", "2025-03-01")
    assert dates_of(read_bills(text(content), covers="until-next"))[0] == ("2025-02-01", "2025-04-01")


@pytest.mark.parametrize(
    "days", ["31/12/2024 31/01/2025 28/02/2025", "01/01/2025 01/02/2025 01/03/2025", "12/2024 01/2025 02/2025"]
)
def test_registers_give_bills_by_difference(days):
    rows = [f"A;{day};{kwh}" for day, kwh in zip(days.split(), ("5000,1", "5100,3", "5190,3"), strict=True)]
    bills = read_bills(text("\n".join(["Kunde;Ablesedatum;Zählerstand", *reversed(rows)])))
    assert rows_of(bills) == [("A", "2025-01", 100.2), ("A", "2025-02", 90)]


def test_a_new_meter_leaves_a_gap_and_a_slip_is_bridged():
    readings = [5000, 5100, 5200, 40, 140, 240, 3400, 440, 540]
    bills = read_bills(
        text("member,month,reading\n" + "".join(f"A,2025-0{m + 1},{r}\n" for m, r in enumerate(readings)))
    )
    assert [row[1][-1] for row in rows_of(bills)] == list("2356789")
    assert bills.table["total"].sum() == pytest.approx(700)
    assert "row 5: the register starts again" in notes_of(bills)
    assert "row 8: the reading does not fit" in notes_of(bills)


def test_both_readings_on_the_day_of_a_change_leave_no_gap():
    rows = "A;31/12/2024;5000\nA;20/01/2025;5070\nA;20/01/2025;0\nA;31/01/2025;30"
    assert rows_of(read_bills(text("Socio;Data lettura;Lettura\n" + rows))) == [("A", "2025-01", 100)]


def test_portale_consumi_registers():
    header = "pod;data_lettura;data_ricezione;motivazione;lettura_monoraria;"
    header += "lettura_f1;lettura_f2;lettura_f3;lettura_f4;tipo_flusso;annomese_riferimento;ea1;er1"
    days = pd.date_range("2024-12-31", "2025-02-28")
    rows = [
        f"IT1;{d:%d/%m/%Y};{d:%d/%m/%Y};;;{100 + i}.125;{200 + 2 * i}.5;{300 + 3 * i};0;PDO;{d:%Y%m};0.1;0.2"
        for i, d in enumerate(days)
    ]
    rows.append("IT1;28/02/2025;05/03/2025;Lettura sostitutiva;;160.125;318.5;477;0;RFO;202502;0.1;0.2")
    bills = read_bills(text("\n".join([header, *rows[::2], *rows[1::2]])))
    assert rows_of(bills) == [("IT1", "2025-01", 31, 62, 93), ("IT1", "2025-02", 29, 56, 84)]
    assert bills.periods is None
