"""The Italian incentive on shared energy. Its values are in a dated data file, and each can be overridden."""

import json
import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lpcore.community.regions import ITALIAN_REGIONS
from lpcore.errors import InputError, require_range
from lpcore.readers.source import Source, as_sources
from lpcore.resources import DATA_DIR

RULES_FILE = DATA_DIR / "incentive_it.json"
_CLASSES = ("small", "medium", "large")
_OTHER_NAMES = {
    "Abruzzo": ("Abruzzi",),
    "Friuli-Venezia Giulia": ("Friuli",),
    "Lazio": ("Latium",),
    "Lombardia": ("Lombardy",),
    "Marche": ("Marches", "The Marches", "Le Marche"),
    "Piemonte": ("Piedmont",),
    "Puglia": ("Apulia",),
    "Sardegna": ("Sardinia",),
    "Sicilia": ("Sicily",),
    "Toscana": ("Tuscany",),
    "Trentino-Alto Adige": ("Trentino", "Alto Adige", "South Tyrol", "Südtirol", "Trentino-South Tyrol"),
    "Valle d'Aosta": ("Aosta Valley", "Aosta", "Val d'Aosta", "Vallée d'Aoste"),
}


@cache
def shipped_rules() -> dict[str, Any]:
    """The data file: `as_of`, `source`, `values` (each with a `value`, `unit` and `label`) and `regions`."""
    return json.loads(RULES_FILE.read_text("utf-8"))


def _letters(name: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", name).lower())


def region_named(name: str) -> str:
    """The Italian region of this Italian or English name, in any case and with any punctuation."""
    for region in ITALIAN_REGIONS:
        if _letters(name.split("/")[0]) in map(_letters, (region, *_OTHER_NAMES.get(region, ()))):
            return region
    raise InputError(f"unknown region {name!r}: choose from {', '.join(ITALIAN_REGIONS)}")


class Rules:
    """The shipped values, with `overrides` by name in their place."""

    def __init__(self, overrides: Iterable[tuple[str, float]] = ()) -> None:
        shipped = shipped_rules()["values"]
        self.values = {name: float(entry["value"]) for name, entry in shipped.items()}
        for name, value in overrides:
            if name not in shipped:
                raise InputError(f"unknown rule {name!r}: choose from {', '.join(shipped)}")
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise InputError(f"the rule {name} must be a number, not {value!r}")
            require_range(f"the rule {name}", value, 0, 100 if shipped[name]["unit"] == "%" else 1e7)
            self.values[name] = float(value)
        if (np.diff(self.class_limits_kw) < 0).any():
            raise InputError("the size limits of small, medium and large plants must be in rising order")

    @property
    def class_limits_kw(self) -> np.ndarray:
        """The largest plant of each size class."""
        return np.array([self.values[f"{size}_up_to_kw"] for size in _CLASSES])

    def regional_term(self, region: str | None) -> float:
        """EUR/MWh."""
        return sum(self.values[term] for term, regions in shipped_rules()["regions"].items() if region in regions)

    def is_eligible(self, kw: ArrayLike, grant_percent: float) -> np.ndarray:
        """Whether a plant earns any premium."""
        return (np.asarray(kw) <= self.class_limits_kw[-1]) & (grant_percent <= self.values["largest_grant_percent"])

    def premium(
        self, kw: ArrayLike, price: ArrayLike, region: str | None, grant_percent: float = 0, exempt: ArrayLike = 0
    ) -> np.ndarray:
        """EUR per shared MWh at a zonal `price` in EUR/MWh. Arrays broadcast.

        `exempt` is the share, 0 to 1, that is withdrawn by members to whom the cut for a grant does not apply.
        """
        values = self.values
        size = np.searchsorted(self.class_limits_kw[:-1], np.asarray(kw))
        base, cap = (np.array([values[f"{name}_{term}"] for name in _CLASSES])[size] for term in ("base", "cap"))
        full = np.minimum(cap, base + np.maximum(0, values["reference_price"] - np.asarray(price)))
        cut = values["grant_cut_percent"] / 100 * grant_percent / (values["largest_grant_percent"] or 1)
        kept = self.is_eligible(kw, grant_percent) * (1 - cut * (1 - np.asarray(exempt)))
        return (full + self.regional_term(region)) * kept

    def threshold(self, grant_percent: float) -> float:
        """The share of injection, 0 to 1, beyond which the premium is for non-business members or social ends."""
        return self.values["threshold_with_grant_percent" if grant_percent > 0 else "threshold_percent"] / 100


def read_rules(file: str | Path | Source) -> tuple[tuple[str, float], ...]:
    """The overrides in a JSON file: either `{"name": number}`, or an edited copy of the shipped file."""
    (source,) = as_sources(file)
    try:
        content = json.loads(source.content)
        if content.get("regions", shipped_rules()["regions"]) != shipped_rules()["regions"]:
            raise InputError("the lists of regions cannot be changed: change north_term or centre_term")
        entries = content.get("values", content).items()
        given = [(name, entry["value"] if isinstance(entry, dict) else entry) for name, entry in entries]
        return tuple(sorted(Rules(given).values.items() - Rules().values.items()))
    except InputError as error:
        raise InputError(str(error), source.name) from None
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", source.name, error.lineno) from None
    except (AttributeError, KeyError, UnicodeError):
        raise InputError('rules must be JSON such as {"network_refund": 10.57}', source.name) from None
