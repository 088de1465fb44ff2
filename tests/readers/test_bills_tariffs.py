import pytest

from lpcore.community.member_tariffs import with_member_tariffs
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.revision import as_billed, with_files, with_rows
from lpcore.readers.bills import open_files, read_bills
from lpcore.readers.source import Source
from lpcore.report.tables import to_csv
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study

MADRID = Site(40.4, -3.7, "Europe/Madrid", "ES")
HEAD = "socio,mes,P1,P2,P3,P4,P5,P6\n"
SCHOOL = "Colegio,2025-02,900,700,,,,400\nColegio,2025-03,,800,600,,,300\n"
HOMES = "socio,mes,P1,P2,P3\nAna,2025-02,50,60,90\nAna,2025-03,40,50,80\n"
MIXED = {"Colegio": "es-30td", "Ana": "es-20td"}


def files(*contents):
    return [Source(f"{number}.csv", content.encode()) for number, content in enumerate(contents)]


def names(bills):
    return bills.members["tariff"].to_dict()


@pytest.mark.parametrize(
    "contents",
    [
        [HEAD + SCHOOL + "Ana,2025-02,50,60,90,,,\nAna,2025-03,40,50,80,,,"],
        [HEAD + SCHOOL + "Ana,2025-02,50,60,90,0,0,0\nAna,2025-03,40,50,80,0,0,0"],
        [HEAD + SCHOOL, HOMES],
    ],
)
def test_a_school_and_homes_keep_their_own_tariffs(contents):
    bills = read_bills(files(*contents))
    assert names(bills) == MIXED
    assert bills.table.loc[1, ["P1", "P2", "P3", "P4", "P5", "P6"]].tolist() == [0, 800, 600, 0, 0, 300]


def test_a_column_names_the_tariff_of_members_with_only_totals():
    bills = read_bills(files("socio,tarifa,mes,kWh\nColegio,3.0TD,2025-02,2000\nAna,2.0 TD,2025-02,200"))
    assert names(bills) == MIXED


def test_a_blank_in_a_band_of_the_season_is_a_fault():
    with pytest.raises(InputError, match="no figure for P2"):
        read_bills(files(HEAD + "Colegio,2025-02,900,,,,,400\nColegio,2025-03,,800,600,,,300"))


def test_the_islands_show_in_their_bands():
    assert read_bills(files(HEAD + "Hotel,2025-02,,900,,700,,400")).tariff.name == "es-30td-canaries"


@pytest.mark.parametrize("first", [0, 1])
def test_tariffs_survive_more_files_corrections_and_printing(first):
    both = files(HEAD + SCHOOL, HOMES)
    bills = with_files(read_bills([both[first]]), open_files([both[1 - first]]), Options())
    billed = as_billed(bills)
    corrected = with_rows(bills, billed.index, billed.assign(P2=billed["P2"] + 1))
    assert names(bills) == names(corrected) == names(read_bills(files(to_csv(bills.table)))) == MIXED
    assert corrected.tariff.inferred and corrected.table["P6"].sum() == 700


def test_two_month_bills_on_two_tariffs_are_conserved_and_saved():
    content = (
        "socio,desde,hasta,P1,P2,P3,P4,P5,P6\n"
        "Colegio,2025-02-10,2025-04-09,500,1300,600,200,150,700\nAna,2025-02-20,2025-04-19,100,120,180,,,"
    )
    study = Study(read_bills(files(content)), MADRID, (Plant(5),))
    reopened = load_study(save_study(study)).study
    assert names(reopened.bills) == MIXED and reopened.bills.tariff.inferred
    load = run_study(reopened).load.hourly()
    for member, first, last, kwh in (
        ("Colegio", "2025-02-10", "2025-04-09", [500, 1300, 600, 200, 150, 700]),
        ("Ana", "2025-02-20", "2025-04-19", [100, 120, 180]),
    ):
        hours = load.loc[first:last, member]
        assert hours.to_numpy() @ get_tariff(MIXED[member]).band_shares(hours.index) == pytest.approx(kwh, rel=1e-4)


@pytest.mark.parametrize(
    "content",
    [
        "nom;mois;HP bleu;HC bleu;HP blanc;HC blanc;HP rouge;HC rouge\nA;2025-01;100;50;20;10;3;1",
        "nom;mois;BBRHPJB;BBRHCJB;Heures pleines jours blancs;Heures creuses jours blancs\nA;2025-01;120;60;3;1",
        "nom;mois;HPH;HCH;HPB;HCB\nA;2025-01;123;61;;",
        "nom;mois;Pointe;HPH;HCH;HPE;HCE\nA;2025-01;3;100;60;20;1",
        "nom;mois;poste;kWh\nA;2025-01;HP bleu;120\nA;2025-01;HP rouge;3\nA;2025-01;HC bleu;61",
    ],
)
def test_french_variants_add_up(content):
    assert read_bills(files(content)).table[["HP", "HC"]].to_numpy().tolist() == [[123, 61]]


def test_a_members_tariff_is_changed():
    bills = read_bills(files("member,month,Day,Night\nA,2025-01,10,20\nB,2025-01,30,40"))
    french = with_member_tariffs(bills, {"B": get_tariff("fr-hphc")})
    assert french.table[["Day", "HC"]].fillna(0).to_numpy().tolist() == [[10, 0], [0, 40]]
    late = with_member_tariffs(french, {"A": get_tariff("fr-hphc").with_off_peak([1, 2])})
    assert [part.tariff.rules[0].hours[0] for part in late.by_tariff] == [1, 22]
    assert not with_member_tariffs(french, {"B": bills.tariff}).other_tariffs
    with pytest.raises(InputError, match="B is billed in Day, Night"):
        with_member_tariffs(bills, {"B": get_tariff("it-f123")})
