"""Score every method on real meters that it was not fitted on: `python -m benchmarks.accuracy`.

Writes the scores that the Accuracy page shows, and the tables of RESULTS.md.
"""

from collections.abc import Iterator

import pandas as pd

from benchmarks import cases
from benchmarks.cases import BILL_TYPES, Case, communities, even_spread
from benchmarks.tables import markdown, write_block
from lpcore.demand.load import Load
from lpcore.demand.model import DEFAULT_METHOD, METHOD_TITLES, METHODS
from lpcore.report.scores import STORED_SCORES
from lpcore.training.validation import Fold, score_community, unseen_load

_SIZES, _COMMUNITIES = (3, 10, 37), 40
_BIAS_COMMUNITIES = {3: 400, 10: 150, 37: 40}
_KWP_PER_HOME = (0.5, 2.0, 4.0)
_MEASURES = {"nmae": "NMAE", "nrmse": "NRMSE", "mrae": "MRAE", "rae": "RAE", "bias": "Bias"}
_TITLES = {**METHOD_TITLES, "even": "Even spread, no model"}


def _loads(case: Case, folds: list[Fold], tariff: str) -> Iterator[tuple[str, str, Load]]:
    """Method, weather and load."""
    bills = case.bills(tariff)
    if case.actual_weather is not None:
        load = unseen_load(folds, bills, case.site, case.timeline, DEFAULT_METHOD, case.actual_weather)
        yield DEFAULT_METHOD, "actual", load
    for method in METHODS:
        load = unseen_load(folds, bills, case.site, case.timeline, method)
        yield method, "none", load
    yield "even", "none", even_spread(load)


def mean_scores(case: Case, load: Load, size: int, count: int, kwp_per_home: float = cases.KWP_PER_HOME) -> pd.Series:
    """The mean of each measure over random communities."""
    drawn = communities(load, size, count)
    return pd.DataFrame([score_community(c, case.measured, case.production(c, kwp_per_home)) for c in drawn]).mean()


def _scores(case: Case, folds: list[Fold]) -> Iterator[dict[str, object]]:
    for bills, tariff in BILL_TYPES.items():
        for method, weather, load in _loads(case, folds, tariff):
            for size in _SIZES:
                found = mean_scores(case, load, size, _COMMUNITIES)[list(_MEASURES)]
                labels = {"dataset": case.name, "method": method, "members": size, "bills": bills, "weather": weather}
                yield {**labels, "communities": _COMMUNITIES, **found.round(2).to_dict()}


def _biases(case: Case, folds: list[Fold]) -> Iterator[dict[str, object]]:
    for weather in (None,) if case.actual_weather is None else (case.actual_weather, None):
        load = unseen_load(folds, case.bills("uk-rag"), case.site, case.timeline, DEFAULT_METHOD, weather)
        for size, count in _BIAS_COMMUNITIES.items():
            biases = {f"{kwp:g} kWp a home": mean_scores(case, load, size, count, kwp)["bias"] for kwp in _KWP_PER_HOME}
            labels = {"Meters": case.name, "Weather": "none" if weather is None else "actual"}
            yield {**labels, "Homes": size, "Communities": count, **biases}


def _write_tables(scores: pd.DataFrame) -> None:
    suffix = scores["weather"].map({"actual": ", actual weather", "none": ""})
    scores = scores.assign(Method=scores["method"].map(_TITLES) + suffix)
    case = scores.query("dataset == 'London homes' and members == 37 and bills == 'three bands'")
    write_block("london", markdown(case.rename(columns=_MEASURES)[["Method", *_MEASURES.values()]], 2))
    scores["cell"] = scores["nmae"].map("{:.1f}".format) + " / " + scores["rae"].map("{:.1f}".format)
    tables = []
    for dataset, rows in scores.groupby("dataset", sort=False):
        table = rows.pivot_table("cell", ["bills", "Method"], "members", aggfunc="first", sort=False)
        table = table.rename(columns="{} members".format).reset_index().rename(columns={"bills": "Bills"})
        tables.append(f"### {dataset}\n\n{markdown(table)}")
    write_block("all", "\n\n".join(tables))


def main() -> None:
    scores: list[dict[str, object]] = []
    biases: list[dict[str, object]] = []
    for make in (cases.london, cases.new_south_wales, cases.uk_buildings):
        case = make()
        folds = case.folds()
        scores += _scores(case, folds)
        if make is not cases.uk_buildings:
            biases += _biases(case, folds)
    table = pd.DataFrame(scores)
    table.to_csv(STORED_SCORES, index=False, lineterminator="\n")
    _write_tables(table)
    write_block("bias", markdown(pd.DataFrame(biases), 2))


if __name__ == "__main__":
    main()
