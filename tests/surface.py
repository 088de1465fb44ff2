"""What programs can rely on: names, arguments, attributes, flags, output columns and page addresses.

At a release, `python -m tests.surface > tests/cases/releases/COMMIT.json` records it.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import pandas as pd

import lpcore
from lpcore.cli import main
from lpcore.resources import APP_DIR

DOCUMENTED = (
    "examples", "study", "study_file", "planning.plan", "report.handout", "report.html_report", "report.workbook",
    "end_uses.stack", "end_uses.what_if", "readers.activities",
)  # fmt: skip
OPTIONS = "--lat 45 --lon 7.7 --kwp 10 --method slp --battery 5 --sizing --split equal --quarter-hours"


def arguments(function):
    """Those that may be given by position come first, in order. Optional ones end in `=`."""
    parameters = inspect.signature(function).parameters.values()
    return [p.name + "=" * (p.default is not p.empty or p.kind is p.VAR_KEYWORD) for p in parameters]


def attributes(thing):
    fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    owner = thing if isinstance(thing, type) else type(thing)
    return sorted({name for name in (*dir(owner), *fields) if not name.startswith("_")})


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(words)
    return out.getvalue()


def keys(mapping, prefix=""):
    for name, value in mapping.items():
        yield prefix + name
        yield from keys(value, f"{prefix}{name}.") if isinstance(value, dict) else ()


def surface():
    """Lists of names, by what they belong to."""
    named = {f"lpcore.{name}": getattr(lpcore, name) for name in lpcore.__all__}
    for module in (importlib.import_module(f"lpcore.{name}") for name in DOCUMENTED):
        own = [name for name, thing in vars(module).items() if getattr(thing, "__module__", "") == module.__name__]
        public = [name for name in (*own, *getattr(module, "__all__", ())) if not name.startswith("_")]
        named |= {f"{module.__name__}.{name}": getattr(module, name) for name in public}
    found = {f"arguments {name}": arguments(thing) for name, thing in named.items() if callable(thing)}
    found |= {f"attributes {name}": attributes(thing) for name, thing in named.items() if isinstance(thing, type)}

    file = str(APP_DIR / "tests" / "cases" / "bills" / "expected.csv")
    study = lpcore.Study(lpcore.read_bills(file), lpcore.locate(45, 7.7), (lpcore.Plant(10),), "slp")
    results = lpcore.run_study(study)
    appraisal = lpcore.appraise(results)
    given = {"bills": study.bills, "tariff": study.bills.tariff, "site": study.site, "results": results}
    given |= {"load": results.load, "flows": results.flows, "weather": results.weather, "timeline": results.timeline}
    given |= {"appraisal": appraisal, "sizing": lpcore.size_plant(results)}
    for name, thing in given.items():
        found[f"attributes of {name}"] = attributes(thing)
        for attribute in attributes(thing) if name in ("results", "appraisal", "sizing") else ():
            if isinstance(table := getattr(thing, attribute), pd.DataFrame | dict):
                found[f"keys of {name}.{attribute}"] = [key for key in table if isinstance(key, str)]

    for command in ("study", "bills", "meters", "train"):
        found[f"flags {command}"] = sorted(set(re.findall(r"(?m)^  (--[a-z-]+)", printed([command, "--help"]))))
    with tempfile.TemporaryDirectory() as folder:
        summary = json.loads(printed(["study", file, "--out", folder, *OPTIONS.split()]))
        found |= {f"columns {path.name}": list(pd.read_csv(path, nrows=0)) for path in Path(folder).glob("*.csv")}
    found["keys of summary.json"] = list(keys(summary))
    found["pages"] = re.findall(r'"pages/(\w+)\.py"', (APP_DIR / "app.py").read_text(encoding="utf-8"))
    return found


if __name__ == "__main__":
    print("{\n" + ",\n".join(f"{json.dumps(name)}: {json.dumps(names)}" for name, names in surface().items()) + "\n}")
