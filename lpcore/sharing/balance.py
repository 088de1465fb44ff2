"""Shared energy: in each hour, the smaller of what is injected and what is withdrawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from lpcore.demand.load import Load

if TYPE_CHECKING:
    from lpcore.sharing.fixed import FixedKeys

_CERTAIN = 1e-6
"""A relative variance below this, a standard deviation of 0.1%, is taken as none."""


def _log_sd(mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """The standard deviation of the load's logarithm, and zero where the load is certain.

    Load is taken as log-normal: a steady base with occasional peaks. A gamma distribution of the same variance
    puts too much weight near zero, and understates what a few homes share of a small plant.
    """
    relative = np.divide(variance, mean**2, out=np.zeros(np.broadcast(mean, variance).shape), where=mean > 1e-12)
    return np.sqrt(np.log1p(relative * (relative > _CERTAIN)))


def _standard_score(mean: np.ndarray, log_sd: np.ndarray, limit: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore"):
        score = np.log(limit / mean) / log_sd + log_sd / 2
    return np.where(np.isnan(score), -np.inf, score)


def chance_below(mean: np.ndarray, variance: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """The chance that a log-normal load is under `limit`. Arguments broadcast."""
    return special.ndtr(_standard_score(mean, _log_sd(mean, variance), limit))


def expected_minimum(mean: np.ndarray, variance: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """The mean of min(load, limit) for a log-normal load. Arguments broadcast.

    It is `mean * N(z - s) + limit * N(-z)`, where s is the standard deviation of log load, z the standard score of
    log limit, and N the normal distribution function. The minimum of the two means would overstate it.
    """
    log_sd = _log_sd(mean, variance)
    score = _standard_score(mean, log_sd, limit)
    expected = mean * special.ndtr(score - log_sd) + limit * special.ndtr(-score)
    return np.minimum(expected, np.minimum(mean, limit))


def variance_of_minimum(mean: np.ndarray, variance: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """The variance of min(load, limit) for a log-normal load. Arguments broadcast."""
    log_sd = _log_sd(mean, variance)
    score = _standard_score(mean, log_sd, limit)
    mean_square = (mean**2 + variance) * special.ndtr(score - 2 * log_sd) + limit**2 * special.ndtr(-score)
    return np.clip(mean_square - expected_minimum(mean, variance, limit) ** 2, 0, variance)


def load_quantile(mean: np.ndarray, variance: np.ndarray, quantile: float) -> np.ndarray:
    """A quantile (0 to 1) of a log-normal load."""
    log_sd = _log_sd(mean, variance)
    return mean * np.exp(log_sd * (special.ndtri(quantile) - log_sd / 2))


@dataclass(frozen=True, eq=False)
class Flows:
    """Expected energy in kWh by hour, before any battery.

    `load = own_use + shared + grid_import` and `production = own_use + shared + surplus`.
    `own_use_by_member` has a column for each member with a plant behind their meter, and `behind_meter` that
    plant's production. `variance`, kWh², is that of withdrawal minus injection about its mean.
    `keys` is None when production is pooled.
    """

    load: np.ndarray
    production: np.ndarray
    own_use_by_member: pd.DataFrame
    shared: np.ndarray
    variance: np.ndarray
    behind_meter: Mapping[str, np.ndarray]
    keys: "FixedKeys | None" = None

    @property
    def own_use(self) -> np.ndarray:
        return self.own_use_by_member.to_numpy(dtype=float).sum(axis=1)

    @property
    def withdrawal(self) -> np.ndarray:
        return np.maximum(self.load - self.own_use, 0)

    @property
    def injection(self) -> np.ndarray:
        return np.maximum(self.production - self.own_use, 0)

    @property
    def grid_import(self) -> np.ndarray:
        return np.maximum(self.withdrawal - self.shared, 0)

    @property
    def surplus(self) -> np.ndarray:
        return np.maximum(self.injection - self.shared, 0)


def balance_hours(
    load_kwh: np.ndarray, variance: np.ndarray, production_kwh: np.ndarray, hosts: Sequence[tuple[Load, np.ndarray]]
) -> tuple[list[np.ndarray], np.ndarray]:
    """The hourly balance: each host's own use by plant, and the shared energy, in kWh.

    `load_kwh`, its `variance` in kWh², and `production_kwh` are the whole community's. Hours are the last axis, and
    any before it are cases. `hosts` pairs a member's load with the production behind their meter, shaped
    (plants, ..., hours), and the first plant serves them first. Own use plus sharing is min(load, production) whoever
    owns the plants, so sharing is what own use leaves of that.
    """
    own_use = [
        np.diff(expected_minimum(host.total, host.variance, kwh.cumsum(axis=0)), axis=0, prepend=0)
        for host, kwh in hosts
    ]
    used_locally = expected_minimum(load_kwh, variance, production_kwh)
    return own_use, np.maximum(used_locally - sum(kwh.sum(axis=0) for kwh in own_use), 0)


def share(
    load: Load,
    production_kwh: np.ndarray,
    behind_meter_kwh: Mapping[str, np.ndarray] | None = None,
    within_hour_variance: np.ndarray | float = 0.0,
    keys: "FixedKeys | None" = None,
) -> Flows:
    """The flows of one community, pooled by `balance_hours` or under fixed `keys`, which may be another load's.

    `production_kwh` is all production by hour, and `behind_meter_kwh` the part of it that first serves a member.
    `within_hour_variance`, kWh², is added when sharing is settled over less than an hour.
    """
    behind, variance = behind_meter_kwh or {}, load.variance + within_hour_variance
    hosts = [(load.select([member]), kwh[None]) for member, kwh in behind.items()]
    own_use, shared = balance_hours(load.total, variance, production_kwh, hosts)
    by_member = pd.DataFrame({m: kwh[0] for m, kwh in zip(behind, own_use, strict=True)}, index=load.timeline.times)
    if keys:
        keys = keys.on(load)
        shared = keys.balance(production_kwh[None], {member: kwh[None] for member, kwh in behind.items()}).hourly[0]
        # Single precision must not share more than is withdrawn.
        shared = np.minimum(shared, np.maximum(load.total - by_member.to_numpy(dtype=float).sum(axis=1), 0))
    return Flows(load.total, production_kwh, by_member, shared, variance, behind, keys)


def rescaled(load: Load, flows: Flows, output: float) -> Flows:
    """The same community shared again, with every plant's production times `output`."""
    behind = {member: kwh * output for member, kwh in flows.behind_meter.items()}
    return share(load, flows.production * output, behind, flows.variance - load.variance, flows.keys)


def credit_members(load: Load, flows: Flows, hourly: np.ndarray) -> pd.Series:
    """Split an hourly quantity, such as shared energy or its value, among the members.

    It goes by each hour's withdrawal. Under fixed keys it goes by what each shares, in the hours when any is shared.
    """
    withdrawal, theirs = flows.withdrawal, 0.0
    if flows.keys:
        per_kwh = np.divide(hourly, flows.shared, out=np.zeros(len(withdrawal)), where=flows.shared > 0)
        behind = {member: kwh[None] for member, kwh in flows.behind_meter.items()}
        theirs = flows.keys.balance(flows.production[None], behind, per_kwh[None]).shared[0, 0].sum(axis=1)
        hourly = np.where(flows.shared > 0, 0, hourly)
    rate = np.divide(hourly, withdrawal, out=np.zeros(len(withdrawal)), where=withdrawal > 0)
    own = pd.Series(rate @ flows.own_use_by_member.to_numpy(dtype=float), flows.own_use_by_member.columns)
    return (load.weighted(rate) - own.reindex(load.members, fill_value=0.0)).clip(lower=0) + theirs
