"""The village, through the readers, in the tables and documents that people read."""

import io
import re
import zipfile
from dataclasses import replace
from html import unescape

import pandas as pd
import pytest
from pytest import approx

from lpcore.community.members import STATUS_TITLES
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.errors import Remark
from lpcore.memo import Memo
from lpcore.planning.plan import Costs, Plan
from lpcore.readers.billing.revision import for_export
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from lpcore.report import downloads, headline
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.member_pages import member_files
from lpcore.report.planning_tables import payments_table
from lpcore.report.readable import members_table
from lpcore.solar.plant import Plant
from lpcore.study import Study
from lpcore.study_file import SavedStudy
from lpcore.words import speaking
from pages.common.mismatches import mismatches
from pages.views.scenarios import scenario_of, scenario_table
from tests.report.test_documents import body, opened
from tests.studies import EDGES, flat_bills

PLAN = Plan(costs=Costs(grant_percent=40))
SITE = Site(41.04, 16.75, "Europe/Rome", "IT", "Village", "Puglia")


@pytest.fixture(scope="module")
def expected(cases):
    return pd.read_csv(cases / "village" / "members.expected.csv", index_col="member")


@pytest.fixture(scope="module")
def village(cases):
    bills = read_bills(cases / "village" / "bills.xlsx")
    readings = read_meters(cases / "village" / "readings.csv", SITE.timezone)
    plants = (Plant(60.0, name="Field"), Plant(20.0, name="Roof", member="Scuola primaria"))
    return Handout(Study(bills, SITE, plants, "slp", readings=readings, use_readings=True), PLAN)


def over(handout, first, last):
    return replace(handout, study=replace(handout.study, period=(first, last)))


def test_the_workbook_says_who_everybody_is(village, expected):
    book = opened(village)
    members = {row[0]: row for row in book["Members"].values}
    assert {name: members[name][-1] for name in expected.index} == expected["supply_point"].to_dict()
    assert (members["Forno Due Spighe"][1], members["Lampioni centro"][1]) == ("Bakery", "Street lighting")
    rows = [[cell for cell in row if cell is not None] for row in book["Who gets what"].values]
    payments = rows[: rows.index(["Everybody's gain in the first year"])]
    paid = {row[0]: row[-2:] for row in payments if row}
    assert [paid[name][0] for name in expected.index] == expected["supply_point"].tolist()
    assert [paid[name][1] for name in expected.index] == expected["status"].map(STATUS_TITLES).tolist()
    assert village.appraisal.exempt.to_dict() == (expected["status"] != "business").to_dict()


def test_readings_under_a_supply_point_are_no_mismatch(village):
    assert list(mismatches(village.study, PLAN)) == []


@pytest.mark.parametrize(
    ("last", "of_members", "of_payments"),
    [
        ("2025-12", "Demand (kWh)", "Demand (kWh)"),
        ("2026-01", "Demand in 13 months (kWh)", "Demand (kWh)"),
        ("2025-06", "Demand (kWh)", "Demand a year (kWh)"),
    ],
)
def test_demand_has_one_value_under_one_name(village, last, of_members, of_payments):
    handout = over(village, "2025-01", last)
    quoted = headline.totals(handout.results)["load_kwh"]
    for table, name in ((members_table(handout.results), of_members), (payments_table(handout.appraisal), of_payments)):
        assert (table[name].sum() == approx(quoted)) == (name == "Demand (kWh)")


def test_the_report_is_of_the_period_and_says_each_kind_of_remark_once(village):
    whole, year = (unescape(body(handout)) for handout in (village, over(village, "2025-01", "2025-12")))
    assert "of billed energy for Jan 2025 to Dec 2025" in year
    assert [text.count("Some days have no bill") for text in (whole, year)] == [1, 1]
    assert "of the 396 days" in whole
    assert "of the 396 days" not in year


def test_a_scenario_keeps_its_period(village):
    year = over(village, "2025-01", "2025-12")
    scenarios = {name: scenario_of(SavedStudy(h.study), 40, 0, village.memo) for name, h in enumerate((village, year))}
    table = scenario_table(scenarios)
    assert table.loc["Community", 0].endswith("Jan 2026, as one average year")
    assert table.loc["Community", 1].endswith("Dec 2025")
    assert table.loc["Demand a year", 1] == headline.kwh(year.results.summary["load_kwh"])


