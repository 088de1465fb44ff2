"""The Italian incentive on shared energy: a premium by size class, price and region, and a network refund."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lpcore.community.regions import ITALIAN_REGIONS, region_of
from lpcore.errors import InputError
from lpcore.planning.schemes.base import Scheme
from lpcore.resources import DATA_DIR
from lpcore.words import Message

_CLASSES = ("small", "medium", "large")


class Italy(Scheme):
    name = "italy"
    title = Message("Italian incentive")
    countries = ("IT",)
    regions = ITALIAN_REGIONS
    data_file = DATA_DIR / "incentive_it.json"
    has_premium = True
    asks_status = True

    def __init__(self, overrides: Iterable[tuple[str, float]] = ()) -> None:
        super().__init__(overrides)
        if (np.diff(self.class_limits_kw) < 0).any():
            raise InputError(Message("the size limits of small, medium and large plants must be in rising order"))

    @classmethod
    def region_named(cls, name: str) -> str | None:
        return region_of(name)

    @property
    def refund_eur_per_mwh(self) -> float:
        return self.values["network_refund"]

    @property
    def premium_years(self) -> float:
        return self.values["premium_years"]

    @property
    def class_limits_kw(self) -> np.ndarray:
        return np.array([self.values[f"{size}_up_to_kw"] for size in _CLASSES])

    def regional_term(self, region: str | None) -> float:
        """What the region adds to the premium, in EUR/MWh."""
        return sum(self.values[term] for term, regions in self.data()["regions"].items() if region in regions)

    def is_eligible(self, kw: ArrayLike, grant_percent: float) -> np.ndarray:
        return (np.asarray(kw) <= self.class_limits_kw[-1]) & (grant_percent <= self.values["largest_grant_percent"])

    def premium(
        self, kw: ArrayLike, price: ArrayLike, region: str | None, grant_percent: float = 0, exempt: ArrayLike = 0
    ) -> np.ndarray:
        """`(min(cap, base + max(0, reference price - price)) + regional term) * (1 - cut for a grant)`."""
        values = self.values
        size_class = np.searchsorted(self.class_limits_kw[:-1], np.asarray(kw))
        base = np.array([values[f"{size}_base"] for size in _CLASSES])[size_class]
        cap = np.array([values[f"{size}_cap"] for size in _CLASSES])[size_class]
        full = np.minimum(cap, base + np.maximum(0, values["reference_price"] - np.asarray(price)))
        # The cut grows in a straight line with the grant, and falls only on what businesses withdraw.
        cut = values["grant_cut_percent"] / 100 * grant_percent / (values["largest_grant_percent"] or 1)
        kept = self.is_eligible(kw, grant_percent) * (1 - cut * (1 - np.asarray(exempt)))
        return (full + self.regional_term(region)) * kept

    def threshold(self, grant_percent: float) -> float:
        return self.values["threshold_with_grant_percent" if grant_percent > 0 else "threshold_percent"] / 100

    def remarks(self, kwp: np.ndarray, is_new: np.ndarray, region: str | None, grant_percent: float) -> list[str]:
        notes: list[str] = []
        if region is None:
            notes.append(Message("The region is not known, so the premium has no regional term."))
        if grant_percent > (largest := self.values["largest_grant_percent"]):
            notes.append(Message("With a grant above {percent:g}%, new plants earn no premium.", percent=largest))
        if (kwp > (limit := float(self.class_limits_kw[-1]))).any():
            notes.append(Message("A plant above {kw:,g} kW earns no premium.", kw=limit))
        if any(kwp[is_new].max() <= end < kwp[is_new].sum() for end in self.class_limits_kw):
            notes.append(
                Message(
                    "Each plant's own size sets its premium. If the new plants count as one, as they may on one "
                    "connection, they fall into a class with a lower premium or none: check this."
                )
            )
        return notes


SCHEME = Italy
