"""What the manual names exists: its links, paths and modules, and the blocks that the benchmarks write."""

import importlib
import pkgutil
import re
from pathlib import Path

import pytest

from benchmarks import tables

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", tables.RESULTS, *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def found(pattern, path):
    return re.findall(pattern, path.read_text("utf-8"), re.MULTILINE)


def leads_somewhere(link, page):
    name, _, anchor = link.partition("#")
    path = page.parent / name if name else page
    if not anchor or not path.exists():
        return path.exists()
    return anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in found(r"^#+ (.*)", path)]


@each_page
def test_links_lead_to_a_file_and_its_heading(page):
    assert [link for link in found(r"\]\((?!https?:)([^)]+)\)", page) if not leads_somewhere(link, page)] == []


@each_page
def test_paths_exist(page):
    paths = found(r"`((?:lpcore|pages|tests|benchmarks|assets|docs|\.ci)/[\w./-]*)`", page)
    assert [path for path in paths if not (ROOT / path).exists()] == []


@each_page
def test_modules_and_their_names_exist(page):
    for name in found(r"(?:`|-m |from )((?:lpcore|pages|benchmarks)(?:\.(?!NAME)\w+)+)", page):
        # A module is only looked for, as some need libraries that are not installed.
        assert (ROOT / f"{name.replace('.', '/')}.py").exists() or pkgutil.resolve_name(name) is not None


def test_the_code_names_only_pages_that_exist():
    sources = [path for folder in ("lpcore", "pages", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    named = {name for path in sources for name in found(r"\b(?:docs|benchmarks)/[\w-]+\.md", path)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_each_benchmark_imports_and_has_its_blocks_in_the_results():
    written = []
    for path in (ROOT / "benchmarks").glob("*.py"):
        if blocks := found(r'write_block\(\s*"([\w-]+)"', path):
            importlib.import_module(f"benchmarks.{path.stem}")
            written += blocks
    assert sorted(written) == sorted(found(r"(?s)<!-- ([\w-]+) -->.*?<!-- /\1 -->", tables.RESULTS))


def test_writing_a_block_changes_that_block_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "RESULTS", tmp_path / "RESULTS.md")
    tables.RESULTS.write_text("<!-- a -->\nold\n<!-- /a -->\n<!-- b-a -->\nkept\n<!-- /b-a -->\n")
    tables.write_block("a", "new")
    assert tables.RESULTS.read_text() == "<!-- a -->\nnew\n<!-- /a -->\n<!-- b-a -->\nkept\n<!-- /b-a -->\n"
    with pytest.raises(LookupError):
        tables.write_block("c", "new")
