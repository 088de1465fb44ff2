"""`python -m lpcore.locale [LANGUAGE...]` brings the catalogues up to date with the source, or starts a new one."""

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, extract, pofile

from lpcore.resources import APP_DIR
from lpcore.words import LOCALE_DIR, languages

_MARKERS: Any = {"tr": None, "Message": None, "trn": (1, 2), "Plural": (1, 2)}
_WORDED = ("title", "label", "note")
"""The keys and columns of the data files whose texts people read."""


def _worded(data: Any) -> Iterator[str]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data if isinstance(data, list) else ()):
        yield from [value] if key in _WORDED and isinstance(value, str) and value else _worded(value)


def _in_file(path: Path) -> Iterator[str | tuple[str, ...]]:
    if path.suffix == ".py":
        yield from (found[1] for found in extract.extract_from_file("python", path, _MARKERS))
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
