"""The stored scores on real meters, and what each error measure means."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import pandas as pd

from lpcore.demand.model import METHOD_TITLES
from lpcore.report.headline import KeyFigure
from lpcore.resources import DATA_DIR

STORED_SCORES = DATA_DIR / "scores.csv"
PUBLISHED = {"nmae": 20.04, "nrmse": 26.17, "mrae": 8.31}
"""Giannuzzo et al., for 37 London homes with three-band bills. Percent."""
PUBLISHED_TITLE = "Giannuzzo et al., other homes"
PUBLISHED_CASE = ("London homes", 37, "three bands")
PUBLISHED_NOTE = (
    "For reference, Giannuzzo et al. published an NMAE of {nmae}%, an NRMSE of {nrmse}% and an MRAE of {mrae}% for 37 "
    "other London homes."
).format(**PUBLISHED)
HOW_SCORED = (
    "We turned real meters' readings into monthly bills, rebuilt the hours from those bills alone, and compared them "
    "with the readings. No model was fitted on the meters that it is scored on. Each score is a mean over random "
    "communities. “Even spread” is no model at all: it spreads each bill evenly over its hours. Expect larger errors "
    "for a new community: ours come from the places and years that the models learned from, and in the larger ones "
    "the errors of different members partly cancel."
)
WHICH_WEATHER = (
    "Scores “with actual weather” need a weather file of the billed months. Without one, the others apply. Both "
    "take the plant's production as known: doubt about the sunshine comes on top."
)
RANGE_TEST = (
    "The likely range should hold 80 times in 100. It was tested on homes only, in a separate and stricter test, "
    "with the actual weather where we have it."
)
_CASE = ["dataset", "members", "bills"]


class Measure(NamedTuple):
    label: str
    term: str
    meaning: str


MEASURES = {
    "nmae": Measure("Error in an hour", "NMAE", "How far a typical hour's demand is off, against the mean demand."),
    "mrae": Measure("Error in a month's sharing", "MRAE", "How far a typical month's shared energy is off."),
    "rae": Measure("Error in total sharing", "RAE", "How far the shared energy of all the months together is off."),
    "bias": Measure("Lean in total sharing", "bias", "Above zero, sharing is overstated. Below zero, understated."),
    "nrmse": Measure("Error, stressing big misses", "NRMSE", "Like the error in an hour, but big misses count more."),
    "nmae_producing": Measure("Error in a producing hour", "NMAE", "Over only the hours when the plant produces."),
    "nrmse_producing": Measure("The same, stressing big misses", "NRMSE", "Over only those hours, too."),
    "pearson_r": Measure("Match of ups and downs", "Pearson r", "1 is a perfect match, and 0 is none."),
    "duration_curve_error": Measure("Error in highs and lows", "DCE", "With the hours sorted by size, not by time."),
    "band_error": Measure("Error in the bands", "band error", "How far each month's tariff bands are from the meters."),
    "mape": Measure("Error against each hour's demand", "MAPE", "Misses in quiet hours count more."),
    "smape": Measure("The same, both ways", "sMAPE", "Against the mean of the measured and the estimated demand."),
}
_BANDS = {"one total": 1, "two bands": 2, "three bands": 3}
_HEADINGS = {
    name: f"{MEASURES[name].label} ({MEASURES[name].term}, %)" for name in ("nmae", "nrmse", "mrae", "rae", "bias")
}


def score_text(name: str, value: float) -> str:
    """A measure's value with its unit, or a dash where it is undefined."""
    if math.isnan(value):
        return "–"
    return {"pearson_r": f"{value:.2f}", "bias": f"{value:+.1f}%"}.get(name, f"{value:.1f}%")


def key_scores(scores: Mapping[str, float], names: Iterable[str]) -> list[KeyFigure]:
    """Some measures as headline figures."""
    chosen = {name: MEASURES[name] for name in names}
    return [KeyFigure(m.label, score_text(name, scores[name]), m.term, m.meaning) for name, m in chosen.items()]


def measures_table(scores: dict[str, float]) -> pd.DataFrame:
    """Every measure of one comparison, with its meaning."""
    rows = {f"{m.label} ({m.term})": (score_text(name, scores[name]), m.meaning) for name, m in MEASURES.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Score", "What it means"]).rename_axis("Measure")


@cache
def stored_scores() -> pd.DataFrame:
    """The benchmark's scores, with each row's method in words as `title`. Treat it as read-only."""
    scores = pd.read_csv(STORED_SCORES, encoding="utf-8")
    scores["range_holds"] = scores.get("range_holds", math.nan)
    titles = scores["method"].map({**METHOD_TITLES, "even": "Even spread"})
    return scores.assign(title=titles.mask(scores["weather"] == "actual", titles + ", with actual weather"))


def case_scores(dataset: str, members: int, bills: str) -> pd.DataFrame:
    """One case's scores by method's title, best first, with the published ones where they are for the same case."""
    scores = stored_scores()
    case = scores[(scores["dataset"] == dataset) & (scores["members"] == members) & (scores["bills"] == bills)]
    case = case.set_index("title")
    if (dataset, members, bills) == PUBLISHED_CASE:
        case = pd.concat([case, pd.DataFrame([PUBLISHED], [PUBLISHED_TITLE])])
    return case.sort_values("nmae")


def closest_case(homes: bool, members: int, bands: int) -> tuple[str, int, str]:
    """The arguments of `case_scores` for a community, mostly of homes or not, with so many bands on a bill."""
    cases = stored_scores()[_CASE].drop_duplicates()
    return min(
        cases.itertuples(index=False, name=None),
        key=lambda case: (
            case[0] != ("London homes" if homes else "UK buildings"),
            abs(_BANDS[case[2]] - bands),
            abs(math.log(case[1] / members)),
        ),
    )


def range_remark(case: pd.DataFrame) -> str:
    """How often the yearly range held the truth in one of `case_scores`, or that it was not tested there."""
    held = case["range_holds"].dropna()
    if held.empty:
        return "The likely range was not tested on this case."
    return f"Here the yearly range held the truth {held.iloc[0]:.0f} times in 100. {RANGE_TEST}"


def case_table(case: pd.DataFrame) -> pd.DataFrame:
    """`case_scores` under plain headings."""
    return case[list(_HEADINGS)].rename(columns=_HEADINGS).rename_axis("Method")


def overview_table(method: str) -> pd.DataFrame:
    """One method's scores without actual weather for every case, and how often its range held."""
    scores = stored_scores()
    scores = scores[scores["method"] == method]
    # The range is tested once per case, so it may be stored on the row with actual weather.
    held = scores.groupby(_CASE)["range_holds"].transform("first")
    labels = scores["members"].astype(str) + " " + scores["dataset"] + ", " + scores["bills"]
    table = case_table(scores).assign(**{"Yearly range held (%)": held}).set_axis(labels)
    return table[(scores["weather"] == "none").to_numpy()].dropna(axis=1, how="all").rename_axis("Community and bills")
