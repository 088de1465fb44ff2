"""Lazzeroni's 114 Italian users (CC BY-NC). They are only evaluated on: nothing fitted on them is kept."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import BUSINESS, HOUSEHOLD
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.load import Load
from lpcore.training.datasets import data_folder

# The set names neither place nor year. Rome stands for Italy, with no region, and the day counts fit these months.
SITE = Site(41.9, 12.5, "Europe/Rome", "IT")
SPAN = Timeline("2021-04", "2022-07", SITE.timezone, SITE.country)
_CONTRACTED_KW = {"dom1_2": 3.0, "dom3": 4.5}


class _EvenCohort(Cohort):
    """Every bill counts the same in fitting, as it does in Lazzeroni's score, and not by its energy."""

    @cached_property
    def weight(self) -> np.ndarray:
        return self.valid.astype(float)


@dataclass(frozen=True, eq=False)
class ItalianSet:
    """One row per user and month. `typical_kw` and `hours` are (rows, 72), and `bill_kwh` is (rows, 3)."""

    table: pd.DataFrame
    typical_kw: np.ndarray
    hours: np.ndarray
    bill_kwh: np.ndarray

    @classmethod
    def load(cls) -> "ItalianSet":
        table = pd.read_csv(data_folder() / "italy" / "typical_days.csv", sep=";")
        table["sector"] = np.where(table["type"] == "dom", HOUSEHOLD, BUSINESS)
        typical, days, bills = (table.filter(like=name).to_numpy(dtype=float) for name in ("y_i", "nd_j", "x_f"))
        misfit = np.abs(days[:, None] - SPAN.slot_hours[:, 12::24]).sum(axis=2)
        same_month = table["month"].to_numpy()[:, None] == SPAN.calendar_month + 1
        table["position"] = np.where(same_month, misfit, np.inf).argmin(axis=1)
        return cls(table, typical, np.repeat(days, 24, axis=1), bills)

    def bills(self) -> Bills:
        tariff = get_tariff("it-f123")
        table = pd.DataFrame(self.bill_kwh, columns=list(tariff.bands)).assign(
            member=self.table["user"],
            month=SPAN.months.strftime("%Y-%m")[self.table["position"]],
            category=self.table["sector"],
            contracted_kw=self.table["class"].map(_CONTRACTED_KW),
        )
        return Bills(table, tariff)

    def typical_days_of(self, load: Load) -> np.ndarray:
        """A reconstruction of all users, laid out like `typical_kw`."""
        typical = np.stack([SPAN.typical_days(kwh) for kwh in load.hourly().to_numpy().T])
        return typical[load.members.get_indexer(self.table["user"]), self.table["position"]]

    def cohorts(self) -> list[Cohort]:
        """The users by sector, with every day of a month equal to its typical day."""
        cohorts: list[Cohort] = []
        for sector, rows in self.table.groupby("sector"):
            user, users = pd.factorize(rows["user"])
            typical = np.full((len(users), len(SPAN.months), SLOTS), np.nan)
            typical[user, rows["position"]] = self.typical_kw[rows.index]
            cohorts.append(_EvenCohort(SITE, SPAN, sector, users, typical[:, SPAN.month, SPAN.slot]))
        return cohorts
