"""The scatter of businesses at sites that a model never saw, which is every user's case."""

from dataclasses import dataclass, replace

import numpy as np

from lpcore.community.timeline import Timeline
from lpcore.demand.load import Part


@dataclass(frozen=True)
class NewSites:
    """Set by hand from the errors of `benchmarks.businesses`, which leaves out each country in turn.

    Buildings of one estate err together even in a country that gave meters, so `common_shape` holds everywhere.
    `shape` is a factor on `Scatter.shape`, which is fitted on the errors of the anchor alone. Errors grow with the
    load's *swing*, its standard deviation within a month over its mean: their size is multiplied by
    `when_flat + per_swing * swing`, up to `most`.
    """

    common_shape: float = 0.55
    shape: float = 0.75
    when_flat: float = 0.22
    per_swing: float = 2.6
    most: float = 2.0

    def scaled(self, part: Part, timeline: Timeline) -> Part:
        """The part, with the scatter that goes with its swing."""
        mean = (timeline.monthly_sums(part.total) / timeline.slot_hours.sum(axis=1))[timeline.month]
        # Months count by their energy.
        swing = np.sqrt(((part.total - mean) ** 2 / np.maximum(mean, 1e-12)).sum() / max(mean.sum(), 1e-12))
        size, own = min(self.when_flat + self.per_swing * float(swing), self.most), part.scatter
        scatter = replace(own, shape=own.shape * size, square=own.square * size**2, common=own.common * size**2)
        return replace(part, scatter=scatter)
