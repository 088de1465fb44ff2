import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import go_to, serving, settle

FAULTY_SERVER = """
from streamlit.web.cli import main
from lpcore import study_file
from lpcore.errors import InputError
from lpcore.report import workbook

MEMBER = "Rossi"
tries = []

def refuse(*args):
    raise InputError(f"the bill of *{MEMBER}* is too long")

def fail_once(*args):
    tries.append(1)
    if len(tries) == 1:
        raise KeyError(MEMBER)
    return b"a workbook"

study_file.save_study, workbook.workbook = refuse, fail_once
main()
"""


def test_a_download_clicked_straight_after_typing_holds_what_was_typed(page):
    page.goto("/")
    page.get_by_role("button", name="See the result").first.click()
    size, button = page.get_by_label("Plant size (kWp)"), page.get_by_role("button", name="Months (CSV)")
    expect(button).to_be_visible()
    settle(page)
    per_kwp = []
    for kwp, held_ms in ((10, 80), (20, 20), (40, 0)):
        size.fill(str(kwp))  # Leaving the box starts the redraw, and the same click asks for the file.
        with page.expect_download() as started:
            button.click(delay=held_ms)
        per_kwp.append(pd.read_csv(started.value.path())["Production (kWh)"].sum() / kwp)
    assert per_kwp == pytest.approx([per_kwp[0]] * 3, rel=1e-3)
    assert 1000 < per_kwp[0] < 1700

    go_to(page, "Report")
    page.get_by_label("Title").fill("Typed last")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download the report").click()
    assert "Typed last" in started.value.path().read_text(encoding="utf-8")


def test_a_failed_download_says_why_until_it_succeeds(chromium, capfd):
    with serving((sys.executable, "-c", FAULTY_SERVER), action=("run", "app.py")) as (url, _):
        page = chromium.new_page()
        page.goto(url)
        page.get_by_role("button", name="See the result").first.click()
        expect(page.get_by_label("Plant size (kWp)")).to_be_visible()
        go_to(page, "Report")
        refused = page.get_by_text("could not be made: the bill of *Rossi* is too long")
        fault = page.get_by_text("shared-energy.xlsx could not be made, because of a fault in lpcore (KeyError)")
        page.get_by_role("button", name="Save the study").click()
        expect(refused).to_be_visible()
        page.get_by_role("button", name="Download the workbook").click()
        expect(fault).to_be_visible()
        expect(page.get_by_text("Failed to generate")).to_have_count(0)  # Streamlit's own words go after a moment.
        page.reload()
        settle(page)
        assert (refused.count(), fault.count()) == (1, 1)

        with page.expect_download() as started:
            page.get_by_role("button", name="Download the workbook").click()
        assert started.value.path().read_bytes() == b"a workbook"
        expect(fault).to_have_count(0)
        expect(refused).to_be_visible()
    log = "".join(capfd.readouterr())
    assert "fail_once" in log
    assert "Rossi" not in log
