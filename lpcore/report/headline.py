"""A study's answer in words, the same on screen and in the documents."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import kinds
from lpcore.community.site import Site
from lpcore.notes import keys_in_words
from lpcore.report.rounding import rough, rough_range
from lpcore.report.style import LABELS
from lpcore.results import Results
from lpcore.study import Study
from lpcore.words import Message, Plural, formatted

SIMULATED = Message("Simulated example: these members are made up, and are no evidence of accuracy.")
RANGE_MEANING = Message(
    "The likely range is P10 to P90: the real figure should fall inside it 8 times in 10. It covers what bills "
    "cannot tell about members' hours and, where production is simulated, the estimate of the sun and the year's "
    "weather."
)


class KeyFigure(NamedTuple):
    """A card. Each text may be a `Message`, which is translated when the card is drawn."""

    label: str
    value: str
    detail: str
    meaning: str


def kwh(value: float, exact: bool = False) -> str:
    """An energy with its unit. It is rounded as an estimate unless it is `exact`, as billed energy is."""
    return Message("{kwh:,.0f} kWh", kwh=value if exact else rough(value))


def kwh_range(low: float, high: float) -> str:
    """A range of estimated energy with its unit, or the one value if it has no width."""
    return Message("{low:,.0f} to {high:,.0f} kWh", **ends) if (ends := rough_range(low, high)) else kwh(low)


def demand_kwh(total: Mapping[Any, Any]) -> float:
    """`load_kwh` to quote: exact where all of it was billed, and otherwise rounded as an estimate."""
    return rough(total["load_kwh"]) if total["load_estimated_kwh"] else float(total["load_kwh"])


def sentences(*texts: str) -> str:
    """Whole sentences side by side, as one text that can still be translated. Empty ones are left out."""
    return _joined(Message("{first} {second}", first="", second=""), texts)


def _joined(pair: Message, texts: Iterable[str]) -> str:
    """The texts, joined two at a time as `pair` joins its `first` and `second`."""
    given = list(filter(None, texts)) or [""]
    return reduce(lambda first, second: Message.restored(pair.forms, {"first": first, "second": second}), given)


def kinds_of_member(bills: Bills) -> str:
    """Those who have bills, such as `Home: 90, Bar or restaurant: 10`."""
    titles = kinds()["title"]
    counts = [
        Message("{kind}: {number:,}", kind=Message(titles[kind]), number=number)
        for kind, number in bills.members["kind"].drop(bills.assumed.index).value_counts().items()
    ]
    return _joined(Message("{first}, {second}", first="", second=""), counts)


def tariffs_in_use(bills: Bills) -> str:
    """The tariff's title or, if there are several, each with its number of members."""
    if len(groups := bills.by_tariff) == 1:
        return groups[0].tariff.title
    counts = [
        Plural(
            "{tariff}: {count:,} member", "{tariff}: {count:,} members", len(group.members), tariff=group.tariff.title
        )
        for group in groups
    ]
    return _joined(Message("{first}; {second}", first="", second=""), counts)


def month_names(months: pd.PeriodIndex) -> list[str]:
    """Such as `Jan 2025`, in the current language."""
    return [formatted(start, "month") for start in months.start_time]


def month_span(months: pd.PeriodIndex) -> str:
    """Such as `Jan 2025 to Dec 2025`, or the one month."""
    first, last = months[[0, -1]].start_time.date
    if first == last:
        return Message("{month:month}", month=first)
    return Message("{first:month} to {last:month}", first=first, last=last)


def degrees(site: Site) -> str:
    """Such as `33.90° S, 151.20° E`."""
    north, east = site.latitude, site.longitude
    latitude = Message("{angle:.2f}° S", angle=-north) if north < 0 else Message("{angle:.2f}° N", angle=abs(north))
    longitude = Message("{angle:.2f}° W", angle=-east) if east < 0 else Message("{angle:.2f}° E", angle=abs(east))
    return Message("{first}, {second}", first=latitude, second=longitude)


def totals(results: Results) -> dict[str, Any]:
    """The totals to quote: those of one average year or, with fewer than twelve months, of all the months."""
    return results.yearly or results.summary


def period_label(results: Results) -> str:
    """What `totals` cover, to stand alone under an energy on a card."""
    months = len(results.timeline.months)
    return Message("a year") if results.yearly else Plural("in {count} month", "in {count} months", months)


def scope(results: Results) -> str:
    """Who, what, where and when."""
    months = results.timeline.months
    members = len(results.bills.members) + len(results.study.added_members)
    kwp = sum(plant.kwp for plant in results.study.plants)
    size = Message("{kwp:,.10g} kWp", kwp=kwp) if kwp and not results.own_production else ""
    span = month_span(months)
    when = Message("{months}, as one average year", months=span) if len(months) > 12 else span
    parts = [Plural("{count:,} member", "{count:,} members", members), size, results.study.site.name, when]
    return _joined(Message("{first} · {second}", first="", second=""), parts)


def whole_range(total: dict[str, Any]) -> tuple[float, float]:
    """The one range of `shared_kwh` that leads everywhere: with the load, the estimate of the sun and the weather."""
    return total["shared_kwh_overall_p10"], total["shared_kwh_overall_p90"]


def likely_kwh(low: float, high: float) -> str:
    """A likely range, or nothing if it has no width."""
    return Message("Likely {low:,.0f} to {high:,.0f} kWh", **ends) if (ends := rough_range(low, high)) else ""


