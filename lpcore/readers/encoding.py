"""Text in any common encoding, as UTF-8."""

import codecs
import re

from lpcore.errors import InputError, Problem
from lpcore.readers.source import Source
from lpcore.words import Message

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "cp850", "mac_roman", "cp1250")
_USUAL_LETTERS = set("àáâäãçèéêëìíîïñòóôöõùúûüßœÀÁÄÇÈÉÌÍÑÒÓÖÙÚÜ€£°ºª’–\xa0")
_ODD_PLACE = re.compile(r"[a-z][À-Ü]|[a-z][€£°ºª](?=[a-z])|[a-z][âêîôõçñ](?![^\W\d])")
_SAMPLE_BYTES = 1 << 20


def as_utf8(source: Source) -> tuple[bytes, tuple[Problem, ...]]:
    """The file's text as UTF-8, with a note if its encoding had to be guessed."""
    content = source.content.removeprefix(codecs.BOM_UTF8)
    if wide := _wide_encoding(content):
        content = content.decode(wide, errors="replace").encode()
    head = content[:4096]
    control_bytes = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head))
    if control_bytes > max(len(head) // 50, 1):
        raise InputError(
            Message("this is neither a text table nor a workbook: save it as CSV, xlsx, xls or ods"), source.name
        )
    if content.isascii():
        return content, ()
    text = content.decode(errors="surrogateescape")
    stray = re.search("[\udc80-\udcff]", text)
    if not stray:
        return content, ()
    sample = text[max(stray.start() - _SAMPLE_BYTES, 0) : stray.end() + _SAMPLE_BYTES]
    utf8_letters, stray_bytes = set(re.findall("[\xa0-\u017f]", sample)), set(re.findall("[\udc80-\udcff]", sample))
    if 3 * len(utf8_letters) >= len(stray_bytes):
        # Files pasted together: UTF-8 with some Windows letters.
        encoding = "cp1252"
        text = re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode(encoding, "replace"), text)
    else:
        encoding = _legacy_encoding(sample.encode(errors="surrogateescape"))
        text = content.decode(encoding, errors="replace")
    cause = Message(
        "not UTF-8, so read in the code page {encoding}; if names look wrong, save the file as CSV UTF-8",
        encoding=encoding,
    )
    return text.encode(), (Problem(cause, source.name),)


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte order mark, or from the zero in every other byte of Latin text."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _legacy_encoding(sample: bytes) -> str:
    """Statistical detection fails on a table with a few accents, so it is kept for other alphabets."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 3) > sum(map(len, runs)) / 2:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][\x40-\xff ]*", sample)))
        alphabets = ["cp1251", "cp1253", "cp1255", "cp1256", "gbk", "cp932", "cp949"]
        if best := from_bytes(words, cp_isolation=alphabets).best():
            return best.encoding
    # Each spelling counts once, so that a stray byte in every row cannot outvote a name. Old Macs end lines in CR.
    spellings = b" ".join(set(re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", sample)))
    pages = ("mac_roman", *_WESTERN) if b"\r" in sample and b"\n" not in sample else _WESTERN
    return max(pages, key=lambda page: _plausibility(spellings.decode(page, errors="replace")))


def _plausibility(text: str) -> int:
    return sum(c in _USUAL_LETTERS for c in text) - len(_ODD_PLACE.findall(text))
