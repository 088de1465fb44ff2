"""A community's variability: its members' own, added in quadrature, and the envelope that follows."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lpcore.community.members import STREET_LIGHTING
from lpcore.community.timeline import Timeline
from lpcore.demand.load import Load, Part
from lpcore.sharing.balance import load_quantile
from lpcore.sharing.within_hour.model import FLUCTUATIONS, VariabilityModel
from lpcore.sharing.within_hour.trend import trend

_SIZE_CLASS_RATIO = 1.5
_LOAD_LEVELS = np.linspace(0, 1, 24) ** 2
_MOST_REGRESSED_MEMBERS = 20
"""With more metered members than this, the hours' loads alone are used: it is faster, and the detail averages out."""
_CROWD_CREST = 2.0
"""Standard deviations from an hour's mean to its highest or lowest minute, when very many members vary."""
_NEGLIGIBLE_KW = 1e-9


def _reconstructed_fluctuations(part: Part, model: VariabilityModel) -> Iterator[tuple[int, np.ndarray]]:
    """For each class of like-sized members: how many they are, and the `FLUCTUATIONS` of their mean member by hour."""
    hours, scatter = len(part.cell), part.scatter
    mean_kw = part.weighted(np.full(hours, 1 / hours))
    rows = np.flatnonzero(mean_kw > _NEGLIGIBLE_KW)
    size = np.floor(np.log(mean_kw[rows]) / np.log(_SIZE_CLASS_RATIO))
    _, size_class, counts = np.unique(size, return_inverse=True, return_counts=True)
    for number, count in enumerate(counts):
        kw = part.take(rows[size_class == number]).total / count
        levels = _LOAD_LEVELS * kw.max()
        variance = scatter.linear * levels + (scatter.square + scatter.common) * levels**2
        table = model.expected_fluctuations(levels, variance, kw.mean())
        yield count, np.column_stack([np.interp(kw, levels, column) for column in table.T])


def _metered_fluctuations(
    part: Part, model: VariabilityModel, timeline: Timeline, temp_air: np.ndarray | None, regress: bool
) -> Iterator[tuple[int, np.ndarray]]:
    """Each member's `FLUCTUATIONS` by hour. Hours with a reading have no scatter, and have the paper's features."""
    assert part.measured is not None
    for row, (kw, measured) in enumerate(zip(part.hourly(), part.measured, strict=True)):
        for _, fluctuations in _reconstructed_fluctuations(part.take(np.array([row])), model):
            if regress:
                readings = pd.Series(np.where(measured, kw, np.nan), timeline.times)
                own = model.predict(readings, timeline.country, temp_air)[list(FLUCTUATIONS)].to_numpy()
            else:
                own = model.expected_fluctuations(kw, np.zeros(len(kw)), kw.mean())
            yield 1, np.where(measured[:, None] & (kw[:, None] > 0), own, fluctuations)


def community_fluctuations(load: Load, model: VariabilityModel, temp_air: np.ndarray | None = None) -> pd.DataFrame:
    """`FLUCTUATIONS` of the summed load by hour, expected over the scatter of real hourly loads. `temp_air` is °C.

    Variances add. So do the squares of rise and fall, but one home's minutes are lopsided and a crowd's are not,
    so both tend to the same multiple of the standard deviation as skewness fades, with the root of their number.
    """
    hours, timeline = len(load.timeline), load.timeline
    regress = sum(len(part.members) for part in load.parts if part.measured is not None) <= _MOST_REGRESSED_MEMBERS
    squares, variances = np.zeros((2, hours, 3))
    # Street lamps burn steadily: they have no appliances that switch within the hour.
    for part in (part for part in load.parts if part.kind != STREET_LIGHTING):
        if part.measured is None:
            classes = _reconstructed_fluctuations(part, model)
        else:
            classes = _metered_fluctuations(part, model, timeline, temp_air, regress)
        for count, fluctuations in classes:
            squares += count * fluctuations[:, :3] ** 2
            variances += count * fluctuations[:, 2:]
    minute_variance = variances[:, :1]
    # 1 for a single member, and 1 / sqrt(n) for n alike.
    lopsided = np.sqrt(squares[:, 2:]) / np.maximum(minute_variance, 1e-18)
    extremes = lopsided * np.sqrt(squares[:, :2]) + (1 - lopsided) * _CROWD_CREST * np.sqrt(minute_variance)
    return pd.DataFrame(np.hstack([extremes, variances]), timeline.times, list(FLUCTUATIONS))


def envelope(load: Load, fluctuations: pd.DataFrame) -> pd.DataFrame:
    """By hour: the expected `load_kw`, and its likely lowest and highest minute, `low_kw` and `peak_kw`.

    `busy_peak_kw` is the likely highest minute on a day when that hour's load is at its 90th percentile.
    """
    kw = load.total
    # The members' common rise or fall through the hour does not average out as their own fluctuations do.
    drift = (trend(kw, 60) - 1) * kw[:, None]
    rise = np.hypot(fluctuations["rise_kw"].to_numpy(), drift.max(axis=1))
    fall = np.hypot(fluctuations["fall_kw"].to_numpy(), drift.min(axis=1))
    busy = np.maximum(load_quantile(kw, load.variance, 0.9), kw)
    # Variance grows in proportion to load, so the rise grows with its root.
    busy_rise = rise * np.sqrt(np.divide(busy, kw, out=np.ones(len(kw)), where=kw > 0))
    table = {"load_kw": kw, "low_kw": np.maximum(kw - fall, 0), "peak_kw": kw + rise, "busy_peak_kw": busy + busy_rise}
    return pd.DataFrame(table, load.timeline.times)
