"""A study belongs to its tab: it outlasts a reload, and nobody else gets it."""

import sys
import time

from playwright.sync_api import expect

from tests import browser
from tests.browser import go_to, settle
from tests.test_privacy import download, see_results, status, upload

NO_BILLS = "There are no bills yet"
NOTE_EMPTY_PAGE = f"""new MutationObserver(() => window.wasEmpty ||= document.body?.innerText.includes("{NO_BILLS}"))
    .observe(document, {{childList: true, subtree: true}})"""


def figures(page):
    settle(page)
    return page.get_by_test_id("stMetricValue").all_inner_texts()


def own_study(page, url, member="Rossi", kwh=100):
    page.goto(f"{url}/bills")
    settle(page)
    upload(page, member, kwh)
    see_results(page)
    shown = figures(page)
    assert shown
    return shown


def assert_empty(page):
    settle(page)
    expect(page.get_by_text(NO_BILLS)).to_be_visible()


def test_a_reload_or_a_typed_address_keeps_the_study_and_its_settings(page, server):
    page.add_init_script(NOTE_EMPTY_PAGE)
    own_study(page, server)
    page.get_by_label("Plant size (kWp)").fill("7")
    page.keyboard.press("Enter")
    before = figures(page)
    page.reload()
    assert figures(page) == before
    assert float(page.get_by_label("Plant size (kWp)").input_value()) == 7
    assert not page.evaluate("window.wasEmpty")

    page.goto("/report")
    page.get_by_label("Title").fill("Our village")
    page.keyboard.press("Enter")
    settle(page)
    page.reload()
    settle(page)
    assert page.get_by_label("Title").input_value() == "Our village"
    report = download(page, "Download the report").path().read_text(encoding="utf-8")
    assert "Our village" in report
    assert "sessionStorage" not in report

    page.goto("/bills")
    assert figures(page)
    page.reload()
    assert figures(page)
    page.goto("about:blank")
    page.goto("/results")
    assert figures(page) == before


def test_the_link_gives_nothing_to_another_browser_or_tab(chromium, server):
    context = chromium.new_context()
    page = context.new_page()
    before = own_study(page, server)
    page.reload()
    settle(page)
    assert page.url == f"{server}/results"
    stranger = chromium.new_page()
    stranger.goto(page.url)
    assert_empty(stranger)
    stranger.close()

    with context.expect_page() as opened:
        page.evaluate("window.open(location.href)")  # As "Duplicate tab" does, this copies the tab's storage.
    second = opened.value
    assert_empty(second)
    other = own_study(second, server, "Bianchi", 250)
    assert other != before
    for tab, expected in ((page, before), (second, other)):
        tab.reload()
        assert figures(tab) == expected


def test_starting_afresh_asks_first_and_then_drops_the_study_and_its_downloads(page, server):
    # A file is served under its content's hash, so no other test's session may hold the same table.
    before = own_study(page, server, "Verdi", 137)
    members = download(page, "Members (CSV)").url
    assert status(members) == 200
    page.get_by_role("button", name="Start afresh").click()
    assert figures(page) == before
    page.get_by_role("button", name="Delete and start afresh").click()
    expect(page.get_by_text("How much will your community share?")).to_be_visible()
    expect(page.get_by_role("button", name="Delete and start afresh")).to_be_hidden()
    go_to(page, "Results")
    assert_empty(page)
    page.reload()
    assert_empty(page)
    for _ in range(120):
        if status(members) == 404:
            break
        time.sleep(0.25)
    assert status(members) == 404


def test_a_plain_streamlit_run_keeps_the_study_too(chromium):
    with browser.serving((sys.executable, "-m", "streamlit"), action=("run", "app.py")) as (url, _):
        page = chromium.new_page()
        before = own_study(page, url)
        page.reload()
        assert figures(page) == before
