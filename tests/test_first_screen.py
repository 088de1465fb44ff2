"""Results fits a laptop's screen, in a real browser."""

import pytest
from playwright.sync_api import expect

from lpcore.community.coverage import best_year
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from lpcore.solar.places import locate
from lpcore.solar.plant import Plant
from lpcore.study import Study
from lpcore.study_file import save_study
from tests.browser import settle


def village_study(cases):
    """With its readings in use, and a second plant on a member's roof."""
    bills, site = read_bills(cases / "village" / "bills.xlsx"), locate(41.04, 16.75)
    readings = read_meters(cases / "village" / "readings.csv", site.timezone)
    plants = Plant(40.0), Plant(20.0, name="Tetto del forno", member="Forno Due Spighe")
    return Study(bills, site, plants, readings=readings, use_readings=True, period=best_year(bills))


@pytest.mark.parametrize(("locale", "title"), [("en-GB", "Results"), ("it-IT", "Risultati")])
def test_the_answer_money_method_and_chart_need_no_scrolling(chromium, server, cases, tmp_path, locale, title):
    (tmp_path / "village.lpstudy").write_bytes(save_study(village_study(cases)))
    page = chromium.new_page(base_url=server, viewport={"width": 1366, "height": 768}, locale=locale)
    page.goto("/")
    settle(page)
    page.locator("summary").last.click()
    page.locator("input[type=file]").set_input_files(tmp_path / "village.lpstudy")
    expect(page.locator("h1")).to_have_text(title)
    settle(page)
    money = page.locator(".st-key-money-line")
    expect(money).to_contain_text("€")
    method = page.locator("[class*=st-key-results-method]")
    for part in (*page.get_by_test_id("stMetric").all()[:3], money, method, page.locator(".js-plotly-plot")):
        box = part.bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] <= 768
