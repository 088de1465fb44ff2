"""The language of a tab, in a real browser."""

from playwright.sync_api import expect

from tests.browser import settle


def test_a_phone_starts_in_its_language_and_the_switch_keeps_the_study(page, chromium, server):
    phone = chromium.new_page(base_url=server, locale="it-IT", viewport={"width": 390, "height": 800})
    phone.goto("/")
    phone.get_by_role("button", name="Vedi il risultato").first.click()
    expect(phone.locator("h1")).to_have_text("Risultati")
    phone.get_by_role("radio", name="Profilo standard").click()
    settle(phone)
    italian = phone.get_by_test_id("stMetricValue").first.inner_text()

    page.goto("/bills")
    expect(page.locator("h1")).to_have_text("Bills")

    phone.get_by_role("button", name="Italiano").click()
    expect(phone.get_by_text("intelligenza artificiale")).to_be_visible()
    phone.get_by_role("button", name="English").click()
    expect(phone.locator("h1")).to_have_text("Results")
    phone.reload()
    settle(phone)
    expect(phone.get_by_role("radio", name="Standard profile")).to_be_checked()
    assert phone.get_by_test_id("stMetricValue").first.inner_text().replace("\u00a0", ".") == italian
