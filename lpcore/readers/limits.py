"""How large a file may be. Each limit lies above real use, and is checked before the memory is spent."""

from lpcore.errors import InputError
from lpcore.words import Message

FILE_MB = 1000
"""Of a file, and of all that the zips given together hold."""
ZIPPED_FILES, ZIP_DEPTH = 20_000, 3
ROWS, COLUMNS, TEXT_CELLS = 25_000_000, 20_000, 300_000_000
UNPACKED_WORKBOOK_MB, WORKBOOK_CELLS = 1000, 30_000_000
BILLED_MEMBERS, METERED_MEMBERS, MEMBER_HOURS = 250_000, 20_000, 50_000_000
METERED_YEARS, WEATHER_YEARS, MINUTE_YEARS = 30, 60, 10


def require_within(size: float, limit: int, unit: str, file: str | None, advice: str = Message("Split it.")) -> None:
    """Refuse a `size` that passes the limit. `unit` is the plural of what is counted."""
    if size > limit:
        facts = {"size": size, "unit": unit, "limit": limit, "advice": advice}
        raise InputError(Message("too large: {size:,.0f} {unit}, and the limit is {limit:,}. {advice}", **facts), file)


def require_years(seconds: float, limit: int, file: str | None) -> None:
    """Refuse a series that spans more than `limit` years."""
    require_within(seconds / (365.25 * 86400), limit, Message("years"), file, Message("Look for a wrong date."))


def require_cells(cells: int, file: str) -> None:
    """Refuse a workbook of too many cells, counted from each sheet's first to its furthest filled one."""
    advice = Message("Delete stray cells far from the table, or save it as CSV.")
    require_within(cells, WORKBOOK_CELLS, Message("cells"), file, advice)
