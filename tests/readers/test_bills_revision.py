"""Changing bills that are already read."""

import numpy as np
import pandas as pd
import pytest

from lpcore.community.tariffs import get_tariff
from lpcore.errors import InputError
from lpcore.readers.bill_upload import FaultyRows
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.revision import as_billed, with_files, with_rows, with_tariff
from lpcore.readers.bills import open_files, read_bills
from lpcore.report.tables import to_csv
from tests.readers.bill_files import notes_of, rows_of, text

MIXED = "Socio;Periodo;HP;HC;Potenza;Extra\nA;2025-01;10;20;3;x\nA;2025-02;900;900;3;x\n"
MIXED += "A;2025-03;11;21;3;x\nB;01/01/2025 - 14/02/2025;40;50;6;x"


@pytest.fixture(scope="module")
def mixed():
    return read_bills(text(MIXED))


def test_the_download_reads_back_with_its_periods(mixed):
    billed = as_billed(mixed)
    assert billed["month"].tolist() == ["2025-01", "2025-02", "2025-03", "2025-01-01 to 2025-02-14"]
    again = read_bills(text(to_csv(billed)))
    assert again.table.equals(mixed.table)
    assert again.periods.equals(mixed.periods)


def test_rows_are_changed_removed_and_added(mixed):
    shown = as_billed(mixed).iloc[1:3]
    edited = shown.reset_index(drop=True).drop(1)
    edited.loc[0, ["HP", "HC"]] = [12.0, 22.0]
    edited = pd.concat([edited, pd.DataFrame({"member": "C", "month": "feb 2025", "HP": 5.0, "HC": 6.0}, index=[2])])
    bills = with_rows(mixed, shown.index, edited)
    assert [row for row in rows_of(bills) if row[0] != "B"] == [
        ("A", "2025-01", 10, 20),
        ("A", "2025-02", 12, 22),
        ("C", "2025-02", 5, 6),
    ]
    assert bills.members["contracted_kw"].dropna().to_dict() == {"A": 3, "B": 6}
    assert bills.periods.equals(mixed.periods)
    assert "far above" in notes_of(mixed)
    assert "far above" not in notes_of(bills)
    assert "Extra" in notes_of(bills)


def test_a_bad_edit_names_the_bill(mixed):
    shown = as_billed(mixed)
    with pytest.raises(InputError, match=r"A 2025-02: .*negative"):
        with_rows(mixed, shown.index, shown.replace(900.0, -1.0))


def test_further_files_complete_a_period_and_keep_their_answers_to_themselves(mixed):
    files = open_files(text("Socio;Periodo;HP;HC\nB;15/02/2025 - 31/03/2025;60000;70000"))
    bills = with_files(mixed, files, Options(unit="Wh"))
    assert bills.table.groupby("member")["HP"].sum().tolist() == pytest.approx([921, 100])
    with pytest.raises(InputError, match="two different bills"):
        with_files(mixed, open_files(text("Socio;Mese;HP;HC\nA;2025-01;1;2")), Options())


def test_another_tariff(mixed):
    assert with_tariff(mixed, get_tariff("uk-economy7")).table["Night"].iloc[0] == 20
    with pytest.raises(InputError, match="not HP, HC"):
        with_tariff(mixed, get_tariff("it-f123"))


def test_faulty_rows_are_corrected_or_left_out_and_each_is_noted():
    ((name, (grid,)),) = open_files([text("member,month,kWh\nA,2025-01,1O0\nA,2025-02,?\nA,2025-03,90")])
    rows = FaultyRows(grid, [2, 3, 4])
    files, notes = rows.corrected([(name, [grid])], rows.cells.replace("1O0", "100"), np.array([False, True, False]))
    assert [(note.row, note.cause) for note in notes] == [(2, "corrected by you"), (3, "left out by you")]
    assert rows_of(bills_from_grids(files, Options())) == [("A", "2025-01", 100), ("A", "2025-03", 90)]
