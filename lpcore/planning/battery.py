"""A battery that stores the community's surplus, and gives it back when members would draw from the grid."""

from itertools import pairwise

import numpy as np

from lpcore.planning.plan import Battery


def dispatch(spare_kwh: np.ndarray, capacity_kwh: np.ndarray, battery: Battery) -> tuple[np.ndarray, np.ndarray]:
    """Energy taken in and given out, in kWh, each shaped (cases, capacities, hours).

    `spare_kwh`, (cases, hours), is positive for a surplus and negative for demand still unmet. Each battery starts
    empty, keeps the ratio of power to capacity of `battery`, and loses as much going in as coming out.
    """
    cases, hours = spare_kwh.shape
    if not capacity_kwh.any():
        idle = np.zeros((cases, len(capacity_kwh), hours))
        return idle, idle
    one_way = np.sqrt(battery.efficiency_percent / 100)
    power = capacity_kwh * battery.kw_per_kwh
    # What each hour would add to the store, or take from it, if it had no limits.
    wanted = np.where(spare_kwh > 0, spare_kwh * one_way, spare_kwh / one_way).T
    stored = np.zeros((hours + 1, cases, len(capacity_kwh)))
    np.clip(wanted[:, :, None], -power / one_way, power * one_way, out=stored[1:])
    # Each hour's level is the last one plus its step, kept between empty and full. In place, for speed.
    rows = stored.reshape(hours + 1, -1)
    empty, full = np.zeros(rows.shape[1]), np.tile(capacity_kwh, cases)
    for before, after in pairwise(rows):
        after += before
        np.maximum(after, empty, out=after)
        np.minimum(after, full, out=after)
    change = np.ascontiguousarray(np.diff(stored, axis=0).transpose(1, 2, 0))
    return np.maximum(change, 0) / one_way, np.maximum(-change, 0) * one_way
