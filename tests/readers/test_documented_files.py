"""The examples in the docs are read as those pages say."""

import re
from pathlib import Path

import pandas as pd
import pytest

from lpcore.community.tariffs import parse_tariff
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters
from tests.readers.bill_files import text


def examples(page, language=""):
    content = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
    return [body for kind, body in re.findall(r"```(\w*)\n(.*?)```", content, re.DOTALL) if kind == language]


def test_each_example_of_bills_gives_its_energy():
    *layouts, members = examples("formats.md", "csv")
    read = [read_bills(text(example)) for example in layouts]
    kwh = [(bills.table if bills.periods is None else bills.periods)[bills.columns].sum().sum() for bills in read]
    assert kwh == pytest.approx([449, 235.5, 449, 3189.5, 449, 864, 18250, 235])
    described = read_bills([text(layouts[6]), text(members, "members.csv")]).members
    assert described.iloc[:, :3].to_numpy().tolist() == [["household", "Piemonte", 3], ["business", "Piemonte", 10]]


def test_the_tariff_file_is_valid():
    [example] = examples("formats.md", "json")
    assert parse_tariff(example.encode(), "docs").bands == ("Peak", "Rest")


def completed(example):
    """The example with the columns or rows that the page leaves out, all of them zero."""
    header, *rows = example.splitlines()
    if "Afname" in example:
        later = [f"25-10-2025;00:{m}:00;25-10-2025;0{(m + 15) // 60}:{(m + 15) % 60:02}:00;" for m in (15, 30, 45)]
        return example + "\n".join(times + '="540000000000000000";Afname Nacht;0;kWh' for times in later)
    if "..." not in example:
        return example
    edges = pd.date_range("2025-01-01 00:30", periods=95, freq="15min").strftime("%H:%M")
    rest = [f"ea{n}" for n in range(3, 97)] if "ea1" in header else edges[:-1] + "-" + edges[1:]
    lines = [header.removesuffix("...") + ";".join(rest), *(";".join("0" * 94).join(r.rsplit("...", 1)) for r in rows)]
    return "\n".join(lines).replace(";...", "")


def test_each_example_of_readings_gives_its_energy_and_first_hour():
    read = [read_meters(text(completed(example)), "Europe/Rome").kwh for example in examples("meter-files.md")]
    assert [(f"{kwh.index[0]:%m-%d %H}", round(kwh.sum().sum(), 3)) for kwh in read] == [
        ("05-05 00", 0.689),
        ("05-05 00", 2.375),
        ("05-05 00", 0.11),
        ("05-05 00", 0.684),
        ("05-05 00", 1.208),
        ("10-25 00", 0.422),
        ("05-05 22", 0.071),
        ("03-29 00", 0.441),
        ("05-05 00", 0.455),
        ("10-25 01", 0.169),
        ("03-29 01", 0.514),
        ("10-25 00", 0.14),
    ]
