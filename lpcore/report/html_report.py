"""A study as one HTML file: two pages for a meeting, then an appendix."""

from collections.abc import Iterator

from plotly.offline import get_plotlyjs

from lpcore.planning.appraisal import Appraisal
from lpcore.report import headline, meeting, planning_figures, planning_text, result_figures
from lpcore.report.handout import GAINS, Handout, by_group
from lpcore.report.headline import sentences
from lpcore.report.markup import MADE_WITH, bullets, cards, chart, document, table, tag, warning
from lpcore.report.planning_tables import gains_table, worded
from lpcore.report.readable import full_monthly_table, members_table
from lpcore.words import tr, trn


def _answer(handout: Handout) -> Iterator[str]:
    results = handout.results
    yield tag("h1", handout.title) + tag("p", headline.scope(results), "scope")
    yield warning(handout.warnings)
    yield tag("h2", tr("Summary")) + cards(headline.key_figures(results))
    yield tag("p", sentences(meeting.SHARING_MEANING, MADE_WITH), "note")
    yield chart(tr("Each month, with the likely range of the sharing"), result_figures.monthly_figure(results), 230)


def _money(handout: Handout, appraisal: Appraisal) -> Iterator[str]:
    yield tag("h2", tr("Money"))
    yield tag("h3", tr("How big a plant")) + tag("p", meeting.size(appraisal))
    yield tag("h3", tr("Who pays")) + tag("p", meeting.payment(appraisal))
    if figures := planning_text.money_figures(appraisal):
        yield f'<div class="whole">{cards(figures)}{tag("p", meeting.VALUE_MEANING, "note")}</div>'
    gains = table(meeting.gains_by_group(appraisal, handout.with_members), "large")
    title, note = tag("h3", tr("Who gets what in the first year")), tag("p", meeting.gains_remark(appraisal), "note")
    yield f'<div class="whole">{title}{gains}{note}</div>'


def _doubts(handout: Handout) -> Iterator[str]:
    appraisal = handout.appraisal
    yield tag("h2", tr("What could change it")) + bullets(meeting.doubts(handout.results, appraisal, handout.memo))
    if appraisal and len(swings := meeting.swings(appraisal)):
        yield tag("h3", tr("What moves the net present value most")) + table(swings, "large")
    if appraisal:
        yield tag("p", sentences(planning_text.range_remark(appraisal), appraisal.notes[0]), "note")


def _energy(handout: Handout) -> Iterator[str]:
    results = handout.results
    yield tag("h2", tr("Through the year")) + cards(headline.other_figures(results))
    yield table(full_monthly_table(results))
    first = result_figures.showcase_day(results.timeline.times, results.flows.production)
    week = result_figures.hourly_figure(results, first, 7)
    yield chart(tr("One week: green is produced and used in the same hour"), week, 260)
    yield chart(tr("Shared energy in every hour"), result_figures.heat_map_figure(results), 180)
    if handout.with_members:
        months = len(results.timeline.months)
        yield tag("h2", trn("Members, over {count} month", "Members, over {count} months", months))
        yield table(members_table(results))


def _money_in_detail(handout: Handout, appraisal: Appraisal) -> Iterator[str]:
    # The first of the year's figures is the shared energy, which the summary has already.
    yield tag("h2", tr("The money in detail")) + cards(planning_text.first_year_figures(appraisal)[1:])
    yield bullets(handout.money_notes)
    yield chart(tr("Cash flow"), planning_figures.cash_flow_figure(appraisal), 260)
    if rows := len(appraisal.sensitivity):
        yield chart(tr("What matters most"), planning_figures.sensitivity_figure(appraisal), 110 + 20 * rows)
    if handout.with_members:  # The workbook has the split to the cent.
        yield tag("h3", GAINS) + table(gains_table(appraisal))


def _basis(handout: Handout) -> Iterator[str]:
    yield tag("h2", tr("Assumptions")) + table(by_group(worded(handout.assumptions)), "assumptions")
    yield tag("h2", tr("Data quality")) + bullets(handout.data_quality)
    yield from (tag("p", topic, "topic") + bullets(lines) for topic, lines in handout.remarks.items())
    yield tag("h2", tr("Method")) + bullets(handout.method)
    yield tag("h2", tr("Accuracy"))
    yield from (f'<div class="whole">{tag("p", text)}{table(scores)}</div>' for text, scores in handout.accuracy)


def html_report(handout: Handout) -> str:
    """The report in the current language, with Plotly's script inside it. Write it as UTF-8."""
    appraisal = handout.appraisal
    parts = [
        '<section id="meeting">',
        *_answer(handout),
        *(_money(handout, appraisal) if appraisal else ()),
        *_doubts(handout),
        '</section><section id="appendix">',
        tag("h1", tr("Appendix")),
        *_energy(handout),
        *(_money_in_detail(handout, appraisal) if appraisal else ()),
        *_basis(handout),
        "</section>",
    ]
    return document(handout.title, parts, get_plotlyjs())
