"""What the workbook and the report say, apart from how each lays it out."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from lpcore.community.coverage import billed_kwh, gap_remarks
from lpcore.community.members import HOUSEHOLD, guess_remarks
from lpcore.demand.model import METHOD_TITLES, METHODS, shipped_model
from lpcore.errors import InputError, Problem, Remark, by_topic
from lpcore.examples import SIMULATED as SIMULATED_READINGS
from lpcore.memo import Memo
from lpcore.notes import against_the_rule, keys_in_words
from lpcore.planning.appraisal import Appraisal, whole_year_appraisal
from lpcore.planning.assumptions import COLUMNS
from lpcore.planning.plan import Plan
from lpcore.report import headline, planning_tables, planning_text, scores
from lpcore.report.headline import KeyFigure, sentences
from lpcore.report.readable import titled
from lpcore.results import Results
from lpcore.sharing.keys import KEY_TITLES
from lpcore.study import Study, run_study
from lpcore.training.scoring import score_study
from lpcore.words import Message, Plural

_MOST_BILL_NOTES = 40
"""Under one topic."""
GAINS = Message("Everybody's gain in the first year")
_OTHER_NOTES = Message("These points came up when the files were read.")


def _concerns(note: Problem, members: pd.Index) -> bool:
    """Whether a note is on one of these members, or on nobody in particular."""
    return not isinstance(note, Remark) or note.member is None or note.member in members


def by_group(assumptions: pd.DataFrame) -> pd.DataFrame:
    """A table of assumptions in the current language, indexed by its first column."""
    table = titled(assumptions, {name: name for name in COLUMNS})
    return table.set_index(table.columns[0])


@dataclass(frozen=True, eq=False)
class Handout:
    """A study, ready to be written out.

    Without a `plan` there is nothing on money. Without `with_members`, tables and remarks by member are left out.
    Its texts are English. `html_report` and `workbook` write them in the language of `lpcore.words.speaking`.
    """

    study: Study
    plan: Plan | None = None
    simulated: bool = False
    title: str = Message("Shared energy study")
    with_members: bool = True
    memo: Memo = field(default_factory=Memo)

    @cached_property
    def results(self) -> Results:
        return run_study(self.study, self.memo)

    @cached_property
    def _money(self) -> tuple[Appraisal | None, str]:
        try:
            appraisal = whole_year_appraisal(self.study, self.plan, self.memo) if self.plan else None
        except InputError as error:
            return None, Message(
                "Money is left out, as it cannot be worked out for a whole year: {reason}", reason=error.message
            )
        return (None, appraisal.notes[0]) if appraisal and appraisal.missing_prices else (appraisal, "")

    @property
    def appraisal(self) -> Appraisal | None:
        return self._money[0]

    @property
    def why_no_money(self) -> str:
        """Why there is a plan but no appraisal, or nothing."""
        return self._money[1]

    @property
    def warnings(self) -> list[str]:
        """What must be seen before any figure."""
        simulated = headline.SIMULATED if self.simulated else ""
        guesses = self.results.bills.members["unknown_word"].count()
        guessed = Plural(
            "The kind of {count:,} member is a guess: see Data quality.",
            "The kind of {count:,} members is a guess: see Data quality.",
            guesses,
        )
        changes = headline.changes(self.study).values()
        return list(
            filter(
                None,
                [simulated, *against_the_rule(self.study), *changes, guessed if guesses else "", self.why_no_money],
            )
        )

    @property
    def money_figures(self) -> list[KeyFigure]:
        if (appraisal := self.appraisal) is None:
            return []
        # The first of the year's figures is the shared energy, which the summary has already.
        return [*planning_text.money_figures(appraisal), *planning_text.first_year_figures(appraisal)[1:]]

    @property
    def money_notes(self) -> list[str]:
        if (appraisal := self.appraisal) is None:
            return []
        shared = planning_text.first_year_figures(appraisal)[0]
        battery = Message(
            "With the battery, {energy} is shared a year. {likely_range}. The energy tables leave it out.",
            energy=shared.value,
            likely_range=shared.detail,
        )
        notes = [
            sentences(planning_text.verdict(appraisal), planning_text.basis(appraisal)),
            planning_text.split_remark(appraisal),
            planning_text.income_remark(appraisal),
            battery if appraisal.plan.battery.capacity_kwh else "",
            *planning_text.money_limits(appraisal),
            planning_text.exemption_remark(appraisal),
            planning_text.reserved_remark(appraisal),
            *appraisal.notes,
        ]
        return list(filter(None, notes))

    @property
    def split_tables(self) -> dict[str, pd.DataFrame]:
        """Who gets what of the first year's income, by title."""
        if self.appraisal is None:
            return {}
        tables: dict[str, pd.DataFrame] = {
            Message("Who gets what in the first year"): planning_tables.parts_table(
                self.appraisal.split, self.appraisal.plan.currency
            )
        }
        if self.with_members:
            tables[Message("Each member's part of the money")] = planning_tables.payments_table(self.appraisal)
        tables[GAINS] = planning_tables.gains_table(self.appraisal, self.with_members, exact=True)
        return tables

    @property
    def assumptions(self) -> pd.DataFrame:
        """`Group`, `Assumption`, `Value` (a number or a text), `Unit` and `Basis`."""
        study, site = self.study, self.study.site
        position = Message("({degrees}, {country})", degrees=headline.degrees(site), country=site.country)
        place = sentences(site.name, position)
        rows: list[tuple[Any, ...]] = [
            (Message("Study"), Message("Place"), place, ""),
            (Message("Study"), Message("Time zone"), site.timezone, ""),
            (Message("Study"), Message("Tariff bands"), headline.tariffs_in_use(self.results.bills), ""),
            (Message("Study"), Message("Method"), METHOD_TITLES[study.method], ""),
            (Message("Study"), Message("Sharing keys"), KEY_TITLES[study.keys_name], ""),
            (Message("Study"), Message("Sharing is counted every"), study.settlement_minutes, "min"),
            (Message("Study"), Message("Production rests on"), self.results.summary["weather"], ""),
        ]
        for plant in study.plants:
            rows.append(
                (plant.name, Message("Size, already built") if plant.existing else Message("Size"), plant.kwp, "kWp")
            )
            if study.production is None:
                rows += [
                    (plant.name, Message("Tilt"), plant.tilt, "°"),
                    (plant.name, Message("Azimuth (180 is south)"), plant.azimuth, "°"),
                    (plant.name, Message("Losses"), plant.losses_percent, "%"),
                    (plant.name, Message("Panels over inverter"), plant.dc_ac_ratio, "kWp/kW"),
                ]
            if plant.member:
                rows.append((plant.name, Message("Behind the meter of"), plant.member, ""))
        table = pd.DataFrame([(*row, "") for row in rows], columns=COLUMNS, dtype=object)
        return pd.concat([table, self.appraisal.assumptions], ignore_index=True) if self.appraisal else table

    @property
    def data_quality(self) -> list[str]:
        """What the figures rest on. `remarks` has what was missing or odd."""
        bills, every_month = self.results.bills, self.study.bills.months
        months = headline.month_span(bills.months)
        billed = Plural(
            "The bills of {count:,} member ({kinds}) come to {kwh:,.0f} kWh of billed energy for {months}.",
            "The bills of {count:,} members ({kinds}) come to {kwh:,.0f} kWh of billed energy for {months}.",
            len(bills.members) - len(bills.assumed),
            kinds=headline.kinds_of_member(bills),
            kwh=billed_kwh(bills).sum(),
            months=months,
        )
        cut = Message(
            "All the bills run over {all_months}. Of a bill that runs beyond {months}, only the part inside counts.",
            all_months=headline.month_span(every_month),
            months=months,
        )
        on_bills = [billed, *[cut] * (len(bills.months) < len(every_month))] if billed.values["count"] else []
        return [*on_bills, *headline.other_notes(self.results)]

    @property
    def remarks(self) -> dict[str, list[str]]:
        """Each kind of remark on the bills, with the members or rows that it concerns."""
        bills = self.results.bills
        stored = [note for note in bills.notes if _concerns(note, bills.members.index)]
        listed = {}
        for topic, notes in by_topic([*guess_remarks(bills.members), *gap_remarks(bills), *stored]).items():
            lines = [note.message for note in notes[:_MOST_BILL_NOTES]] if self.with_members else []
            if unlisted := len(notes) - len(lines):
                lines.append(
                    Plural("Not listed here: {count:,} remark.", "Not listed here: {count:,} remarks.", unlisted)
                )
            listed[topic or _OTHER_NOTES] = lines
        return listed

    @property
    def method(self) -> list[str]:
        """How the figures were worked out."""
        method = METHODS[self.study.method]
        credit = (self.study.model or shipped_model()).about.get("credit")
        return [
            Message(
                "Hourly demand is rebuilt from monthly bills. {method}: {summary} The result is scaled so that every "
                "band of every bill keeps its energy.",
                method=method.title,
                summary=method.summary,
            ),
            sentences(
                Message("Production is the user's own series.")
                if self.study.production
                else Message("Production is simulated hour by hour with pvlib."),
                Message("A plant behind a member's meter serves that member first, which is own use."),
            ),
            keys_in_words(self.study)
            if self.results.flows.keys
            else Message(
                "In each hour, shared energy is the smaller of what is fed in and what members draw. It is averaged "
                "over the ways in which real demand scatters, because the overlap of two smooth curves would "
                "overstate it."
            ),
            headline.RANGE_MEANING,
            *([Message("Fitted on: {sources}", sources=credit.removeprefix("Fitted on: "))] if credit else []),
        ]

    @property
    def accuracy(self) -> list[tuple[str, pd.DataFrame]]:
        """Tables of scores, each with a paragraph to introduce it."""
        study, own = self.study, self.results.bills
        homes = (own.members["category"] == HOUSEHOLD).mean() >= 0.5
        bands = int(own.table[own.columns].notna().sum(axis=1).median())
        dataset, members, bills = scores.closest_case(homes, len(own.members), bands)
        case = scores.case_scores(dataset, members, bills)
        text = sentences(
            Message(
                "Of our tests on real meters, the closest to this community has {meters}, with {bands} on each bill.",
                meters=scores.case_title(dataset, members),
                bands=scores.BILLS[bills],
            ),
            scores.HOW_SCORED,
            scores.WHICH_WEATHER,
            scores.range_remark(case),
            Message("Errors can be larger in other countries."),
            Message("These scores are of the built-in model, not of the one used here.") if study.model else "",
        )
        return [(text, scores.case_table(case)), *self._own_scores()]

    def _own_scores(self) -> list[tuple[str, pd.DataFrame]]:
        readings = self.study.readings
        if readings is None or self.simulated or SIMULATED_READINGS in readings.notes:
            return []
        try:
            comparison = score_study(self.study, readings, self.memo)
        except InputError:
            return []  # Readings that match no bill say nothing of this study.
        # The first note of an unfair comparison says why it is unfair. The others can name members.
        notes = comparison.notes if self.with_members else comparison.notes[: 0 if comparison.fair else 1]
        text = sentences(
            Plural(
                "Against the readings of {count:,} member here:",
                "Against the readings of {count:,} members here:",
                len(comparison.members),
            ),
            *notes,
        )
        return [(text, scores.measures_table(comparison.scores))]
