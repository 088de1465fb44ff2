"""Propose a role for each series of figures, be it a column or the rows under one label, and say which are sure.

The evidence is, in this order: the description of a known export, the words of the heading, and the figures.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lpcore.readers.series import shapes, words
from lpcore.words import Message

TAKEN, GIVEN = ("use", "import", "member"), ("production", "export")


@dataclass(frozen=True)
class Flow:
    """What a reader is after: the `roles` that it reads, the best first, and the role of `plain` figures.

    The rest is what it says when it finds no such column, or only the opposite.
    """

    roles: tuple[str, ...]
    plain: str
    no_column: str
    opposite: Callable[..., str]


CONSUMPTION = Flow(
    TAKEN,
    "use",
    Message("no column of electricity use was found beside the times"),
    lambda **values: Message(
        "this is energy produced or fed in ({headings:3}), not use: give it as production", **values
    ),
)
PRODUCTION = Flow(
    GIVEN,
    "production",
    Message("no column of production was found beside the times"),
    lambda **values: Message("this is electricity use ({headings:3}), not production: give it as readings", **values),
)
PRICES = Flow(
    ("price",),
    "price",
    Message("prices need a column of times, and one column headed price, in EUR/MWh"),
    lambda **values: Message("this is energy ({headings:3}), not prices", **values),
)


@dataclass(eq=False)
class Series:
    """A heading or label, a sample of its `values` in order of time, and the member who is its `owner`, if known.

    `role` starts as the description's or None, and `propose` fills it in.
    """

    text: str
    values: np.ndarray
    owner: str = ""
    role: str | None = None
    sure: bool = True

    @cached_property
    def unit(self) -> str:
        return words.unit_in(self.text) or ""

    @cached_property
    def part(self) -> tuple[str | None, str]:
        return words.part_of_meter(words.SUPPLY_POINT.sub("", self.text))

    @cached_property
    def is_register(self) -> bool:
        return words.has(self.text, words.REGISTER) or shapes.keeps_rising(self.values)

    @property
    def is_total(self) -> bool:
        return self.part == (None, "") and words.has(self.text, words.TOTAL)


@dataclass(frozen=True)
class Context:
    """The `hour` of each sampled value, and the direction that the title states.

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
    if flow is PRICES:
        priced = words.has(text, words.PRICE) or re.search(r"(?i)(/|per )\s*[km]wh", text)
        other = words.unit_in(text) or words.has(text, words.VOLUME)
        return "ignore" if words.is_helper(text) else "price" if priced else "ignore" if other else None
    return "ignore" if words.is_other(text) else words.direction(text)


def propose(series: list[Series], flow: Flow, context: Context) -> None:
    """Give every series a role."""
    described = {id(one) for one in series if one.role}
    for one in series:
        one.role = one.role or role_by_words(one.text, flow)
    if flow is PRICES:
        _propose_prices(series, context)
        return
    by_owner = defaultdict(list)
    for one in series:
        if one.role != "ignore":
            by_owner[one.owner].append(one)
    for own in by_owner.values():
        _propose_for_owner(own, described, flow, context)
    if any(one.role == "member" for one in series):
        # Among members, "Gas Bar" may be one too.
        for one in series:
            if id(one) not in described and not words.has(one.text, words.PRICE) and words.has(one.text, words.OTHER):
                one.sure = bool(one.unit) != any(other.unit for other in series) or len(one.text.split()) < 2


def _propose_prices(series: list[Series], context: Context) -> None:
    """Where no heading says price, each may be a zone. Money beside energy used, and not per kWh, is its cost."""
    priced = any(one.role == "price" for one in series)
    metered = any(words.direction(one.text) and one.role == "ignore" for one in series)
    for one in series:
        if one.role is None:
            one.role = "ignore" if priced else "price"
            one.sure = len(series) > 1 or context.familiar or one.text.isupper() or not words.own_words(one.text)
        elif one.role == "price" and metered and words.has(one.text, words.COST):
            one.sure = bool(one.unit)