def small(**changes):
    bills = replace(flat_bills(["Ann", "Bo"], 1), **changes)
    return Handout(replace(EDGES["one member for one month"], bills=bills, method="slp"), memo=Memo())


def test_a_guess_is_on_the_first_page_until_it_is_corrected():
    guessed = small(register=pd.DataFrame({"unknown_word": ["Trullo"]}, ["Ann"]))
    assert guessed.warnings == ["The kind of 1 member is a guess: see Data quality."]
    assert "Trullo" in body(guessed)
    assert "Trullo" in str(list(opened(guessed)["Notes"].values))
    assert (small().warnings, small().remarks) == ([], {})


def test_remarks_name_nobody_when_members_are_left_out():
    handout = small(notes=tuple(Remark(f"{name} is odd", topic="Odd.", member=name) for name in ("Ann", "Bo")))
    assert handout.remarks == {"Odd.": ["Ann is odd", "Bo is odd"]}
    assert replace(handout, with_members=False).remarks == {"Odd.": ["Not listed here: 2 remarks."]}


def test_a_supply_point_keeps_its_zeros():
    handout = small(register=pd.DataFrame({"supply_point": ["00012345678901"]}, ["Ann"]))
    assert ">00012345678901<" in body(handout)
    assert {row[0]: row[-1] for row in opened(handout)["Members"].values}["Ann"] == "00012345678901"


def test_every_tariff_in_use_is_named():
    single, bands = get_tariff("single"), get_tariff("it-f123")
    bills = small(register=pd.DataFrame({"tariff": [bands.name]}, ["Bo"]), other_tariffs=(bands,)).study.bills
    assert headline.tariffs_in_use(bills) == f"{single.title}: 1 member; {bands.title}: 1 member"


def test_the_meeting_has_two_pages_without_the_appendix_s_terms(village, chromium):
    page = chromium.new_page(viewport={"width": 688, "height": 1000})
    page.emulate_media(media="print")
    page.set_content(html_report(village))
    meeting = page.locator("#meeting")
    text = meeting.inner_text()
    assert [
        words for words in ("How big a plant", "Who pays", "Who gets what", "5 more homes") if words not in text
    ] == []
    assert not re.search(r"NRMSE|NMAE|\brow \d|xlsx|Famiglia", text)
    assert meeting.locator("figure").count() == 1
    assert meeting.bounding_box()["height"] < 1800  # A page holds 1,009 pixels.
    assert page.locator("#appendix").evaluate("section => getComputedStyle(section).breakBefore") == "page"


def test_each_member_gets_a_file_that_names_nobody_else(village, expected):
    with zipfile.ZipFile(io.BytesIO(member_files(village))) as archive:
        pages = {name: unescape(archive.read(name).decode()) for name in archive.namelist()}
    assert len(pages) == len(expected)
    for (name, point), (file, page) in zip(expected["supply_point"].items(), pages.items(), strict=True):
        assert file.endswith(f"-{name.replace(' ', '-')}.html")
        assert [word for word in (*expected.index, *expected["supply_point"]) if word in page] == [name, point]
        assert ("The best hours" in page) == (not name.startswith("Lampioni"))
        assert "<script" not in page


@pytest.mark.parametrize("code", ["en", "it"])
def test_downloaded_bills_read_back(village, tmp_path, code):
    bills = village.study.bills
    # Three decimals could be taken for thousands.
    for exported in (
        for_export(bills),
        for_export(flat_bills(["Ann"], 2, 123.456)),
    ):
        with speaking(code):
            (tmp_path / "bills.csv").write_text(downloads.spreadsheet_csv(exported), encoding="utf-8", newline="")
        pd.testing.assert_frame_equal(for_export(read_bills(tmp_path / "bills.csv")), exported)


@pytest.mark.parametrize("code", ["en", "it"])
def test_the_widest_tables_fit_an_a4_page(village, chromium, code):
    page = chromium.new_page(viewport={"width": 688, "height": 1000})  # 210 mm less the margins
    page.emulate_media(media="print")
    with speaking(code):
        page.set_content(re.sub("<script.*?</script>", "", html_report(village), flags=re.DOTALL))
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
