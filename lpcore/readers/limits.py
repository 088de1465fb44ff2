"""How large a file may be. Each limit lies above real use, and is checked before the memory is spent."""

from lpcore.errors import InputError
from lpcore.words import spaced

FILE_MB = 1000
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


def require_within(count: float, limit: int, what: str, file: str | None, advice: str = "split it") -> None:
    """Refuse `count` of `what`, such as "rows", if it passes the limit."""
    if count > limit:
        raise InputError(f"too large: {spaced(count)} {what}, and the limit is {spaced(limit)}; {advice}", file)


def require_years(seconds: float, limit: int, file: str | None) -> None:
    """Refuse a series that spans more than `limit` years."""
    require_within(seconds / (365.25 * 86400), limit, "years from first to last", file, "look for a wrong date")
