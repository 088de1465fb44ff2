"""The wheel, the command and the server's settings."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile

import pytest

import lpcore
from lpcore.cli import main
from tests.browser import ROOT


def test_the_wheel_adds_one_name_and_works_from_any_folder(tmp_path, cases):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if ".dist-info" not in name} == {"lpcore"}
        wheel.extractall(tmp_path / "site")

    def run(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=environment, encoding="utf-8")

    app = tmp_path / "site" / "lpcore" / "_app"
    assert run("-c", "from lpcore.resources import APP_DIR; print(APP_DIR.samefile('site/lpcore/_app'))") == "True\n"
    assert all((app / name).exists() for name in ("pages/results.py", "assets/logo.svg", ".streamlit/config.toml"))
    place = ["--lat", "45", "--lon", "7.7", "--kwp", "20", "--out", "out", "--report", "--language", "it"]
    summary = json.loads(run("-m", "lpcore", "study", str(cases / "bills" / "expected.csv"), *place))
    assert summary["load_kwh"] == pytest.approx(57931.6)
    assert "Energia condivisa" in (tmp_path / "out" / "report.html").read_text("utf-8")
    lines = (tmp_path / "out" / "hourly.csv").read_text().splitlines()
    assert lines[0].startswith("time,load_kwh,production_kwh,shared_kwh,")
    assert (len(lines), lines[-1][:26]) == (8761, "2025-12-31T23:00:00+01:00,")


def test_the_server_is_private_by_default():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--lat", "95"], "latitude"),
        (["--kwp", "nan"], "plant size"),
        (["--timezone", "Rome"], "time zone"),
        (["--tariff", "cheap"], "unknown tariff"),
        (["--model", "missing.lpmodel"], "missing.lpmodel"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(options, cause, cases, tmp_path, capsys):
    place = ["--lat", "45", "--lon", "7.7", "--kwp", "20", "--out", str(tmp_path / "out")]
    assert main(["study", str(cases / "bills" / "expected.csv"), *place, *options]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_python_example_in_the_docs_runs(cases, monkeypatch, tmp_path, capsys):
    example = (ROOT / "docs" / "reference.md").read_text("utf-8").split("```python\n")[1].split("```")[0]
    (tmp_path / "bills.csv").write_bytes((cases / "bills" / "expected.csv").read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(example, {})
    assert "Casa Verde" in capsys.readouterr().out
    assert all(hasattr(lpcore, name) for name in lpcore.__all__)


def test_the_server_can_start_before_the_slow_libraries_load():
    code = "import sys, app; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
