"""Tables as CSV, safe to open in a spreadsheet."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

from lpcore.results import Results


def iso_times(times: pd.DatetimeIndex) -> np.ndarray:
    """ISO 8601 with the UTC offset."""
    codes, distinct = pd.factorize(times)
    return np.array([time.isoformat() for time in distinct], dtype=object)[codes]


def as_text(texts: pd.Series) -> pd.Series:
    """Put an apostrophe before texts that a spreadsheet would run as a formula."""
    return texts.mask(texts.str.match(r"'*[=+\-@\t\r]", na=False), "'" + texts)


def to_csv(table: pd.DataFrame) -> str:
    """The table's columns as CSV, with ISO times and numbers to six decimals."""
    table = table.round(dict.fromkeys(table.select_dtypes("float").columns, 6))
    for name, column in table.items():
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            table[name] = iso_times(pd.DatetimeIndex(column))
        elif pd.api.types.is_string_dtype(column):
            table[name] = as_text(column)
    header = as_text(pd.Series(table.columns, dtype="str")).tolist()
    return table.to_csv(index=False, header=header, lineterminator="\n")


def result_tables(results: Results) -> dict[str, pd.DataFrame]:
    """A study's tables by file name."""
    return {
        "hourly.csv": results.hourly.reset_index(),
        "monthly.csv": results.monthly.reset_index(names="month"),
        "members.csv": results.members.reset_index(names="member"),
    }


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(summary: dict[str, Any]) -> str:
    """A summary as JSON, with null for undefined numbers."""
    return json.dumps(_without_nan(summary), indent=2) + "\n"
