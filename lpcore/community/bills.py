"""The validated table of monthly bills."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.community.members import ASSUMED, CATEGORIES, ENTERED, completed, typical_kwh
from lpcore.community.tariffs import Tariff, band_cover
from lpcore.errors import InputError, Problem
from lpcore.words import Message

MAX_MONTHS = 120
MAX_BILL_KWH = 1e10
DETAILS = ("category", "region", "contracted_kw")


@dataclass(frozen=True, eq=False)
class Bills:
    """Members' energy by month and band, in kWh. Treat it as read-only.

    `table` has `member`, `month` (`YYYY-MM`), `category`, then any of the tariff's `columns`. In each row the
    filled energy columns cover every band exactly once, and the others are NaN. Optional columns: `region`,
    `contracted_kw`, and `estimated` (true where the month's figure was not billed as such).

    `periods` lists the bills that do not cover exactly one calendar month: `member`, `start`, `end` (naive local
    dates, `end` exclusive) and the same energy columns. `table` holds their energy split by month, and the
    reconstruction conserves them over their own dates.

    `notes` lists what a reader dropped, assumed or found odd.

    `register` has, by member, whatever was stated of `members.STATED`. Read it through `members`. A member
    whose `tariff` names one of `other_tariffs` is billed on that one, and everybody else on `tariff`. It may also have
    `members.OPENING` and `members.ENTERED`, which `lpcore.community.openings` and `.entered` write and read.
    """

    table: pd.DataFrame
    tariff: Tariff
    periods: pd.DataFrame | None = None
    notes: tuple[Problem, ...] = ()
    register: pd.DataFrame | None = None
    other_tariffs: tuple[Tariff, ...] = ()

    def __post_init__(self) -> None:
        missing = [name for name in ("member", "month", "category") if name not in self.table]
        if missing or not self.columns:
            raise InputError(
                Message("the bills lack a column: {columns}", columns=", ".join(missing or self.tariff.bands))
            )
        if self.table.empty:
            raise InputError(Message("there are no bills"))
        if self.table["member"].isna().any():
            raise InputError(Message("a bill has no member"))
        if len(self.months) > MAX_MONTHS:
            raise InputError(
                Message(
                    "the bills run from {first} to {last}: over {most} months",
                    first=str(self.months[0]),
                    last=str(self.months[-1]),
                    most=MAX_MONTHS,
                )
            )
        if self.other_tariffs:
            self.by_tariff  # noqa: B018 - each of them checks its own rows
            return
        kwh = self.table[self.columns].to_numpy(dtype=float)
        covers = band_cover(self.tariff)[[list(self.tariff.columns).index(column) for column in self.columns]]
        faults = {
            Message("energy is negative or impossibly large"): ((kwh < 0) | (kwh > MAX_BILL_KWH)).any(axis=1),
            Message("the bill must cover each band once"): (np.isfinite(kwh) @ covers != 1).any(axis=1),
            Message("the category must be one of {categories}", categories=", ".join(CATEGORIES)): ~self.table[
                "category"
            ].isin(CATEGORIES),
            Message("there are two bills"): pd.Index(self.member_of_row * MAX_MONTHS + self.month_of_row).duplicated(),
        }
        problems = [
            Problem(Message("{member}, {month}: {cause}", member=str(member), month=str(month), cause=cause))
            for cause, rows in faults.items()
            if rows.any()
            for member, month in self.table.loc[rows, ["member", "month"]].to_numpy()
        ]
        if problems:
            raise InputError(problems)

    @property
    def columns(self) -> list[str]:
        """The energy columns in use."""
        names = dict.fromkeys(column for tariff in (self.tariff, *self.other_tariffs) for column in tariff.columns)
        return [column for column in names if column in self.table]

    @property
    def by_tariff(self) -> tuple["Bills", ...]:
        """These bills as one set for each tariff in use."""
        return self._split if self.other_tariffs else (self,)

    @cached_property
    def _split(self) -> tuple["Bills", ...]:
        names, others = self.members["tariff"], {tariff.name: tariff for tariff in self.other_tariffs}
        groups = names.groupby(names.where(names.isin(others), ""), sort=False).groups
        return tuple(self._of(members, others.get(name, self.tariff), ()) for name, members in groups.items())

    @cached_property
    def member_of_row(self) -> np.ndarray:
        """Each row's position in `members`."""
        return pd.factorize(self.table["member"])[0]

    @cached_property
    def members(self) -> pd.DataFrame:
        """The register: `DETAILS` and `STATED` by member, in order of first appearance. Unknown is NaN."""
        details = self.table[["member", *(name for name in DETAILS if name in self.table)]]
        details = details.groupby(self.member_of_row).first().set_index("member").reindex(columns=DETAILS)
        return completed(details, self.register, self.tariff.name)

    @cached_property
    def entered(self) -> pd.DataFrame:
        """`ENTERED` of the members who came from no file."""
        stated = (pd.DataFrame() if self.register is None else self.register).reindex(columns=ENTERED)
        stated = stated[stated["origin"].notna()].astype({"origin": "str", "yearly_kwh": float})
        return stated.loc[self.members.index.intersection(stated.index, sort=False)]

    @cached_property
    def assumed(self) -> pd.DataFrame:
        """The members who have no bill: their `kind`, `yearly_kwh`, and whether somebody `stated` that figure.

        Their rows in `table` are estimated totals that only hold their place: their load follows from these columns.
        """
        kwh = self.entered["yearly_kwh"][self.entered["origin"] == ASSUMED]
        kind = self.members["kind"][kwh.index]
        usual = kind.map({name: typical_kwh(name) for name in kind.unique()}).astype(float)
        return pd.DataFrame({"kind": kind, "yearly_kwh": kwh.fillna(usual), "stated": kwh.notna()})

    @cached_property
    def _ordinals(self) -> np.ndarray:
        codes, texts = pd.factorize(self.table["month"], use_na_sentinel=False)
        dates = pd.to_datetime(texts, format="%Y-%m", errors="coerce")
        valid = (dates.year >= 1970) & (dates.year <= 2100)
        if not valid.all():
            raise InputError(
                Message("{text} is not a month written as YYYY-MM, between 1970 and 2100", text=repr(texts[~valid][0]))
            )
        return dates.to_period("M").asi8[codes]

    @cached_property
    def months(self) -> pd.PeriodIndex:
        """Every month from the first billed to the last."""
        return pd.PeriodIndex.from_ordinals(np.arange(self._ordinals.min(), self._ordinals.max() + 1), freq="M")

    @property
    def month_of_row(self) -> np.ndarray:
        """Each row's position in `months`."""
        return self._ordinals - self.months[0].ordinal

    @property
    def billed(self) -> np.ndarray:
        """Whether there is a row, shaped (months, members)."""
        billed = np.zeros((len(self.months), len(self.members)), dtype=bool)
        billed[self.month_of_row, self.member_of_row] = True
        return billed

    def select(self, members: pd.Index | list[str]) -> "Bills":
        """The bills of these members alone."""
        return self._of(members, self.tariff, self.other_tariffs)

    def _of(self, members: pd.Index | list[str], tariff: Tariff, others: tuple[Tariff, ...]) -> "Bills":
        table = self.table[self.table["member"].isin(members)].reset_index(drop=True)
        periods = None if self.periods is None else self.periods[self.periods["member"].isin(members)]
        return replace(self, table=table, tariff=tariff, periods=periods, notes=(), other_tariffs=others)
