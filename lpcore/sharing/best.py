"""Coefficients from the reconstructed load: the simple ones, and those that share most.

A member's expected shared energy is concave in their coefficient. The sum is therefore greatest when one more kWh
allotted has the same chance of being used whoever gets it. That chance is tabulated for each member, and the common
level at which the coefficients add up to 1 is found by bisection.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from lpcore.demand.load import Load
from lpcore.sharing.fixed import Behind, FixedKeys, Supply, normalised
from lpcore.sharing.keys import BEST, BEST_HOURLY, EQUAL, typical_hour

_RATIOS = np.array([0, 0.125, 0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.2, 1.45, 1.8, 2.4, 4, 10], dtype=np.float32)
"""The coefficients tried, relative to the member's share of the withdrawal."""
_TIE_BREAK = 1e-4
"""Where it makes no difference, as with a tiny or a huge plant, this slope keeps coefficients near that share."""
_HALVINGS = 22


def named_keys(
    name: str, load: Load, production_kwh: np.ndarray, behind: Behind, within_hour: np.ndarray | None = None
) -> FixedKeys:
    """The `consumption`, `equal`, `best` or `best-hourly` keys of a load. `within_hour` is as in `FixedKeys`.

    Hourly ones go by month, type of day and clock hour: they are filed in advance, so they cannot follow the weather.
    """
    hours = len(load.timeline)
    cell = typical_hour(load.timeline) if name == BEST_HOURLY else np.zeros(hours, dtype=int)
    by_member = np.ones(len(load.members)) if name == EQUAL else load.weighted(np.ones(hours)).to_numpy()
    keys = FixedKeys(
        name, load, normalised(by_member)[:, None], cell, np.zeros(hours) if within_hour is None else within_hour
    )
    return _best(keys, production_kwh, behind) if name in (BEST, BEST_HOURLY) else keys


def _best(keys: FixedKeys, production_kwh: np.ndarray, behind: Behind) -> FixedKeys:
    """`keys` with the best coefficients for each of its cells. A cell with no injection goes by withdrawal."""
    supply, cell = keys.supply(production_kwh, behind), keys.cell
    injected = np.bincount(cell, supply.injection)
    # Each hour's weight in its cell.
    weight = np.where(injected[cell] > 0, supply.injection, 1.0)
    withdrawal = keys.load.by_member(part.weighted(weight, cell) for part in keys.load.parts)
    for member, kwh in supply.own_use.items():
        withdrawal[keys.load.members.get_loc(member)] -= np.bincount(cell, weight * kwh)
    values, sunny = normalised(np.maximum(withdrawal, 0)), np.flatnonzero(injected)
    chances = _chances_of_use(replace(keys, values=values), supply, sunny)
    for position, chance in zip(sunny, chances, strict=True):
        values[:, position] = _levelled(values[:, position], chance)
    return replace(keys, values=values)


def _chances_of_use(keys: FixedKeys, supply: Supply, cells: np.ndarray) -> np.ndarray:
    """The share of a little more allotment that a member would use, shaped (cells, `_RATIOS`, members)."""
    hours = np.flatnonzero(supply.injection)
    cell = cells.searchsorted(keys.cell[hours])
    per_kwh = 1 / np.bincount(cell, supply.injection[hours])[cell]
    mean_by_cell = sparse.csr_array((per_kwh, (cell, np.arange(len(hours)))), (len(cells), len(hours)), np.float32)
    chances = np.empty((len(cells), len(_RATIOS), len(keys.values)), np.float32)
    for block in keys.blocks(supply.behind):
        some, own, offered = supply.offer(block, hours)
        allotted = keys.coefficients(block)[hours] * offered
        for step, ratio in enumerate(_RATIOS):
            unused = some.chance_below(allotted * ratio + (0 if own is None else own))
            chances[:, step, block.rows] = mean_by_cell @ ((1 - unused) * offered) - _TIE_BREAK * ratio
    return chances


def _levelled(usual: np.ndarray, chance: np.ndarray) -> np.ndarray:
    """The coefficients at which every member's `chance`, (`_RATIOS`, members), is the same."""
    steps, fall = np.diff(_RATIOS), np.maximum(-np.diff(chance, axis=0), 1e-9)
    low, high = float(chance.min()), float(chance.max())
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        # A member climbs each step of the ratios as far as their chance stays above the level.
        values = usual * (steps @ np.minimum(np.maximum((chance[:-1] - level) / fall, 0), 1))
        low, high = (level, high) if values.sum() > 1 else (low, level)
    return normalised(values)
