"""Guess the code page of text that is not UTF-8, from the letters and spelling of Europe's languages.

Statistical detectors need sentences, and a table has only a few names.
"""

import re
import tomllib
from itertools import pairwise

from lpcore.resources import DATA_DIR
from lpcore.words import Message

_FACTS = tomllib.loads((DATA_DIR / "code_pages.toml").read_text("utf-8"))
_PAGES, _ALPHABETS, _MISSPELT = _FACTS["pages"], _FACTS["alphabets"], re.compile("|".join(_FACTS["misspelt"]))
_OTHER_SCRIPTS = ("cp1255", "cp1256", "gbk", "cp932", "cp949")
TITLES: dict[str, str] = {
    "western": Message("Western European"),
    "central": Message("Central European"),
    "cyrillic": Message("Cyrillic"),
    "greek": Message("Greek"),
    "turkish": Message("Turkish"),
    "baltic": Message("Baltic"),
}
_SIGNS = "€£°ºª²³’–«»“”„№\xa0"
_UNSTRESSED_GREEK = re.compile(r"\b[Α-Ωα-ω][α-ω]{4,}\b")
_MOST_WORDS, _POOR_FIT = 500, 0.85


def likeliest_code_page(sample: bytes) -> tuple[str, str]:
    """The encoding, and the title of its alphabet. Other scripts are tried only where no European language fits."""
    # Each spelling counts once, so that a stray byte in every row cannot outvote a name.
    found = dict.fromkeys(re.findall(rb"[A-Za-z]{0,3}(?:[\x80-\xff][A-Za-z]{0,3})+", sample))
    words = b" ".join(list(found)[:_MOST_WORDS])[: 40 * _MOST_WORDS]
    fits = {page: _fit(words.decode(page, errors="replace"), about["script"]) for page, about in _PAGES.items()}
    old_mac = b"\r" in sample and b"\n" not in sample
    best = max(fits, key=lambda page: fits[page] + _PAGES[page]["head_start"] + (old_mac and page == "mac_roman") / 2)
    if _PAGES[best]["script"] != "western" and fits[best] <= fits["cp1252"] + 1:
        best = "cp1252"  # One odd spelling is no reason to leave Western Europe.
    letters = len(re.findall(rb"[\x80-\xff]", words))
    if letters > max(len(words) / 2, 15) and fits[best] < _POOR_FIT * letters:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][\x40-\xff ]*", sample)))
        if other := from_bytes(words, cp_isolation=list(_OTHER_SCRIPTS)).best():
            return other.encoding, Message("not European")
    return best, TITLES[_PAGES[best]["script"]]


def _fit(text: str, script: str) -> float:
    """A point for each character beyond ASCII that is a usual letter of one language, less one for each fault."""
    alphabets = _ALPHABETS[script]
    lower = text.replace("İ", "ı").lower()
    beyond = [character for character in lower if not character.isascii()]
    # A list of members mixes languages, and most of all the Western ones.
    others = dict.fromkeys("".join((*alphabets, *_ALPHABETS["western"])), 0.85 if script == "western" else 0.4)
    others |= dict.fromkeys(_SIGNS, 0.85)

    def worth(alphabet: str) -> float:
        usual, _, rare = alphabet.partition(" ")
        values = others | dict.fromkeys(rare, 0.6) | dict.fromkeys(usual, 1.0)
        return sum(values.get(character, -1.0) for character in beyond)

    capitals_inside = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    faults = capitals_inside + len(_MISSPELT.findall(lower)) + len(_UNSTRESSED_GREEK.findall(text))
    return max(map(worth, alphabets)) - faults
