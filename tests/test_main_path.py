"""The whole job in a real browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import choose_town, settle


def shared_energy(page):
    return page.get_by_test_id("stMetric").filter(has_text="Shared energy a year").get_by_test_id("stMetricValue")


def go_on(page, words):
    page.get_by_role("link", name=f"Next: {words}").click()
    settle(page)


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value.path()


def test_from_an_upload_to_a_result_its_files_and_back(page, chromium, server, cases):
    bills = cases / "bills" / "expected.csv"
    page.goto("/bills")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(bills)
    expect(page.get_by_test_id("stMetric").first).to_be_visible()

    go_on(page, "the plant")
    choose_town(page, "Torino", "Piemonte")
    expect(page.get_by_text("Production a year")).to_be_visible()
    settle(page)

    go_on(page, "the results")
    by_default = shared_energy(page).inner_text()
    page.get_by_text("Random Forest", exact=True).click()
    expect(shared_energy(page)).not_to_have_text(by_default)
    settle(page)
    shown = shared_energy(page).inner_text()
    expect(page.locator(".js-plotly-plot")).to_be_visible()

    hourly = pd.read_csv(download(page, "Every hour (CSV)"))
    assert (len(hourly), *hourly.iloc[0, :2]) == (8760, "2025-01-01 00:00:00", 1)
    assert hourly["Demand (kWh)"].sum() == pytest.approx(pd.read_csv(bills)[["F1", "F2", "F3"]].sum(axis=None), abs=1)
    shared_kwh = hourly["Shared (kWh)"].sum()
    assert f"{float(f'{shared_kwh:.3g}'):,.0f} kWh".replace(",", "\u00a0") == shown

    for step in ("the size", "the money", "who gets what", "the report"):
        go_on(page, step)
    assert shown in download(page, "Download the report").read_text(encoding="utf-8")
    saved = download(page, "Save the study")

    page = chromium.new_context(base_url=server).new_page()
    page.goto("/")
    page.get_by_text("Reopen a saved study").click()
    page.locator("input[type=file]").set_input_files(saved)
    expect(shared_energy(page)).to_have_text(shown)
