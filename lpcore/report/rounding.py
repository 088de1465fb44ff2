"""The one rule by which estimates are rounded for people to read.

What was billed or entered stays exact, as do a sum that is split to the cent and any table whose figures add up.
"""

import math
from collections.abc import Mapping

FIGURES = 3
"""The last of them is at most 1% of the value, which is well inside any likely range."""


def rough(estimate: float) -> float:
    """An energy in kWh or an amount of money, to three significant figures and never finer than a whole unit."""
    if not estimate or not math.isfinite(estimate):
        return estimate + 0.0
    digits = math.floor(math.log10(abs(estimate))) + 1
    # Adding zero turns a rounded -0 into 0.
    return round(float(estimate), min(FIGURES - digits, 0)) + 0.0


def whole_parts(parts: Mapping[str, float]) -> dict[str, int]:
    """The parts in whole units that add up to their rounded sum. Spare units go to the largest remainders."""
    whole = {name: math.floor(part) for name, part in parts.items()}
    spare = round(sum(parts.values())) - sum(whole.values())
    for name in sorted(parts, key=lambda name: whole[name] - parts[name])[:spare]:
        whole[name] += 1
    return whole


def rough_range(low: float, high: float) -> dict[str, float]:
    """Both ends as the values `low` and `high` of a message, or nothing if rounding leaves the range no width."""
    return {"low": rough(low), "high": rough(high)} if rough(low) < rough(high) else {}
