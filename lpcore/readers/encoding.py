"""Text in any common encoding, as UTF-8.

A legacy code page is guessed from the letters and spelling of Europe's languages, in `data/code_pages.toml`.
Statistical detectors need sentences, and a table has only a few names.
"""

import codecs
import re
import tomllib
from itertools import pairwise

from lpcore.errors import InputError, Problem
from lpcore.readers.source import Source
from lpcore.resources import DATA_DIR
from lpcore.words import Message

_FACTS = tomllib.loads((DATA_DIR / "code_pages.toml").read_text("utf-8"))
_PAGES, _ALPHABETS = _FACTS["pages"], _FACTS["alphabets"]
_SIGNS, _UNSTRESSED_GREEK = "€£°ºª²³’–«»“”„№\xa0", r"\b[Α-Ωα-ω][α-ω]{4,}\b"
_STRAY = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES, _MOST_WORDS, _POOR_FIT = 1 << 20, 500, 0.85


def as_utf8(source: Source) -> tuple[bytes, tuple[Problem, ...]]:
    """The file's text as UTF-8, with a note if its encoding had to be guessed."""
    content = source.content.removeprefix(codecs.BOM_UTF8)
    if wide := _wide_encoding(content):
        content = content.decode(wide, errors="replace").encode()
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head := content[:4096])) > max(len(head) // 50, 1):
        cause = Message("this is neither a text table nor a workbook: save it as CSV, xlsx, xls or ods")
        raise InputError(cause, source.name)
    if content.isascii() or not (stray := _STRAY.search(text := content.decode(errors="surrogateescape"))):
        return content, ()
    at, encoding = stray.start(), "cp1252"
    sample = text[max(at - _SAMPLE_BYTES, 0) : at + _SAMPLE_BYTES]
    if 3 * len(set(re.findall("[\xa0-\u017f]", sample))) >= len(set(_STRAY.findall(sample))):
        # Files pasted together: UTF-8 with some Windows letters.
        text = _STRAY.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode(encoding, "replace"), text)
    else:
        text = content.decode(encoding := _code_page(sample.encode(errors="surrogateescape")), errors="replace")
    # The note shows a word that depends on the guess, so that a wrong one can be seen.
    word = re.findall(r"[^\W\d]*$", text[max(at - 20, 0) : at])[0] + re.findall(r".?[^\W\d]*", text[at : at + 20])[0]
    cause = Message(
        'not UTF-8, so it was read as {encoding}, which gives "{word}". If that looks wrong, save it as CSV UTF-8',
        encoding=encoding, word=word,
    )  # fmt: skip
    return text.encode(), (Problem(cause, source.name),)


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte order mark, or from the zero in every other byte of Latin text."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = (part.count(0) / max(len(part), 1) for part in (content[0:400:2], content[1:400:2]))
    return None if max(even, odd) <= 0.7 or min(even, odd) >= 0.1 else "utf-16-le" if odd > even else "utf-16-be"


def _code_page(sample: bytes) -> str:
    """Other scripts are tried only where no European language fits."""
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
        if other := from_bytes(words, cp_isolation=["cp1255", "cp1256", "gbk", "cp932", "cp949"]).best():
            return other.encoding
    return best


def _fit(text: str, script: str) -> float:
    """A point for each character beyond ASCII that is a usual letter of one language, less one for each fault."""
    lower, scores = text.replace("İ", "ı").lower(), []
    # A list of members mixes languages, and most of all the Western ones.
    others = dict.fromkeys("".join(_ALPHABETS[script] + _ALPHABETS["western"]), 0.85 if script == "western" else 0.4)
    for usual, _, rare in (alphabet.partition(" ") for alphabet in _ALPHABETS[script]):
        worth = others | dict.fromkeys(_SIGNS, 0.85) | dict.fromkeys(rare, 0.6) | dict.fromkeys(usual, 1.0)
        scores.append(sum(worth.get(character, -1.0) for character in lower if not character.isascii()))
    capitals_inside = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    misspelt = re.findall("|".join(_FACTS["misspelt"]), lower) + re.findall(_UNSTRESSED_GREEK, text)
    return max(scores) - capitals_inside - len(misspelt)
