"""The Italian regions, which set a home's standard profile and the incentive's regional term."""

import re
import unicodedata

_OTHER_NAMES: dict[str, tuple[str, ...]] = {
    "Abruzzo": ("Abruzzi",),
    "Basilicata": (),
    "Calabria": (),
    "Campania": (),
    "Emilia-Romagna": (),
    "Friuli-Venezia Giulia": ("Friuli",),
    "Lazio": ("Latium",),
    "Liguria": (),
    "Lombardia": ("Lombardy",),
    "Marche": ("Marches",),
    "Molise": (),
    "Piemonte": ("Piedmont",),
    "Puglia": ("Apulia",),
    "Sardegna": ("Sardinia",),
    "Sicilia": ("Sicily",),
    "Toscana": ("Tuscany",),
    "Trentino-Alto Adige": ("Trentino", "Alto Adige", "South Tyrol", "Südtirol"),
    "Umbria": (),
    "Valle d'Aosta": ("Aosta", "Val d'Aosta", "Vallée d'Aoste"),
    "Veneto": (),
}
ITALIAN_REGIONS = tuple(_OTHER_NAMES)
"""Their Italian names, in alphabetical order, by which GeoNames numbers them."""


def _words(text: str) -> list[str]:
    return re.findall("[a-z]+", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).lower()))


def region_of(text: str) -> str | None:
    """The one of `ITALIAN_REGIONS` that a text such as "Regione Puglia" or "LATIUM" names. None for none or several.

    Case, accents, spacing and punctuation do not count.
    """
    words = _words(text[:200])
    phrases = {"".join(words[start : start + length]) for start in range(len(words)) for length in range(1, 5)}
    named = [
        region
        for region, others in _OTHER_NAMES.items()
        if any("".join(_words(name)) in phrases for name in (region, *others))
    ]
    return named[0] if len(named) == 1 else None
