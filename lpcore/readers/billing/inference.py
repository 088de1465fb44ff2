"""Which tariff each member is on, from the band words of their bills or from a column that names it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lpcore.community.tariffs import Tariff, built_in_tariffs, scope_of
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.words import TELLING, tariff_named
from lpcore.readers.questions import Question
from lpcore.words import Message

_TOLD_APART = {"2.0TD": ("es-30td", ("P4", "P5", "P6")), "3.0TD": ("es-20td", ())}
"""Families that share band words, each with its relative and the bands that only the relative has."""


@dataclass(frozen=True)
class Assignment:
    """The `tariffs` in use, the main one first, and the position in them for each member's code."""

    tariffs: tuple[Tariff, ...]
    of_member: np.ndarray

    def parts(self, bills: pd.DataFrame) -> list[tuple[Tariff, pd.DataFrame]]:
        """Each tariff that has rows, with them."""
        if len(self.tariffs) == 1:
            return [(self.tariffs[0], bills)]
        position = self.of_member[bills["member"].cat.codes]
        return [(self.tariffs[i], bills[position == i].reset_index(drop=True)) for i in np.unique(position)]


def assign_tariffs(entries: pd.DataFrame, words: list[str], options: Options, file: str | None) -> Assignment:
    """A tariff column goes first, then the tariff that a member had, then the chosen one, then the band words."""
    members, code = entries["member"].cat.categories, entries["member"].cat.codes.to_numpy()
    own = {members.get_loc(name): tariff for name, tariff in options.member_tariffs.items() if name in members}
    chosen = options.tariff if options.tariff and len(options.tariff.bands) > 1 else None
    if "tariff" in entries:
        stated = entries["tariff"].groupby(code).first().dropna()
        named = {text: _stated(str(text), chosen) for text in stated.unique()}
        own |= {member: tariff for member, text in stated.items() if (tariff := named[text])}
    free = ~np.isin(code, list(own))
    met = [word for word in words if entries[word][free].notna().any()]
    main = chosen or (_inferred(_name_told_by(met, file)) if met else options.tariff)
    if main is None:
        main = next(iter(own.values())) if own else built_in_tariffs()["single"]
    if scope_of(main).family in _TOLD_APART:
        own |= _relatives(entries[free], main)
    tariffs = {(tariff, tariff.inferred): tariff for tariff in (main, *own.values())}
    of_member = np.zeros(len(members), dtype=int)
    positions = {key: position for position, key in enumerate(tariffs)}
    of_member[list(own)] = [positions[tariff, tariff.inferred] for tariff in own.values()]
    return Assignment(tuple(tariffs.values()), of_member)


def _inferred(name: str) -> Tariff:
    return replace(built_in_tariffs()[name], inferred=True)


def _stated(text: str, chosen: Tariff | None) -> Tariff | None:
    """A word such as 3.0TD leaves the region open, so it is the chosen tariff of that family, or else the site's."""
    name = tariff_named(text)
    if name is None:
        return None
    tariff = built_in_tariffs()[name]
    if text.strip().lower() == name:
        return tariff
    return chosen if chosen and scope_of(chosen).family == scope_of(tariff).family else _inferred(name)


def _name_told_by(words: list[str], file: str | None) -> str:
    for name, telling in TELLING.items():
        if set(telling) & set(words) and not (name == "uk-economy7" and "mid-peak" in words):
            return name
    titles = {name: tariff.title for name, tariff in built_in_tariffs().items() if len(tariff.bands) == 3}
    question = Message("The bands {bands} fit several tariffs. Which is it?", bands=", ".join(words))
    raise Question(question, "tariff", titles, file)


def _relatives(entries: pd.DataFrame, main: Tariff) -> dict[int, Tariff]:
    """Members whose bands are those of the main tariff's relative. Every 3.0TD month has P6, and no 2.0TD one has."""
    name, only = _TOLD_APART[scope_of(main).family]
    relative, code = _inferred(name), entries["member"].cat.codes.to_numpy()

    def use(bands: tuple[str, ...]) -> pd.Series:
        return (entries.reindex(columns=list(bands)) > 0).any(axis=1).groupby(code).any()

    moves = use(only) if only else use(relative.bands) & ~use(main.bands[len(relative.bands) :])
    if not main.inferred and moves.all():
        return {}
    return dict.fromkeys(moves.index[moves], relative)
