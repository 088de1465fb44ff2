"""The stored scores on real meters, and what each error measure means."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import pandas as pd

from lpcore.demand.model import METHODS
from lpcore.report.headline import KeyFigure
from lpcore.report.readable import with_decimals
from lpcore.resources import DATA_DIR
from lpcore.words import Message, Plural, formatted, say, tr

STORED_SCORES = DATA_DIR / "scores.csv"
PUBLISHED = {"nmae": 20.04, "nrmse": 26.17, "mrae": 8.31}
"""Giannuzzo et al., for 37 London homes with three-band bills. Percent."""
PUBLISHED_TITLE = Message("Giannuzzo et al., other homes")
_PUBLISHED_METHOD = "published"
PUBLISHED_CASE = ("London homes", 37, "three bands")
PUBLISHED_NOTE = Message(
    "For reference, Giannuzzo et al. published an NMAE of {nmae}%, an NRMSE of {nrmse}% and an MRAE of {mrae}% for 37 "
    "other London homes.",
    **PUBLISHED,
)
HOW_SCORED = Message(
    "We turned real meters' readings into monthly bills, rebuilt the hours from those bills alone, and compared them "
    "with the readings. No model was fitted on the meters that it is scored on. Each score is a mean over random "
    "communities. “Even spread” is no model at all: it spreads each bill evenly over its hours. Expect larger errors "
    "for a new community: ours come from the places and years that the models learned from, and in the larger ones "
    "the errors of different members partly cancel."
)
WHICH_WEATHER = Message(
    "Scores “with actual weather” need a weather file of the billed months. Without one, the others apply. Both "
    "take the plant's production as known: doubt about the sunshine comes on top."
)
RANGE_TEST = Message(
    "The likely range should hold 80 times in 100. For homes it was tested in a separate and stricter test, with the "
    "actual weather where we have it. For businesses it was set so that it holds about as often in countries that the "
    "model never saw."
)
DATASETS = {
    "London homes": Message("London homes"),
    "New South Wales homes": Message("New South Wales homes"),
    "UK buildings": Message("UK buildings"),
}
BILLS = {"one total": Message("one total"), "two bands": Message("two bands"), "three bands": Message("three bands")}
"""The stored file's `dataset` and `bills` are keys, and these are their titles."""
_CASE = ["dataset", "members", "bills"]


class Measure(NamedTuple):
    label: str
    term: str
    meaning: str


MEASURES = {
    "nmae": Measure(
        Message("Error in an hour"), "NMAE", Message("How far a typical hour's demand is off, against the mean demand.")
    ),
    "mrae": Measure(
        Message("Error in a month's sharing"), "MRAE", Message("How far a typical month's shared energy is off.")
    ),
    "rae": Measure(
        Message("Error in total sharing"),
        "RAE",
        Message("How far the shared energy of all the months together is off."),
    ),
    "bias": Measure(
        Message("Lean in total sharing"),
        Message("bias"),
        Message("Above zero, sharing is overstated. Below zero, understated."),
    ),
    "nrmse": Measure(
        Message("Error, stressing big misses"),
        "NRMSE",
        Message("Like the error in an hour, but big misses count more."),
    ),
    "nmae_producing": Measure(
        Message("Error in a producing hour"), "NMAE", Message("Over only the hours when the plant produces.")
    ),
    "nrmse_producing": Measure(
        Message("The same, stressing big misses"), "NRMSE", Message("Over only those hours, too.")
    ),
    "pearson_r": Measure(
        Message("Match of ups and downs"), Message("Pearson r"), Message("1 is a perfect match, and 0 is none.")
    ),
    "duration_curve_error": Measure(
        Message("Error in highs and lows"), "DCE", Message("With the hours sorted by size, not by time.")
    ),
    "band_error": Measure(
        Message("Error in the bands"),
        Message("band error"),
        Message("How far each month's tariff bands are from the meters."),
    ),
    "mape": Measure(Message("Error against each hour's demand"), "MAPE", Message("Misses in quiet hours count more.")),
    "smape": Measure(
        Message("The same, both ways"), "sMAPE", Message("Against the mean of the measured and the estimated demand.")
    ),
}
_BANDS = {"one total": 1, "two bands": 2, "three bands": 3}
_HEADINGS = {
    name: Message("{measure} ({term}, %)", measure=MEASURES[name].label, term=MEASURES[name].term)
    for name in ("nmae", "nrmse", "mrae", "rae", "bias")
}


