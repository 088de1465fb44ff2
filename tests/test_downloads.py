import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import go_to, settle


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
        per_kwp.append(pd.read_csv(started.value.path())["production_kwh"].sum() / kwp)
    assert per_kwp == pytest.approx([per_kwp[0]] * 3, rel=1e-4)
    assert 1000 < per_kwp[0] < 1700

    go_to(page, "Report")
    page.get_by_label("Title").fill("Typed last")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download the report").click()
    assert "Typed last" in started.value.path().read_text(encoding="utf-8")
