"""Fit a whole model."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace

import numpy as np
from threadpoolctl import threadpool_limits

from lpcore.community.members import BUSINESS, HOUSEHOLD, sector_of
from lpcore.demand.cohort import BillKind, Cohort
from lpcore.demand.model import DEFAULT_METHOD, METHODS, SECTORS, Model, fingerprints
from lpcore.demand.new_sites import NewSites
from lpcore.demand.profiles import Profiles
from lpcore.errors import Progress, no_progress
from lpcore.training.calibration import abroad_spread, fit_scatter
from lpcore.words import Message


def _step(sector: str, method: Message) -> Message:
    if sector == HOUSEHOLD:
        return Message("Fitting {method} (household)", method=method)
    return Message("Fitting {method} (business)", method=method)


def fit_model(
    cohorts: Sequence[Cohort],
    profiles: Profiles,
    title: str,
    base: Model | None = None,
    seed: int = 0,
    methods: Iterable[str] = tuple(METHODS),
    bill_kinds: Sequence[BillKind] | None = None,
    progress: Progress = no_progress,
) -> Model:
    """Fit the methods for each sector that has cohorts. Any other sector keeps what `base` has.

    `methods` are names in `METHODS`, and `bill_kinds` is as in `Method`. The same `seed` gives the same model.
    """
    empty = Model(profiles, {}, {}, fingerprints([]), {"countries": {}, "abroad": {}, "variance_scales": {}})
    start = base or empty
    fitted, scatters = dict(start.methods), dict(start.scatters)
    countries, abroad = dict(start.about["countries"]), dict(start.about["abroad"])
    scales = {sector: dict(start.about["variance_scales"].get(sector, {})) for sector in SECTORS}
    by_sector = {sector: [c for c in cohorts if sector_of(c.category) == sector] for sector in SECTORS}
    steps = [(sector, name) for sector in SECTORS if by_sector[sector] for name in methods]
    # One thread keeps sums in one order, so that a seed gives the same model on any number of cores.
    with threadpool_limits(1):
        for done, (sector, name) in enumerate(steps):
            progress(done / len(steps), _step(sector, METHODS[name].title))
            own = by_sector[sector]
            method = fitted[sector, name] = METHODS[name](seed, bill_kinds).fit(own, profiles)
            of_homes = scatters.get((HOUSEHOLD, name)) if sector == BUSINESS else None
            scatters[sector, name], scales[sector][name] = fit_scatter(
                method.pooled(), own, profiles, of_homes.linear if of_homes else None
            )
        for sector in dict(steps):
            countries[sector] = dict(Counter(c.site.country for c in by_sector[sector] for _ in c.meters))
            if sector not in abroad:
                abroad[sector] = abroad_spread(sector, by_sector[sector], profiles)
    fitted_on = np.union1d(start.fitted_on, fingerprints(meter for cohort in cohorts for meter in cohort.meters))
    about = {**start.about, "title": title, "countries": countries, "abroad": abroad, "variance_scales": scales}
    if (BUSINESS, DEFAULT_METHOD) in steps:
        # A user's own meters are of one country, and stand for the very sites that the model will be used on.
        about["new_sites"] = {DEFAULT_METHOD: asdict(NewSites())} if len(countries[BUSINESS]) > 1 else {}
    return replace(start, profiles=profiles, methods=fitted, scatters=scatters, fitted_on=fitted_on, about=about)
