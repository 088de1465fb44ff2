"""Fixed keys against real meters: `python -m benchmarks.keys [METHOD]`. The standard profile is the quickest."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from benchmarks import cases
from benchmarks.cases import Case, communities
from benchmarks.tables import markdown, write_block
from lpcore.demand.load import Load
from lpcore.demand.model import DEFAULT_METHOD
from lpcore.sharing.balance import share
from lpcore.sharing.best import named_keys
from lpcore.sharing.keys import BEST, BEST_HOURLY, CONSUMPTION, EQUAL
from lpcore.sharing.ranges import Z_P90, shared_covariance
from lpcore.training.validation import joined, unseen_load

_SPLITS, _COMMUNITIES_PER_HALF, _HOMES, _BUILDINGS = 3, 4, 20, 2
_LARGEST_BUILDING_KWH = 150_000
_PRODUCTION_OVER_LOAD = (0.25, 0.5, 1.0)
_WEEK = pd.Timedelta(weeks=1)


@dataclass(frozen=True, eq=False)
class Sample:
    """Communities whose load comes from models that never saw them, their readings, and a kWp's production."""

    name: str
    loads: list[Load]
    measured: pd.DataFrame
    yield_kwh: np.ndarray


def _unseen(case: Case, method: str, size: int) -> list[Load]:
    """Each community comes whole from one half of the meters: across both halves, the models' errors would cancel."""
    bills = case.bills("uk-rag")
    folds = [fold for seed in range(_SPLITS) for fold in case.folds(2, seed, (method,))]
    loads = (unseen_load([fold], bills, case.site, case.timeline, method) for fold in folds)
    return [community for load in loads for community in communities(load, size, _COMMUNITIES_PER_HALF)]


def _beside(homes: Case) -> Case:
    """The smaller UK buildings, moved by whole weeks into the homes' year and place."""
    buildings, times = cases.uk_buildings(), homes.timeline.times
    small = buildings.measured.loc[:, buildings.measured.sum() < _LARGEST_BUILDING_KWH]
    by_clock = small.groupby(buildings.timeline.clock).mean()
    wanted = homes.timeline.clock + 104 * _WEEK
    moved = by_clock.reindex(wanted.where(wanted <= by_clock.index[-1], wanted - 52 * _WEEK)).set_axis(times)
    return replace(buildings, site=homes.site, timeline=homes.timeline, measured=moved)


def samples(method: str) -> list[Sample]:
    london, south = cases.london(), cases.new_south_wales()
    buildings = _beside(london)
    homes, others = (_unseen(case, method, _HOMES) for case in (london, south))
    pairs = zip(homes, _unseen(buildings, method, _BUILDINGS), strict=True)
    mixed = [joined(london.timeline, [*some.parts, *more.parts]) for some, more in pairs]
    return [
        Sample(london.name, homes, london.measured, london.yield_kwh),
        Sample(south.name, others, south.measured, south.yield_kwh),
        Sample("London homes and 2 buildings", mixed, london.measured.join(buildings.measured), london.yield_kwh),
    ]


def scored(sample: Sample, size: float) -> Iterator[dict[str, object]]:
    """A row for each community and keys. An hour that lacks any member's reading is left out, as if it were dark."""
    for load in sample.loads:
        measured = sample.measured[load.members].to_numpy()
        production = sample.yield_kwh * size * load.total.sum() / sample.yield_kwh.sum()
        seen, measured = production * np.isfinite(measured).all(axis=1), np.nan_to_num(measured)
        truth = {"pooled": np.minimum(measured.sum(axis=1), seen).sum()}
        for name in (CONSUMPTION, EQUAL, BEST, BEST_HOURLY):
            keys = named_keys(name, load, production, {})
            flows = share(load, seen, keys=keys)
            truth[name] = np.minimum(measured, keys.values.T[keys.cell] * seen[:, None]).sum()
            error, half_width = flows.shared.sum() - truth[name], Z_P90 * np.sqrt(shared_covariance(load, flows).sum())
            yield {
                "Meters": sample.name,
                "Production over load": str(size),
                "Keys": name,
                "Bias": 100 * error / truth[name],
                "Range holds": 100.0 * (abs(error) <= half_width),
                "Half-width": 100 * half_width / truth[name],
                "Gain": 100 * (truth[name] / truth[CONSUMPTION] - 1),
                "pooled": 100 * (truth["pooled"] / truth[CONSUMPTION] - 1),
            }


def tables(all_samples: list[Sample]) -> tuple[str, str]:
    """The table of biases and ranges, and that of gains."""
    rows = pd.DataFrame(row for sample in all_samples for size in _PRODUCTION_OVER_LOAD for row in scored(sample, size))
    case = ["Meters", "Production over load"]
    by_case = rows.groupby(case, sort=False)[["Range holds", "Half-width", "pooled"]].mean()
    bias, gain = (rows.pivot_table(measure, case, "Keys", sort=False) for measure in ("Bias", "Gain"))
    return (
        markdown(bias.join(by_case.drop(columns="pooled")).reset_index()),
        markdown(gain.drop(columns=CONSUMPTION).join(by_case["pooled"]).reset_index()),
    )


def main() -> None:
    method = sys.argv[1] if sys.argv[1:] else DEFAULT_METHOD
    bias, gain = tables(samples(method))
    write_block("keys-bias", f"With the method `{method}`:\n\n{bias}")
    write_block("keys-gain", gain)


if __name__ == "__main__":
    main()
