"""What the running server keeps, writes, logs and calls, and that its users stay apart."""

import http.client
import logging
import os
import re
import sys
import time
import urllib.error
import urllib.request

import pandas as pd
from playwright.sync_api import expect

from pages.server import privacy
from tests import browser
from tests.browser import ROOT, choose_town, go_to, settle

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def upload(page, member, kwh, padding=0):
    """One member's bills for January and February. `padding` bytes of blank lines follow."""
    blank = (" " * 999 + "\n") * (padding // 1000)
    content = f"member,month,kwh\n{member},2025-01,{kwh}\n{member},2025-02,{kwh}\n{blank}"
    file = {"name": f"{member}.csv", "mimeType": "text/csv", "buffer": content.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_test_id("stMetric").first).to_be_visible()
    settle(page)


def see_results(page):
    go_to(page, "Plant")
    choose_town(page, "Torino", "Piemonte")
    expect(page.get_by_text("Production a year")).to_be_visible()
    go_to(page, "Results")


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value


def status(url):
    try:
        with DIRECT.open(url, timeout=60) as response:
            return response.status
    except urllib.error.HTTPError as error:
        return error.code


def test_two_tabs_of_one_browser_keep_their_own_bills_and_downloads(chromium, server):
    context = chromium.new_context(base_url=server)
    tabs = {("Rossi", 100): context.new_page(), ("Bianchi", 250): context.new_page()}
    for (member, kwh), page in tabs.items():
        page.goto("/bills")
        settle(page)
        expect(page.get_by_test_id("stMetric")).to_have_count(0)
        upload(page, member, kwh)
    files = []
    for page in tabs.values():
        see_results(page)
        files.append(download(page, "Members (CSV)"))
    assert status(files[0].url) == 200, "the second tab's redraws removed the first one's download"
    for (member, kwh), file in zip(tabs, files, strict=True):
        members = pd.read_csv(file.path())
        assert dict(zip(members["Member"], members["Demand (kWh)"], strict=True)) == {member: 2 * kwh}


def test_nothing_is_written_logged_or_sent_and_a_closed_tab_is_forgotten(chromium, capfd, tmp_path):
    (tmp_path / "pages").mkdir()  # A folder of the user's own must not stand in for the dashboard's.
    (tmp_path / "pages" / "__init__.py").touch()
    environment = {
        "PYTHONPATH": os.pathsep.join((str(ROOT / "tests" / "watched"), str(ROOT))),
        "no_proxy": "*",
        "PYTHONDONTWRITEBYTECODE": "1",
        "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1",
    }
    outside = []
    with browser.serving(cwd=tmp_path, env=environment) as (url, _):
        page = chromium.new_page()
        page.route(re.compile(rf"^(?!{re.escape(url)}/)"), lambda route: (outside.append(route.request), route.abort()))
        page.on("websocket", lambda socket: socket.url.startswith(f"ws{url[4:]}/") or outside.append(socket))
        page.goto(f"{url}/bills")
        settle(page)
        upload(page, "Rossi", 100, padding=2_000_000)
        see_results(page)
        with DIRECT.open(f"{url}/_stcore/metrics") as metrics:
            assert not re.search(r"UploadedFileManager.*} [1-9]", metrics.read().decode())
        go_to(page, "Report")
        workbook = download(page, "Download the workbook").url
        assert status(workbook) == 200

        handshake = {"Upgrade": "websocket", "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
        connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)
        connection.request(
            "GET", "/_stcore/stream", headers={**handshake, "Connection": "Upgrade", "Origin": "http://other.invalid"}
        )
        assert connection.getresponse().status == 403
        connection.close()

        page.close()
        for _ in range(240):
            if status(workbook) == 404:
                break
            time.sleep(0.25)
        assert status(workbook) == 404
    log = "".join(capfd.readouterr())
    assert outside == []
    assert "Rossi" not in log
    seen = set(re.findall(r"WATCH (\w+) (.*)", log))
    # urllib3 binds to ::1 on import, to learn whether there is IPv6.
    assert seen - {("write", os.devnull), ("address", "::1")} == {("address", "127.0.0.1")}


def test_the_log_gives_where_an_error_arose_and_not_its_message():
    member = "Rossi"
    try:
        try:
            {}[member]
        except KeyError as error:
            raise ValueError(f"no bill for {member}") from error
    except ValueError:
        record = privacy._Record("streamlit", logging.ERROR, "", 0, "Uncaught", (), sys.exc_info())
    text = logging.Formatter().format(record)
    assert all(part in text for part in ("KeyError", "ValueError", "{}[member]", "test_privacy.py"))
    assert member not in text
