"""What the headings of bills and of meter files share: how they split into words, and the words for energy."""

import re

from lpcore.readers.cells import fold

USE = (
    "consumption consumed usage import imported withdrawal offtake consumo consumi consumos consumata consumida "
    "prelievo prelievi prelevata prelevato prelevati consommation consommations consommee conso soutirage soutiree "
    "verbrauch bezug netzbezug afname verbruik ea "
)
FED_IN = (
    "injection injected export exported immissione immissioni immessa immessi vertida vertido excedente excedentes "
    "exportada inyeccion inyectada injectee einspeisung injectie teruglevering "
)
MADE = (
    "production produced generation generated pv fv fotovoltaico produzione prodotta produccion generacion generada "
    "produite erzeugung ertrag productie opwek "
)
OTHER_ENERGY = (
    "reactive reattiva reactiva reactief blind blindleistung blindenergie induttiva capacitiva inductief capacitief "
    "kvarh kvar varh autoconsumo autoconsumida autoconsumata gas gaz m3 smc "
)
POWER = "power potenza potencia puissance leistung vermogen "
VALUE = "value values valore valori valor valeur wert messwert waarde quantita quantity cantidad quantite menge "
UNIT = "unit units unita unidad unite einheit eenheid um udm uom "
TOTAL = "total totale totali totals totales totaux totaal sum somma suma somme summe gesamt "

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
