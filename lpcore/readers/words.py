"""What the headings of bills and of meter files share: how they split into words."""

import re

from lpcore.readers.cells import fold

_HOURS = "[ -]?(hours?|or[ae]|heures?|stunden?)"
_SPELLINGS = {
    re.compile(pattern, re.IGNORECASE): f" {word} "
    for pattern, word in {
        rf"kwh|(?<![a-z])k[ _.-]?w[ _./·*-]?h(?![a-z])|[ck]h?ilowatt{_HOURS}": "kwh",
        rf"mwh|(?<![a-z])m[ _.-]?w[ _./·*-]?h(?![a-z])|m[eé]gawatt{_HOURS}": "mwh",
        rf"watt{_HOURS}": "wh",
        r"квт[ ·*.]?(ч|год)": "kwh",
        r"(?<![a-z])k[ _-]w(?![a-z])|квт": "kw",
        r"(?<![a-z])a\+|\+a\b|\b1\.(8|29)\.\d\b": "import",
        r"(?<![a-z])a-(?!\w)|(?<!\w)-a\b|\b2\.(8|29)\.\d\b": "export",
    }.items()
}


def split(text: str) -> list[str]:
    """Folded words, with `camelCase` split, and one word for a unit or a meter's code, such as A+ or 1.8.0."""
    for spelling, word in _SPELLINGS.items():
        text = spelling.sub(word, text)
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).split()
