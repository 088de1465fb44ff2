"""Members' supply point, kind and status: read, guessed and corrected."""

from pathlib import Path

import pandas as pd
import pytest

from lpcore.community.members import guess_remarks, kinds
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError, by_topic
from lpcore.readers.billing.kinds import kind_of
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.revision import as_billed, for_export, with_files, with_members, with_rows, with_tariff
from lpcore.readers.bills import open_files, read_bills
from lpcore.report.tables import to_csv
from tests.readers.bill_files import notes_of, text, xlsx

VILLAGE = Path(__file__).parents[1] / "cases" / "village"


def read(heading, *rows):
    """Each row ends with its kWh in January."""
    return read_bills(text("\n".join([f"Mese;{heading};kWh", *(f"2025-01;{row}" for row in rows)])))


def described(bills, *columns):
    return bills.members[list(columns)].fillna("").to_numpy().tolist()


def corrected(bills, member, **changes):
    return with_members(bills, pd.DataFrame(changes, [member]))


def test_the_village_is_who_it_is():
    members = read_bills(VILLAGE / "bills.xlsx").members
    expected = pd.read_csv(VILLAGE / "members.expected.csv", index_col="member")
    assert members[["supply_point", "status"]].equals(expected[["supply_point", "status"]])
    assert members["kind"].tolist()[24:] == [
        "restaurant", "bakery", "town-hall", "school", "street-lighting", "street-lighting", "worship", "farm",
    ]  # fmt: skip
    assert not guess_remarks(members)


@pytest.mark.parametrize(
    ("word", "kind", "status"),
    [
        ("Domestico non residente", "home", "person"),
        ("Privato", "home", "person"),
        ("Appartamento in condominio", "home", "person"),
        ("Impresa privata", "business", "business"),
        ("Non domestico", "business", "business"),
        ("Ente pubblico", "business", "public"),
        ("Scuola privata", "school", "business"),
        ("Palestra della scuola", "school", "public"),
        ("Casa di riposo comunale", "care-home", "public"),
        ("ETS", "association", "non-profit"),
        ("Parti comuni", "common-parts", "business"),
        ("Public house", "restaurant", "business"),
        ("Hôtel de ville", "town-hall", "public"),
        ("Straßenbeleuchtung", "street-lighting", "public"),
        ("Alumbrado público", "street-lighting", "public"),
        ("Studentenwohnheim", "dormitory", "business"),
    ],
)
def test_a_word_gives_the_kind_and_status(word, kind, status):
    assert described(read("Socio;Tipo", f"A;{word};200"), "kind", "status", "unknown_word") == [[kind, status, ""]]


def test_every_word_of_a_kind_names_that_kind():
    for kind, row in kinds().iterrows():
        for word in " ".join(row[["en", "it", "es", "fr", "de"]]).split():
            assert kind_of(word.replace("~", "").replace("*", "")) == kind, word


@pytest.mark.parametrize("heading", ["Status", "Natura giuridica", "Tipo soggetto", "Tipo cliente"])
def test_a_status_is_given(heading):
    bills = read(f"Socio;Tipologia;{heading}", "A;Scuola;Privato;900", "B;Casa;Privato;90", "C;Bar;ETS;900")
    assert described(bills, "kind", "status") == [
        ["school", "business"],
        ["home", "person"],
        ["restaurant", "non-profit"],
    ]


def test_names_suggest_a_kind_but_surnames_do_not():
    names = ["Illuminazione pubblica via Roma;900", "Scuola primaria;300", "Mario Chiesa;200", "Forno;200"]
    bills = read("Socio", *names, "Famiglia Forno;900", "Forno Bianchi;3000")
    assert bills.members["kind"].tolist() == ["street-lighting", "school", "home", "home", "home", "bakery"]
    assert [remark.member[:6] for remark in guess_remarks(bills.members)] == ["Illumi", "Scuola", "Forno "]
    vague = read("Socio;Tipo", "Bar Sole;Altri usi;100", "Rossi;Altri usi;100", "Chiesa;Domestico;3000")
    assert described(vague, "kind", "unknown_word") == [["restaurant", "Bar Sole"], ["business", ""], ["home", ""]]


def test_an_unknown_word_is_guessed_by_size_until_it_is_settled():
    bills = read("Socio;Tipo;Potenza kW", "A;Xyz;3;200", "B;Xyz;3;2000", "C;Xyz;30;200")
    assert bills.members["kind"].tolist() == ["home", "business", "business"]
    assert [len(remarks) for remarks in by_topic(guess_remarks(bills.members)).values()] == [3]
    bills = with_members(bills, pd.DataFrame({"kind": "school"}, ["A"]), confirmed=["B"])
    assert [remark.member for remark in guess_remarks(bills.members)] == ["C"]
    assert described(bills, "category", "status")[:2] == [["school", "public"], ["business", "business"]]


