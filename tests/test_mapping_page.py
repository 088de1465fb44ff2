"""Unknown files on the pages, in a real browser: a question, a reload, an answer and what was read."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser import choose_town, go_to, settle


def reload(page):
    page.reload()
    settle(page)


def open_readings(page):
    page.get_by_text("Meter readings, if some members have them").click()
    settle(page)


def choose(page, menu, option):
    page.get_by_test_id("stSelectbox").filter(has_text=menu).get_by_role("combobox").click()
    page.get_by_role("option", name=option, exact=True).click()


def confirm(page):
    page.get_by_role("button", name="Read it this way").click()
    settle(page)


def test_columns_are_mapped_across_a_reload(page, cases, tmp_path):
    hours = pd.date_range("2025-01-01", "2025-12-31 23:00", freq="h", tz="Europe/Rome", name="time")
    sun = (3 - abs(hours.hour - 12)).to_numpy().clip(0)
    table = pd.DataFrame({"POD": "IT000E77419260", "Alfa (kWh)": 0.5 + (hours.hour > 17), "Beta (kWh)": sun}, hours)
    table.to_csv(tmp_path / "home.csv")
    table.drop(columns="POD").to_csv(tmp_path / "roof.csv")
    page.set_viewport_size({"width": 1366, "height": 2400})  # Scrolling closes an open menu.
    page.goto("/bills")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(cases / "village" / "bills.xlsx")
    expect(page.get_by_test_id("stMetric").first).to_be_visible()
    open_readings(page)
    page.locator("input[type=file]").last.set_input_files(tmp_path / "home.csv")
    expect(page.get_by_role("button", name="Read it this way")).to_be_visible()
    reload(page)
    open_readings(page)
    choose(page, "Alfa", "Electricity use")
    choose(page, "Beta", "Production")
    confirm(page)
    # 18 hours of 0.5 kWh and 6 of 1.5 kWh a day; the sun gives 9 kWh a day.
    expect(page.get_by_text("readings of 6 570 kWh against 12 bills of 2 892 kWh").last).to_be_visible()
    expect(page.get_by_text("a rate of 3 285 kWh a year")).to_be_visible()
    page.get_by_role("button", name="Use the production too").click()
    settle(page)

    go_to(page, "Plant")
    choose_town(page, "Bitetto", "Puglia")
    expect(page.get_by_text("a rate of 3 285 kWh a year")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").last.set_input_files(tmp_path / "roof.csv")
    expect(page.get_by_role("button", name="Read it this way")).to_be_visible()
    reload(page)
    choose(page, "Alfa", "Production")
    choose(page, "Beta", "Leave out")
    confirm(page)
    expect(page.get_by_text("of this production falls between").first).to_be_visible()
    go_to(page, "Results")
    expect(page.get_by_text("readings of 6 570 kWh").first).to_be_visible()
