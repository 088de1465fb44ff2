"""Fixtures for all tests. With LPCORE_NO_SKIPS set, as in CI, a skipped test fails."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.readers.bills import read_bills
from lpcore.training.datasets import data_folder
from tests import browser

# No test may reach the real PVGIS: those that need one start a mock and name it here.
os.environ["LPCORE_PVGIS_URL"] = "disabled:"

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("LPCORE_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skips are not allowed here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def data():
    """The folder of measured data."""
    try:
        return data_folder()
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def cases():
    """The folder of made-up sample files."""
    return Path(__file__).parent / "cases"


@pytest.fixture(scope="session")
def turin():
    return Site(45.07, 7.69, "Europe/Rome", "IT", "Turin", "Piemonte")


@pytest.fixture(scope="session")
def bills(cases):
    """Two homes and a cafe, F1/F2/F3, for 2025."""
    return read_bills(cases / "bills" / "expected.csv")


@pytest.fixture(scope="session")
def server():
    """The address of a running dashboard."""
    with browser.serving() as (url, _):
        yield url


@pytest.fixture
def chromium():
    if not browser.chromium_path():
        pytest.skip("install Chromium or Chrome, or name it in LPCORE_CHROMIUM")
    with browser.chromium() as running:
        yield running


@pytest.fixture
def page(chromium, server):
    """A Chromium tab at laptop size, with the dashboard's address as its base: `page.goto("/bills")`."""
    return chromium.new_page(base_url=server, viewport={"width": 1366, "height": 900})
