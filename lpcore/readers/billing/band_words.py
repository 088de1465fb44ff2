"""The words for bands and tariffs, written as in `words.py`."""

import re

from lpcore.community.tariffs import built_in_tariffs
from lpcore.readers.cells import fold

_FRENCH = {"HP": "hp heures_pleines", "HC": "hc heures_creuses"}
_FRENCH_PARTS = {
    "JB": "bleu bleus bleues jour_bleu jours_bleus",
    "JW": "blanc blancs blanches jour_blanc jours_blancs",
    "JR": "rouge rouges jour_rouge jours_rouges",
    "H": "hiver saison_haute haute_saison",
    "B": "ete saison_basse basse_saison",
}
_FRENCH_CODES = {"HPB": "hpe", "HCB": "hce"}
PARTS = {band + part: band for band in _FRENCH for part in _FRENCH_PARTS}
"""Tempo's colours and the two seasons, each with the band that it adds up into."""


def _french_part(band: str, part: str) -> str:
    pairs = [(hours, days) for hours in _FRENCH[band].split() for days in _FRENCH_PARTS[part].split()]
    code = (band + part).lower()
    phrases = (f"{hours}_{days} {days}_{hours}" for hours, days in pairs)
    return " ".join((code, f"bbr{code}", _FRENCH_CODES.get(band + part, ""), *phrases))


BANDS = {
    **{f"F{n}": f"f{n} f_{n} fascia_{n} fascia{n}" for n in range(1, 7)},
    **{f"P{n}": f"p{n} p_{n} periodo_{n} periodo{n}" for n in range(1, 7)},
    "F23": "f23 f2_3 f_23 fascia_23 fascia_2_3 f2f3",
    "F0": "f0 fascia_0 monoraria monorario mono fascia_unica base single_rate eintarif",
    "HP": "hp heures_pleines heure_pleine pleines hchp",
    "HC": "hc heures_creuses heure_creuse creuses hchc",
    **{band + part: _french_part(band, part) for band in _FRENCH for part in _FRENCH_PARTS},
    "HT": "ht hochtarif haupttarif",
    "NT": "nt niedertarif nebentarif",
    "Red": "red",
    "Amber": "amber",
    "Green": "green",
    "Day": "day daytime giorno diurno diurna dia jour tag tagstrom dag dagtarief dagverbruik",
    "Night": "night nighttime night_time notte notturno notturna noche nocturno nuit nacht nachtstrom nachttarief "
    "nachtverbruik",
    "peak": "peak on_peak punta picco pointe piek piekuren",
    "mid-peak": "mid_peak shoulder llano llana intermedia intermedie intermedio",
    "off-peak": "off_peak offpeak hors_pointe daluren daltarief",
    "fuori punta": "fuori_punta fuori_picco",
    "valle": "valle",
    "Ponta": "ponta horas_de_ponta",
    "Cheias": "cheias cheia horas_cheias",
    "Vazio": "vazio horas_de_vazio",
    "Fora de vazio": "fora_de_vazio fora_do_vazio fora_vazio",
}
BAND_CODES = frozenset(band for band in BANDS if band.isupper())
"""Bands that no one's name could contain by chance."""
BAND_PAIRS: dict[tuple[str, ...], str] = {("F2", "F3"): "F23", ("F0", "F1"): "F0/F1", ("F1", "F2"): "F1+F2"}
"""Headings that name two bands. Any other that names several is a total."""

_ACCESS_TARIFFS = {"es-20td": r"\b2 ?0? ?td\b", "es-30td": r"\b(3 ?0?|6 ?[1-4]) ?td(ve)?\b"}


def tariff_named(text: str) -> str | None:
    """The name of the built-in tariff that a cell such as "3.0TD" or "pt-bi-weekly" stands for, or None."""
    if text.strip().lower() in built_in_tariffs():
        return text.strip().lower()
    words = re.sub(r"[\W_]+", " ", fold(text))
    return next((name for name, pattern in _ACCESS_TARIFFS.items() if re.search(pattern, words)), None)
