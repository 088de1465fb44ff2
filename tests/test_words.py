import copy
import datetime as dt
import threading

import numpy as np
import pytest

from lpcore import words
from lpcore.locale.__main__ import marked_calls, template
from lpcore.resources import APP_DIR
from lpcore.words import PLACEHOLDER, Message, Money, Plural, formatted, say, spaced, speaking, tr

SOURCES = [APP_DIR / "app.py", *(APP_DIR / "pages").rglob("*.py"), *(APP_DIR / "lpcore").rglob("*.py")]
GERMAN = r"""
msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\nLanguage: de\nPlural-Forms: nplurals=2; plural=(n != 1);\n"

msgid "Home"
msgstr "Haus"

msgid "{count} {kind} uses {kwh:,.1f} kWh."
msgid_plural "{count} of {kind} use {kwh:,.1f} kWh."
msgstr[0] "{count} {kind} braucht {kwh:,.1f} kWh."
msgstr[1] "{count} mal {kind} brauchen {kwh:,.1f} kWh."
"""


@pytest.fixture
def german(tmp_path, monkeypatch):
    (tmp_path / "de.po").write_text(GERMAN)
    monkeypatch.setattr(words, "LOCALE_DIR", tmp_path)
    words.languages.cache_clear()
    yield "de"
    words.languages.cache_clear()


def uses(count, kind):
    return Plural("{count} {kind} uses {kwh:,.1f} kWh.", "{count} of {kind} use {kwh:,.1f} kWh.", count, **kind)


def test_a_kept_message_is_english_until_it_is_said_and_names_stay_as_typed(german):
    with speaking(german):
        one, two = uses(1, {"kind": Message("Home"), "kwh": 1234.56}), uses(2, {"kind": "Home", "kwh": 3})
        assert (one, two) == ("1 Home uses 1\u00a0234.6 kWh.", "2 of Home use 3.0 kWh.")
        assert (say(copy.deepcopy(one)), say(two)) == ("1 Haus braucht 1.234,6 kWh.", "2 mal Home brauchen 3,0 kWh.")
    assert say(one) == one


def test_another_thread_keeps_its_own_language(german):
    heard = []
    with speaking(german):
        other = threading.Thread(target=lambda: heard.append(tr("Home")))
        other.start()
        other.join()
        assert (tr("Home"), heard) == ("Haus", ["Home"])


@pytest.mark.parametrize(
    ("value", "spec", "english", "in_german"),
    [
        (np.float32(0.125), ".1%", "12.5%", "12,5%"),
        (np.int64(2025), "", "2025", "2025"),
        (dt.date(2025, 3, 9), "date", "9 Mar 2025", "9 März 2025"),
        (["A", "B", "C"], "", "A, B and C", "A, B und C"),
        (Money(-1234.5, "GBP"), ",.2f", "-£1\u00a0234.50", "-1.234,50\u00a0£"),
        (Money(-0.2), "", "€0", "0\u00a0€"),
    ],
)
def test_values_follow_the_language(german, value, spec, english, in_german):
    assert formatted(value, spec) == english
    with speaking(german):
        assert formatted(value, spec) == in_german


def test_long_lists_are_cut_and_thousands_set_apart():
    assert tr("{names:2}", names=list("ABCDE")) == "A, B and 3 more"
    assert spaced(-54692.4) == "-54\u00a0692"


def test_neither_a_value_nor_a_template_can_reach_further():
    assert tr("{name} {name.__class__}", name="{name}") == "{name} {name.__class__}"


def test_every_marked_sentence_is_given_the_values_that_it_names():
    faults = []
    for path in SOURCES:
        for forms, call in marked_calls(path):
            named = {name for form in forms for name, _ in PLACEHOLDER.findall(form)} - {"count" * (len(forms) == 2)}
            given = {keyword.arg for keyword in call.keywords}
            if None not in given and named != given:
                faults.append(f"{path.name}:{call.lineno}")
    assert not faults


def test_the_template_holds_sentences_from_code_and_from_data():
    messages = template()
    assert messages.get("Street lighting") is not None
    assert messages.get("{count:,} more").pluralizable
