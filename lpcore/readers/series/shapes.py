"""What figures show of themselves, in any language: sunshine, a running total, a sum of others."""

from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

_ENOUGH = 12
"""Fewer readings than this show nothing."""


def keeps_rising(values: np.ndarray) -> bool:
    """Whether the values, in order of time, rise far more often than they fall, as a register does."""
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps > 0).sum() >= max(3, 5 * (steps < 0).sum()))


def gains(values: np.ndarray) -> np.ndarray:
    """The values, or a register's rise up to each. Blanks are zero."""
    return np.nan_to_num(np.diff(values, prepend=np.nan).clip(0) if keeps_rising(values) else values)


def like_sunshine(values: np.ndarray, hour: np.ndarray) -> bool | None:
    """Whether there is next to nothing at night, and little in the evening. None if the hours cannot tell."""
    size = np.abs(gains(values))
    night, noon, evening = (size[(hour - first) % 24 < 4] for first in (23, 11, 19))
    if len(np.unique(hour)) < (_ENOUGH if len(night) else 8) or not size.any():
        return None
    if not len(night):  # Inverters log only while they run.
        return True if len(noon) and size[hour == hour.min()].mean() < noon.mean() / 2 else None
    return bool(len(noon) and night.mean() < noon.mean() / 100 and evening.sum() <= noon.mean() * len(evening) / 3)


def like_a_gauge(values: np.ndarray) -> bool:
    """Whether they drift about a high level, as a temperature does. So may an office's use, but hardly a home's."""
    values = values[np.isfinite(values)]
    varied = len(np.unique(values)) >= _ENOUGH and not keeps_rising(values)
    return bool(varied and (level := np.abs(values).mean()) > 5 and np.abs(np.diff(values)).mean() < 0.15 * level)


def same(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two series agree, but for rounding and a few faults."""
    first, second = np.nan_to_num(first), np.nan_to_num(second)
    return bool(first.any() and np.abs(first - second).sum() <= 0.01 * np.abs(first).sum())


def take_turns(series: Sequence[np.ndarray]) -> bool:
    """Whether they fill, or as registers rise, one at a time, as tariff bands do."""
    values = np.nan_to_num(series)
    return any(((active > 0).sum(axis=0) > 1).mean() < 0.1 for active in (values, np.diff(values)) if active.size)


def _is_part(part: np.ndarray, whole: np.ndarray, with_units: bool) -> bool:
    """Whether one never exceeds the other, and often equals it, as import does use, or rises and falls with it."""
    if not (part <= whole).all() or not (np.diff(part).std() and np.diff(whole).std()):
        return False
    if same(whole, part * whole.sum() / (part.sum() or 1)):
        return not with_units  # In strict proportion, it may be the cost.
    return bool(((part == whole) & (part > 0)).mean() > 0.2 or np.corrcoef(np.diff(part), np.diff(whole))[0, 1] > 0.4)


def unlike_members(series: Sequence[np.ndarray], with_units: bool) -> bool:
    """Whether the figures are tied to each other, or differ in kind, as those of separate members are not."""
    varying = [values for values in series if len(np.unique(values[np.isfinite(values)])) > 3]
    if not varying or len(varying[0]) < _ENOUGH:
        return False
    # Few distinct figures, without a unit, are a flag or a tariff's number.
    if not with_units and len(series) < 5 and sum(np.nan_to_num(values).any() for values in series) > len(varying):
        return True
    if len(series := varying) < 2:
        return False
    if len({keeps_rising(values) for values in series}) > 1 or any((values < 0).mean() > 0.05 for values in series):
        return True
    if len(series) > 8:
        return False
    flows = [gains(values) for values in series]
    levels = [np.abs(flow).mean() for flow in flows]
    roughness = [np.abs(np.diff(flow)).mean() / level for flow, level in zip(flows, levels, strict=True)]
    # A temperature or a voltage is far larger than energy in kWh, or far smoother.
    unequal = max(levels) > 20 * min(levels) or max(roughness) > 6 * min(roughness)
    foreign = not with_units and len(flows) < 5 and unequal
    one_is_a_sum = any(same(a, b + c) for a, b, c in permutations(flows, 3))
    one_is_a_sum |= len(flows) > 3 and same(2 * max(flows, key=np.sum), np.sum(flows, axis=0))
    one_is_a_part = any(_is_part(a, b, with_units) for a, b in permutations(flows, 2))
    exclusive = any(((a > 0) != (b > 0)).mean() > 0.85 for a, b in combinations(flows, 2))
    return bool(foreign or one_is_a_sum or one_is_a_part or exclusive)
