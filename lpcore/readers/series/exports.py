"""Known exports, as `data/exports.toml` describes them."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field

from lpcore.readers.cells import fold
from lpcore.resources import DATA_DIR


@dataclass(frozen=True, eq=False)
class Export:
    """One format. The data file explains each field. `Export()` stands for any other file, and says nothing."""

    name: str = ""
    source: str = ""
    sample: str = ""
    recognise: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    headings: list[str] = field(default_factory=list)
    unit: str | None = None
    stamps: str | None = None
    values: str | None = None
    clock: str | None = None
    refuse: str | None = None

    def role(self, text: str) -> str | None:
        """The role of this heading or label, if the description gives one."""
        return next((role for pattern, role in self.columns.items() if re.fullmatch(pattern, fold(text))), None)


_DESCRIBED = tomllib.loads((DATA_DIR / "exports.toml").read_text("utf-8"))
EXPORTS = [Export(name, **facts) for name, facts in _DESCRIBED.items()]


def recognised(cells: Iterable[str]) -> Export:
    """The first export that has these headings and title cells."""
    lines = "\n".join(map(fold, set(cells)))
    return next((e for e in EXPORTS if all(re.search(f"(?m)^(?:{one})$", lines) for one in e.recognise)), Export())
