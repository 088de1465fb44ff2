"""`python -m lpcore.locale [LANGUAGE...]` brings the catalogues up to date with the source, or starts a new one."""

import ast
import csv
import gettext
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


def read(code: str) -> Catalog:
    """A language's catalogue, which is empty if it has none yet."""
    path = LOCALE_DIR / f"{code}.po"
    if not path.exists():
        return _started(code)
    with path.open("rb") as file:
        return pofile.read_po(file, code)


def _started(code: str) -> Catalog:
    catalogue = Catalog(code, project="lpcore", header_comment="", fuzzy=False)
    form = gettext.c2py(catalogue.plural_expr)
    if {count for count in range(1000) if form(count) != form(2)} in ({1}, {0, 1}):
        # Babel gives Italian, Spanish and French a third form, for whole millions, which digits do not need.
        rule = "n > 1" if form(0) == form(1) else "n != 1"
        catalogue.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({rule});")]
    return catalogue


def write(catalogue: Catalog) -> None:
    """Store a catalogue, with no header but what gettext needs."""
    for message in catalogue:
        # A percent sign is no placeholder here.
        message.flags.discard("python-format")
    header = (
        "Content-Type: text/plain; charset=utf-8",
        f"Language: {catalogue.locale}",
        f"Plural-Forms: {catalogue.plural_forms}",
    )
    with (LOCALE_DIR / f"{catalogue.locale}.po").open("wb") as file:
        file.write("".join(['msgid ""\nmsgstr ""\n', *(f'"{line}\\n"\n' for line in header), "\n"]).encode())
        pofile.write_po(file, catalogue, width=120, omit_header=True, ignore_obsolete=True, include_lineno=False)


def update(code: str) -> None:
    """Add the new messages to a language's catalogue, untranslated, and drop those that are gone."""
    catalogue = read(code)
    catalogue.update(template(), no_fuzzy_matching=True)
    write(catalogue)


if __name__ == "__main__":
    for name in sys.argv[1:] or languages()[1:]:
        update(name)
