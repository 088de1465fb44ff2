"""One untidy community, from its spreadsheet to every page and file, in a real browser.

With LPCORE_SCREENSHOTS set to a folder, each page's picture is saved there.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from lpcore.cli import main
from tests.browser import choose_town, go_to, settle


def figures(page):
    return page.get_by_test_id("stMetric").all_inner_texts()


def correct_kind(page, member, kind):
    """The table is drawn on a canvas, so it is worked by keyboard."""
    page.get_by_placeholder("Find a member").fill(member)
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_test_id("stDataFrame").last.click(position={"x": 60, "y": 55})
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        page.wait_for_timeout(300)
        page.keyboard.press(key)
    page.get_by_role("option", name=kind).click()
    page.wait_for_timeout(500)
    page.get_by_role("button", name="Save the members").click()
    settle(page)


def download_all(page, folder):
    for button in page.get_by_test_id("stDownloadButton").get_by_role("button").filter(visible=True).all():
        with page.expect_download() as started:
            button.click()
        started.value.save_as(folder / started.value.suggested_filename)
        assert (folder / started.value.suggested_filename).stat().st_size > 100


def test_the_village_goes_through_whole(page, chromium, server, cases, tmp_path):
    village = cases / "village"
    page.goto("/bills")
    settle(page)
    page.locator("input[type=file]").first.set_input_files(village / "bills.xlsx")
    expect(page.get_by_test_id("stMetric").first).to_be_visible()
    settle(page)
    correct_kind(page, "Bar della Piazza", "Hotel")
    page.get_by_text("Meter readings, if some members have them").click()
    expect(page.locator("input[type=file]")).to_have_count(2)
    page.locator("input[type=file]").last.set_input_files(village / "readings.csv")
    page.get_by_text("Use the readings in the study").click()
    settle(page)

    go_to(page, "Plant")
    choose_town(page, "Bitetto", "Puglia")
    page.get_by_role("button", name="Add a plant").click()
    expect(page.get_by_label("Size (kWp)")).to_have_count(2)
    settle(page)
    go_to(page, "Results")
    before = figures(page)
    page.reload()
    settle(page)
    assert figures(page) == before

    for link in page.get_by_test_id("stSidebarNavLink").evaluate_all("links => links.map(link => link.href)"):
        page.goto(link)
        settle(page)
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        download_all(page, tmp_path)
        if folder := os.environ.get("LPCORE_SCREENSHOTS"):
            size = page.viewport_size
            page.set_viewport_size({"width": size["width"], "height": 1900})
            settle(page)
            page.screenshot(path=Path(folder) / f"{link.rsplit('/', 1)[1] or 'start'}.png")
            page.set_viewport_size(size)
    assert {".csv", ".html", ".xlsx", ".zip", ".lpstudy"} <= {file.suffix for file in tmp_path.iterdir()}

    members = pd.read_csv(tmp_path / "members.csv", index_col="Member")
    expected = pd.read_csv(village / "members.expected.csv", index_col="member")
    assert members["Supply point"].to_dict() == expected["supply_point"].to_dict()
    assert members.loc[["Bar della Piazza", "Forno Due Spighe"], "Kind"].tolist() == ["Hotel", "Bakery"]
    assert members.index[members["Hours measured"] > 0].tolist() == ["Famiglia 01"]
    assert len(pd.read_csv(tmp_path / "monthly.csv")) == 12

    other = chromium.new_context(base_url=server).new_page()
    other.goto("/")
    other.get_by_text("Reopen a saved study").click()
    other.locator("input[type=file]").set_input_files(tmp_path / "study.lpstudy")
    expect(other.get_by_test_id("stMetric").first).to_be_visible()
    settle(other)
    assert figures(other) == before


def test_the_command_line_gives_each_member_their_bills_and_identity(cases, tmp_path):
    village = cases / "village"
    options = ["--lat", "41.04", "--lon", "16.75", "--kwp", "60", "--out", str(tmp_path)]
    assert main(["study", str(village / "bills.xlsx"), *options]) == 0
    assert len(pd.read_csv(tmp_path / "monthly.csv")) == 13
    members = pd.read_csv(tmp_path / "members.csv", index_col="member")
    expected = pd.read_csv(village / "members.expected.csv", index_col="member")
    pd.testing.assert_frame_equal(members[["supply_point", "status"]], expected[["supply_point", "status"]])
    np.testing.assert_allclose(members["load_kwh"] - members["load_estimated_kwh"], expected["billed_kwh"], rtol=1e-3)
    shared = members["shared_kwh"] / members["load_kwh"]
    assert shared["Lampioni frazione"] < 0.005  # billed in totals
    assert shared["Lampioni centro"] < 0.05  # its F1 holds some daylight

    assert main(["study", str(village / "bills.xlsx"), *options, "--period", "best"]) == 0
    assert pd.read_csv(tmp_path / "monthly.csv")["month"].iloc[[0, -1]].tolist() == ["2025-01", "2025-12"]
