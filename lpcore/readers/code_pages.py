"""Guess the code page of text that is not UTF-8, from the letters and spelling of Europe's languages.

Statistical detectors need sentences, and a table has only a few names.
"""

import re
from itertools import pairwise

from lpcore.words import Message

_WESTERN = ("àèéìòù", "àâçèéêëîïôûœ", "äöüß", "áéíñóúü", "áâãçéêíóôõú", "åäöé", "åæøé", "àçèéíïòóú", "äöõüšž")
_CENTRAL = ("ąćęłńóśźż", "áčéěířšůýž ďňóťú", "áčéíľšťúýž äďňóô", "áéíóöőúüű", "ăâîşţ", "čćšžđ")
_CYRILLIC = "аеионтрсвлкмдпуяыіьгбзчй хжшюцщэфъёїєґўјљњћђџѓќ"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıİöşü âî",),
    "cp1257": ("ąčėįšųūž ę", "āčēīķļņšūž ģ", "äõöü šž"),
    "iso8859_2": _CENTRAL,
    "cp1251": (_CYRILLIC,),
    "cp1253": ("αοιετνρσςκπμλυηγδάέίόήύώω θχφβξζψϊϋΐΰ",),
    "cp866": (_CYRILLIC,),
}
"""For each code page, its languages' usual letters beyond ASCII and, after a space, the rare ones."""
_HEAD_START = {"cp1252": 0.35, "cp1250": 0.3, "cp1251": 0.3, "cp1253": 0.3, "cp1254": 0.28, "cp1257": 0.26}
"""In letters. Windows writes most files, and a tie goes to the more common page."""
_OTHER_SCRIPTS = ("cp1255", "cp1256", "gbk", "cp932", "cp949")
TITLES = {
    **dict.fromkeys(("cp1252", "cp850", "mac_roman"), Message("Western European")),
    **dict.fromkeys(("cp1250", "iso8859_2"), Message("Central European")),
    **dict.fromkeys(("cp1251", "cp866"), Message("Cyrillic")),
    **dict.fromkeys(_OTHER_SCRIPTS, Message("not European")),
    "cp1253": Message("Greek"),
    "cp1254": Message("Turkish"),
    "cp1257": Message("Baltic"),
}
_SIGNS = "€£°ºª²³’–«»“”„№\xa0"
_MISSPELT = re.compile(
    "|".join((
        r"[a-z](?=[Ͱ-ӿ])|[Ͱ-ӿ](?=[a-z])",  # two scripts in a word
        r"[à-ž](?=[à-ž]{2})|(?<=[a-z])[²³«»](?=[a-z])",  # three accents in a row
        r"(?<=[a-z])€|[€£°ºª²³«“„№](?=[a-zà-žͰ-ӿ]{2})|(?<=[a-zͰ-ӿ])[€£ºª³«»“”„№](?=[a-zͰ-ӿ])",
        r"[âêîôõçñ]\b(?<=[a-z].)|ñ(?![aeiouáéíóú])|ç(?=[ei])(?<![a-z].)|[ãõ](?![eos]|\b)(?<!õ)",
        r"[ìù](?=\w)|\bè(?=\w)|è(?=[aeiouáí])|(?<=[ae])è|oè(?=\w)|ø(?=[aíá])|(?<![aeiou])ï",
        r"\b[ыьъ]|[аеиоуыяюэ][ьыъ]|[бвгджзклмнпрстфхцчшщ]й|[бвгджзклмнпрстфхцчшщ]{4}|й[ьыъй]",
        r"ς(?=\w)|σ\b|[άέήίόύώ]\w*[άέήίόύώ]|\b[βγδζθκλμνξπρστφχψ]{3,}\b",
    ))
)  # fmt: skip
_UNSTRESSED_GREEK = re.compile(r"\b[Α-Ωα-ω][α-ω]{4,}\b")
_MOST_WORDS, _POOR_FIT = 500, 0.85


def likeliest_code_page(sample: bytes) -> str:
    """A key of `TITLES`. Other scripts are tried only where no European language fits."""
    # Each spelling counts once, so that a stray byte in every row cannot outvote a name.
    found = dict.fromkeys(re.findall(rb"[A-Za-z]{0,3}(?:[\x80-\xff][A-Za-z]{0,3})+", sample))
    words = b" ".join(list(found)[:_MOST_WORDS])[: 40 * _MOST_WORDS]
    # Old Macs end lines in CR.
    pages = ("mac_roman", *_ALPHABETS) if b"\r" in sample and b"\n" not in sample else (*_ALPHABETS,)
    fits = {page: _fit(words.decode(page, errors="replace"), _ALPHABETS[page]) for page in pages}
    best = max(fits, key=lambda page: fits[page] + _HEAD_START.get(page, 0) + (page == pages[0] == "mac_roman") / 2)
    if TITLES[best] != TITLES["cp1252"] and fits[best] <= fits["cp1252"] + 1:
        best = "cp1252"  # One odd spelling is no reason to leave Western Europe.
    letters = len(re.findall(rb"[\x80-\xff]", words))
    if letters > max(len(words) / 2, 15) and fits[best] < _POOR_FIT * letters:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][\x40-\xff ]*", sample)))
        if other := from_bytes(words, cp_isolation=list(_OTHER_SCRIPTS)).best():
            return other.encoding
    return best


def _fit(text: str, alphabets: tuple[str, ...]) -> float:
    """A point for each character beyond ASCII that is a usual letter of one language, less one for each fault."""
    lower = text.replace("İ", "ı").lower()
    beyond = [character for character in lower if not character.isascii()]
    # A list of members mixes languages, and most of all the Western ones.
    others = dict.fromkeys("".join((*alphabets, *_WESTERN)), 0.85 if alphabets is _WESTERN else 0.4)
    others |= dict.fromkeys(_SIGNS, 0.85)

    def worth(alphabet: str) -> float:
        usual, _, rare = alphabet.partition(" ")
        values = others | dict.fromkeys(rare, 0.6) | dict.fromkeys(usual, 1.0)
        return sum(values.get(character, -1.0) for character in beyond)

    capitals_inside = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    faults = capitals_inside + len(_MISSPELT.findall(lower)) + len(_UNSTRESSED_GREEK.findall(text))
    return max(map(worth, alphabets)) - faults
