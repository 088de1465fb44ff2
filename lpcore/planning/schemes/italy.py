"""The Italian incentive on shared energy: a premium by size class, price and region, and a network refund."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from lpcore.community.regions import ITALIAN_REGIONS, region_of
from lpcore.errors import InputError
from lpcore.planning.schemes.base import Scheme, nominal_kw
from lpcore.resources import DATA_DIR
from lpcore.solar.plant import Plant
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
    summary = Message(
        "To earn the premium, a plant must start after the community is founded and by 31 December 2027, and all "
        "supply points must lie under one primary substation. The PNRR grant closed on 30 November 2025."
    )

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

    def admits(self, plant: Plant) -> bool:
        data = self.data()
        return plant.eligible and (plant.started is None or data["first_start"] <= plant.started <= data["last_start"])

    def fees_eur(self, kw: np.ndarray, is_new: np.ndarray) -> np.ndarray:
        """GSE's fee for sharing, and for a new plant also that for buying its energy (ritiro dedicato)."""
        values, steps = self.values, self.data()["sales_fee"]
        sharing = values["fee_fixed"] + values["fee_per_kw"] * np.maximum(kw - self.data()["fee_per_kw_from"], 0)
        # Each step changes the rate on the power above it.
        selling = np.maximum(kw[..., None] - steps["from_kw"], 0) @ np.diff(steps["eur_per_kw"], prepend=0)
        return (kw > values["fee_free_up_to_kw"]) * (sharing + is_new * np.minimum(selling, steps["most_eur"]))

    def eligible_cost_eur(self, kw: np.ndarray, grant_percent: float) -> np.ndarray:
        if grant_percent > self.values["largest_grant_percent"]:
            return super().eligible_cost_eur(kw, grant_percent)  # Such a grant is outside the scheme.
        caps = self.data()["eligible_cost"]
        return kw * np.array(caps["eur_per_kw"])[np.searchsorted(caps["up_to_kw"], kw)]

    def _on_dates(self, plants: Sequence[Plant], kw: np.ndarray) -> Iterator[str]:
        data = self.data()
        first, last = (date.fromisoformat(data[end]) for end in ("first_start", "last_start"))
        if names := [plant.name for plant in plants if not self.admits(plant)]:
            yield Message(
                "These plants earn the network refund but no premium, which is for eligible plants started from "
                "{first} to {last}: {names}.",
                first=first,
                last=last,
                names=names,
            )
        if names := [plant.name for plant in plants if plant.existing and plant.eligible and not plant.started]:
            yield Message(
                "These existing plants have no start date, and are taken to earn the premium for its full term, "
                "although one started before {first} earns none: {names}.",
                first=first,
                names=names,
            )
        old = [plant.started is not None and plant.started < data["first_start"] for plant in plants]
        if kw[old].sum() > kw.sum() * data["old_plants_percent"] / 100:
            yield Message(
                "Plants started before {first} have {share:.0%} of the power, but may have {percent}% at most. The "
                "community cannot be registered with all of them.",
                first=first,
                share=float(kw[old].sum() / kw.sum()),
                percent=data["old_plants_percent"],
            )

    def remarks(self, plants: Sequence[Plant], region: str | None, grant_percent: float) -> list[str]:
        kw = nominal_kw([plant.kwp for plant in plants], [plant.dc_ac_ratio for plant in plants])
        new_kw = kw[[not plant.existing for plant in plants]]
        notes = list(self._on_dates(plants, kw))
        if region is None:
            notes.append(Message("The region is not known, so the premium has no regional term."))
        if grant_percent > (largest := self.values["largest_grant_percent"]):
            notes.append(Message("With a grant above {percent:g}%, new plants earn no premium.", percent=largest))
        if (kw > (limit := float(self.class_limits_kw[-1]))).any():
            notes.append(Message("A plant above {kw:,g} kW earns no premium.", kw=limit))
        if any(new_kw.max() <= end < new_kw.sum() for end in self.class_limits_kw):
            notes.append(
                Message(
                    "Each plant's own size sets its premium. If the new plants count as one, as they may on one "
                    "connection, they fall into a class with a lower premium or none: check this."
                )
            )
        return notes


SCHEME = Italy
