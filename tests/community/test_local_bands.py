import pytest

from lpcore.community.local_bands import bills_at, with_off_peak
from lpcore.community.off_peak import parse_off_peak
from lpcore.community.site import Site
from lpcore.readers.bills import read_bills
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study
from tests.readers.bill_files import text

BRUSSELS = Site(50.85, 4.35, "Europe/Brussels", "BE")
BERLIN = Site(52.5, 13.4, "Europe/Berlin", "DE")
LISBON = Site(38.7, -9.1, "Europe/Lisbon", "PT")
PALMA = Site(39.57, 2.65, "Europe/Madrid", "ES")
CEUTA = Site(35.89, -5.32, "Africa/Ceuta", "ES")
SIX = "P1;P2;P3;P4;P5;P6"


def bills_with(bands, tariff=None):
    figures = "0;0;0;100;200;300" if bands == SIX else ";".join(["100", "200", "300"][: bands.count(";") + 1])
    return read_bills(text(f"member;month;{bands}\nA;2025-04;{figures}"), tariff)


@pytest.mark.parametrize(
    ("bands", "site", "tariff", "off_peak"),
    [
        ("Jour;Nuit", BRUSSELS, "be-dual", "Night"),
        ("Dag;Nacht", BRUSSELS, "be-dual", "Night"),
        ("HP;HC", BRUSSELS, "be-dual", "Night"),
        ("Day;Night", Site(48.85, 2.35, "Europe/Paris", "FR"), "fr-hphc", "HC"),
        ("HT;NT", Site(53.8, -1.5, "Europe/London", "GB"), "uk-economy7", "Night"),
        ("Peak;Off-peak", LISBON, "pt-bi-daily", "Vazio"),
        ("Fora de vazio;Vazio", LISBON, "pt-bi-daily", "Vazio"),
        ("Ponta;Cheias;Vazio", LISBON, "pt-tri-daily", "Cheias"),
        ("P1;P2;P3", CEUTA, "es-20td-ceuta-melilla", "P2"),
        (SIX, PALMA, "es-30td-balearics", "P5"),
    ],
)
def test_band_words_take_the_hours_of_the_site(bands, site, tariff, off_peak):
    bills, notes = bills_at(bills_with(bands), site)
    assert bills.tariff.name == tariff
    assert bills.table[off_peak].tolist() == [200]
    assert bills.tariff.title in notes[0]


@pytest.mark.parametrize(
    ("bands", "site", "total", "advice"), [("HT;NT", BERLIN, 300, "off-peak hours"), (SIX, CEUTA, 600, "tariff file")]
)
def test_unknown_hours_give_totals_and_say_what_to_do(bands, site, total, advice):
    bills, (note,) = bills_at(bills_with(bands), site)
    assert bills.columns == ["total"] and bills.table["total"].tolist() == [total]
    assert advice in note and "--" not in note


@pytest.mark.parametrize(("bands", "tariff"), [("F1;F2;F3", None), ("P1;P2;P3", None), ("Day;Night", "uk-economy7")])
def test_codes_and_chosen_tariffs_stay_abroad_with_a_note(bands, tariff):
    read = bills_with(bands, tariff)
    bills, (note,) = bills_at(read, BRUSSELS)
    assert bills is read and "another country" in note


def test_hours_set_for_day_and_night_abroad_follow_the_local_clock():
    bills, notes = bills_at(with_off_peak(bills_with("Tag;Nacht"), parse_off_peak("22-6"), BERLIN), BERLIN)
    assert (bills.tariff.clock, bills.columns, notes) == ("local", ["Day", "Night"], ())


@pytest.mark.parametrize(("tariff", "used"), [(None, "be-dual"), ("uk-economy7", "uk-economy7")])
def test_a_saved_study_knows_whether_its_tariff_was_chosen(tariff, used):
    study = load_study(save_study(Study(bills_with("Jour;Nuit", tariff), BRUSSELS, (Plant(3),)))).study
    assert run_study(study).summary["tariff"] == used


def test_bills_that_cannot_be_the_regions_keep_the_hours_that_they_fit():
    read = read_bills(text(f"member;month;{SIX}\nA;2025-02;900;700;;;;400"))
    bills, (note,) = bills_at(read, PALMA)
    assert bills.tariff.name == "es-30td" and "Check the site" in note
