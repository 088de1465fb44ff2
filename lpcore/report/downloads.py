"""The tables that the pages offer, as CSV for a spreadsheet in the current language."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lpcore.report.readable import (
    decimals,
    full_monthly_table,
    hours_table,
    members_table,
    translated,
)
from lpcore.report.tables import as_text
from lpcore.results import Results
from lpcore.words import Message, number_marks

RESULT_FILES = {
    "hourly.csv": Message("Every hour"),
    "monthly.csv": Message("Months"),
    "members.csv": Message("Members"),
}
_BYTE_ORDER_MARK = "\ufeff"
"""Without it, Excel does not take a file for UTF-8."""


def _in_full(value: float) -> str:
    """To six decimals. Exactly three get a fourth, or they could be read back as thousands."""
    whole, _, fraction = f"{value:.6f}".rstrip("0").partition(".")
    return f"{whole}.{fraction}{'0' * (len(fraction) == 3)}".rstrip(".")


def spreadsheet_csv(table: pd.DataFrame, places: Mapping[Any, int] | None = None) -> str:
    """The table's columns, with `places` decimals by heading. Where a comma marks decimals, semicolons part cells."""
    mark, cells = ".".translate(number_marks()), {}
    for position, (name, column) in enumerate(table.items()):
        if pd.api.types.is_float_dtype(column):
            write = f"{{:z.{places[name]}f}}".format if places and name in places else _in_full
            cells[position] = column.map(write, na_action="ignore").astype("str").str.replace(".", mark)
        elif pd.api.types.is_string_dtype(column.dtype):
            cells[position] = as_text(column.astype("str"))
        else:
            cells[position] = column
    header, separator = as_text(pd.Series(table.columns, dtype="str")).tolist(), ";" if mark == "," else ","
    return _BYTE_ORDER_MARK + pd.DataFrame(cells).to_csv(
        index=False, header=header, sep=separator, lineterminator="\r\n"
    )


def readable_csv(table: pd.DataFrame, index: bool = True) -> str:
    """A `readable.titled` table, with the decimals that it shows."""
    table = translated(table)
    return spreadsheet_csv(table.reset_index(drop=not index), {name: decimals(table, name) for name in table})


def result_csv(results: Results, file: str) -> str:
    """The content of one of `RESULT_FILES`."""
    if file == "hourly.csv":
        return readable_csv(hours_table(results.hourly))
    return readable_csv(full_monthly_table(results) if file == "monthly.csv" else members_table(results))
