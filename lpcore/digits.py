"""Numbers for people to read."""

THOUSANDS = "\u00a0"
"""A no-break space. Most of Europe would take a comma for the decimal mark."""


def spaced(value: float, spec: str = ".0f") -> str:
    """`format(value, spec)` with the thousands set apart, such as `54 692`."""
    return format(value, f",{spec}").replace(",", THOUSANDS)
