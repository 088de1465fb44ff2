"""When production is to spare, so that a member who used more would share more."""

import numpy as np
from scipy import sparse

from lpcore.demand.load import Load
from lpcore.sharing.balance import Flows, chance_below


def spare_chance(load: Load, flows: Flows, group: np.ndarray) -> np.ndarray:
    """The mean chance that production would cover more use, by member and by hourly `group` (0, 1, ...).

    Pooled, that is the chance of any surplus, or of one from the member's own plant. Under fixed keys it is the chance
    that they leave some of their own allotment. Any battery is left out.
    """
    hours, sizes = np.flatnonzero(flows.production > 0), np.bincount(group)
    mean_of = sparse.csr_array(
        (1 / sizes[group[hours]], (group[hours], np.arange(len(hours)))), shape=(len(sizes), len(hours))
    )
    chance = np.zeros((len(load.members), len(sizes)))
    if keys := flows.keys:
        supply = keys.supply(flows.production, flows.behind_meter)
        for block in keys.blocks(flows.behind_meter):
            some, own, offered = supply.offer(block, hours)
            limit = keys.coefficients(block)[hours] * offered + (0 if own is None else own)
            chance[block.rows] = (mean_of @ (some.chance_below(limit) * (limit > 0))).T
        return chance
    pooled = chance_below(flows.load, flows.variance, flows.production)[hours]
    chance[:] = mean_of @ pooled
    for member, kwh in flows.behind_meter.items():
        host = load.select([member])
        own_plant = chance_below(host.total, host.variance, kwh)[hours]
        chance[load.members.get_loc(member)] = mean_of @ np.maximum(pooled, own_plant)
    return chance
