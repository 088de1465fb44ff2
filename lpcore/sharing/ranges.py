"""How far the shared energy of a month or a year may be from the estimate.

Hourly noise mostly averages out. What remains is that members' real typical days differ from the reconstructed
ones, in ways that their bills do not reveal. That error is carried to shared energy to first order: one more kWh
of load in an hour is shared with the chance that load is below production then. A smaller
part comes from not knowing how spiky these particular members are.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lpcore.community.timeline import SLOTS, Timeline
from lpcore.demand.load import Load, Part
from lpcore.sharing.balance import Flows, chance_below, expected_minimum
from lpcore.sharing.fixed import FixedKeys, shared_by

Z_P90 = 1.2815515655446004
"""The standard normal's 90th percentile."""


def unrevealed_effect(part: Part, timeline: Timeline, sensitivity: np.ndarray) -> np.ndarray:
    """Shared kWh gained per kWh of load by each shape factor, given the band sums. Shaped (months, factors + 1)."""
    months, bands = len(timeline.months), part.band.max() + 1
    shares = part.total / np.maximum(timeline.monthly_sums(part.total), 1e-12)[timeline.month]
    # The last factor is the month's level, which the bill fixes.
    factors = np.column_stack([part.scatter.shape, np.ones(SLOTS)])
    effect = timeline.slot_sums(shares * sensitivity) @ factors
    # How each factor would show in each band's sum, (months, bands, factors).
    position = (timeline.month * bands + part.band) * SLOTS + timeline.slot
    revealed = np.bincount(position, shares, months * bands * SLOTS).reshape(months, bands, SLOTS) @ factors
    # The bills rule out what would show in them: project that part away.
    return effect - np.einsum("mfb,mbg,mg->mf", np.linalg.pinv(revealed, rcond=1e-8), revealed, effect, optimize=True)


def _pooled_sensitivity(load: Load, flows: Flows) -> tuple[list[tuple[Load, np.ndarray]], np.ndarray]:
    """Groups of members with the kWh shared per further kWh of their load, and `_lost_to_scatter`, all by hour."""
    sensitivity = chance_below(flows.load, flows.variance, flows.production)
    lost = _lost_to_scatter(flows.load, flows.variance, flows.production)
    groups = [(load.without(flows.behind_meter) if flows.behind_meter else load, sensitivity)]
    for member, production in flows.behind_meter.items():
        # What a member's own plant covers of one more kWh is own use, not sharing.
        host = load.select([member])
        groups.append((host, sensitivity - chance_below(host.total, host.variance, production)))
        lost -= _lost_to_scatter(host.total, host.variance, production)
    return groups, lost


def _fixed_sensitivity(keys: FixedKeys, flows: Flows) -> tuple[list[tuple[Load, np.ndarray]], np.ndarray]:
    """The same under fixed keys. Each host is a group, and so are the other members of each part."""
    load, supply = keys.load, keys.supply(flows.production, flows.behind_meter)
    hours = np.flatnonzero(supply.injection)
    lost, taken = np.zeros((2, len(load.timeline)))
    sums: dict[tuple[int, str | None], tuple[list[int], np.ndarray]] = {}
    for block in keys.blocks(flows.behind_meter):
        (some, own, offered), coefficients = supply.offer(block, hours), keys.coefficients(block)[hours]
        allotted = coefficients * offered
        chance = some.chance_below(allotted if own is None else own + allotted)
        if own is None:
            taken[hours] += (coefficients * (1 - chance)).sum(axis=1)
        else:
            chance -= some.chance_below(own)
        calmer = replace(some, log_variance=np.log1p(0.99 * np.expm1(some.log_variance)))
        lost[hours] += 100 * (shared_by(calmer, own, allotted) - shared_by(some, own, allotted)).sum(axis=1)
        rows, kwh = sums.setdefault((id(block.part), block.host), ([], np.zeros(len(lost))))
        rows.extend(block.rows)
        kwh[hours] += (chance * some.mean).sum(axis=1)
    groups = []
    for (_, host), (rows, kwh) in sums.items():
        group = load.select(load.members[rows])
        sensitivity = kwh / np.maximum(group.total, 1e-12)
        if host is not None:
            # What a host uses of their own plant is no longer there for the others to take.
            sensitivity -= taken * chance_below(group.total, group.variance, flows.behind_meter[host])
        groups.append((group, sensitivity))
    return groups, lost


