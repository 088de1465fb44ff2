"""A building's year as eight days: a workday and a day off in each season, 192 hourly values in all."""

import numpy as np

from lpcore.words import Message

SEASONS = (Message("Winter"), Message("Spring"), Message("Summer"), Message("Autumn"))
DAYS = (Message("Workday"), Message("Day off"))
SHAPE = (len(SEASONS), len(DAYS), 24)
HOURS_IN_YEAR = np.broadcast_to(np.array([251, 114])[:, None] / len(SEASONS), SHAPE).ravel()
"""How often each of the 192 occurs in a year with ten public holidays on weekdays."""


def season_of(calendar_month: np.ndarray, southern: bool) -> np.ndarray:
    """Positions in `SEASONS` for months 0 (January) to 11. The northern winter is December to February."""
    return (calendar_month + 1 + 6 * southern) % 12 // 3


def by_month(kw: np.ndarray, southern: bool) -> np.ndarray:
    """Typical days for January to December, (12, 72). Saturdays, Sundays and holidays are all days off."""
    return kw.reshape(SHAPE)[season_of(np.arange(12), southern)][:, [0, 1, 1]].reshape(12, -1)


def by_season(typical_kw: np.ndarray, slot_hours: np.ndarray, season: np.ndarray) -> np.ndarray:
    """From typical days, (buildings, months, 72), to (buildings, *SHAPE). NaN for a season without any."""
    pooling = np.eye(len(SEASONS))[season], np.eye(len(DAYS))[[0, 1, 1]]
    hours = np.isfinite(typical_kw) * slot_hours
    # Sum months (m) into seasons (s) and day types (t) into days (d), by building (b) and hour (h).
    kwh, hours = (
        np.einsum("bmth,ms,td->bsdh", values.reshape(*values.shape[:2], 3, 24), *pooling)
        for values in (np.nan_to_num(typical_kw) * hours, hours)
    )
    return np.divide(kwh, hours, out=np.full(kwh.shape, np.nan), where=hours > 0)
