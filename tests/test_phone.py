"""From nothing to a result on a phone."""

from playwright.sync_api import expect

from tests.browser import settle


def test_twenty_families_and_a_bar_reach_a_result_in_six_taps(chromium, server, tmp_path):
    page = chromium.new_page(base_url=server, viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    taps = []

    def tap(target, typed=""):
        target.tap()
        page.keyboard.type(typed)
        settle(page)
        taps.append(target)
        page.screenshot(path=tmp_path / f"{len(taps)}.png")
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390
        assert page.locator("canvas:visible").count() == 0

    page.goto("/")
    settle(page)
    expect(page.get_by_label("Home", exact=True)).to_be_in_viewport()
    tap(page.get_by_label("Home", exact=True), "20")
    tap(page.get_by_label("Bar or restaurant", exact=True), "1")
    tap(page.get_by_role("button", name="Next: your town"))
    tap(page.get_by_label("Town", exact=True), "Bitetto\n")
    tap(page.get_by_role("button", name="Puglia").first)
    tap(page.get_by_role("link", name="Next: the results"))
    expect(page.get_by_test_id("stMetric").filter(has_text="Shared energy a year")).to_be_in_viewport()
    expect(page.get_by_text("21 members are assumed").first).to_be_visible()
    assert len(taps) == 6
