"""Text in any common encoding, as UTF-8."""

import codecs
import re

from lpcore.errors import InputError, Problem
from lpcore.readers.code_pages import TITLES, likeliest_code_page
from lpcore.readers.source import Source
from lpcore.words import Message

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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
        encoding, alphabet = "cp1252", TITLES["western"]
        text = re.sub("[\udc80-\udcff]", lambda m: bytes([ord(m[0]) - 0xDC00]).decode(encoding, "replace"), text)
    else:
        encoding, alphabet = likeliest_code_page(sample.encode(errors="surrogateescape"))
        text = content.decode(encoding, errors="replace")
    # The note shows a word that depends on the guess, so that a wrong one can be seen.
    at = stray.start()
    word = re.search(r"[^\W\d]*$", text[max(at - 20, 0) : at]), re.match(r".?[^\W\d]*", text[at : at + 20])
    cause = Message(
        'not UTF-8, so its code page was guessed: {alphabet} ({encoding}), which gives "{word}". '
        "If that looks wrong, save the file as CSV UTF-8",
        alphabet=alphabet,
        encoding=encoding,
        word="".join(part[0] for part in word if part),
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
