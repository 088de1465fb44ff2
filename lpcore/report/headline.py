"""A study's answer in words, the same on screen and in the documents."""

from typing import Any, NamedTuple

import pandas as pd

from lpcore.community.bills import Bills
from lpcore.community.members import kinds
from lpcore.community.site import Site
from lpcore.results import Results
from lpcore.study import Study
from lpcore.words import spaced

SIMULATED = "Simulated example: these members are made up, and are no evidence of accuracy."
RANGE_MEANING = (
    "The likely range is P10 to P90: the real figure should fall inside it 8 times in 10. It covers what bills "
    "cannot tell about the hours in which members use their energy."
)


class KeyFigure(NamedTuple):
    label: str
    value: str
    detail: str
    meaning: str


def kwh(value: float) -> str:
    """An energy with its unit."""
    return f"{spaced(value)} kWh"


def kwh_range(low: float, high: float) -> str:
    """A range of energy with its unit."""
    return f"{spaced(low)} to {kwh(high)}"


def counted(count: int, noun: str) -> str:
    """Such as `1 month` or `1 200 members`."""
    return f"{spaced(count)} {noun}{'' if count == 1 else 's'}"


def kinds_of_member(bills: Bills) -> str:
    """Such as `Home: 90, Bar or restaurant: 10`."""
    counts = bills.members["kind"].map(kinds()["title"]).value_counts()
    return ", ".join(f"{title}: {spaced(count)}" for title, count in counts.items())


def tariffs_in_use(bills: Bills) -> str:
    """The tariff's title or, if there are several, each with its number of members."""
    if len(groups := bills.by_tariff) == 1:
        return groups[0].tariff.title
    return "; ".join(f"{group.tariff.title}: {counted(len(group.members), 'member')}" for group in groups)


def month_span(months: pd.PeriodIndex) -> str:
    """Such as `Jan 2025 to Dec 2025`, or the one month."""
    return " to ".join(months[[0, -1]].unique().strftime("%b %Y"))


def degrees(site: Site) -> str:
    """Such as `33.90° S, 151.20° E`."""
    north, east = "NS"[site.latitude < 0], "EW"[site.longitude < 0]
    return f"{abs(site.latitude):.2f}° {north}, {abs(site.longitude):.2f}° {east}"


def totals(results: Results) -> dict[str, Any]:
    """The totals to quote: those of one average year or, with fewer than twelve months, of all the months."""
    return results.yearly or results.summary


def period(results: Results) -> str:
    """What `totals` cover, to follow an energy."""
    return "a year" if results.yearly else f"in {counted(len(results.timeline.months), 'month')}"


def scope(results: Results) -> str:
    """Who, what, where and when."""
    months = results.timeline.months
    members = len(results.bills.members) + len(results.study.added_members)
    kwp = sum(plant.kwp for plant in results.study.plants)
    size = f"{spaced(kwp, '.10g')} kWp" if kwp and not results.own_production else ""
    parts = [counted(members, "member"), size, results.study.site.name, month_span(months)]
    return " · ".join(filter(None, parts)) + (", as one average year" if len(months) > 12 else "")


def shared_figure(total: dict[str, Any], when: str) -> KeyFigure:
    """`shared_kwh` with its likely range."""
    return KeyFigure(
        f"Shared energy {when}",
        kwh(total["shared_kwh"]),
        f"Likely {kwh_range(total['shared_kwh_p10'], total['shared_kwh_p90'])}",
        f"Energy that members use in the same hour as it is fed into the grid. {RANGE_MEANING}",
    )


def key_figures(results: Results) -> list[KeyFigure]:
    """Shared energy first, then how it compares with production and demand."""
    total = totals(results)
    own_use = ", or that a member takes from their own plant" if total["own_use_kwh"] > 0 else ""
    own_part = f"; {total['own_use_kwh'] / total['production_kwh']:.0%} is own use" if own_use else ""
    return [
        shared_figure(total, period(results)),
        KeyFigure(
            "Production shared",
            f"{total['production_shared_percent']:.0f}%",
            f"of {kwh(total['production_kwh'])} produced{own_part}",
            "The part of the production that is shared.",
        ),
        KeyFigure(
            "Demand covered",
            f"{total['demand_covered_percent']:.0f}%",
            f"of {kwh(total['load_kwh'])} used {period(results)}",
            f"The part of the members' demand that is met by sharing{own_use}.",
        ),
    ]


def other_figures(results: Results) -> list[KeyFigure]:
    """The energy that is not shared. Own use appears only where there is some."""
    total = totals(results)
    meanings = {
        "own_use_kwh": ("Own use", "Used behind the plant's own meter. It is not counted as shared."),
        "surplus_kwh": ("Surplus", "Produced when no member needs it, and only sold to the grid."),
        "grid_import_kwh": ("From the grid", "Demand that the plant does not meet in the same hour."),
    }
    return [
        KeyFigure(label, kwh(total[name]), period(results), meaning)
        for name, (label, meaning) in meanings.items()
        if total[name] > 0 or name != "own_use_kwh"
    ]


def weather_effect(results: Results) -> str:
    """How far the weather alone could move the shared energy, apart from the likely range."""
    summary = results.summary
    if summary["weather_kind"] in ("actual", "production"):
        given = "your own production" if results.own_production else "the weather of the billed months"
        return f"This uses {given}. Another year will be sunnier or duller."
    scale = totals(results)["shared_kwh"] / (summary["shared_kwh"] or 1)
    low, high = (scale * summary[f"shared_kwh_weather_p{percentile}"] for percentile in (10, 90))
    kind = "an estimate" if summary["weather_kind"] == "estimate" else "a typical year"
    return f"The weather is {kind}. Sunshine alone could make it {kwh_range(low, high)}."


def estimated_percent(results: Results) -> pd.Series:
    """By month, the part of the load that falls on days that no bill covers."""
    monthly = results.monthly
    return (100 * monthly["load_estimated_kwh"] / monthly["load_kwh"]).fillna(0.0)


def changes(study: Study) -> dict[str, str]:
    """What makes these figures differ from the plain bills, by the field of `Study` that does it."""
    added, metered = len(study.added_members), study.use_readings and study.readings
    sentences = {
        "what_if": study.what_if and f"What-if: {study.what_if.description}.",
        "added_members": added and f"This includes {counted(added, 'added member')} without bills.",
        "settlement": study.settlement and f"Sharing is counted every {study.settlement.minutes} minutes.",
        "use_readings": metered and "Meter readings stand in for the estimate where there are any.",
        "model": study.model and "This uses your own model, not the built-in one.",
    }
    return {name: sentence for name, sentence in sentences.items() if sentence}


def other_notes(results: Results) -> list[str]:
    """The results' notes, less those that `changes` has said."""
    said = changes(results.study).values()
    return [note for note in results.notes if note not in said]


def caveats(results: Results) -> list[str]:
    """What to know before relying on the energy figures. The estimated weather has a note of its own."""
    summary = results.summary
    source = [f"Production rests on: {summary['weather']}."] * (summary["weather_kind"] != "estimate")
    return [RANGE_MEANING, *source, *other_notes(results)]
