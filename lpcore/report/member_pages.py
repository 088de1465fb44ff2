"""One A4 page for each member, with nobody else's data."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.members import STREET_LIGHTING, kinds
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.community import Community
from lpcore.planning.parties import MEMBERS
from lpcore.report import headline
from lpcore.report.handout import Handout
from lpcore.report.headline import KeyFigure, kwh, sentences
from lpcore.report.markup import MADE_WITH, WIDTH_PX, cards, document, tag, warning
from lpcore.report.planning_tables import GAIN_PARTS
from lpcore.report.planning_text import builds_nothing, money
from lpcore.report.rounding import rough, rough_parts
from lpcore.report.style import COLOURS
from lpcore.results import Results
from lpcore.sharing.balance import credit_members
from lpcore.sharing.spare import spare_chance
from lpcore.words import Message, formatted, tr

_LIKELY = 0.5
"""An hour is suggested if production is to spare in it on more than this share of the days."""
_SEASONS, _KINDS_OF_DAY, _HOURS = 4, 2, 24
_CHART_PX, _AXIS_PX = 110, 44


class _Pages:
    """Everybody's figures, worked out together. They are those of the money's year if there is one."""

    def __init__(self, handout: Handout) -> None:
        self.handout, self.appraisal = handout, handout.appraisal
        self.results = results = self.appraisal.results if self.appraisal else handout.results
        timeline, load, community = results.timeline, results.load, Community(results)
        self.members = _figures(results, community.weights, self.appraisal)[community.is_person]
        hour, weights = timeline.slot % _HOURS, community.weights
        by_hour = load.by_member(part.weighted(weights, hour) for part in load.parts)
        self.mean_day = by_hour / np.bincount(hour, weights)
        # December to February is season 0. Saturdays, Sundays and holidays are kind of day 1.
        season_of_month = (timeline.calendar_month + 1) % 12 // 3
        group = (season_of_month[timeline.month] * _KINDS_OF_DAY + (timeline.slot >= _HOURS)) * _HOURS + hour
        chance, shape = np.zeros((len(by_hour), _SEASONS * _KINDS_OF_DAY * _HOURS)), (_SEASONS, _KINDS_OF_DAY, _HOURS)
        chance[:, : group.max() + 1] = spare_chance(load, results.flows, group)
        days = np.bincount(group, weights, chance.shape[1]).reshape(shape)
        by_season = chance.reshape(-1, *shape)
        self.spare = by_season > _LIKELY
        self.mostly_spare = (by_season * days).sum(axis=(1, 2)) > _LIKELY * days.sum(axis=(0, 1))
        self.seasons = {
            season: _months_title(timeline.calendar_month[season_of_month == season])
            for season in np.unique(season_of_month)
        }
        study = results.study
        what_if = headline.changes(study).get("what_if", "")
        self.warnings = [headline.SIMULATED if handout.simulated else "", what_if]
        self.footer = tag(
            "p", sentences(handout.title, Message("({scope}).", scope=headline.scope(results)), MADE_WITH), "note"
        )

    def __iter__(self) -> Iterator[tuple[str, str]]:
        """Each member's name and page."""
        rows = self.results.load.members.get_indexer(self.members.index)
        for row, (name, member) in zip(rows, self.members.to_dict("index").items(), strict=True):
            yield str(name), f'<section class="member">{"".join(self._page(row, str(name), member))}</section>'

    def _page(self, row: int, name: str, member: dict[Any, Any]) -> Iterator[str]:
        about = [tr(kinds().at[member["kind"], "title"]), member["supply_point"]]
        yield tag("h1", name) + tag("p", " · ".join(filter(pd.notna, about)), "scope")
        assumed = [Message("Your use is assumed, not taken from bills.")] * member["assumed"]
        yield warning([*self.warnings, *assumed])
        yield cards(self._cards(member))
        yield tag("p", sentences(*_on_energy(member)))
        if self.appraisal:
            yield tag("h2", tr("What you gain")) + tag("p", sentences(*_on_money(name, member, self.appraisal)))
        can_move = member["kind"] != STREET_LIGHTING
        yield tag("h2", tr("Your average day")) + _day_chart(self.mean_day[row], self.mostly_spare[row] & can_move)
        green = Message("In the green hours, solar energy is to spare on most days of the period.")
        shows_green = can_move and self.mostly_spare[row].any()
        yield tag(
            "p", sentences(Message("Your estimated use in each hour, in kWh."), green if shows_green else ""), "note"
        )
        if can_move:
            yield tag("h2", tr("The best hours to use electricity")) + self._hours(self.spare[row])
        yield self.footer

    def _cards(self, member: dict[Any, Any]) -> Iterator[KeyFigure]:
        period, use = headline.period_label(self.results), member["load_kwh"]
        yield KeyFigure(tr("You use"), kwh(use, exact=member["billed"] and not member["net_bills"]), period, "")
        part = tr("{share:.0%} of your use", share=member["shared_kwh"] / (use or 1))
        yield KeyFigure(tr("You share about"), kwh(member["shared_kwh"]), part, "")
        if self.appraisal:
            gain = money(member["gain_eur"], self.appraisal.plan.currency)
            yield KeyFigure(tr("You gain about"), gain, tr("in the first year, before tax"), "")

    def _hours(self, spare: np.ndarray) -> str:
        if not spare.any():
            return tag("p", tr("Solar energy is seldom to spare for you, so moving your use would add little."))
        advice = sentences(
            Message(
                "In these hours solar energy is to spare more often than not. What you move into them from other "
                "hours is likely to be covered by it. Using more than you need only raises your bill."
            ),
            Message("These hours leave out the battery.")
            if self.appraisal and self.appraisal.plan.battery.capacity_kwh
            else "",
        )
        head = "".join(tag("th", text) for text in (tr("Months"), tr("Working days"), tr("Weekends and holidays")))
        rows = "".join(
            f"<tr>{tag('td', title)}{''.join(tag('td', _spans(hours)) for hours in spare[season])}</tr>"
            for season, title in self.seasons.items()
        )
        return f'{tag("p", advice)}<table class="large"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'


