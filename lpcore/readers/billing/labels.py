"""What each row of a table is about, and which rows are no bills at all."""

from functools import cached_property

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL
from lpcore.readers.billing.dating import Spans
from lpcore.readers.billing.meaning import Meaning
from lpcore.readers.billing.options import ROLES
from lpcore.readers.billing.spans import year_in
from lpcore.readers.billing.table import Table
from lpcore.readers.cells import Column, Each, fold, last_where, quoted
from lpcore.readers.numbers import is_missing
from lpcore.words import Message

_DITTO = ("", '"', "''", "〃", "”", "idem", "Idem", "ditto", "Ditto")


def _texts(column: Column, rows: np.ndarray) -> pd.Series:
    """The column's texts at these rows, and "" at -1."""
    return pd.Series(column.texts.take(column.codes[rows])).mask(rows < 0, "")


class Labels:
    """`keep` marks the bills. By row: `spans`, `year` (0 if not given), `band`, `kwh` per unit (NaN if not given),
    `member`, `id`, and `series`, which is the same for the rows of one meter and band."""

    def __init__(self, table: Table, figures: np.ndarray, spans: Spans | None) -> None:
        self.table, self.fields, self.said, self.spans = table, table.fields, table.lexicon, spans
        self.has_figure, self.keep = ~np.isnan(figures).all(axis=1), np.ones(len(figures), dtype=bool)
        # By row: whether an energy cell holds anything, whether only one cell does, whether it is a title
        # within the table, and whether it names the member of the bands below it.
        self._written = np.any([~is_missing(field.cells) for field in table.energy], axis=0)
        self._alone = np.sum([~field.cells.blank for field in self.fields], axis=0) == 1
        self._section, self._heads = np.zeros((2, len(figures)), dtype=bool)
        self._line = Each(lambda row: quoted(" ".join(t for f in self.fields if not f.numeric and (t := f.cells[row]))))
        for field in (field for field in self.fields if field.labels):
            self.keep &= field.cells.where([field.labels.get(fold(text)) != "ignore" for text in field.cells.distinct])
        self.band, self.kwh = self._bands()
        self._drop_totals(np.nansum(figures, axis=1))
        self.year = self._years()
        nothing = pd.Series("", index=range(len(figures)), dtype="str")
        self.member, self.id = self._members(nothing) if table.having("member", "id") else (self._sections(), nothing)
        self.keep &= ~self._section
        if spans:
            self.spans = self._with_periods(spans)

    @cached_property
    def series(self) -> np.ndarray:
        keys = {"member": self.member, "id": self.id, "band": "" if self.band is None else self.band}
        return pd.DataFrame(keys).groupby(list(keys), sort=False).ngroup().to_numpy()

    def _drop(self, rows: np.ndarray, cause: Message, fault: bool = False) -> None:
        (self.table.refuse if fault else self.table.note)(cause, rows & self.keep)
        self.keep &= ~rows

    def _drop_as_total(self, rows: np.ndarray) -> None:
        self._drop(rows, Message("{cell} is a total, so the row was left out", cell=self._line))

    def _bands(self) -> tuple[np.ndarray | None, np.ndarray]:
        bands, kwh = None, np.full(len(self.keep), np.nan)
        in_headings = all(field.meaning.band for field in self.table.energy)
        for field in self.table.having("band"):
            cells, cell, prefix = field.cells, Each(field.cells), "F" if "fascia" in fold(field.key) else ""
            meanings = [self.said[prefix + text if text.isdigit() else text] for text in cells.distinct]
            for at, choice in enumerate(field.labels.get(fold(text)) for text in cells.distinct):
                meanings[at] = Meaning(band=TOTAL if choice in ROLES else choice) if choice else meanings[at]
            kwh = np.fmin(kwh, cells.where([meaning.kwh or np.nan for meaning in meanings]))
            other = cells.where([meaning.not_energy for meaning in meanings])
            if not in_headings and (any(m.band for m in meanings) or field.meaning.has("band") or field.chosen):
                bands = cells.where(np.array([meaning.band or TOTAL for meaning in meanings], dtype=object))
                if not self.table.having("member", "id") and not any(field.member for field in self.fields):
                    # In a pivot table, each member's name stands above their bands in one column.
                    band = cells.where([meaning.exact and bool(meaning.band) for meaning in meanings])
                    self._heads = cells.where([bool(meaning.rest) for meaning in meanings]) & np.append(band[1:], False)
                self._drop_as_total(cells.where([m.exact and m.has("total") for m in meanings]) & self._heads.any())
                other &= ~self._heads
                unknown = cells.where([not (m.is_value or m.not_energy) for m in meanings]) & ~cells.blank
                cause = Message("{cell} is not a known band: choose a tariff that has it", cell=cell)
                self._drop(unknown & ~self._heads & self._written, cause, fault=True)
            cause = Message("every row is of {cell}, which is not electricity used", cell=cell)
            self._drop(other & (np.cumsum(other) == 1) & other[self.has_figure].all(), cause, fault=True)
            self._drop(other, Message("{cell} is not electricity used, so the row was left out", cell=cell))
        return bands, kwh

    def _drop_totals(self, size: np.ndarray) -> None:
        """Totals that have no period. Those that pose as a member are found later, by their sums."""
        labelled = self.table.having("member", "id", "year", "band") + self.table.periods
        blank = np.all([field.cells.blank for field in labelled], axis=0) if labelled else ~self.keep
        undated = self.spans.month == 0 if self.spans else blank
        for field in self.table.having("year"):
            undated = undated | (~field.cells.blank & (field.cells.map(year_in, np.int64) == 0))
        for field in self.fields:
            if field.role != "band" and (rows := undated & ~field.cells.blank & self.has_figure).any():
                rows[rows] = field.cells.take(rows).map(lambda text: self.said[text].has("total", "average", "annual"))
                self._drop_as_total(rows)
        if (blank := blank & self.has_figure & self.keep).any():
            running = np.concatenate([[0], np.cumsum(np.where(self.keep & ~blank, size, 0))])
            since = running[last_where(np.append(False, blank[:-1])).clip(0)]
            sums = np.isclose(running[:-1], size, 0.005) | np.isclose(running[:-1] - since, size, 0.005)
            self._drop(blank & sums, Message("the row adds up those above it, so it was left out"))
            self._drop(blank, Message("there are figures, but nothing says whose they are or for when"), fault=True)

    def _years(self) -> np.ndarray:
        """From a column of years, or from rows that hold only a year and head the months below."""
        year = np.zeros(len(self.keep), dtype=np.int64)
        for field in self.table.having("year"):
            unread = ((year := field.cells.map(year_in, np.int64)) == 0) & ~field.cells.blank & self.has_figure
            self._drop(unread, Message("{cell} is not a year", cell=Each(field.cells)), fault=True)
        for row in np.flatnonzero(self._alone & ~self._written).tolist():
            said = self.said["".join(field.cells[row] for field in self.fields)]
            if said.span and said.span.is_year and said.span.year and not said.has("name"):
                year[row], self._section[row] = said.span.year, True
        above = last_where(year > 0)
        if not self.spans and self.table.having("year"):
            self._drop((above < 0) & self.has_figure, Message("the year is missing"), fault=True)
        return np.where(above < 0, 0, year[above])

    def _members(self, nothing: pd.Series) -> tuple[pd.Series, pd.Series]:
        names, ids = self.table.having("member"), self.table.having("id")
        written = np.any([field.cells.where(~field.cells.texts.isin(_DITTO)) for field in names + ids], axis=0)
        if self.spans:
            written &= ~self._section
            self._section |= self._alone & written & ~np.roll(written, -1)
        above = last_where(written & (self.keep if self.spans else self.keep | self.has_figure))
        member = _texts(Column.joined([field.cells for field in names]), above) if names else nothing
        meter = _texts(ids[0].cells, np.where(is_missing(ids[0].cells)[above], -1, above)) if ids else nothing
        if (unnamed := (member == "") & (meter != "")).any():
            known = member[~unnamed].groupby(meter[~unnamed]).first()
            member = member.mask(unnamed, meter.map(known).astype("str").fillna(meter))
        missing = (member == "").to_numpy() & self._written
        if (borrowed := ~written & self.keep & self._written).any():
            # Where names are written in every row, a blank between two members could be either's.
            if (member[written] == member[written].shift()).sum() > borrowed.sum():
                missing = missing | (borrowed & (member != member.where(written).bfill()).to_numpy())
            cause = Message("rows without a name, from here on, belong to the member above them")
            self.table.findings.note_once(self.table.places, borrowed & ~missing, cause)
        self._drop(missing, Message("the member's name is missing"), fault=True)
        return member, meter

    def _sections(self) -> pd.Series:
        """Without a column of names, a line of text that heads a run of months or bands names the member."""
        member, heads = pd.Series(self.table.context.member, index=range(len(self.keep)), dtype="str"), self._heads
        if any(field.member for field in self.fields):
            return member
        if self.spans:
            dated = self.spans.month > 0
            heads = heads | (self._alone & ~self.has_figure & ~dated & np.append(dated[1:], False))
        above, names = last_where(heads), heads.any()
        if self.spans and heads.sum() > 1 and not self._heads.any():
            # Lines such as "Winter" divide one member's year: no period comes twice.
            periods = pd.DataFrame({**self.spans._asdict(), "titled": self.year, "band": self.band})
            names = periods[self.has_figure & self.keep].duplicated().any()
        for field in (field for field in reversed(self.fields) if names and field.role != "energy"):
            member = member.mask((above >= 0) & ~field.cells.blank[above], _texts(field.cells, above))
        self._section |= heads & ~self.has_figure
        cause = Message("no column names the member, who was called {member}", member=Each(member))
        self.table.note(cause, (member.isin(member[self.has_figure]) & ~member.duplicated()).to_numpy())
        return member

    def _with_periods(self, spans: Spans) -> Spans:
        blank = np.all([field.cells.blank for field in self.table.periods], axis=0)
        if self.band is not None and blank.any():  # The month is written once for its bands.
            spans = spans.take(last_where(~blank).clip(0))
        undated, cell = spans.month == 0, Each(lambda row: quoted(" - ".join(f.cells[row] for f in self.table.periods)))
        self._drop(undated & ~self.has_figure, Message("{cell} is no bill, so the row was left out", cell=self._line))
        self._drop(undated & blank, Message("the month is missing"), fault=True)
        self._drop(undated, Message("{cell} is not a month, a date or a period", cell=cell), fault=True)
        return spans
