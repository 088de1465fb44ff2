"""Members who already have a plant behind their meter, and whose bills are therefore net of it."""

from dataclasses import replace

import numpy as np

from lpcore.demand.load import Load
from lpcore.sharing.balance import expected_minimum

_HALVINGS = 40


def before_own_plant(load: Load, member: str, production_kwh: np.ndarray, shape: np.ndarray) -> Load:
    """Replace a member's billed load by their whole use, of which the plant leaves exactly the billed energy.

    Their own use can then be subtracted like that of a new plant, once. Net bills say little of habits, so the
    hourly `shape` is a standard profile, scaled in each band of each month. A kind with a shape of its own keeps it.
    """
    timeline = load.timeline
    (net,) = load.select([member]).parts
    shape = net.total if net.kind else shape
    # Each hour's band of its month, as one index.
    bill = timeline.month * (net.band.max() + 1) + net.band
    billed = np.bincount(bill, net.total)

    def gross(scale: np.ndarray) -> Load:
        return Load(timeline, net.members, (net.with_hourly((shape * scale[bill])[None]),))

    standard = np.maximum(np.bincount(bill, shape), 1e-12)
    # Bisect each scale, between none of the production being own use and all of it.
    low, high = billed / standard, (billed + np.bincount(bill, production_kwh) * (billed > 0)) / standard
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        own = gross(middle)
        enough = np.bincount(bill, own.total - expected_minimum(own.total, own.variance, production_kwh)) >= billed
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return replace(load, parts=(*load.without([member]).parts, *gross(high).parts))
