"""The tables that the pages offer, as CSV for a spreadsheet in the current language."""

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


def spreadsheet_csv(table: pd.DataFrame) -> str:
    """The table's columns as they are, to six decimals. Where a comma marks decimals, a semicolon parts the cells."""
    mark = ".".translate(number_marks())
    cells = table.round(dict.fromkeys(table.select_dtypes("float"), 6)).set_axis(range(table.shape[1]), axis=1)
    for position, column in cells.select_dtypes(["object", "str"]).items():
        cells[position] = as_text(column.map(str, na_action="ignore").astype("str"))
    header = as_text(pd.Series(table.columns, dtype="str")).tolist()
    text = cells.to_csv(
        index=False,
        header=header,
        sep=";" if mark == "," else ",",
        decimal=mark,
        lineterminator="\r\n",
    )
    return _BYTE_ORDER_MARK + text


def readable_csv(table: pd.DataFrame, index: bool = True) -> str:
    """A `readable.titled` table, with the decimals that it shows."""
    table = translated(table)
    for name in table.select_dtypes("float"):
        places = decimals(table, name)
        # Adding zero turns a rounded -0 into 0.
        table[name] = (table[name].round(places) + 0).astype(float if places else "Int64")
    return spreadsheet_csv(table.reset_index(drop=not index))


def result_csv(results: Results, file: str) -> str:
    """The content of one of `RESULT_FILES`."""
    if file == "hourly.csv":
        return readable_csv(hours_table(results.hourly))
    return readable_csv(full_monthly_table(results) if file == "monthly.csv" else members_table(results))
