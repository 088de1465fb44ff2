"""Each made-up export reads, through its command, as the expected file beside it."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lpcore.cli import main
from lpcore.readers.grids import read_grids
from lpcore.readers.series.exports import EXPORTS
from lpcore.readers.series.options import Options
from lpcore.readers.series.table import find_tables
from lpcore.readers.source import opened

CASES = Path(__file__).parents[1] / "cases"
SAMPLES = sorted(
    path
    for folder in ("meters", "exports/meters", "exports/production", "exports/prices")
    for path in (CASES / folder).glob("*/*")
    if ".expected" not in path.name
)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_sample(sample, capsys):
    expected = pd.read_csv(sample.with_suffix(".expected.csv"), dtype={"member": str})
    zone = ["--zone", "Nord"] * (sample.name == "gme_zones.xlsx")
    code = main([sample.parents[1].name, str(sample), "--timezone", sample.parent.name.replace("-", "/"), *zone])
    printed, said = capsys.readouterr()
    if expected.empty:
        assert code == 2
        assert "give it as production" in said or "gas" in said.split(":", 3)[-1]
        return
    assert code == 0, said
    found = pd.read_csv(io.StringIO(printed), dtype={"member": str})
    assert found["time"].tolist() == expected["time"].tolist()
    np.testing.assert_allclose(found.iloc[:, -1], expected.iloc[:, -1], atol=6e-4)
    if "member" in expected and expected["member"][0] != sample.stem:
        assert found["member"].tolist() == expected["member"].tolist()


@pytest.mark.parametrize("export", EXPORTS, ids=lambda export: export.name)
def test_each_description_has_a_source_and_recognises_its_sample(export):
    assert export.source
    assert CASES / export.sample in SAMPLES
    assert find_tables(read_grids(opened(CASES / export.sample))[0], Options())[0].export is export
