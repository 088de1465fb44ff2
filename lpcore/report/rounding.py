"""The one rule by which estimates are rounded for people to read.

What was billed or entered stays exact, as do a sum that is split to the cent and any table whose figures add up.
"""

import math
from collections.abc import Mapping

FIGURES = 3
"""The last of them is at most 1% of the value, which is well inside any likely range."""


def _nearest(value: float) -> int:
    """A half goes the same way whatever the order in which it was summed."""
    return round(round(value, 8))


def _step(estimate: float) -> int:
    return 10 ** max(len(str(int(abs(estimate)))) - FIGURES, 0)


def rough(estimate: float) -> float:
    """An energy in kWh or an amount of money, to three significant figures and never finer than a whole unit."""
    if not math.isfinite(estimate):
        return estimate
    return float(_nearest(estimate / _step(estimate)) * _step(estimate))


def whole_parts(parts: Mapping[str, float]) -> dict[str, int]:
    """The parts in whole units that add up to their rounded sum. Spare units go to the largest remainders."""
    whole = {name: math.floor(part) for name, part in parts.items()}
    spare = _nearest(sum(parts.values())) - sum(whole.values())
    for name in sorted(parts, key=lambda name: whole[name] - parts[name])[:spare]:
        whole[name] += 1
    return whole


def rough_parts(parts: Mapping[str, float]) -> dict[str, float]:
    """The parts of an estimate, rounded so that they add up to `rough` of their sum."""
    step = _step(sum(parts.values()))
    steps = whole_parts({name: part / step for name, part in parts.items()})
    return {name: float(count * step) for name, count in steps.items()}


def rough_range(low: float, high: float) -> dict[str, float]:
    """Both ends as the values `low` and `high` of a message, or nothing if rounding leaves the range no width."""
    return {"low": rough(low), "high": rough(high)} if rough(low) < rough(high) else {}
