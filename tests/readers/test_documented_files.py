"""The examples and layouts in docs/inputs.md are read as that page says."""

import re
from pathlib import Path

import pytest

from lpcore.community.tariffs import parse_tariff
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from tests.readers.bill_files import text


def example(start):
    """The page's one block of code that starts so."""
    content = (Path(__file__).parents[2] / "docs" / "inputs.md").read_text(encoding="utf-8")
    [body] = [body for body in re.findall(r"```\w*\n(.*?)```", content, re.DOTALL) if body.startswith(start)]
    return body


@pytest.mark.parametrize(
    ("layout", "kwh"),
    [
        (example("member,month"), 449),
        (("Socio;Mese;Fascia;kWh\nRossi;gen-25;F1;78,5\nRossi;gen-25;F23;157\n"), 235.5),
        (("Kunde;Januar 2025;;Februar 2025;\n;HT;NT;HT;NT\nMüller;143;92;131;83\n"), 449),
        (("Mois;Dupont;Boulangerie\njanvier 2025;235;1 430,5\nfévrier 2025;214;1 310\n"), 3189.5),
        (("Month,F1,F2,F3\nJanuary 2025,78,65,92\nFebruary 2025,71,60,83\n"), 449),
        (
            (
                "Titular;Desde;Hasta;Punta;Llano;Valle\n"
                "García;15/01/2025;14/03/2025;120;110;230\n"
                "García;15/03/2025;14/05/2025;105;98;201\n"
            ),
            864,
        ),
        (("Socio;Anno;Consumo\nRossi;2025;2450\nBar Sole;2025;15800\n"), 18250),
        (
            (
                "POD;Data lettura;Lettura F1;Lettura F2;Lettura F3\n"
                "IT001E00000001;31/12/2024;5000;4100;6200\n"
                "IT001E00000001;31/01/2025;5078;4165;6292\n"
            ),
            235,
        ),
    ],
)
def test_each_layout_of_bills_gives_its_energy(layout, kwh):
    bills = read_bills(text(layout))
    assert (bills.table if bills.periods is None else bills.periods)[bills.columns].sum().sum() == pytest.approx(kwh)


def test_the_list_of_members_describes_them():
    members = read_bills([text(example("member,month")), text(example("Socio;Categoria"), "members.csv")]).members
    assert members.iloc[:, :3].to_numpy().tolist() == [["household", "Piemonte", 3]]


def test_the_tariff_file_is_valid():
    assert parse_tariff(example('{"name"').encode(), "docs").bands == ("Peak", "Rest")


@pytest.mark.parametrize(
    ("layout", "kwh"),
    [
        (example("time,member"), 0.689),
        (
            ("Data e ora;Casa Verde (kW);Bar Centrale (kW)\n05/05/2025 00:00;0,42;1,90\n05/05/2025 00:30;0,38;2,05\n"),
            2.375,
        ),
        (("Zeitpunkt;Zählerstand (kWh)\n05.05.2025 00:00;18230,41\n05.05.2025 01:00;18230,52\n"), 0.11),
    ],
)
def test_each_layout_of_readings_gives_its_energy_and_first_hour(layout, kwh):
    read = read_meters(text(layout), "Europe/Rome").kwh
    assert (f"{read.index[0]:%m-%d %H}", round(read.sum().sum(), 3)) == ("05-05 00", kwh)
