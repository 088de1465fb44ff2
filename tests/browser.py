"""Drive the real dashboard in Chromium, on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[1]
PATIENCE_MS = 120_000
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LOOPBACK_ONLY = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return os.environ.get("LPCORE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def serving(command=(sys.executable, "-m", "lpcore"), cwd=ROOT, env=None, action=("app",)):
    """Start `lpcore app`, or another command and action, on a free port. Yields its address and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    options = [*action, "--server.port", str(port), "--server.headless", "true"]
    server = subprocess.Popen([*command, *options], cwd=cwd, env={**os.environ, **(env or {})})
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(1200):
            assert server.poll() is None, "the server stopped"
            try:
                direct.open(f"{url}/_stcore/health", timeout=5).close()
                break
            except OSError:
                time.sleep(0.05)
        yield url, server
    finally:
        server.kill()
        server.wait()


@contextmanager
def chromium():
    """Yields a Playwright browser."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET + LOOPBACK_ONLY)
        try:
            yield browser
        finally:
            browser.close()


def settle(page):
    """Wait until the script has run and the page is drawn, and fail if it raised."""
    page.wait_for_selector("h1", timeout=PATIENCE_MS)
    for _ in range(2):
        page.wait_for_timeout(400)
        page.wait_for_selector('[data-test-script-state="notRunning"]', timeout=PATIENCE_MS)
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)
    assert page.locator('[data-testid="stException"], .st-key-unexpected-error').count() == 0


def choose_town(page, town, region):
    """On the Plant page."""
    page.get_by_label("Town", exact=True).fill(town)
    page.keyboard.press("Enter")
    page.get_by_role("button", name=region).first.click()


def go_to(page, title):
    """Switch page by the sidebar."""
    page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True).click()
    settle(page)