def shared_figure(total: dict[str, Any], months: int | None = None) -> KeyFigure:
    """`shared_kwh` with its whole likely range. It is that of a year, or else of so many `months`."""
    return KeyFigure(
        Plural("Shared energy in {count} month", "Shared energy in {count} months", months)
        if months
        else Message("Shared energy a year"),
        kwh(total["shared_kwh"]),
        likely_kwh(*whole_range(total)),
        sentences(Message("Energy that members use in the same hour as it is fed into the grid."), RANGE_MEANING),
    )


def key_figures(results: Results) -> list[KeyFigure]:
    """Shared energy first, then how it compares with production and demand."""
    total = totals(results)
    months = None if results.yearly else len(results.timeline.months)
    production, load = rough(total["production_kwh"]), demand_kwh(total)
    if total["own_use_kwh"] > 0:
        own_share = total["own_use_kwh"] / total["production_kwh"]
        produced = Message("of {kwh:,.0f} kWh produced; {share:.0%} is own use", kwh=production, share=own_share)
        covered = Message(
            "The part of the members' demand that is met by sharing, or that a member takes from their own plant."
        )
    else:
        produced = Message("of {kwh:,.0f} kWh produced", kwh=production)
        covered = Message("The part of the members' demand that is met by sharing.")
    return [
        shared_figure(total, months),
        KeyFigure(
            Message("Production shared"),
            Message("{percent:.0f}%", percent=total["production_shared_percent"]),
            produced,
            Message("The part of the production that is shared."),
        ),
        KeyFigure(
            Message("Demand covered"),
            Message("{percent:.0f}%", percent=total["demand_covered_percent"]),
            Plural(
                "of {kwh:,.0f} kWh used in {count} month", "of {kwh:,.0f} kWh used in {count} months", months, kwh=load
            )
            if months
            else Message("of {kwh:,.0f} kWh used a year", kwh=load),
            covered,
        ),
    ]


def other_figures(results: Results) -> list[KeyFigure]:
    """The energy that is not shared. Own use appears only where there is some."""
    total = totals(results)
    meanings = {
        "own_use": Message("Used behind the plant's own meter. It is not counted as shared."),
        "surplus": Message("Produced when no member needs it, and only sold to the grid."),
        "grid_import": Message("Demand that the plant does not meet in the same hour."),
    }
    return [
        KeyFigure(LABELS[name], kwh(total[f"{name}_kwh"]), period_label(results), meaning)
        for name, meaning in meanings.items()
        if total[f"{name}_kwh"] > 0 or name != "own_use"
    ]


def range_parts(results: Results) -> list[str]:
    """What each source of doubt would do to the shared energy by itself."""
    total, weather = totals(results), results.weather
    shared, low, high = (total[f"shared_kwh{end}"] for end in ("", "_p10", "_p90"))
    parts: list[str] = []
    if ends := rough_range(low, high):
        parts.append(Message("Members' hours alone could make it {low:,.0f} to {high:,.0f} kWh.", **ends))
    if results.own_production:
        return [*parts, Message("This uses your own production. Another year will be sunnier or duller.")]
    if weather.kind == "actual":
        return [*parts, Message("This uses the weather of the billed months. Another year will be sunnier or duller.")]
    # The summary's range is of all the months, and the totals may be of one year.
    scale = shared / (results.summary["shared_kwh"] or 1)
    low, high = (scale * results.summary[f"shared_kwh_weather_p{percentile}"] for percentile in (10, 90))
    if ends := rough_range(low, high):
        parts.append(Message("Sunshine alone could make it {low:,.0f} to {high:,.0f} kWh.", **ends))
    return parts


def estimated_percent(results: Results) -> pd.Series:
    """By month, the part of the load that falls on days that no bill covers."""
    monthly = results.monthly
    return (100 * monthly["load_estimated_kwh"] / monthly["load_kwh"]).fillna(0.0)


def changes(study: Study) -> dict[str, str]:
    """What makes these figures differ from the plain bills, by the field of `Study` that does it."""
    added, metered = len(study.added_members), study.use_readings and study.readings
    assumed = len(study.bills.assumed)
    said = {
        "what_if": study.what_if and Message("What-if: {change}.", change=study.what_if.description),
        "added_members": added
        and Plural(
            "This includes {count:,} added member without bills.",
            "This includes {count:,} added members without bills.",
            added,
        ),
        "assumed": assumed
        and Plural(
            "{count:,} member is assumed, with no bill.", "{count:,} members are assumed, with no bills.", assumed
        ),
        "settlement": study.settlement
        and Message("Sharing is counted every {minutes} minutes.", minutes=study.settlement.minutes),
        "keys": study.keys and keys_in_words(study),
        "use_readings": metered and Message("Meter readings stand in for the estimate where there are any."),
        "model": study.model and Message("This uses your own model, not the built-in one."),
    }
    return {name: sentence for name, sentence in said.items() if sentence}


def other_notes(results: Results) -> list[str]:
    """The results' notes, less those that `changes` has said."""
    said = changes(results.study).values()
    return [note for note in results.notes if note not in said]


def caveats(results: Results) -> list[str]:
    """What to know before relying on the energy figures. The estimated weather has a note of its own."""
    summary = results.summary
    source = Message("Production rests on: {source}.", source=summary["weather"])
    return [*([] if summary["weather_kind"] == "estimate" else [source]), *other_notes(results)]
