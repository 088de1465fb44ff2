"""Every catalogue keeps up with the source. `python -m lpcore.locale` adds and drops messages."""

import pytest
from babel.messages import Catalog

from lpcore import words
from lpcore.locale import __main__ as catalogues
from lpcore.words import PLACEHOLDER, language_name, languages, speaking, trn


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def placeholders(text):
    """With their specs. A brace outside any is a slip too."""
    return frozenset(PLACEHOLDER.findall(text)), sum(map(PLACEHOLDER.sub("", text).count, "{}"))


def faults(catalogue, source):
    wanted = {forms(message.id) for message in source if message.id}
    held = {forms(message.id): message for message in catalogue if message.id}
    yield from (("missing", english[0]) for english in wanted - held.keys())
    yield from (("obsolete", english[0]) for english in [*held.keys() - wanted, *map(forms, catalogue.obsolete)])
    for english, message in held.items():
        translated = forms(message.string)
        if message.fuzzy:
            yield "fuzzy", english[0]
        elif not all(map(str.strip, translated)) or (message.pluralizable and len(translated) < catalogue.num_plurals):
            yield "untranslated", english[0]
        elif not set(map(placeholders, translated)) <= set(map(placeholders, english)):
            yield "placeholders differ", english[0]


@pytest.mark.parametrize("code", languages()[1:])
def test_the_catalogue_is_complete(code):
    assert sorted(faults(catalogues.read(code), catalogues.template())) == []


@pytest.mark.parametrize(
    ("english", "italian", "flags", "found"),
    [
        ("{kwh:,.0f} used", "{kwh:,.0f} usati", (), []),
        ("{kwh:,.0f} used", "", (), ["untranslated"]),
        ("{kwh:,.0f} used", "{kwh:,.0f} usati", ["fuzzy"], ["fuzzy"]),
        ("{kwh:,.0f} used", "{kwh} usati", (), ["placeholders differ"]),
        ("{kwh:,.0f} used", "usati", (), ["placeholders differ"]),
        ("{kwh:,.0f} used", "{kwh:,.0f} {usati", (), ["placeholders differ"]),
        ("Gone", "Sparito", (), ["missing", "obsolete"]),
        (("{kwh:,.0f} used", "and more"), ("{kwh:,.0f} usato", ""), (), ["missing", "obsolete", "untranslated"]),
    ],
)
def test_each_kind_of_fault_is_found(english, italian, flags, found):
    source, catalogue = Catalog(), Catalog("it")
    source.add("{kwh:,.0f} used")
    catalogue.add(english, italian, flags=flags)
    assert [fault for fault, _ in faults(catalogue, source)] == found


@pytest.mark.parametrize(
    ("code", "name", "taken"),
    [("es", "Español", "babbb"), ("fr", "Français", "aabbb"), ("pl", "Polski", "cabcc")],
)
def test_a_new_language_is_one_catalogue_with_the_plural_forms_it_needs(code, name, taken, tmp_path, monkeypatch):
    for module in (words, catalogues):
        monkeypatch.setattr(module, "LOCALE_DIR", tmp_path)
    monkeypatch.setattr(words, "languages", words.languages.__wrapped__)
    monkeypatch.setattr(words, "_catalogue", words._catalogue.__wrapped__)
    catalogue = catalogues.read(code)
    assert catalogue.num_plurals == len(set(taken))
    catalogue.add(("one", "many"), tuple(sorted(set(taken))))
    catalogues.write(catalogue)
    with speaking(code):
        assert "".join(trn("one", "many", count) for count in (0, 1, 2, 5, 1_000_000)) == taken
    assert language_name(code) == name
