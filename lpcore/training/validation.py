"""Score methods on meters that they were not fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import HOUSEHOLD, sector_of
from lpcore.community.site import Site
from lpcore.community.timeline import Timeline
from lpcore.demand.cohort import Cohort
from lpcore.demand.learning.stack import group_folds
from lpcore.demand.load import Load, Part
from lpcore.demand.model import Model
from lpcore.demand.reconstruct import reconstruct
from lpcore.sharing import metrics
from lpcore.sharing.balance import expected_minimum, share
from lpcore.sharing.ranges import Z_P90, shared_covariance


@dataclass(frozen=True, eq=False)
class Fold:
    """A model, and the meters that were kept out of it."""

    held_out: pd.Index
    model: Model


def split_meters(meters: pd.Index, folds: int, seed: int) -> list[pd.Index]:
    """The meters, dealt at random into folds."""
    fold = group_folds(np.arange(len(meters)), folds, seed)
    return [meters[fold == number] for number in range(folds)]


def without(cohorts: Sequence[Cohort], meters: pd.Index) -> list[Cohort]:
    """The cohorts less these meters."""
    return [c.take(~c.meters.isin(meters)) for c in cohorts if not c.meters.isin(meters).all()]


def joined(timeline: Timeline, parts: Sequence[Part]) -> Load:
    """The parts of several folds as one load."""
    return Load(timeline, pd.Index([], dtype="str"), ()).plus(*parts)


def unseen_load(
    folds: Sequence[Fold],
    bills: Bills,
    site: Site,
    timeline: Timeline,
    method: str,
    weather: pd.DataFrame | None = None,
) -> Load:
    """Every held-out member's load, each from the model that was not fitted on them."""
    loads = []
    for fold in folds:
        members = bills.members.index.intersection(fold.held_out)
        if fold.model.has_seen(members).any():
            raise ValueError("a model cannot be scored on meters that it was fitted on")
        if len(members):
            loads.append(reconstruct(bills.select(members), site, method, fold.model, weather, timeline))
    # One `by_hour` for a sector marks its members as erring together, as they would under one model.
    parts = [part for load in loads for part in load.parts]
    scatters = {sector_of(part.category): part.scatter for part in parts}

    def marked(part: Part) -> Part:
        of_sector = scatters[sector_of(part.category)]
        # A business's scatter is scaled to its own swing, and must stay so.
        own = of_sector if part.category == HOUSEHOLD else replace(part.scatter, by_hour=of_sector.by_hour)
        return replace(part, scatter=own)

    return joined(timeline, list(map(marked, parts)))


def compare(load: Load, measured_kwh: np.ndarray, production_kwh: np.ndarray, band: np.ndarray) -> pd.DataFrame:
    """The table that `metrics.score` takes. `measured_kwh` is (hours, members), in the load's order.

    Where a member has no reading, their reconstruction is left out of that hour too.
    """
    known = np.isfinite(measured_kwh)
    gappy = ~known.all(axis=0)
    total = load.total
    if gappy.any():
        unmeasured = load.select(load.members[gappy]).hourly().to_numpy() * ~known[:, gappy]
        total = np.maximum(total - unmeasured.sum(axis=1), 0)
    variance = load.variance * total / np.maximum(load.total, 1e-12)
    columns = {
        "measured_kwh": np.where(known.any(axis=1), np.nansum(measured_kwh, axis=1), np.nan),
        "load_kwh": total,
        "variance_kwh2": variance,
        "production_kwh": production_kwh,
        "shared_kwh": expected_minimum(total, variance, production_kwh),
        "band": band,
    }
    return pd.DataFrame(columns, load.timeline.times)


def score_community(
    load: Load, measured: pd.DataFrame, production_kwh: np.ndarray, with_range: bool = False
) -> dict[str, float]:
    """`metrics.score` of a load against readings with a column per member.

    `with_range` adds `range_holds`: 100 if the P10-P90 range of the whole period holds the truth, and else 0.
    """
    hourly = compare(load, measured[load.members].to_numpy(), production_kwh, load.parts[0].band)
    scores = metrics.score(hourly)
    if with_range:
        error = (hourly["shared_kwh"] - np.minimum(hourly["measured_kwh"], production_kwh)).sum()
        sd = np.sqrt(shared_covariance(load, share(load, production_kwh)).sum())
        scores["range_holds"] = 100.0 * (abs(error) <= Z_P90 * sd)
        scores["range_half_width"] = 100 * Z_P90 * sd / hourly["shared_kwh"].sum()
    return scores
