import io
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from lpcore import words
from lpcore.planning.plan import Plan
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.style import chart_config, new_figure
from lpcore.report.workbook import workbook
from lpcore.words import speaking
from pages.common import display
from pages.common.language import browser_language
from tests.studies import in_view, labelled, metered_study, metrics, open_app, run, session_of

MADE_UP = r"""
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\nLanguage: de\nPlural-Forms: nplurals=2; plural=(n != 1);\n"

msgid "Results"
msgstr "Ergebnisse"

msgid "Months"
msgstr "Monate"

msgid "Production shared (%)"
msgstr "Geteilte Erzeugung in Prozent"

msgid "Meter readings stand in for the estimate where there are any."
msgstr "Messwerte ersetzen die Schätzung."

msgid "Shared energy in {count} month"
msgid_plural "Shared energy in {count} months"
msgstr[0] "Geteilt in {count} Monat"
msgstr[1] "Geteilt in {count} Monaten"
"""


@pytest.fixture(autouse=True)
def catalogue(tmp_path, monkeypatch):
    (tmp_path / "de.po").write_text(MADE_UP, encoding="utf-8")
    monkeypatch.setattr(words, "LOCALE_DIR", tmp_path)
    words.languages.cache_clear()
    words._catalogue.cache_clear()
    yield
    words.languages.cache_clear()
    words._catalogue.cache_clear()


@pytest.fixture(autouse=True)
def through_app_py(monkeypatch):
    """As on the server. `AppTest` would run a page that it switches to without app.py, and so without a language."""
    start = PagesManager.__init__

    def without_pages_directory(self, *args, **kwargs):
        monkeypatch.setattr(PagesManager, "uses_pages_directory", False)
        start(self, *args, **kwargs)

    monkeypatch.setattr(PagesManager, "__init__", without_pages_directory)


def speak(app, code):
    app.session_state["language"] = code
    return run(app)


def test_two_tabs_differ_and_a_cached_result_shows_in_either_language():
    german = speak(open_app("results", metered_study()), "de")
    english = open_app("results", session_of(german))
    assert (german.title[0].value, english.title[0].value) == ("Ergebnisse", "Results")
    assert metrics(run(german))["Geteilt in 1 Monat"] == metrics(english)["Shared energy in 1 month"] == "62 kWh"
    assert any("Messwerte ersetzen" in text.value for text in german.markdown)
    assert words.language() == "en"


def test_the_open_view_outlives_a_change_of_language():
    app = speak(run(in_view(open_app("results", metered_study()), "Months")), "de")
    assert labelled(app.tabs, "Monate").dataframe[0].value.index.tolist() == ["Jan. 2025"]


@pytest.mark.parametrize(
    ("locale", "accepted", "code"),
    [
        ("de-CH", "de-CH,en;q=0.8", "de"),
        ("en-GB", "en-GB,de;q=0.8", "en"),
        ("sc", "sc, de;q=0.9, en;q=0.8", "de"),
        (None, "*", "en"),
        (None, None, "en"),
    ],
)
def test_a_tab_starts_in_the_first_of_the_browsers_languages_that_has_a_catalogue(locale, accepted, code):
    assert browser_language(locale, accepted) == code


def test_starting_afresh_keeps_the_language():
    app = speak(open_app("start", metered_study()), "de")
    assert run(app.button("afresh").click()).session_state["language"] == "de"


def test_callbacks_and_downloads_on_other_threads_speak_the_tabs_language(monkeypatch):
    def script():
        import streamlit as st

        from lpcore.words import tr
        from pages.common.display import offer_file
        from pages.common.language import in_tab_language

        st.button("Go", on_click=in_tab_language(lambda: st.session_state.update(said=tr("Results"))))
        in_tab_language(offer_file)("Get", lambda: tr("Results"), "results.txt")

    builders = []
    monkeypatch.setattr(display.st, "download_button", lambda label, data, *_, **__: builders.append(data))
    app = speak(AppTest.from_function(script), "de")
    assert run(app.button[0].click()).session_state["said"] == "Ergebnisse"
    with ThreadPoolExecutor() as pool:
        assert pool.submit(builders[-1]).result() == "Ergebnisse"


def test_charts_take_the_languages_marks_and_dates():
    with speaking("de"):
        dates = chart_config()["locales"]["de"]["format"]
        assert new_figure(None, None).layout.separators == ",."
    assert (dates["days"][0], dates["months"][2]) == ("Sonntag", "März")
    assert new_figure(None, None).layout.separators == ".\u00a0"


def test_one_handout_is_written_in_either_language_with_the_same_decimals():
    handout = Handout(metered_study(), Plan())
    assert '<html lang="en">' in html_report(handout)
    with speaking("de"):
        html, book = html_report(handout), openpyxl.load_workbook(io.BytesIO(workbook(handout)))
    assert '<html lang="de">' in html
    assert "Messwerte ersetzen die Schätzung." in html
    assert '<td class="number">33,3</td>' in html  # 62 of 186 kWh
    column = next(cells for cells in book["Monate"].columns if cells[0].value == "Geteilte Erzeugung in Prozent")
    assert column[1].number_format == "#,##0.0"