def _propose_for_owner(series: list[Series], described: set[int], flow: Flow, context: Context) -> None:
    wanted = TAKEN if flow.plain == "use" else GIVEN
    unstated = [one for one in series if one.role in (None, "both")]
    stated = {role: [one for one in series if one.role == role] for role in (*TAKEN, *GIVEN)}
    for role, rivals in stated.items():
        # Series that go one way and never meet, as "use, measured" and "use, estimated", are pieces of one.
        if len(rivals) > 1 and not all(id(one) in described for one in rivals) and _meet(rivals):
            _settle(rivals, role, context, matters=role in flow.roles)
    found = [one for one in series if one.role in wanted]
    if found:
        # Beside "Consumo Rossi", "Bianchi" may be a member. Beside "Consumo", it is something else.
        qualified = all(one.part[1] and id(one) not in described for one in found)
        for one in unstated:
            one.role, one.sure = "ignore", not (qualified and (one.unit or not found[0].unit))
            one.sure &= _meet([one, *found]) or not np.isfinite(one.values).any()
        whole, imported = ([one for one in found if one.role == role] for role in ("use", "import"))
        if whole and imported and _sum(whole) < 0.98 * _sum(imported) and whole[0].unit == imported[0].unit:
            whole[0].role, whole[0].sure = "ignore", False  # Use that is less than import is one circuit's.
    elif unstated:
        mixed = any(one.role == "both" for one in unstated)
        qualifiers = {one.part[1] for one in series if one not in unstated}
        _settle(unstated, flow.plain, context, matters=True)
        for one in unstated:
            if one.role in wanted:
                _check_direction(one, flow, context, doubt=mixed or not qualifiers <= {"", one.part[1]})
    for one in series:
        if one.role in flow.roles and id(one) not in described and not (one.unit or context.has_unit):
            one.sure &= _is_energy(one, context, alone=len(series) == 1)


def _is_energy(one: Series, context: Context, alone: bool) -> bool:
    """Whether figures without a unit can be taken for energy. Under a strange word they may be a temperature."""
    if words.has_strange_unit(one.text):
        return False
    strange = alone and one.part[1] and not one.owner and not words.has(one.text, words.MEASURE | words.ANY_MEMBER)
    return not strange or (context.familiar and not shapes.like_a_gauge(one.values))


def _meet(series: list[Series]) -> bool:
    """Whether two of them ever have a value at the same time, or may have: one has none to show."""
    known = np.isfinite([one.values for one in series])
    return bool((known.sum(axis=0) > 1).any() or not known.any(axis=1).all())


def _sum(series: list[Series]) -> float:
    return sum(shapes.gains(one.values).sum() for one in series)


def _check_direction(one: Series, flow: Flow, context: Context, doubt: bool) -> None:
    """Figures whose heading has no direction go the way that is wanted, unless the title or their shape objects."""
    sunny = shapes.like_sunshine(one.values, context.hour)
    if flow.plain == "use":
        if sunny or context.stated in GIVEN:
            one.role, doubt = "export", True
    elif context.stated in TAKEN:
        one.role, doubt = one.role if sunny else "use", True
    elif sunny is False and context.stated is None:
        doubt |= bool(one.part[1])
    one.sure &= not doubt


def _settle(rivals: list[Series], role: str, context: Context, matters: bool) -> None:
    """Of several series that could have this role: those that add up to it, or the best one, or each as a member."""
    for one in rivals:
        one.role = "ignore"
    options = _wholes(rivals)
    totals = [option for option in options if option[0].is_total]
    parts = [option for option in options if option not in totals]
    summed = len(totals) == 1 and len(parts) > 1 and _is_sum(totals[0], parts)
    if summed and context.wide and role == "use":
        options = parts
    elif not (totals and any(option[0].part[1] for option in parts)) or summed:
        options = _best(options)
    if len(options) == 1 and not (role == "use" and summed and options[0] in parts):
        chosen, sure = options[0], True
    elif role in GIVEN:
        # "Inverter 1" and "Inverter 2" are plants. Other series may be stages of one plant's output.
        sure = len({re.sub(r"\d+|\b\w\b", "", option[0].text) for option in options}) == 1
        sunny = [option for option in options if shapes.like_sunshine(option[0].values, context.hour)]
        chosen = [one for option in (options if sure else (sunny or options)[:1]) for one in option]
    else:
        chosen = [one for option in options for one in option]
        sure = context.wide and len(chosen) == len(options) and _plainly_members(chosen, context, summed)
        if sure or (context.wide and len(chosen) == len(options) > 3):
            role = "member"
        elif not shapes.take_turns([one.values for one in chosen]):
            chosen = [one for one in chosen if not shapes.like_sunshine(one.values, context.hour)][:1] or chosen[:1]
    for one in chosen:
        one.role = role
    for one in rivals if not sure else ():
        one.sure = not matters
        if role not in GIVEN and shapes.like_sunshine(one.values, context.hour):
            one.role = "export"


