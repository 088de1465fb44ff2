"""The workbook and the HTML report."""

import io
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from lpcore.planning.plan import Costs, Plan, Prices
from lpcore.report import meeting
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.workbook import workbook
from lpcore.solar.plant import Plant
from tests.planning.handmade import NO_FEES, results_of
from tests.studies import EDGES, FULL_PLAN, HOSTILE, flat_bills, full_study, metered_study


def opened(handout):
    return openpyxl.load_workbook(io.BytesIO(workbook(handout)))


def body(handout):
    return html_report(handout).partition("</head>")[2]


@pytest.fixture(scope="module")
def hostile():
    study = replace(EDGES["one member for one month"], bills=flat_bills(HOSTILE, 1))
    return Handout(study, Plan(), simulated=True, title="=A1 <b>&")


def test_the_workbook_holds_the_numbers_as_numbers():
    book = opened(Handout(metered_study()))
    assert book.sheetnames == ["Summary", "Months", "Members", "Assumptions", "Notes", "Hours"]
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert [summary[f"{name} (kWh)"] for name in ("Shared", "Demand", "Surplus")] == pytest.approx([62, 744, 124])
    assert [row[:3] for row in book["Members"].values][1:] == [("B", "Home", 46.5), ("A", "Home", 15.5)]
    hours = list(book["Hours"].values)
    assert len(hours) == 1 + 744
    assert hours[12][:4] == (datetime(2025, 1, 1, 11), "+0100", "total", 1)


def test_both_documents_give_the_money_worked_out_by_hand(monkeypatch):
    """8.76 MWh shared earn 1,138.80 of premium and 104.24 of refund, and 14.6 MWh sold at 110 earn 1,606.

    Upkeep is 200, which leaves everybody 2,649.04 EUR a year. Sharing is 60% of what is fed in, so 5/60 of the premium,
    94.90, is reserved. The community, which pays, gets half of the other 1,148.14, and so 1,980.07 in all. Twenty years
    at 5% are worth 12.4622 years' income, and the plant costs 10,000.
    """
    monkeypatch.setattr(meeting, "_MOST_MEMBERS", 0)  # The load made by hand has no place for newcomers.
    costs = Costs(1000, upkeep_eur_per_kwp=20, degradation_percent=0, inflation_percent=0)
    plan = Plan(costs=costs, prices=Prices(110), rules=NO_FEES)
    handout = Handout(results_of({"home": 2, "shop": 4}, (Plant(10),)).study, plan)
    book, text = opened(handout), body(handout)
    summary = {str(row[0]).strip(): row[1] for row in book["Summary"].values}
    expected = {"Net present value (€)": 14_676.07, "Value to everybody (€)": 23_012.94, "Payback (years)": 5.05}
    expected |= {"Premium (€)": 1138.8, "Reserved premium (€)": 94.9}
    assert {name: summary[name] for name in expected} == pytest.approx(expected, abs=0.01)
    assert {row[1]: row[2] for row in book["Assumptions"].values}["Plant cost"] == 1000
    for words in ("€14\u00a0700", "€23\u00a0000", "5.1 years", "premium €1\u00a0140", ">35\u00a0040<", ">1\u00a0980<"):
        assert words in text
    assert not re.search(r">\d+,\d{3}", text)


def test_without_a_year_of_production_the_money_is_left_out_and_that_is_said():
    handout = Handout(metered_study(), Plan())
    assert "Money is left out" in body(handout)
    assert "Cash flow" not in opened(handout).sheetnames


def test_users_text_is_never_a_formula_or_link(hostile):
    book = opened(hostile)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {row[0] for row in book["Members"].values} == {"Member", *HOSTILE}
    assert book["Summary"]["A1"].value == "=A1 <b>&"


def test_the_report_has_every_section_and_says_what_was_changed():
    text = body(Handout(full_study(), FULL_PLAN))
    for section in ("Summary", "Money", "What could change it", "Assumptions", "Data quality", "Method", "Accuracy"):
        assert f">{section}</h2>" in text
    said = ("heat pump", "15 minutes", "1 added member", "bills.csv, row 4", "With the battery", "Against the readings")
    assert [words for words in said if words not in text] == []
    assert "Simulated" not in text


def test_money_and_members_can_be_left_out(hostile):
    bare = replace(hostile, plan=None, with_members=False)
    assert "€" not in body(bare)
    assert "example.org" in body(hostile)
    assert "example.org" not in body(replace(hostile, with_members=False))
    assert "example.org" not in str([list(sheet.values) for sheet in opened(replace(hostile, with_members=False))])


@pytest.mark.parametrize("edge", ["all zeros", "no plant", "polar night"])
def test_nothing_shared_still_makes_documents(edge):
    handout = Handout(EDGES[edge], Plan())
    assert "<strong>0 kWh</strong>" in body(handout)
    assert ">nan<" not in body(handout)
    assert workbook(handout).startswith(b"PK")


def test_the_report_draws_offline_within_an_a4_page(page, hostile, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(html_report(hostile), encoding="utf-8")
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", lambda error: events.append(error))
    page.on("dialog", lambda dialog: events.append(dialog.message))
    page.set_viewport_size({"width": 688, "height": 1000})  # 210 mm less the margins
    page.emulate_media(media="print")
    page.goto(path.as_uri())
    page.wait_for_selector("figure:last-of-type .main-svg")
    assert page.locator(".js-plotly-plot").count() == page.locator("figure").count() == 5
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    assert page.locator("h1").first.inner_text() == "=A1 <b>&"
    assert page.get_by_text(HOSTILE[2]).count() == 2
    assert page.get_by_text("Simulated example").is_visible()
    assert events == [path.as_uri()]
