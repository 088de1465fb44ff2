"""What headings and labels say, by the vocabulary in `data/meter_words.toml`."""

import re
import tomllib

from lpcore.readers.cells import fold
from lpcore.readers.words import split
from lpcore.resources import DATA_DIR

_LISTS = tomllib.loads((DATA_DIR / "meter_words.toml").read_text("utf-8"))
_STEMS = re.compile("|".join(word[:-1] for text in _LISTS.values() for word in text.split() if word[-1] == "*"))


def _set(name: str) -> frozenset[str]:
    return frozenset(_LISTS[name].replace("*", "").split())


DATE, COUNTER, START, END, FILED, MINUTE = map(_set, ("date", "counter", "start", "end", "filed", "minute"))
TIME = DATE | COUNTER | START | END
CALENDAR = tuple(map(_set, ("year", "month", "day")))
MEMBER = tuple(map(_set, ("member", "point", "customer", "name", "meter")))
ANY_MEMBER = frozenset[str]().union(*MEMBER)
USE, IMPORT, EXPORT, PRODUCTION, GRID, WEAK = map(_set, ("use", "import", "export", "production", "grid", "weak"))
UNIT, POWER, TOTAL, REGISTER, MEAN, VOLUME = map(_set, ("unit", "power", "total", "register", "mean", "volume"))
PRICE, COST, ASIDE, REPLACES = map(_set, ("price", "cost", "aside", "replaces"))
LOCAL, CIRCUIT, LANGUAGES, OTHER_ENERGY = map(_set, ("local", "circuit", "languages", "other_energy"))
AMOUNT = POWER | _set("amount")
OTHER = OTHER_ENERGY | PRICE | COST | _set("other")
"""Quantities that are not the energy wanted."""
NO_USE = ("geen verbruik", "no consumption", "pas de consommation")
UNITS = {"watt": "w", "watts": "w", "kilowatt": "kw"} | {unit: unit for unit in ("wh", "kwh", "mwh", "w", "kw", "mw")}
MEASURE = USE | IMPORT | EXPORT | PRODUCTION | AMOUNT | REGISTER
QUANTITY = MEASURE | frozenset(UNITS)
SUPPLY_POINT = re.compile(
    r"(?<![A-Z0-9])(IT\d{3}E[0-9A-Z]{8,9}|(?:ES|PT)\d{16}[A-Z]{2}(?:\d[A-Z])?|(?:AT|DE|CH)\d{11}[0-9A-Z]{20}|\d{18})"
    r"(?![A-Z0-9])"
)
_KNOWN = QUANTITY | TOTAL | GRID | _set("filler")
_HELPERS = COUNTER.union(MINUTE, *CALENDAR, _set("helper"))
_PART = re.compile(
    r"\b(?:(?P<phase>{}|(?:{}) ?[1-3a-crst])|f[1-6]|[pt][1-6]|off peak|{}|(?:{}) ?\d)\b".format(
        *("|".join(_set(name)) for name in ("phase", "numbered_phase", "band", "numbered_band"))
    )
)
_OTHER_UNIT = re.compile(r"(?i)°|/ ?(m2|m²|㎡|kwp)|[(\[](v|hz|k?varh?|k?vah?|deg ?c)[)\]]|\[a\]|\b(min|max) v$")


def words(text: str) -> list[str]:
    """The words of a heading, without the interval's length. kWh/h is a power. A compound gives its known parts."""
    text = re.sub(r"(?i)\d+ ?min\w*", " ", re.sub(r"(?i)wh\s*/\s*h\b", "w", text))
    return [part for word in split(text) for part in _STEMS.findall(word) or [word]]


def has(text: str, vocabulary: frozenset[str]) -> bool:
    """Whether any word of the text is in the vocabulary."""
    return not vocabulary.isdisjoint(words(text))


def unit_in(text: str) -> str | None:
    """The unit of energy or power that a text names, in lower case."""
    return next((UNITS[word] for word in reversed(words(text)) if word in UNITS), None)


def own_words(text: str) -> list[str]:
    """The words that do not just say what is measured: a name, perhaps, or a band."""
    return [word for word in words(text) if word not in _KNOWN]


def direction(text: str, without: frozenset[str] = frozenset()) -> str | None:
    """The role that a text's words state, `both` if they go both ways, or None."""
    said = set(words(text)) - without
    taken = "import" if said & IMPORT or (said & USE and said & GRID) else "use" if said & USE else None
    given = "export" if said & EXPORT else "production" if said & PRODUCTION else None
    if not (taken or given) and said & GRID:
        return "import" if said & START else "export" if said & END else None
    return "both" if taken and given else taken or given


def is_other(text: str) -> bool:
    """Whether a heading is that of another quantity, or of a helper column such as the month or the row's number."""
    text = re.sub(r"(?i)(?<=kwh) ?/ ?kvarh?", "", text)  # One column holds both, and each row's label tells which.
    return has(text, OTHER) or is_helper(text) or bool(_OTHER_UNIT.search(text))


def has_strange_unit(text: str) -> bool:
    """Whether a heading ends in what looks like a unit, as "Load (A)" does, and is none that is known."""
    found = re.search(r"[(\[]([^\W\d]{1,4})[)\]]$", text)
    return bool(found and part_of_meter(found[1])[1])


def is_helper(text: str) -> bool:
    return re.sub(r"^unnamed \d+$| (number|no)$", "", fold(text)) in _HELPERS | ({""} if text.strip("#") else set())


def part_of_meter(text: str) -> tuple[str | None, str]:
    """`phase` or `band` if a heading names one, and its other words of its own."""
    own = " ".join(own_words(text))
    if found := _PART.search(own):
        return "phase" if found["phase"] else "band", " ".join(_PART.sub("", own).split())
    return "band" if re.search(r"\b[12]\.8\.[1-6]\b", text) else None, own


def without_unit(text: str) -> str:
    """A heading such as `Casa Verde (kWh)`, as a name."""
    return re.sub(r"(?i)[\s_]*[(\[][km]?wh?[)\]]$|[\s_]+([km]wh?|wh)$", "", text) or text
