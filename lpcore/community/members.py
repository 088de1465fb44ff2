"""The register of members: what is known about each besides their energy."""

from functools import cache

import pandas as pd

from lpcore.errors import Remark
from lpcore.resources import DATA_DIR
from lpcore.words import Message

HOUSEHOLD = "household"
BUSINESS = "business"
CATEGORIES = (HOUSEHOLD, BUSINESS, "office", "school", "laboratory", "dormitory")
STATUS_TITLES = {
    "person": Message("Person"),
    "public": Message("Public body"),
    "non-profit": Message("Non-profit"),
    "business": Message("Business"),
}
STATUSES = tuple(STATUS_TITLES)
STREET_LIGHTING = "street-lighting"
STATED = ("supply_point", "kind", "status", "tariff", "unknown_word")
"""What a register can state of a member. `unknown_word` is the word from which a kind was only guessed."""
OPENING = ("opening_hours", "closure")
"""What a register can state of a few large members besides: see `lpcore.community.openings`."""
ENTERED = ("origin", "yearly_kwh")
"""What a register states of members who came from no file: see `lpcore.community.entered`."""
TYPED, ASSUMED = "typed", "assumed"
SUPPLY_POINT = r"(?i:IT\d{3}E\w{8,9}|(ES|PT)\d{16}[A-Z]{2}(\d[A-Z])?|(DE|AT)\d{11}\w{20})|\d{13,14}|\d{18}"
"""The forms of a POD, a CUPS, a CPE, a Zählpunkt, an MPAN, a PRM and an EAN."""


def sector_of(category: str) -> str:
    """`household` or `business`: the methods keep one fitted model for each."""
    return HOUSEHOLD if category == HOUSEHOLD else BUSINESS


@cache
def kinds() -> pd.DataFrame:
    """The kinds of member, with their `title`, `category` and usual `status`, and their words by language.

    A kind's typical days are the mean of its `trades`, which `lpcore.demand.profiles.Profiles` holds.
    `assumed_yearly_kwh` is a round figure for one in a small town: our assumption, and no statistic.
    In the words, `_` joins a phrase, `*` stands for any start or ending, and `~` marks one that is vague.
    """
    return pd.read_csv(DATA_DIR / "kinds.csv", index_col="kind", dtype="str")


@cache
def kind_titles() -> dict[str, str]:
    """What people call each kind, for `say`."""
    return {kind: Message(title) for kind, title in kinds()["title"].to_dict().items()}


def typical_kwh(kind: str) -> float:
    """The yearly use that is assumed for a member of this kind."""
    return float(kinds()["assumed_yearly_kwh"][kind])


def kind_of_category(category: str) -> str:
    """The kind of a member of whom only the category is known."""
    return "home" if category == HOUSEHOLD else category


def completed(details: pd.DataFrame, stated: pd.DataFrame | None, tariff: str) -> pd.DataFrame:
    """`details`, which has each member's `category`, with the columns of `STATED`.

    Where nothing is stated, the kind follows from the category, the status from the kind, and the tariff is `tariff`.
    """
    given = (pd.DataFrame() if stated is None else stated).reindex(details.index, columns=STATED).astype("str")
    fits = given["kind"].map(kinds()["category"]) == details["category"]
    kind = given["kind"].where(fits, details["category"].map({name: kind_of_category(name) for name in CATEGORIES}))
    status = given["status"].fillna(kind.map(kinds()["status"]))
    return details.join(given.assign(kind=kind, status=status, tariff=given["tariff"].fillna(tariff)))


def guess_remarks(members: pd.DataFrame) -> tuple[Remark, ...]:
    """A remark on each of `Bills.members` whose kind is a guess that the user has neither corrected nor confirmed."""
    guessed = members[members["unknown_word"].notna()]
    remarks, titles = [], kind_titles()
    for name, word, kind in zip(guessed.index, guessed["unknown_word"], guessed["kind"], strict=True):
        if word == name:
            topic = Message("The kind of these members was guessed from their names: confirm or correct it.")
            cause = Message('"{member}": guessed from the name to be "{kind}"', member=name, kind=titles[kind])
        else:
            topic = Message(
                "These members have a kind that lpcore does not know, so it was guessed: confirm or correct it."
            )
            cause = Message(
                '"{member}": "{word}" is not a kind that lpcore knows, and was guessed to be "{kind}"',
                member=name,
                word=word,
                kind=titles[kind],
            )
        remarks.append(Remark(cause, topic=topic, member=name))
    return tuple(remarks)
