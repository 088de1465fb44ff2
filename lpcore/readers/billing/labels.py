"""What each row of a table is about, and which rows are no bills at all."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.findings import Each
from lpcore.readers.billing.meaning import Meaning
from lpcore.readers.billing.options import ROLES
from lpcore.readers.billing.periods import Spans
from lpcore.readers.billing.spans import year_in
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import Column, fold, last_where, quoted
from lpcore.readers.numbers import is_missing
from lpcore.words import Message

_DITTO = ("", '"', "''", "〃", "”", "idem", "Idem", "ditto", "Ditto")


def _texts(column: Column, rows: np.ndarray) -> pd.Series:
    """The column's texts at these rows, and "" at -1."""
    return pd.Series(column.texts.take(column.codes[rows])).mask(rows < 0, "")


def _spread(column: Column, function: Any, dtype: Any, rows: np.ndarray) -> np.ndarray:
    """The function of the texts in these rows alone, so that a long column of names is not read word by word."""
    result = np.zeros(len(column), dtype=dtype)
    result[rows] = column.take(rows).map(function, dtype)
    return result


class Labels:
    """`keep` marks the bills. By row: `spans`, `year` (0 if not given), `band`, `kwh` per unit (NaN if not given),
    and `series`, which is the same for the rows of one meter and band."""

    def __init__(self, table: Table, figures: np.ndarray, spans: Spans | None) -> None:
        self.table, self.fields, self.lexicon, self.spans = table, table.fields, table.lexicon, spans
        self.has_figure = ~np.isnan(figures).all(axis=1)
        self.keep = np.ones(len(figures), dtype=bool)
        # By row: whether an energy cell holds anything, whether only one cell does, whether it is a title
        # within the table, and whether it names the member of the bands below it.
        self._written = np.any([~is_missing(field.cells) for field in table.energy], axis=0)
        self._alone = np.sum([~field.cells.blank for field in self.fields], axis=0) == 1
        self._section = np.zeros(len(figures), dtype=bool)
        self._heads = np.zeros(len(figures), dtype=bool)
        for field in (field for field in self.fields if field.labels):
            self.keep &= field.cells.map(field.choice) != "ignore"
        self.band, self.kwh = self._bands()
        self._drop_totals(np.nansum(figures, axis=1))
        self.year = self._years()
        self.member, self.id = self._members()
        self._require_periods()

    @cached_property
    def series(self) -> np.ndarray:
        keys = {"member": self.member, "id": self.id, "band": "" if self.band is None else self.band}
        return pd.DataFrame(keys).groupby(list(keys), sort=False).ngroup().to_numpy()

    def _drop(self, rows: np.ndarray, cause: Message) -> None:
        self.table.note(cause, rows & self.keep)
        self.keep &= ~rows

    def _refuse(self, rows: np.ndarray, cause: Message) -> None:
        self.table.refuse(cause, rows & self.keep)
        self.keep &= ~rows

    def _line(self, row: int) -> str:
        return quoted(" ".join(text for field in self.fields if not field.numeric and (text := field.cells[row])))

    def _drop_as_total(self, rows: np.ndarray) -> None:
        self._drop(rows, Message("{cell} is a total, so the row was left out", cell=Each(self._line)))

    def _bands(self) -> tuple[np.ndarray | None, np.ndarray]:
        bands, kwh = None, np.full(len(self.keep), np.nan)
        in_headings = all(field.meaning.band for field in self.table.energy)
        for field in self.table.having("band"):
            cells, prefix = field.cells, "F" if "fascia" in fold(field.key) else ""
            meanings = [self.lexicon(prefix + text if text.isdigit() else text) for text in cells.distinct]
            for at, choice in enumerate(map(field.choice, cells.distinct if field.labels else [])):
                if choice:
                    meanings[at] = Meaning(band=TOTAL if choice in ROLES else choice)
            kwh = np.fmin(kwh, cells.where([meaning.kwh or np.nan for meaning in meanings]))
            other = cells.where([meaning.not_energy for meaning in meanings])
            if not in_headings and (any(m.band for m in meanings) or field.meaning.has("band") or field.chosen):
                bands = cells.where(np.array([meaning.band or TOTAL for meaning in meanings], dtype=object))
                heads = self._names_among_bands(cells, meanings)
                other &= ~heads
                unknown = cells.where([not (m.is_value or m.not_energy) for m in meanings]) & ~cells.blank & ~heads
                cause = Message("{cell} is not a known band: choose a tariff that has it", cell=Each(cells))
                self._refuse(unknown & self._written, cause)
            if other.any() and other[self.has_figure].all():
                cause = Message("every row is of {cell}, which is not electricity used", cell=Each(cells))
                self._refuse(other & (np.cumsum(other) == 1), cause)
            self._drop(other, Message("{cell} is not electricity used, so the row was left out", cell=Each(cells)))
        return bands, kwh

    def _names_among_bands(self, cells: Column, meanings: list[Meaning]) -> np.ndarray:
        """As in a pivot table, where each member's name stands above their bands in one column."""
        band = cells.where([meaning.exact and bool(meaning.band) for meaning in meanings])
        if not self.table.having("member", "id") and not any(field.member for field in self.fields):
            unknown = cells.where([bool(meaning.rest) for meaning in meanings])
            self._heads = unknown & np.append(band[1:], False)
        if self._heads.any():
            self._drop_as_total(cells.where([m.exact and m.has("total") for m in meanings]))
        return self._heads

    def _drop_totals(self, size: np.ndarray) -> None:
        """Totals that have no period. Those that pose as a member are found later, by their sums."""
        labelled = self.table.having("member", "id", "year", "band") + self.table.periods
        blank = np.all([field.cells.blank for field in labelled], axis=0) if labelled else ~self.keep
        undated = blank if self.spans is None else self.spans.month == 0
        for field in self.table.having("year"):
            undated = undated | (~field.cells.blank & (field.cells.map(year_in, np.int64) == 0))
        for field in self.fields:
            if field.role != "band" and (rows := undated & ~field.cells.blank & self.has_figure).any():
                self._drop_as_total(_spread(field.cells, self._says_total, bool, rows))
        blank &= self.has_figure & self.keep
        if blank.any():
            running = np.concatenate([[0], np.cumsum(np.where(self.keep & ~blank, size, 0))])
            since = running[last_where(np.roll(blank, 1) & (np.arange(len(blank)) > 0)).clip(0)]
            sums = np.isclose(running[:-1], size, 0.005) | np.isclose(running[:-1] - since, size, 0.005)
            self._drop(blank & sums, Message("the row adds up those above it, so it was left out"))
            self._refuse(blank, Message("there are figures, but nothing says whose they are or for when"))

    def _says_total(self, text: str) -> bool:
        return self.lexicon(text).has("total", "average", "annual")

    def _years(self) -> np.ndarray:
        """From a column of years, or from rows that hold only a year and head the months below."""
        year = np.zeros(len(self.keep), dtype=np.int64)
        for field in self.table.having("year"):
            year = field.cells.map(year_in, np.int64)
            unread = (year == 0) & ~field.cells.blank & self.has_figure
            self._refuse(unread, Message("{cell} is not a year", cell=Each(field.cells)))
        for field in self.fields if (self._alone & ~self._written).any() else []:
            rows = self._alone & ~self._written & ~field.cells.blank
            titled = _spread(field.cells, self._year_as_title, np.int64, rows)
            year, self._section = np.maximum(year, titled), self._section | (titled > 0)
        above = last_where(year > 0)
        if self.spans is None and self.table.having("year"):
            self._refuse((above < 0) & self.has_figure, Message("the year is missing"))
        return np.where(above < 0, 0, year[above])

    def _year_as_title(self, text: str) -> int:
        span = self.lexicon(text).span
        return span.year if span and span.is_year and not self.lexicon(text).has("name") else 0

    def _members(self) -> tuple[pd.Series, pd.Series]:
        names, ids = self.table.having("member"), self.table.having("id")
        nothing = pd.Series("", index=range(len(self.keep)), dtype="str")
        if not names and not ids:
            return self._members_from_sections(), nothing
        written = np.any([field.cells.where(~field.cells.texts.isin(_DITTO)) for field in names + ids], axis=0)
        if self.spans is not None:
            written &= ~self._section
            self._section |= self._alone & written & ~np.roll(written, -1)
        above = last_where(written & (self.keep | self.has_figure if self.spans is None else self.keep))
        member = nothing if not names else _texts(names[0].cells, above)
        for field in names[1:]:
            member = (member + " " + _texts(field.cells, above)).str.strip()
        meter = _texts(ids[0].cells, np.where(is_missing(ids[0].cells)[above], -1, above)) if ids else nothing
        if names and ids and (unnamed := (member == "") & (meter != "")).any():
            member = member.mask(unnamed, meter.map(member[~unnamed].groupby(meter[~unnamed]).first())).fillna("")
        member = member.mask(member == "", meter)
        borrowed = ~written & self.keep & self._written
        if borrowed.any():
            self._check_borrowed(member, written, borrowed)
        self._refuse((member == "").to_numpy() & self._written, Message("the member's name is missing"))
        return member, meter

    def _check_borrowed(self, member: pd.Series, written: np.ndarray, borrowed: np.ndarray) -> None:
        """Where names are written in every row, a blank between two members could be either's."""
        own = member[written]
        if (own == own.shift()).sum() > borrowed.sum():
            unclear = (member != member.where(written).bfill()).to_numpy() & (member != "").to_numpy()
            self._refuse(borrowed & unclear, Message("the member's name is missing"))
        cause = Message("rows without a name, from here on, belong to the member above them")
        self.table.findings.note_once(self.table.places, borrowed & self.keep, cause)

    def _members_from_sections(self) -> pd.Series:
        """Without a column of names, a line of text that heads a run of months or bands names the member."""
        member = pd.Series(self.table.context.member, index=range(len(self.keep)), dtype="str")
        if any(field.member for field in self.fields):
            return member
        heads = self._heads
        if self.spans is not None:
            heads = heads | (self._alone & (self.spans.month == 0) & np.append(self.spans.month[1:] > 0, False))
            heads &= ~self.has_figure | self._heads
        above, names = last_where(heads), heads.any()
        if self.spans is not None and heads.sum() > 1 and not self._heads.any():
            # Lines such as "Winter" divide one member's year: no period comes twice.
            periods = pd.DataFrame({**vars(self.spans), "titled": self.year, "band": self.band})
            names = periods[self.has_figure & self.keep].duplicated().any()
        for field in reversed(self.fields) if names else []:
            if field.role != "energy":
                member = member.mask((above >= 0) & ~field.cells.blank[above], _texts(field.cells, above))
        self._section |= heads & ~self.has_figure
        for name in member[self.has_figure].unique():
            cause = Message("no column names the member, who was called {member}", member=quoted(name))
            self.table.findings.note_once(self.table.places, member == name, cause)
        return member

    def _require_periods(self) -> None:
        self.keep &= ~self._section
        if self.spans is None:
            return
        periods = self.table.periods
        blank = np.all([field.cells.blank for field in periods], axis=0)
        if self.band is not None and blank.any():
            # The month is written once for its bands.
            self.spans = self.spans.take(last_where(~blank).clip(0))
        undated = self.spans.month == 0
        cause = Message("{cell} is no bill, so the row was left out", cell=Each(self._line))
        self._drop(undated & ~self.has_figure, cause)
        self._refuse(undated & blank, Message("the month is missing"))
        cell = Each(lambda row: quoted(" - ".join(field.cells[row] for field in periods)))
        self._refuse(undated, Message("{cell} is not a month, a date or a period", cell=cell))
