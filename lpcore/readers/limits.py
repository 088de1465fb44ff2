"""How large a file may be. Each limit lies above real use, and is checked before the memory is spent."""

from lpcore.digits import spaced
from lpcore.errors import InputError

FILE_MB = 1000
UNPACKED_WORKBOOK_MB = 1000
ROWS = 25_000_000
COLUMNS = 20_000
TEXT_CELLS = 300_000_000
WORKBOOK_CELLS = 30_000_000
"""Counted from each sheet's first cell to its furthest filled one, blanks included."""
BILLED_MEMBERS = 250_000


def require_within(count: float, limit: int, what: str, file: str | None, advice: str = "split it") -> None:
    """Refuse `count` of `what`, such as "rows", if it passes the limit."""
    if count > limit:
        raise InputError(f"too large: {spaced(count)} {what}, and the limit is {spaced(limit)}; {advice}", file)
