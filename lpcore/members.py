"""The register of members: what is known about each besides their energy."""

from functools import cache
from pathlib import Path

import pandas as pd

HOUSEHOLD = "household"
BUSINESS = "business"
CATEGORIES = (HOUSEHOLD, BUSINESS, "office", "school", "laboratory", "dormitory")
STATUSES = ("person", "public", "non-profit", "business")
STREET_LIGHTING = "street-lighting"
STATED = ("supply_point", "kind", "status", "tariff", "unknown_word")
"""What a register can state of a member. `unknown_word` is the word from which a kind was only guessed."""

ITALIAN_REGIONS = (
    "Abruzzo", "Basilicata", "Calabria", "Campania", "Emilia-Romagna", "Friuli-Venezia Giulia", "Lazio", "Liguria",
    "Lombardia", "Marche", "Molise", "Piemonte", "Puglia", "Sardegna", "Sicilia", "Toscana", "Trentino-Alto Adige",
    "Umbria", "Valle d'Aosta", "Veneto",
)  # fmt: skip


def sector_of(category: str) -> str:
    """`household` or `business`: the methods keep one fitted model for each."""
    return HOUSEHOLD if category == HOUSEHOLD else BUSINESS


@cache
def kinds() -> pd.DataFrame:
    """The kinds of member, with their `title`, `category` and usual `status`."""
    return pd.read_csv(Path(__file__).parent / "data" / "kinds.csv", index_col="kind", dtype="str")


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