def _wholes(rivals: list[Series]) -> list[list[Series]]:
    """The phases or bands of one meter together, and every other series alone."""
    groups = defaultdict(list)
    for one in rivals:
        groups[(*one.part, one.unit, words.has(one.text, words.REGISTER)) if one.part[0] else id(one)].append(one)
    wholes = []
    for group in groups.values():
        # Members can be called P1 and P2, but they do not take turns, and nothing says that they are one meter's.
        of_one_meter = group[0].part[0] == "phase" or words.direction(group[0].text)
        together = len(group) == 1 or of_one_meter or shapes.take_turns([one.values for one in group])
        wholes += [group] if together else [[one] for one in group]
    return wholes


def _is_sum(total: list[Series], parts: list[list[Series]]) -> bool:
    def kilo(one: Series) -> np.ndarray:
        return np.nan_to_num(one.values) * {"w": 1e-3, "m": 1e3}.get(one.unit[:1], 1.0)

    return shapes.same(kilo(total[0]), np.sum([kilo(one) for option in parts for one in option], axis=0))


def _best(options: list[list[Series]]) -> list[list[Series]]:
    """Several ways of stating one quantity give way to the most direct. Series with names of their own all stay."""
    plain = any(not option[0].part[1] and option[0].text for option in options)
    lone_parts = any(len(option) == 1 and option[0].part[0] for option in options)
    if not plain and (lone_parts or len({option[0].part[1] for option in options}) > 1):
        # One quantity with a unit stands out among figures that have neither.
        with_unit = [option for option in options if option[0].unit]
        return with_unit if len(with_unit) == 1 and words.has(with_unit[0][0].text, words.MEASURE) else options
    preferences: tuple[Callable[[list[Series]], object], ...] = (
        lambda option: not option[0].part[1],
        lambda option: not option[0].part[0] or len(option) > 1,
        lambda option: not option[0].is_register,
        lambda option: option[0].unit,
        lambda option: option[0].unit.endswith("h"),
        lambda option: len(option) == 1,
    )
    for prefer in preferences:
        options = [option for option in options if prefer(option)] or options
    return options[:1] if all(shapes.same(options[0][0].values, other[0].values) for other in options[1:]) else options


def _plainly_members(series: list[Series], context: Context, summed: bool) -> bool:
    """Headings that are codes or "Flat 2" are members. Others are if they read as names, and the figures agree."""
    names = [words.without_unit(one.text) for one in series]
    if len(set(names)) < len(names) or not all(map(words.own_words, names)):
        return False
    if all(re.search(r"\d{3}", name) or words.has(name, words.ANY_MEMBER) for name in names) and not any(
        one.part[0] for one in series
    ):
        return True
    if not (context.familiar or any(words.has(name, words.ANY_MEMBER) for name in names) or max(map(len, names)) < 3):
        return False
    if sum(words.has(name, words.CIRCUIT) for name in names) > 1:  # One "Forno" may be a bakery.
        return False
    worded = any(words.has(name, words.MEASURE) for name in names)
    units = {one.unit[-1:] for one in series}
    shared = set.intersection(*(set(words.own_words(name)) for name in names)) - words.ANY_MEMBER
    if len(series) < 8 and (worded or shared or (len(units) > 1 and not summed)):
        return False
    return not shapes.unlike_members([one.values for one in series], "" not in units)
