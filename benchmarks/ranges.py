"""How often the yearly P10-P90 range holds the truth: `python -m benchmarks.ranges`.

In cross-validation the errors of all homes cancel, which would flatter the range of a large community. Here each
community comes whole from homes that one model never saw: 37 are set aside at random, and the rest fitted on.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import cases
from benchmarks.cases import BILL_TYPES, Case, communities, fitted
from benchmarks.tables import markdown, write_block
from lpcore.demand.model import DEFAULT_METHOD
from lpcore.report.scores import STORED_SCORES
from lpcore.training.validation import Fold, score_community, unseen_load, without

_SPLITS, _SET_ASIDE = 40, 37
_COMMUNITIES_PER_SPLIT = {3: 10, 10: 5, 37: 1}


def _scored(case: Case, fold: Fold, counts: dict[int, int], seed: int, weather: bool) -> Iterator[dict[str, object]]:
    held_out = replace(case, measured=case.measured[fold.held_out])
    for bills, tariff in BILL_TYPES.items():
        actual = case.actual_weather if weather else None
        load = unseen_load([fold], held_out.bills(tariff), case.site, case.timeline, DEFAULT_METHOD, actual)
        for size, count in counts.items():
            for community in communities(load, size, count, seed):
                scores = score_community(community, case.measured, case.production(community), with_range=True)
                yield {"dataset": case.name, "bills": bills, "members": size, **scores}


def _at_home(homes: list[Case]) -> Iterator[dict[str, object]]:
    for split in range(_SPLITS):
        generator = np.random.default_rng(split)
        aside = [pd.Index(generator.choice(case.measured.columns, _SET_ASIDE, replace=False)) for case in homes]
        model = fitted(without(cases.home_cohorts(), aside[0].append(aside[1:])), (DEFAULT_METHOD,))
        for case, held_out in zip(homes, aside, strict=True):
            yield from _scored(case, Fold(held_out, model), _COMMUNITIES_PER_SPLIT, split, weather=True)


def _abroad(homes: list[Case]) -> Iterator[dict[str, object]]:
    for case in homes:
        model = fitted([cohort for cohort in cases.home_cohorts() if cohort.site != case.site], (DEFAULT_METHOD,))
        yield from _scored(case, Fold(case.measured.columns, model), {3: 100, 10: 60, 37: 40}, 0, weather=False)


def _table(means: pd.DataFrame) -> str:
    names = {
        "dataset": "Meters", "bills": "Bills", "members": "Homes", "range_holds": "Range holds",
        "range_half_width": "Half-width", "nmae": "NMAE", "rae": "RAE", "bias": "Bias",
    }  # fmt: skip
    return markdown(means.reset_index()[list(names)].rename(columns=names))


def main() -> None:
    homes, keys = [cases.london(), cases.new_south_wales()], ["dataset", "bills", "members"]
    at_home, abroad = (
        pd.DataFrame(rows).groupby(keys, sort=False).mean() for rows in (_at_home(homes), _abroad(homes))
    )
    write_block("ranges", _table(at_home))
    write_block("abroad", _table(abroad))
    scores = pd.read_csv(STORED_SCORES).drop(columns="range_holds", errors="ignore")
    scores = scores.join(at_home["range_holds"].round(1), on=keys)
    # The first stacking row of each case is the one with the best weather known, which is the one run here.
    scores["range_holds"] = scores["range_holds"].where((scores["method"] == DEFAULT_METHOD) & ~scores.duplicated(keys))
    scores.to_csv(STORED_SCORES, index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