def _figures(results: Results, weights: np.ndarray, appraisal: Appraisal | None) -> pd.DataFrame:
    """By member: who they are, their energies summed by hourly `weights`, and their row of `Appraisal.gains`."""
    load, flows, members = results.load, results.flows, results.members
    own_use = flows.own_use_by_member.mul(weights, axis=0).sum()
    table = members[["kind", "supply_point"]].assign(
        assumed=results.register["assumed"],
        billed=members["load_estimated_kwh"] == 0,
        # Bills are net of an existing plant, so its host's whole use is an estimate.
        net_bills=load.members.isin([plant.member for plant in results.study.plants if plant.existing]),
        load_kwh=load.weighted(weights),
        own_use_kwh=own_use.reindex(load.members, fill_value=0.0),
    )
    if appraisal is None:
        return table.assign(shared_kwh=credit_members(load, flows, flows.shared * weights))
    gains = appraisal.gains[appraisal.gains["party"] == "member"].set_index("name").drop(columns="party")
    return table.assign(shared_kwh=appraisal.split.members["shared_kwh"], **gains.reindex(load.members))


def _on_energy(member: dict[Any, Any]) -> Iterator[str]:
    yield Message("You share energy when you use it in the same hour as the community's plants feed it into the grid.")
    if rough(member["own_use_kwh"]):
        yield Message("The plant behind your meter covers another {energy}.", energy=kwh(member["own_use_kwh"]))
    if not member["billed"] and not member["assumed"]:
        yield Message("Where a bill is missing, your use is estimated.")
    yield Message("Your own habits can make your real figures quite different from these.")


def _on_money(name: str, member: dict[Any, Any], appraisal: Appraisal) -> Iterator[str]:
    bills, paid, plants = rough_parts({part: member[part] for part in GAIN_PARTS}).values()
    amount = partial(money, currency=appraisal.plan.currency, exact=True)
    if bills:
        yield Message("Your bills fall by about {amount}.", amount=amount(bills))
    elif not member["bills_eur"]:
        yield Message("Your bills stay the same.")
    if paid > 0:
        yield Message("The community pays you about {amount}.", amount=amount(paid))
    if paid < 0:
        yield Message("You pass on about {amount} to the community.", amount=amount(-paid))
    if plants:
        yield Message("Your plants leave about {amount}, after running costs and any loan.", amount=amount(plants))
    payers = [] if builds_nothing(appraisal) else appraisal.payers
    if MEMBERS in payers:
        yield Message("The members pay for the new plant and its upkeep together. Your part is still to be taken off.")
    elif ("member", name) in payers:
        yield Message("You pay towards the new plant, and that cost is still to be taken off.")
    yield Message("Real amounts follow your meter readings and the rules that the community agrees.")


def _months_title(calendar_months: np.ndarray) -> str:
    """The names of a season's months, from December on."""
    in_order = sorted(set(calendar_months.tolist()), key=lambda month: (month + 1) % 12)
    return formatted([formatted(pd.Timestamp(2001, month + 1, 1), "month_name") for month in in_order])


def _spans(hours: np.ndarray) -> str:
    """Such as `10:00–15:00`, from whether each hour of the day is in."""
    edges = np.flatnonzero(np.diff(hours, prepend=False, append=False)).reshape(-1, 2)
    return ", ".join(f"{start:02}:00–{end:02}:00" for start, end in edges) or "–"


def _day_chart(kwh_by_hour: np.ndarray, marked: np.ndarray) -> str:
    """A bar for each hour, as SVG, which needs no script."""
    top, step, floor = kwh_by_hour.max(), (WIDTH_PX - _AXIS_PX) / _HOURS, _CHART_PX + 10
    bars = (
        f'<rect x="{_AXIS_PX + hour * step:.0f}" y="{floor - height:.0f}" width="{step - 3:.0f}" height="{height:.0f}" '
        f'fill="{COLOURS["shared" if marked[hour] else "grid_import"]}"/>'
        for hour, height in enumerate(np.round(kwh_by_hour / (top or 1) * _CHART_PX))
    )
    hours = (f'<text x="{_AXIS_PX + hour * step:.0f}" y="{floor + 16}">{hour:02}:00</text>' for hour in range(0, 24, 3))
    scale = (
        f'<text x="{_AXIS_PX - 6}" y="{y}" text-anchor="end">{label}</text>'
        for y, label in ((floor, "0"), (14, formatted(top, ".2f" if top < 1 else ".1f" if top < 10 else ",.0f")))
    )
    return f'<svg viewBox="0 0 {WIDTH_PX} {floor + 20}" role="img">{"".join((*bars, *hours, *scale))}</svg>'


def member_pages(handout: Handout) -> str:
    """All the pages in one HTML file, to print, in the current language. Write it as UTF-8."""
    return document(handout.title, (page for _, page in _Pages(handout)))


def member_files(handout: Handout) -> bytes:
    """A ZIP archive with one HTML file for each member, to send to them alone, in the current language."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, (name, page) in enumerate(_Pages(handout), 1):
            # The number keeps apart names that differ only in what a file's name cannot hold.
            plain = re.sub(r"\W+", "-", name)[:50].strip("-")
            archive.writestr(f"{number:03}-{plain}.html", document(name, [page]))
    return stream.getvalue()
