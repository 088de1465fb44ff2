"""What headers and labels mean, in Italian, English, Spanish, French, German and Dutch."""

import re

from lpcore.readers import words as common
from lpcore.readers.cells import fold


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATE = _set(
    "date data fecha datum day giorno dia jour tag dag time timestamp datetime dataora fechahora horodate horodatage "
    "zeit zeitstempel zeitpunkt tijdstip tempo istante tstp ts epoch unix"
)
HOUR_WORDS = _set("hour ora ore hora heure stunde uur hr")
COUNTER = HOUR_WORDS | _set(
    "he period periodo periode interval intervallo intervalo quarter quarto quartodora qh cuarto slot viertelstunde"
)
START = _set("start starting begin beginning from inizio da dal dalle inicio desde debut von ab beginn anfang van")
END = _set("end ending ended to until he fine a al alle fin final hasta bis ende tot eind einde")
FILED = _set("ricezione pubblicazione received created updated published exported downloaded recepcion reception")
CALENDAR = (
    _set("year anno ano annee jahr jaar"),
    _set("month mese mes mois monat maand"),
    _set("day giorno dia jour tag dag"),
)
MINUTE = _set("minute minuto minuti minuut min")
MEMBER = (
    _set("member membro socio miembro membre mitglied"),
    _set("pod cups ean prm pdl mpan mprn lclid malo zahlpunkt zaehlpunkt marktlokation messlokation"),
    _set("utente utenza cliente customer client user usuario kunde klant household home house building site"),
    _set("name nome nombre nom naam id identifiant codice"),
    _set("meter contatore matricola contador compteur zahler zaehler zahlernummer"),
)
"""From the best name for a member to the least good."""
UNIT = _set(common.UNIT)
USE = _set(common.USE + "use load demand carico ae")
FED_IN = _set(common.FED_IN + "feed")
MADE = _set(common.MADE + "yield solar")
POWER = _set(common.POWER)
AMOUNT = POWER | _set(common.VALUE + "energy energia energie volume")
REGISTER = _set(
    "cumulative cumulativa cumulativo cumulata cumul acumulado acumulada register registro index counter reading "
    "lettura lectura releve zahlerstand zaehlerstand meterstand stand totalizzatore"
)
TOTAL = _set(common.TOTAL)
OTHER_ENERGY = _set(common.OTHER_ENERGY + "kva")
OTHER = OTHER_ENERGY | _set(
    "cost costs costo coste cout kosten price prezzo precio prix preis importo importe spesa eur euro gbp € £ $ % tax "
    "standing var va er eri erc voltage tensione tension spannung current corrente temperature temperatura temp "
    "quality qualita calidad status stato flag co2 massima maxima maximum minimum impegnata contracted unnamed"
)
"""Quantities that are not the energy wanted."""
ASIDE = _set(
    "supplier provider retailer fornitore venditore comercializadora fournisseur lieferant anbieter leverancier "
    "offer offerta address indirizzo direccion adresse adres"
)
"""Labels that can mention gas or solar without saying what a row measures."""
REPLACES = _set("sostitutiva sostitutivo rettifica rettificata replacement corrected")
NO_USE = ("geen verbruik", "no consumption", "pas de consommation")
_FILLERS = _set(
    "in en di de del della la per half hour hh h min active attiva activa actief mean average avg media moyenne "
    "electricity electric elettrica electrica hourly oraria horaria interval grid rete dalla from measured net meter"
)
_UNITS = {"watt": "w", "watts": "w", "kilowatt": "kw"} | {unit: unit for unit in ("wh", "kwh", "mwh", "w", "kw", "mw")}
_BAND = re.compile(r"f[1-6]|[pt][1-6]|hp|hc|ht|nt|peak|offpeak|day|night|dag|nacht")


def words(text: str) -> list[str]:
    """The words of a header, without the interval's length. kWh/h is a power."""
    return common.split(re.sub(r"(?i)\d+ ?min\w*", " ", re.sub(r"(?i)wh\s*/\s*h\b", "w", text)))


def has(text: str, vocabulary: frozenset[str]) -> bool:
    """Whether any word of the text is in the vocabulary."""
    return not vocabulary.isdisjoint(words(text))


def unit_in(text: str) -> str | None:
    """The unit of energy or power that a text names, in lower case."""
    return next((_UNITS[word] for word in reversed(words(text)) if word in _UNITS), None)


def own_words(text: str) -> list[str]:
    """The words that do not just say what is measured: a name, perhaps, or a band."""
    known = USE | FED_IN | MADE | AMOUNT | REGISTER | TOTAL | _FILLERS | set(_UNITS)
    return [word for word in words(text) if word not in known]


def is_helper(text: str) -> bool:
    """Whether a header is that of a spreadsheet's helper column, such as the month or the row's number."""
    return fold(text) in COUNTER.union(MINUTE, *CALENDAR, _set("id n no nr row riga week weekday settimana"))


def is_band(text: str) -> bool:
    """Whether a header names one tariff band's energy and nothing else."""
    return bool(_BAND.fullmatch("".join(own_words(text))))


def without_unit(text: str) -> str:
    """A header such as `Casa Verde (kWh)`, as a name."""
    return re.sub(r"(?i)[\s_]*[(\[][km]?wh?[)\]]$|[\s_]+([km]wh?|wh)$", "", text) or text
