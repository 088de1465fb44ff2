import pytest

from lpcore.community.members import kind_titles
from lpcore.readers.billing.kinds import kind_of
from lpcore.readers.bills import read_bills
from lpcore.report.bills_template import csv_template, excel_template
from lpcore.words import languages, say, speaking


@pytest.mark.parametrize("code", languages())
@pytest.mark.parametrize(("make", "name"), [(csv_template, "bills.csv"), (excel_template, "bills.xlsx")])
def test_a_template_reads_back_without_a_remark(code, make, name, tmp_path):
    with speaking(code):
        (tmp_path / name).write_bytes(make())
    bills = read_bills(tmp_path / name)
    assert (len(bills.table), bills.notes) == (24, ())
    assert bills.table[["F1", "F2", "F3"]].iloc[0].tolist() == [75, 67, 89]
    assert bills.members["kind"].tolist() == ["home", "shop"]
    assert bills.members["supply_point"].tolist() == ["IT000E00000001", "IT000E00000002"]


@pytest.mark.parametrize("code", languages())
def test_every_kind_is_known_by_the_title_that_people_see(code):
    with speaking(code):
        assert {kind: kind_of(say(title)) for kind, title in kind_titles().items()} == {k: k for k in kind_titles()}


def test_the_italian_csv_is_as_italian_excel_expects():
    with speaking("it"):
        assert csv_template().startswith("\ufeffMembro;POD;Tipo;Mese;F1 (kWh);".encode())
