"""How large a file may be. Each limit lies above real use, and is checked before the memory is spent."""

from collections.abc import Callable

from lpcore.errors import InputError
from lpcore.words import Message

FILE_MB = 1000
"""Of a file, and of all that the zips given together hold."""
ZIPPED_FILES, ZIP_DEPTH = 20_000, 3
UNPACKED_WORKBOOK_MB = 1000
ROWS = 25_000_000
COLUMNS = 20_000
TEXT_CELLS = 300_000_000
WORKBOOK_CELLS = 30_000_000
"""Counted from each sheet's first cell to its furthest filled one, blanks included."""
BILLED_MEMBERS = 250_000
METERED_MEMBERS = 20_000
MEMBER_HOURS = 50_000_000
"""Members times the hours from the first reading to the last: the size of the table that comes out."""
METERED_YEARS, WEATHER_YEARS, MINUTE_YEARS = 30, 60, 10

_TOO_LARGE: dict[str, Callable[..., str]] = {
    "MB": lambda **sizes: Message("too large: {size:,.0f} MB, and the limit is {limit:,}; split it", **sizes),
    "rows": lambda **sizes: Message("too large: {size:,.0f} rows, and the limit is {limit:,}; split it", **sizes),
    "columns": lambda **sizes: Message("too large: {size:,.0f} columns, and the limit is {limit:,}; split it", **sizes),
    "cells": lambda **sizes: Message("too large: {size:,.0f} cells, and the limit is {limit:,}; split it", **sizes),
    "members": lambda **sizes: Message("too large: {size:,.0f} members, and the limit is {limit:,}; split it", **sizes),
    "member hours": lambda **sizes: Message(
        "too large: {size:,.0f} members times hours, and the limit is {limit:,}; split it", **sizes
    ),
    "files": lambda **sizes: Message("too large: {size:,.0f} files, and the limit is {limit:,}; split it", **sizes),
    "zips in zips": lambda **sizes: Message(
        "{size:,.0f} zips lie one inside the other, and the limit is {limit:,}; unpack the outer ones", **sizes
    ),
    "MB unpacked": lambda **sizes: Message(
        "too large: {size:,.0f} MB unpacked, and the limit is {limit:,}; give fewer files, or CSV", **sizes
    ),
    "workbook cells": lambda **sizes: Message(
        "too large: {size:,.0f} cells up to the last filled one, and the limit is {limit:,}; "
        "delete stray cells far from the table, or save it as CSV",
        **sizes,
    ),
    "years": lambda **sizes: Message(
        "too large: {size:,.0f} years from first to last, and the limit is {limit:,}; look for a wrong date", **sizes
    ),
}


def require_within(count: float, limit: int, what: str, file: str | None) -> None:
    """Refuse a `count` that passes the limit. `what` is counted, and is a key of `_TOO_LARGE`, such as "rows"."""
    if count > limit:
        raise InputError(_TOO_LARGE[what](size=count, limit=limit), file)


def require_years(seconds: float, limit: int, file: str | None) -> None:
    """Refuse a series that spans more than `limit` years."""
    require_within(seconds / (365.25 * 86400), limit, "years", file)
