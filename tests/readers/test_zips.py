"""A zip reads as the files in it."""

import io
import zipfile

import pytest

from lpcore.errors import InputError
from lpcore.readers import limits
from lpcore.readers.activities import activity_template, read_activities
from lpcore.readers.attributes import ATTRIBUTE_TEMPLATE, read_attributes
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from lpcore.readers.prices import read_prices
from lpcore.readers.production import read_production
from lpcore.readers.source import Source, as_sources
from lpcore.readers.weather import read_weather
from tests.readers.bill_files import ods, xlsx

LITTER = {"__MACOSX/a/._b.csv": b"\0\5\x16\7", "a/.DS_Store": b"\0\0\0\1", "a/": b"", "Thumbs.db": b"", "~$a.xlsx": b""}


def zipped(files, name="exports.zip", method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return Source(name, file.getvalue())


def day(month, heading="kwh", value=1):
    return "\n".join([f"time,{heading}", *(f"2025-{month:02}-01T{hour:02}:00Z,{value}" for hour in range(24))])


def test_workbooks_in_a_zip_stay_whole_and_litter_is_left_out():
    rows = [["Month", "kWh"], ["2025-01", 100], ["2025-02", 90]]
    books = {"a/Rossi.xlsx": xlsx({"S": rows}).content, "a/Neri.ods": ods({"S": rows}).content}
    bills = read_bills(zipped({**books, **LITTER, "a/Verdi.pdf": b"%PDF-1.4"}))
    assert bills.table.groupby("member")["total"].sum().to_dict() == {"Neri": 190, "Rossi": 190}
    assert any("Verdi.pdf" in note.cause for note in bills.notes)


@pytest.mark.parametrize(
    ("paths", "kwh"),
    [
        (["all/rossi_01.csv", "all/rossi_02.csv"], {"rossi": 48}),
        (["homes/rossi.csv", "shops/bar.csv"], {"rossi": 24, "bar": 24}),
        (["all/rossi/may.csv", "all/neri/june.csv"], {"rossi may": 24, "neri june": 24}),
    ],
)
def test_folders_name_members_only_where_they_tell_files_apart(paths, kwh):
    files = zipped({path: day(month) for month, path in enumerate(paths, 1)})
    assert read_meters(files, "UTC").kwh.sum().to_dict() == kwh


def test_every_kind_of_input_takes_a_zip():
    def months(*columns):
        return zipped({"1.csv": day(1, *columns), "2.csv": day(2, *columns)})

    assert read_weather(months("ghi", 50)).frame["ghi"].sum() == 48 * 50
    assert read_production(zipped({"roof.csv": day(1)}), "UTC").kwh.sum() == 24
    assert set(read_prices(zipped({"p.csv": day(1, "EUR/MWh", 80)}), "UTC").eur_per_mwh) == {80}
    assert len(read_attributes(zipped({"b.csv": ATTRIBUTE_TEMPLATE, **LITTER})).table) == 2
    assert len(read_activities(zipped({"h.csv": activity_template("IT")}))[0][1]) == 72


def test_zips_in_zips_are_told_apart_by_their_names():
    inner = zipped({"export.csv": "a"}).content
    sources = as_sources(zipped({"Müller.zip": inner, "Rossi.zip": inner}))
    assert [source.name for source in sources] == ["Müller/export.csv", "Rossi/export.csv"]


def test_a_fault_names_the_file_inside():
    with pytest.raises(InputError, match=r"neri\.csv, row 26"):
        read_meters(zipped({"rossi.csv": day(1), "neri.csv": day(1) + "\n2025-01-02T00:00Z,abc"}), "UTC")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (zipped(LITTER), "holds no files"),
        (zipped({"a.csv": "1", "b.csv": "2"}), "several: a.csv and b.csv"),
        (zipped({"a.pdf": "%PDF"}), "a.pdf: a PDF"),
        (zipped({"a.csv": "1"}, method=zipfile.ZIP_BZIP2), "a.csv: packed in an unusual way"),
        (Source("z.zip", zipped({"a.csv": "12345"}, method=0).content.replace(b"12345", b"54321")), "a.csv: .*damaged"),
        (Source("z.zip", zipped({"a.csv": "12345"}).content[:40]), "damaged"),
    ],
)
def test_refusals(source, words):
    with pytest.raises(InputError, match=words):
        read_attributes(source)


@pytest.mark.parametrize(("limit", "most"), [("FILE_MB", 1), ("ZIPPED_FILES", 3), ("ZIP_DEPTH", 1)])
def test_limits_count_all_zips_together(monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, most)
    inner = zipped({"a.csv": b"0" * 600_000}).content
    with pytest.raises(InputError, match=f"the limit is {most}"):
        as_sources(zipped({"a.zip": inner, "b.zip": inner}))
