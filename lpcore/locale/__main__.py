"""`python -m lpcore.locale [LANGUAGE...]` brings the catalogues up to date with the source, or starts a new one."""

import ast
import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, pofile

from lpcore.resources import APP_DIR
from lpcore.words import LOCALE_DIR, languages

MARKERS = {"tr": 1, "Message": 1, "trn": 2, "Plural": 2}
"""The calls that mark a message, and how many forms of it each takes."""
_WORDED = ("title", "label", "note")
"""The keys and columns of the data files whose texts people read."""


def _worded(data: Any) -> Iterator[str]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data if isinstance(data, list) else ()):
        yield from [value] if key in _WORDED and isinstance(value, str) and value else _worded(value)


def marked_calls(path: Path) -> Iterator[tuple[tuple[str, ...], ast.Call]]:
    """Each message in a Python file, with its call. Babel's own search misses those inside an f-string."""
    for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(call, ast.Call) and (count := MARKERS.get(getattr(call.func, "id", ""))):
            forms = tuple(str(form.value) for form in call.args[:count] if isinstance(form, ast.Constant))
            if len(forms) == count:
                yield forms, call


def _in_file(path: Path) -> Iterator[str | tuple[str, ...]]:
    if path.suffix == ".py":
        for forms, _ in marked_calls(path):
            yield forms if len(forms) > 1 else forms[0]
    elif path.suffix in (".json", ".csv"):
        text = path.read_text(encoding="utf-8")
        yield from _worded(json.loads(text) if path.suffix == ".json" else list(csv.DictReader(text.splitlines())))


def template() -> Catalog:
    """Every marked message, with the files that hold it."""
    catalogue = Catalog(project="lpcore")
    for path in sorted([APP_DIR / "app.py", *(APP_DIR / "pages").rglob("*.py"), *(APP_DIR / "lpcore").rglob("*.*")]):
        for message in _in_file(path):
            catalogue.add(message, locations=[(path.relative_to(APP_DIR).as_posix(), 0)])
    return catalogue


def update(code: str) -> None:
    """Add the new messages to a language's catalogue, untranslated, and drop those that are gone."""
    path, catalogue = LOCALE_DIR / f"{code}.po", Catalog(code, project="lpcore", fuzzy=False)
    if path.exists():
        with path.open("rb") as file:
            catalogue = pofile.read_po(file, code)
    catalogue.update(template(), no_fuzzy_matching=True, update_creation_date=False)
    for message in catalogue:
        # A percent sign is no placeholder here.
        message.flags.discard("python-format")
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=120, ignore_obsolete=True, include_lineno=False)


if __name__ == "__main__":
    for name in sys.argv[1:] or languages()[1:]:
        update(name)
