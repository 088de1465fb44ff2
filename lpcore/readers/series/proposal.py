"""Propose a role for each series of figures, be it a column or the rows under one label, and say which are sure.

The evidence is, in this order: the description of a known export, the words of the heading, and the figures.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lpcore.readers.series import shapes
from lpcore.readers.series.words import heading, without_unit

TAKEN, GIVEN = ("use", "import", "member"), ("production", "export")


class Flow(NamedTuple):
    """What a reader is after: the `roles` that it reads, the best first, and the role of `plain` figures."""

    roles: tuple[str, ...]
    plain: str


CONSUMPTION, PRODUCTION, PRICES = Flow(TAKEN, "use"), Flow(GIVEN, "production"), Flow(("price",), "price")


class Series:
    """A heading or label, a sample of its `values` in order of time, and the member who is its `owner`, if known."""

    def __init__(self, text: str, flow: Flow, described: str | None, owner: str = "") -> None:
        self.text, self.said, self.owner, self.values = text, heading(text), owner, np.zeros(0)
        self.role, self.described, self.sure = described or role_by_words(text, flow), bool(described), True
        self.is_total = self.said.has("total") and not (self.said.own or self.said.part)


class Context(NamedTuple):
    """The `hour` of each sampled value, and the direction that the title has `stated`.

    Series may be members only with `wide`. In a `familiar` language, a word that is not known is likely a name.
    `has_unit` says that the title, the rows or the user gives a unit of energy or power.
    """

    hour: np.ndarray
    stated: str | None
    wide: bool
    familiar: bool
    has_unit: bool


def role_by_words(text: str, flow: Flow) -> str | None:
    """The role that a heading or label states, if it does."""
    said = heading(text)
    if flow is not PRICES:
        return "ignore" if said.helper or said.has("other") else said.direction
    priced = said.has("price") or re.search(r"(?i)(/|per )\s*[km]wh", text)
    return "price" if priced else "ignore" if said.helper or said.unit or said.has("volume") else None


def propose(series: list[Series], flow: Flow, context: Context) -> None:
    """Give every series a role."""
    if flow is PRICES:
        priced = any(one.role == "price" for one in series)
        metered = any(one.said.direction and one.role == "ignore" for one in series)
        for one in series:
            if one.role is None:  # Where no heading says price, each may be a zone. A lone word may be anything.
                one.role = "ignore" if priced else "price"
                one.sure = len(series) > 1 or context.stated == "price" or one.text.isupper() or not one.said.own
            elif one.role == "price" and metered and one.said.has("cost"):
                one.sure = bool(one.said.unit)  # Money beside energy used, and not per kWh, is its cost.
        return
    for own in grouped([one for one in series if one.role != "ignore"], lambda one: one.owner):
        _propose_for_owner(own, flow, context)
    units = any(one.said.unit for one in series)
    for one in series if any(one.role == "member" for one in series) else []:
        if not one.described and one.said.has("other") and not one.said.has("price"):
            one.sure = bool(one.said.unit) != units or len(one.text.split()) < 2  # "Gas Bar" may be a member too.


def grouped(items: list, key: Callable) -> list[list]:
    """The items that share a key, in order of first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _propose_for_owner(series: list[Series], flow: Flow, context: Context) -> None:
    wanted = TAKEN if flow.plain == "use" else GIVEN
    unstated = [one for one in series if one.role in (None, "both")]
    for rivals in grouped([one for one in series if one not in unstated], lambda one: one.role):
        # Series that go one way and never meet, as "use, measured" and "use, estimated", are pieces of one.
        if len(rivals) > 1 and not all(one.described for one in rivals) and _meet(rivals):
            _settle(rivals, str(rivals[0].role), context, matters=rivals[0].role in flow.roles)
    if found := [one for one in series if one.role in wanted]:
        # Beside "Consumo Rossi", "Bianchi" may be a member. Beside "Consumo", it is something else.
        qualified = all(one.said.own and not one.described for one in found)
        for one in unstated:
            rival = qualified and one.said.own != found[0].said.own and (one.said.unit or not found[0].said.unit)
            one.role, one.sure = "ignore", not rival and _meet([one, *found])
        whole, imported = ([one for one in found if one.role == role] for role in ("use", "import"))
        used, taken = (sum(shapes.gains(one.values).sum() for one in part) for part in (whole, imported))
        if whole and used < 0.98 * taken and whole[0].said.unit == imported[0].said.unit:
            whole[0].role, whole[0].sure = "ignore", False  # Use that is less than import is one circuit's.
    elif unstated:
        mixed = any(one.role == "both" for one in unstated)
        qualifiers = {one.said.own for one in series if one not in unstated}
        _settle(unstated, flow.plain, context, matters=True)
        for one in (one for one in unstated if one.role in wanted):
            # Figures without a direction go the way that is wanted, unless the title or their shape objects.
            sunny = shapes.like_sunshine(one.values, context.hour)
            if (sunny or context.stated in GIVEN) if wanted == TAKEN else context.stated in TAKEN:
                one.role, one.sure = "export" if wanted == TAKEN else one.role if sunny else "use", False
            dark = wanted == GIVEN and sunny is False and not context.stated and one.said.own
            one.sure &= not (mixed or dark) and qualifiers <= {"", one.said.own}
    for one in series:
        if one.role in flow.roles and not (one.described or one.said.unit or context.has_unit):
            # Without a unit, figures under a strange word may be a temperature, and under "Load (A)" a current.
            unit = re.search(r"[(\[]([^\W\d]{1,4})[)\]]$", one.text)
            strange = len(series) == 1 and one.said.own and not one.owner and not one.said.has("measure", "who")
            strange = strange and (not context.familiar or shapes.like_a_gauge(one.values))
            one.sure &= not (strange or (unit and heading(unit[1]).own))