def score_text(name: str, value: float) -> str:
    """A measure's value with its unit, or a dash where it is undefined."""
    if math.isnan(value):
        return "–"
    return (
        formatted(value, ".2f") if name == "pearson_r" else formatted(value, "+.1f" if name == "bias" else ".1f") + "%"
    )


def key_scores(scores: Mapping[str, float], names: Iterable[str]) -> list[KeyFigure]:
    """Some measures as headline figures."""
    chosen = {name: MEASURES[name] for name in names}
    return [KeyFigure(m.label, score_text(name, scores[name]), m.term, m.meaning) for name, m in chosen.items()]


def measures_table(scores: dict[str, float]) -> pd.DataFrame:
    """Every measure of one comparison, with its meaning, in the current language."""
    rows = {
        f"{say(m.label)} ({say(m.term)})": (score_text(name, scores[name]), say(m.meaning))
        for name, m in MEASURES.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=[tr("Score"), tr("What it means")]).rename_axis(
        tr("Measure")
    )


def row_title(method: str, weather: str) -> Message:
    """The title of a stored row, from its `method` and `weather`."""
    if method == _PUBLISHED_METHOD:
        return PUBLISHED_TITLE
    title = Message("Even spread") if method == "even" else METHODS[method].title
    return Message("{method}, with actual weather", method=title) if weather == "actual" else title


def row_titles(case: pd.DataFrame) -> list[str]:
    """The titles of the rows of `case_scores`, in the current language."""
    return [say(row_title(method, weather)) for method, weather in zip(case["method"], case["weather"], strict=True)]


def case_title(dataset: str, members: int) -> Message:
    """A scored community, such as "37 London homes"."""
    return {
        "London homes": Plural("{count} London home", "{count} London homes", members),
        "New South Wales homes": Plural("{count} New South Wales home", "{count} New South Wales homes", members),
        "UK buildings": Plural("{count} UK building", "{count} UK buildings", members),
    }[dataset]


@cache
def stored_scores() -> pd.DataFrame:
    """The benchmark's scores, with each row's method in English as `title`. Treat it as read-only."""
    scores = pd.read_csv(STORED_SCORES, encoding="utf-8")
    scores["range_holds"] = scores.get("range_holds", math.nan)
    return scores.assign(title=list(map(row_title, scores["method"], scores["weather"])))


def case_scores(dataset: str, members: int, bills: str) -> pd.DataFrame:
    """One case's scores by English title, best first, with the published ones where they are for the same case."""
    scores = stored_scores()
    case = scores[(scores["dataset"] == dataset) & (scores["members"] == members) & (scores["bills"] == bills)]
    case = case.set_index("title")
    if (dataset, members, bills) == PUBLISHED_CASE:
        case = pd.concat([case, pd.DataFrame([{**PUBLISHED, "method": _PUBLISHED_METHOD}], [PUBLISHED_TITLE])])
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
        return tr("The likely range was not tested on this case.")
    remark = tr("Here the yearly range held the truth {times:.0f} times in 100.", times=held.iloc[0])
    return f"{remark} {say(RANGE_TEST)}"


def case_table(case: pd.DataFrame) -> pd.DataFrame:
    """`case_scores` under plain headings, in the current language."""
    table = case[list(_HEADINGS)].set_axis([say(heading) for heading in _HEADINGS.values()], axis=1)
    return with_decimals(table.set_axis(row_titles(case)).rename_axis(tr("Method")), 1)


def overview_table(method: str) -> pd.DataFrame:
    """One method's scores without actual weather for every case, and how often its range held."""
    scores = stored_scores()
    scores = scores[scores["method"] == method]
    # The range is tested once per case, so it may be stored on the row with actual weather.
    held = scores.groupby(_CASE)["range_holds"].transform("first")
    cases = scores[_CASE].itertuples(index=False, name=None)
    labels = [f"{say(case_title(dataset, members))}, {say(BILLS[bills])}" for dataset, members, bills in cases]
    table = case_table(scores).assign(**{tr("Yearly range held (%)"): held.to_numpy()}).set_axis(labels)
    return (
        table[(scores["weather"] == "none").to_numpy()].dropna(axis=1, how="all").rename_axis(tr("Community and bills"))
    )
