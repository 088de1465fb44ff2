"""From a table of attributes to features, with gaps filled from like buildings (Elechiguerra, section 4.2).

The table has a row per building: `use`, `floor_area_m2`, and any other numeric or text columns, NaN where unknown.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lpcore.errors import InputError
from lpcore.words import Message

USE, AREA = "use", "floor_area_m2"
CONTINENT, HEATING, WINTER, SUMMER = "continent", "heating", "winter_celsius", "summer_celsius"
NOT_ELECTRIC = "not electric"
MIN_POOLED = 5
"""No stored profile, tree leaf or group's typical value rests on fewer buildings."""
_MOST_LEVELS = 20
_SKEWED = 3
"""A column whose largest value is this many times its median is a quantity that grows with size, like occupants."""
_LABELS = {
    USE: Message("Building use"),
    AREA: Message("Floor area (m²)"),
    "run_by": Message("Run by"),
    CONTINENT: Message("Continent"),
    WINTER: Message("Winter mean (°C)"),
    SUMMER: Message("Summer mean (°C)"),
    "floors": Message("Floors"),
    "occupants": Message("Occupants"),
    "year_built": Message("Year built"),
    HEATING: Message("Heating"),
    "care home": Message("Care home"),
    "kindergarten": Message("Kindergarten"),
    "dormitory": Message("Dormitory"),
    "laboratory": Message("Laboratory"),
    "lecture rooms": Message("Lecture rooms"),
    "office": Message("Office"),
    "school": Message("School"),
    "central government": Message("Central government"),
    "local authority": Message("Local authority"),
    "university": Message("University"),
    "America": Message("America"),
    "Europe": Message("Europe"),
    "electricity": Message("Electric heaters"),
    "heat pump": Message("Heat pump"),
    NOT_ELECTRIC: Message("Gas, oil or district"),
}
"""The columns and levels of the shipped model."""


def label(name: str) -> str:
    """A column or level for people. One from the user's own table stays in their words."""
    return _LABELS.get(name) or name[:1].upper() + name[1:].replace("_", " ")


def require_areas(table: pd.DataFrame) -> np.ndarray:
    """Floor areas in m², which must all be known."""
    area = pd.to_numeric(table.reindex(columns=[AREA])[AREA], errors="coerce").to_numpy(dtype=float)
    if not (np.isfinite(area) & (area > 0)).all():
        raise InputError(Message("every building needs a floor area above zero"))
    return area


@dataclass(frozen=True)
class Attribute:
    """A column as it was fitted. It has `levels` if it is text, and otherwise ranges from `low` to `high`.

    `typical` holds the median or commonest value by group: "use/size class", "use/", and "" for all buildings.
    """

    name: str
    typical: dict[str, Any]
    levels: list[str]
    low: float = 0.0
    high: float = 0.0
    skewed: bool = False

    @classmethod
    def of(cls, values: pd.Series, groups: list[np.ndarray]) -> "Attribute | None":
        """None for a column that is too empty or too uniform to learn from, or that only holds names."""
        name, numeric = str(values.name), pd.api.types.is_numeric_dtype(values)
        values = values.astype(float if numeric else "str")
        counts = values.value_counts()
        levels = [] if numeric else sorted(counts.index[counts >= (1 if name == USE else 3)][:_MOST_LEVELS])
        if name not in (USE, AREA) and (counts.sum() < MIN_POOLED or len(counts) < 2 or not (numeric or levels)):
            return None
        typical = {
            str(group): float(known.median()) if numeric else str(known.mode().iloc[0])
            for keys in groups
            for group, known in values.dropna().groupby(keys[values.notna()])
            if len(known) >= MIN_POOLED
        }
        if not numeric:
            return cls(name, typical, levels)
        low, high = float(values.min()), float(values.max())
        return cls(name, typical, [], low, high, bool(low >= 0 and high > _SKEWED * values.median()))

    def filled(self, values: pd.Series, groups: list[np.ndarray]) -> pd.Series:
        """Each gap takes the typical value of the narrowest group that has one."""
        values = values.astype("str") if self.levels else pd.to_numeric(values, errors="coerce").astype(float)
        for keys in groups:
            values = values.where(values.notna(), [self.typical.get(key, np.nan) for key in keys])
        return values

    def features(self, values: pd.Series, area: np.ndarray) -> np.ndarray:
        """One column per level, or the number held within the fitted range, also per m² if it is a quantity."""
        if self.levels:
            return (values.to_numpy(dtype=object)[:, None] == np.array(self.levels, dtype=object)).astype(float)
        number = values.to_numpy(dtype=float).clip(self.low, self.high)
        if self.name == AREA:
            return np.log(number)[:, None]
        return np.column_stack([np.log1p(number), np.log1p(number / area * 1000)]) if self.skewed else number[:, None]


def _groups(table: pd.DataFrame, size_edges: list[float]) -> list[np.ndarray]:
    """Each building's groups, from the narrowest to the widest."""
    uses = table[USE].astype("str").fillna("")
    sizes = np.searchsorted(size_edges, require_areas(table))
    narrow = [f"{use}/{size}" for use, size in zip(uses, sizes, strict=True)]
    return [np.array(narrow), np.array([f"{use}/" for use in uses]), np.full(len(table), "")]


@dataclass(frozen=True)
class Encoder:
    """The fitted columns by name, and the floor areas in m² that part small, medium and large buildings."""

    attributes: dict[str, Attribute]
    size_edges: list[float]

    @classmethod
    def fit(cls, table: pd.DataFrame) -> "Encoder":
        edges = np.quantile(require_areas(table), [1 / 3, 2 / 3]).tolist()
        fitted = (Attribute.of(column, _groups(table, edges)) for _, column in table.items())
        return cls({attribute.name: attribute for attribute in fitted if attribute}, edges)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Encoder":
        """The reverse of `dataclasses.asdict`."""
        return cls({name: Attribute(**fields) for name, fields in stored["attributes"].items()}, stored["size_edges"])

    def filled(self, table: pd.DataFrame) -> pd.DataFrame:
        """The fitted columns without gaps. A column that is absent counts as unknown."""
        table = table.reindex(columns=list(self.attributes))
        groups = _groups(table, self.size_edges)
        return pd.DataFrame({name: column.filled(table[name], groups) for name, column in self.attributes.items()})

    def blocks(self, table: pd.DataFrame) -> dict[str, np.ndarray]:
        """Each attribute's features, (buildings, features)."""
        filled, size = self.filled(table), self.attributes[AREA]
        area = require_areas(table).clip(size.low, size.high)
        return {name: attribute.features(filled[name], area) for name, attribute in self.attributes.items()}

    def features(self, table: pd.DataFrame) -> np.ndarray:
        """All `blocks` side by side."""
        return np.hstack(list(self.blocks(table).values()))
