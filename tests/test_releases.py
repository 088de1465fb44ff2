"""Programs written against a release keep working."""

import json
from pathlib import Path

import pytest

from tests.surface import surface


@pytest.mark.parametrize("record", sorted((Path(__file__).parent / "cases" / "releases").glob("*.json")))
def test_all_that_was_released_is_still_there(record):
    now, broken = surface(), {}
    for what, then in json.loads(record.read_text(encoding="utf-8")).items():
        names = now.get(what, [])
        if what.startswith("arguments"):
            same = [new in (old, old + "=") for old, new in zip(then, names, strict=False)]
            kept = what in now and sum(same) == len(then) and all(name[-1] == "=" for name in names[len(then) :])
        else:
            kept = names[: len(then)] == then if what.startswith("columns") else set(then) <= set(names)
        if not kept:
            broken[what] = [name for name in then if name not in names] or names
    assert not broken
