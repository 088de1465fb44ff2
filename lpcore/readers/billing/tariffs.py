"""Which tariff each member is on, and their band words as its columns."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.tariffs import TOTAL, Tariff, built_in_tariffs, scope_of
from lpcore.errors import InputError, Problem
from lpcore.readers.billing.meaning import PARTS, tariff_named
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.sequence import bands_of
from lpcore.readers.cells import fold
from lpcore.readers.findings import Findings
from lpcore.readers.questions import Question
from lpcore.readers.words import WORDS
from lpcore.words import Message

_RELATIVES = {"2.0TD": "es-30td", "3.0TD": "es-20td"}
"""Families that share band words, each with its relative."""


def to_tariffs(
    entries: pd.DataFrame, options: Options, file: str | None, findings: Findings
) -> tuple[pd.DataFrame, list[Tariff]]:
    """The tariffs in use, the main one first, and the entries under their columns, with its position in `tariff`."""
    own = options.tariff.columns if options.tariff else ()
    if extras := [word for word in ("F0", "F0/F1", "F1+F2") if word in entries and word not in own]:
        # F0 is a total. F1+F2 makes one with F3. F0/F1 is F1 where other bands have energy, and else a total.
        kwh = entries.reindex(columns=["F0", "F0/F1", "F1+F2", "F1", "F2", "F3", "F23", TOTAL])
        single = kwh["F0"].fillna(kwh["F0/F1"].mask(banded := kwh[["F2", "F3", "F23"]].sum(axis=1) > 0))
        total = single.where(single > 0, kwh[TOTAL]).fillna(single).fillna(kwh["F1+F2"] + kwh["F3"].fillna(0))
        entries = entries.drop(columns=extras).assign(F1=kwh["F1"].fillna(kwh["F0/F1"].where(banded)), total=total)
    if counters := [word for word in ("T1", "T2", "T3", "T4") if word in entries and word not in own]:
        cause = Message("the meter's counters were added up, since their hours are not known")
        findings.note_once(entries, entries[counters].notna().any(axis=1), cause)
        # The counters of one bill may stand in rows of their own.
        kwh = entries.groupby(["member", "start", "end", "day"], observed=True)[counters].transform("first")
        total = kwh.sum(axis=1, min_count=1).fillna(entries.get(TOTAL, np.nan))
        entries = entries.drop(columns=counters).assign(total=total)
    main, others = _assigned(entries, options, file)
    keys = list(dict.fromkeys((tariff, tariff.inferred) for tariff in (main, *others.values())))
    position = np.zeros(len(entries["member"].cat.categories), dtype=int)
    position[list(others)] = [keys.index((tariff, tariff.inferred)) for tariff in others.values()]
    entries, tariffs = entries.assign(tariff=position[entries["member"].cat.codes]), [tariff for tariff, _ in keys]
    renamed = [_renamed(rows, tariffs[at], file, findings) for at, rows in by_tariff(entries)]
    return pd.concat(renamed, ignore_index=True), tariffs


def by_tariff(bills: pd.DataFrame) -> list[tuple[int, pd.DataFrame]]:
    if not bills["tariff"].any():
        return [(0, bills)]
    return [(at, rows.reset_index(drop=True)) for at, rows in bills.groupby("tariff")]


def _words(entries: pd.DataFrame) -> list[str]:
    return [word for word in bands_of(entries) if word != TOTAL and entries[word].notna().any()]


def _assigned(entries: pd.DataFrame, options: Options, file: str | None) -> tuple[Tariff, dict[int, Tariff]]:
    """The main tariff, and others by member's code. A column beats the one they had, the chosen one and the words."""
    members, code, known = entries["member"].cat.categories, entries["member"].cat.codes.to_numpy(), built_in_tariffs()
    own = {members.get_loc(name): tariff for name, tariff in options.member_tariffs.items() if name in members}
    chosen = options.tariff if options.tariff and len(options.tariff.bands) > 1 else None
    for member, text in entries["tariff"].groupby(code).first().dropna().items() if "tariff" in entries else ():
        if name := tariff_named(text):
            # A word such as 3.0TD leaves the region open, so it is the chosen tariff of that family, or the site's.
            related = chosen if chosen and scope_of(chosen).family == scope_of(known[name]).family else None
            vague = related or replace(known[name], inferred=True)
            own[member] = known[name] if text.strip().lower() == name else vague
    free = entries[~np.isin(code, list(own))] if own else entries
    main, words = chosen or options.tariff or next(iter(own.values()), known["single"]), set(met := _words(free))
    if words and not chosen:
        told = [name for name, telling in WORDS["telling"].items() if {PARTS.get(w, w) for w in words} & set(telling)]
        if not told or (told[0] == "uk-economy7" and "mid-peak" in words):
            titles = {name: tariff.title for name, tariff in known.items() if len(tariff.bands) == 3}
            question = Message("The bands {bands} fit several tariffs. Which is it?", bands=", ".join(met))
            raise Question(question, "tariff", titles, file)
        main = replace(known[told[0]], inferred=True)
    if scope_of(main).family in _RELATIVES:
        # Every 3.0TD month has P6, and no 2.0TD one has.
        name = _RELATIVES[scope_of(main).family]
        used = (free.reindex(columns=[f"P{n}" for n in range(1, 7)]) > 0).groupby(free["member"].cat.codes).any()
        high = used[["P4", "P5", "P6"]].any(axis=1)
        moves = high if name == "es-30td" else used.any(axis=1) & ~high
        if main.inferred or not moves.all():
            own |= dict.fromkeys(moves.index[moves], replace(known[name], inferred=True))
    return main, own


def _renamed(entries: pd.DataFrame, tariff: Tariff, file: str | None, findings: Findings) -> pd.DataFrame:
    words, energy = _words(entries), {TOTAL: entries[TOTAL]} if TOTAL in entries else {}
    columns = {word: column for word in words if (column := _column(word, words, tariff))}
    if foreign := [word for word in words if word not in columns and (entries[word] > 0).any()]:
        said = {"tariff": tariff.name, "bands": ", ".join(tariff.bands), "others": ", ".join(foreign)}
        cause = Message(
            "the tariff {tariff} has the bands {bands}, and not {others}: choose another tariff, or give a tariff file",
            **said,
        )
        raise InputError(cause, file)
    for word, column in columns.items():
        energy[column] = energy[column].fillna(entries[word]) if column in energy else entries[word]
    pairs = [Message("{word} as {band}", word=word, band=column) for word, column in columns.items() if column != word]
    # The hours of two inferred bands are settled, and spoken of, once the site is known.
    if pairs and not (tariff.inferred and len(tariff.bands) == 2):
        cause = Message("read {pairs} of the tariff {tariff}: check its hours", pairs=pairs, tariff=tariff.name)
        findings.notes.append(Problem(cause, file))
    return entries.drop(columns=bands_of(entries)).assign(**energy)


def _column(word: str, words: list[str], tariff: Tariff) -> str | None:
    if named := [column for column in tariff.columns if fold(column) == fold(word)]:
        return named[0]
    if len(tariff.bands) == 2 and (word in PARTS or (word == "peak" and PARTS.keys() & words)):
        return word
    synonyms = WORDS["synonyms"].get(str(len(tariff.bands)), [])
    position = next((at for at, names in enumerate(synonyms) if word in names), None)
    if position == 2 and "mid-peak" not in words:  # Beside peak alone, off-peak is all the rest.
        return next((column for column, bands in tariff.merged if bands == tariff.bands[1:]), tariff.bands[2])
    return None if position is None else tariff.bands[position]
