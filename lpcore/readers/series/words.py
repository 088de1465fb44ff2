"""What the headings and labels of meter, production and price files say."""

import re
from functools import lru_cache
from typing import NamedTuple

from lpcore.readers.words import Vocabulary

SUPPLY_POINT = re.compile(
    r"(?<![A-Z0-9])(IT\d{3}E[0-9A-Z]{8,9}|(?:ES|PT)\d{16}[A-Z]{2}(?:\d[A-Z])?|(?:AT|DE|CH)\d{11}[0-9A-Z]{20}|\d{18})"
    r"(?![A-Z0-9])"
)
_VOCABULARY = Vocabulary("series")


class Heading(NamedTuple):
    """`tags` are those of `data/words.toml`, and `unit` is one of energy or power, in lower case.

    `own` has the words that do not just say what is measured: a name, perhaps. `part` is `phase`, `tariff` or "".
    A `helper` column holds the month, say, or the row's number.
    """

    tags: frozenset[str]
    unit: str
    own: str
    part: str
    helper: bool

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    @property
    def direction(self) -> str | None:
        """The role that its words state, `both` if they go both ways, or None."""
        taken = "import" if self.has("import") or self.tags >= {"use", "grid"} else "use" if self.has("use") else None
        given = next(filter(self.has, ("export", "production")), None)
        if not (taken or given) and self.has("grid"):
            return "import" if self.has("start") else "export" if self.has("end") else None
        return "both" if taken and given else taken or given


@lru_cache(4096)
def heading(text: str, without: str = "") -> Heading:
    """What the text says, `without` the words that have that tag."""
    terms = [(term, tags) for term, tags in _VOCABULARY.terms(SUPPLY_POINT.sub(" ", text)) if without not in tags]
    said = frozenset(tag for _, tags in terms for tag in tags)
    unit = next((term for term, tags in reversed(terms) if "symbol" in tags), "")
    own = " ".join(term for term, tags in terms if "known" not in tags)
    helper = text == "#" or (0 < len(terms) < 3 and all("helper" in tags for _, tags in terms))
    return Heading(said, unit, own, "phase" if "phase" in said else "tariff" if "tariff" in said else "", helper)


def has(text: str, *tags: str) -> bool:
    return heading(text).has(*tags)


def without_unit(text: str) -> str:
    """A heading such as `Casa Verde (kWh)`, as a name."""
    return (re.sub(r"(?i)[\s_]*[(\[][km]?wh?[)\]]$|[\s_]+([km]wh?|wh)$", "", text) or text).removeprefix("'")