def test_supply_points_stay_whole_and_other_codes_are_none():
    codes = ["01234567890123", "541449000000000017", "IT001E12345678"]
    for heading in ("POD", "Socio"):
        assert read(heading, *(f"{code};100" for code in codes)).members["supply_point"].tolist() == codes
    assert read("Socio;Codice cliente", "A;17;100").members["supply_point"].isna().all()
    sheet = [["Nom", "PRM", "Mois", "kWh"], ["A", 21234567890123, "2025-01", 100]]
    assert read_bills(xlsx({"s": sheet})).members["supply_point"].tolist() == ["21234567890123"]


def test_a_list_of_members_fills_the_register():
    listed = text("Socio;POD;Tipo;Status\nA;IT001E12345678;Palestra;privato", "soci.csv")
    billed = text("Socio;Mese;kWh\nA;2025-01;100")
    for bills in (read_bills([billed, listed]), with_files(read_bills(billed), open_files(listed), Options())):
        assert described(bills, "supply_point", "kind", "status") == [["IT001E12345678", "sports", "business"]]


@pytest.fixture(scope="module")
def edited():
    rows = "A;01234567890123;Xyz;10;200", "B;;Scuola privata;20;900", "Bar Sole;;Altri usi;30;900", "D;;;5;90"
    bills = read_bills(text("\n".join(["Mois;Nom;PRM;Type;HC;HP", *(f"2025-01;{row}" for row in rows)])))
    return corrected(corrected(bills, "Bar Sole", kind="business"), "D", status="public", supply_point=" 007 ")


def test_the_register_survives_every_revision(edited):
    columns = ["supply_point", "kind", "status", "unknown_word"]
    expected = [
        ["01234567890123", "home", "person", "Xyz"],
        ["", "school", "business", ""],
        ["", "business", "business", ""],
        ["007", "home", "public", ""],
    ]
    rows = as_billed(edited)
    more = with_files(edited, open_files(text("PRM;Mois;HP;HC\n01234567890123;2025-02;1;2")), Options())
    assert len(more.table) == 5
    for bills in (
        edited,
        more,
        with_tariff(edited, get_tariff("uk-economy7")),
        with_rows(edited, rows.index, rows.replace({"member": {"A": "Anna"}, "HP": {900.0: 800.0}})),
        read_bills(text(to_csv(for_export(edited)))),
    ):
        assert described(bills, *columns) == expected


def test_only_a_status_that_was_not_given_follows_the_kind(edited):
    assert corrected(edited, "A", kind="worship", status="person").members.loc["A", "status"] == "non-profit"
    assert corrected(edited, "B", kind="kindergarten").members.loc["B", "status"] == "business"
    assert corrected(edited, "B", status=None).members.loc["B", "status"] == "public"


def test_a_supply_point_belongs_to_one_member(edited):
    with pytest.raises(InputError, match='007 can belong to one member only, not to "B" and "D"'):
        corrected(edited, "B", supply_point="007")
    assert "another member has the supply point X1" in notes_of(read("Socio;POD", "A;X1;100", "B;X1;100"))


def test_a_remark_goes_with_its_cause():
    bills = read("Socio;Tipo", "A;Casa;9000")
    assert "very high for a household" in notes_of(bills)
    assert not corrected(bills, "A", kind="hotel").notes


def test_members_keep_their_own_tariffs():
    heading = "Socio;Tarifa;Mes;P1;P2;P3;P4;P5;P6"
    bills = read_bills(text(f"{heading}\nA;2.0TD;2025-01;10;20;30;;;\nB;3.0TD;2025-01;100;200;0;0;0;300"))
    rows = as_billed(bills)
    for again in (corrected(bills, "B", kind="school"), with_rows(bills, rows.index, rows.replace("B", "C"))):
        assert again.members["tariff"].tolist() == ["es-20td", "es-30td"]
    assert read_bills(text(to_csv(for_export(bills)))).members["tariff"].tolist() == ["es-20td", "es-30td"]


@pytest.mark.parametrize(
    ("heading", "cells", "column", "kept"),
    [
        ("Regione", ("Lazio", "Puglia"), "region", "Lazio"),
        ("Potenza", ("3", "6"), "contracted_kw", 3),
        ("Tipo", ("scuola", "ufficio"), "category", "school"),
        ("Natura giuridica", ("ente pubblico", "associazione"), "status", "public"),
    ],
)
def test_a_detail_that_changes_is_noted_once_and_the_first_is_kept(heading, cells, column, kept):
    rows = [f"Rossi;2025-0{month};200;{cell}" for month, cell in enumerate(("", *cells, cells[1]), 1)]
    bills = read_bills(text("\n".join([f"Socio;Mese;kWh;{heading}", *rows])))
    assert bills.members.loc["Rossi", column] == kept
    assert [note.row for note in bills.notes if "the first was kept" in note.cause] == [4]


def test_an_unknown_detail_is_noted_once():
    bills = read_bills(text("Socio;Mese;kWh;Regione\nRossi;2025-01;200;Atlantide\nRossi;2025-02;190;Atlantide"))
    assert [note.row for note in bills.notes if '"Atlantide" under "Regione" is not known' in note.cause] == [2]