def _meet(series: list[Series]) -> bool:
    """Whether two of them ever have a value at the same time, or may have: one has none to show."""
    known = np.isfinite([one.values for one in series])
    return bool((known.sum(axis=0) > 1).any() or not known.any(axis=1).all())


def _settle(rivals: list[Series], role: str, context: Context, matters: bool) -> None:
    """Of several series that could have this role: those that add up to it, or the best one, or each as a member."""
    options = _wholes(rivals)
    totals, parts = ([option for option in options if option[0].is_total == total] for total in (True, False))
    summed = len(totals) == 1 and len(parts) > 1 and shapes.same(_kilo(totals), _kilo(parts))
    if summed and context.wide and role == "use":
        options = parts
    elif summed or not (totals and any(option[0].said.own for option in parts)):
        options = _best(options)
    chosen, sure = [one for option in options for one in option], len(options) == 1
    sunny = [] if sure else [one for one in rivals if shapes.like_sunshine(one.values, context.hour)]
    if not sure and role in GIVEN:
        # "Inverter 1" and "Inverter 2" are plants. Other series may be stages of one plant's output.
        sure = len({re.sub(r"\d+|\b\w\b", "", option[0].text) for option in options}) == 1
        chosen = chosen if sure else max(options, key=lambda option: option[0] in sunny)
    elif not sure:
        apart = context.wide and len(chosen) == len(options)
        if (sure := apart and _plainly_members(chosen, context, summed)) or (apart and len(chosen) > 3):
            role = "member"
        elif not shapes.take_turns([one.values for one in chosen]):
            chosen = [min(chosen, key=lambda one: one in sunny)]
    for one in rivals:
        one.role, one.sure = role if one in chosen else "ignore", sure or not matters
        one.role = "export" if not sure and role in TAKEN and one in sunny else one.role


def _kilo(options: list[list[Series]]) -> np.ndarray:
    """Their sum, in kW or kWh."""
    scale = {"w": 1e-3, "m": 1e3}
    return np.nansum([one.values * scale.get(one.said.unit[:1], 1) for option in options for one in option], axis=0)


def _wholes(rivals: list[Series]) -> list[list[Series]]:
    """The phases or bands of one meter together, and every other series alone."""
    wholes = []
    for group in grouped(rivals, lambda s: (s.said.part, s.said.own, s.said.unit, s.said.has("register"))):
        # Members can be called P1 and P2, but they do not take turns, and nothing says that they are one meter's.
        part, way = group[0].said.part, group[0].said.direction
        together = part and (part == "phase" or way or shapes.take_turns([one.values for one in group]))
        wholes += [group] if together else [[one] for one in group]
    return sorted(wholes, key=lambda whole: rivals.index(whole[0]))


def _best(options: list[list[Series]]) -> list[list[Series]]:
    """Several ways of stating one quantity give way to the most direct. Series with names of their own all stay."""
    plain = any(first.text and not first.said.own for first, *_ in options)
    lone_parts = any(first.said.part and not others for first, *others in options)
    if not plain and (lone_parts or len({first.said.own for first, *_ in options}) > 1):
        # One quantity with a unit stands out among figures that have neither.
        with_unit = [option for option in options if option[0].said.unit]
        return with_unit if len(with_unit) == 1 and with_unit[0][0].said.has("measure") else options

    def directness(option: list[Series]) -> tuple[bool, ...]:
        said, alone = option[0].said, len(option) == 1
        register = said.has("register") or shapes.keeps_rising(option[0].values)
        return not said.own, not (said.part and alone), not register, bool(said.unit), said.unit.endswith("h"), alone

    first, *others = max(grouped(options, directness), key=lambda alike: directness(alike[0]))
    return [first] if all(shapes.same(first[0].values, other[0].values) for other in others) else [first, *others]


def _plainly_members(series: list[Series], context: Context, summed: bool) -> bool:
    """Headings that are codes or "Flat 2" are members. Others are if they read as names, and the figures agree."""
    names, said = {without_unit(one.text) for one in series}, [one.said for one in series]
    if len(names) < len(series) or not all(one.own or one.part for one in said):
        return False
    if all((re.search(r"\d{3}", one.own) or one.has("who")) and not one.part for one in said):
        return True
    readable = context.familiar or any(one.has("who") for one in said) or max(map(len, names)) < 3
    if not readable or sum(one.has("circuit") for one in said) > 1:  # One "Forno" may be a bakery.
        return False
    units = {one.unit[-1:] for one in said}
    shared = any(not heading(word).has("who") for word in set.intersection(*(set(one.own.split()) for one in said)))
    if len(series) < 8 and (shared or any(one.has("measure") for one in said) or (len(units) > 1 and not summed)):
        return False
    return not shapes.unlike_members([one.values for one in series], "" not in units)
