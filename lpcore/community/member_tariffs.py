"""Move members from one tariff to another, with their bills' columns."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.tariffs import TOTAL, Tariff, band_cover
from lpcore.errors import InputError
from lpcore.words import Message


def tariffs_of(bills: Bills) -> dict[str, Tariff]:
    """Each member's tariff."""
    others = {tariff.name: tariff for tariff in bills.other_tariffs}
    return {str(member): others.get(name, bills.tariff) for member, name in bills.members["tariff"].items()}


def with_member_tariffs(bills: Bills, tariffs: Mapping[str, Tariff]) -> Bills:
    """The bills with these members on these tariffs.

    Two bands become another tariff's two, and a tariff without bands adds them up. Otherwise the new tariff must have
    the bands that the member was billed in, or `InputError` is raised.
    """
    before = tariffs_of(bills)
    if unknown := [member for member in tariffs if member not in before]:
        raise InputError(Message("{name} is not a member", name=repr(unknown[0])))
    after = {**before, **tariffs}
    moves: dict[tuple[Tariff, Tariff], list[str]] = {}
    for member, tariff in tariffs.items():
        moves.setdefault((before[member], tariff), []).append(member)
    main, others, names = named_apart(after, bills.tariff)
    table, periods = bills.table, bills.periods
    for (old, new), members in moves.items():
        table = _moved(table, members, old, new)
        periods = None if periods is None else _moved(periods, members, old, new)
    columns = list(dict.fromkeys(column for tariff in (main, *others) for column in tariff.columns))

    def tidy(frame: pd.DataFrame) -> pd.DataFrame:
        keys = [name for name in ("member", "month", "category", "start", "end") if name in frame]
        rest = [name for name in frame if name not in (*keys, *columns, *bills.columns)]
        return frame[[*keys, *(name for name in columns if name in frame and frame[name].notna().any()), *rest]]

    return replace(
        bills,
        table=tidy(table),
        tariff=main,
        periods=None if periods is None else tidy(periods),
        register=stating_tariffs(bills.register, names),
        other_tariffs=others,
    )


def named_apart(tariffs: Mapping[str, Tariff], usual: Tariff) -> tuple[Tariff, tuple[Tariff, ...], dict[str, str]]:
    """The main tariff, which is `usual` while anybody has it, the others, and the name of each member's other one."""
    objects = {id(tariff): tariff for tariff in tariffs.values()}
    distinct = {(tariff, tariff.inferred): tariff for tariff in objects.values()}
    main = distinct.pop((usual, usual.inferred), None) or distinct.pop(next(iter(distinct)))
    taken = [main.name]
    for key, tariff in distinct.items():
        numbered = (f"{tariff.name}-{number}" for number in range(2, len(taken) + 2))
        taken.append(next(name for name in (tariff.name, *numbered) if name not in taken))
        distinct[key] = replace(tariff, name=taken[-1])
    keys = {member: (tariff, tariff.inferred) for member, tariff in tariffs.items()} if distinct else {}
    return main, tuple(distinct.values()), {m: distinct[key].name for m, key in keys.items() if key in distinct}


def stating_tariffs(register: pd.DataFrame | None, names: Mapping[str, str]) -> pd.DataFrame | None:
    """The register with these members' tariffs, and with none for the rest, who have the main one."""
    if not names:
        return None if register is None else register.drop(columns="tariff", errors="ignore")
    stated = pd.Series(names, dtype="str").rename_axis("member")
    if register is None:
        return stated.to_frame("tariff")
    return register.reindex(register.index.union(stated.index, sort=False)).assign(tariff=stated)


def _moved(frame: pd.DataFrame, members: list[str], old: Tariff, new: Tariff) -> pd.DataFrame:
    if old.columns == new.columns and old.bands == new.bands:
        return frame
    rows = frame["member"].isin(members)
    kwh = frame.loc[rows].reindex(columns=list(old.columns)).astype(float)
    if len(new.bands) == 1:
        kwh = kwh.sum(axis=1).to_frame(TOTAL)
    elif len(old.bands) == len(new.bands) == 2 and set(old.bands) != set(new.bands):
        kwh = kwh.rename(columns=dict(zip(old.bands, new.bands, strict=True)))
    lost = (kwh.drop(columns=list(new.columns), errors="ignore") > 0).any(axis=1)
    kwh = kwh.reindex(columns=list(new.columns))
    misfit = lost | (kwh.notna().to_numpy() @ band_cover(new) != 1).any(axis=1)
    if misfit.any():
        raise InputError(
            Message(
                "{member} is billed in {billed}, but the tariff {tariff} has the bands {bands}",
                member=frame.loc[rows, "member"][misfit].iloc[0],
                billed=", ".join(old.bands),
                tariff=new.name,
                bands=", ".join(new.bands),
            )
        )
    frame = frame.reindex(columns=list(dict.fromkeys((*frame, *new.columns))))
    for column in {*old.columns, *new.columns} & set(frame):
        values = frame[column].to_numpy(dtype=float, copy=True)
        values[rows] = kwh.get(column, np.nan)
        frame[column] = values
    return frame
