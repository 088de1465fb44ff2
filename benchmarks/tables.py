"""Write measured figures into RESULTS.md."""

import re
from pathlib import Path

import pandas as pd

RESULTS = Path(__file__).with_name("RESULTS.md")


def markdown(table: pd.DataFrame, decimals: int = 1) -> str:
    """The table's columns as Markdown. Missing values are left blank."""

    def cell(value: object) -> str:
        return "" if pd.isna(value) else f"{value:.{decimals}f}" if isinstance(value, float) else str(value)

    rows = [list(table.columns), ["---"] * table.shape[1], *table.astype(object).to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in rows)


def write_block(name: str, text: str) -> None:
    """Print `text`, and put it between `<!-- name -->` and `<!-- /name -->` in RESULTS.md."""
    print(f"\n{name}\n{text}", flush=True)
    block = f"<!-- {name} -->\n{text}\n<!-- /{name} -->"
    content, found = re.subn(
        f"<!-- {name} -->.*?<!-- /{name} -->", lambda _: block, RESULTS.read_text("utf-8"), flags=re.S
    )
    if not found:
        raise LookupError(f"{RESULTS.name} has no block named {name}")
    RESULTS.write_text(content, "utf-8")