def shared_covariance(load: Load, flows: Flows) -> np.ndarray:
    """The covariance of the months' errors in shared energy, kWh², shaped (months, months)."""
    timeline = load.timeline
    groups, lost = _fixed_sensitivity(flows.keys, flows) if flows.keys else _pooled_sensitivity(load, flows)
    # 1. Hourly noise, which is independent between months.
    covariance = np.diag(timeline.monthly_sums(np.sum([group.variance * own**2 for group, own in groups], axis=0)))
    common: dict[int, np.ndarray] = {}
    common_level: dict[int, np.ndarray] = {}
    yearly_kwh = spikiness_variance = common_spikiness = 0.0
    for part, own in ((part.reconstructed, own) for group, own in groups for part in group.parts):
        kwh, scatter = part.weighted(np.ones(len(timeline)), timeline.month), part.scatter
        effect = unrevealed_effect(part, timeline, own)
        # 2. Each member's own errors in shape, and in level where a month has no bill.
        by_level = kwh * timeline.monthly_sums(part.total * own) / np.maximum(kwh.sum(axis=0), 1e-12)
        level = by_level * part.level_sd
        covariance += _persisting((kwh.T @ kwh) * (effect @ effect.T) + level.T @ level, scatter.persistence)
        if part.lasting_sd is not None:
            lasting = by_level * part.lasting_sd
            covariance += lasting.T @ lasting
        # 3. Scatters scaled from the same one share its `by_hour`. Their parts are one sector, and err together.
        sector = id(scatter.by_hour)
        common[sector] = common.get(sector, 0) + scatter.common_shape * kwh.sum(axis=0)[:, None] * effect
        common_level[sector] = common_level.get(sector, 0) + part.common_sd * by_level.sum(axis=0)[:, None]
        yearly_kwh += kwh.sum()
        spikiness_variance += (kwh.sum(axis=1) ** 2).sum() * scatter.variance_sd**2
        common_spikiness += kwh.sum() * scatter.common_variance_sd
    # 4. Not knowing the variance itself, which moves all months together.
    lost = timeline.monthly_sums(lost) / max(yearly_kwh, 1e-12)
    covariance += np.outer(lost, lost) * (spikiness_variance + common_spikiness**2)
    return covariance + sum(together @ together.T for together in (*common.values(), *common_level.values()))


def _lost_to_scatter(mean: np.ndarray, variance: np.ndarray, production: np.ndarray) -> np.ndarray:
    """By hour: kWh of local use lost per unit of relative rise in the variance."""
    return 100 * (expected_minimum(mean, variance * 0.99, production) - expected_minimum(mean, variance, production))


def _persisting(covariance: np.ndarray, persistence: float) -> np.ndarray:
    """The covariance if only this share, 0 to 1, of an error lasts from month to month."""
    return persistence * covariance + (1 - persistence) * np.diag(np.diag(covariance))


def p10_p90(mean: np.ndarray, variance: np.ndarray, ceiling: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 10th and 90th percentiles of a normal error, kept between zero and what could be shared at most."""
    half_width = Z_P90 * np.sqrt(np.maximum(variance, 0))
    return np.maximum(mean - half_width, 0), np.maximum(np.minimum(mean + half_width, ceiling), mean)


def joined(mean: float, *ranges: Iterable[float]) -> tuple[float, float]:
    """One range from those of independent errors: on each side of `mean`, their widths add in quadrature."""
    ends = [(mean, *each) for each in ranges]
    below, above = math.hypot(*(mean - min(each) for each in ends)), math.hypot(*(max(each) - mean for each in ends))
    return max(mean - below, 0.0), mean + above
