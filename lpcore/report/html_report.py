"""A study as one HTML file that needs no network and prints on A4. All text is escaped here."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from lpcore.planning.appraisal import Appraisal
from lpcore.report import headline, planning_figures, result_figures
from lpcore.report.handout import Handout, by_group
from lpcore.report.headline import KeyFigure, sentences
from lpcore.report.planning_tables import worded
from lpcore.report.planning_text import split_remark, verdict
from lpcore.report.readable import HEADINGS, decimals, full_monthly_table, members_table, translated
from lpcore.report.style import chart_config
from lpcore.words import language, say, spaced, tr, trn

_STYLE = Path(__file__).with_name("html_report.css")
_CHART_WIDTH_PX = 680
"""The text width of an A4 page, so that charts print as they are drawn."""
_MOST_ROWS = 200
_NO_NETWORK = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def _tag(name: str, text: object, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(say(text))}</{name}>"


def _list(texts: Iterable[str]) -> str:
    return f"<ul>{''.join(_tag('li', text) for text in texts)}</ul>"


def _cards(figures: Iterable[KeyFigure]) -> str:
    cards = (f"<div>{_tag('span', f.label)}{_tag('strong', f.value)}{_tag('small', f.detail)}</div>" for f in figures)
    return f'<div class="cards">{"".join(cards)}</div>'


def _table(table: pd.DataFrame, kind: str = "") -> str:
    table = translated(table)
    shown = table.head(_MOST_ROWS).reset_index()
    numeric = set(shown.select_dtypes("number"))

    def cell(name: str, value: Any) -> str:
        if name not in numeric:
            return _tag("td", value, "code" * (name == say(HEADINGS["supply_point"])))
        places = decimals(table, name)
        # Adding zero turns a rounded -0 into 0.
        return _tag("td", "–" if pd.isna(value) else spaced(round(value, places) + 0, f".{places}f"), "number")

    head = "".join(_tag("th", name, "number" * (name in numeric)) for name in shown)
    rows = "".join(f"<tr>{''.join(map(cell, shown, row))}</tr>" for row in shown.itertuples(index=False))
    rest = _tag(
        "p",
        tr("The first {shown:,} of {rows:,} rows. The workbook has them all.", shown=_MOST_ROWS, rows=len(table)),
        "note",
    )
    whole = f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
    return whole + rest if len(table) > _MOST_ROWS else whole


def _chart(title: str, figure: go.Figure, height: int = 280) -> str:
    type_size = {"tickfont_size": 11, "title_font_size": 12}
    figure.update_xaxes(**type_size).update_yaxes(**type_size).update_annotations(font_size=12)
    figure.update_traces(colorbar_title_font_size=12, selector={"type": "heatmap"})
    figure.update_layout(
        template="plotly_white", width=_CHART_WIDTH_PX, height=height, font_size=12, legend_font_size=12
    )
    chart = figure.to_html(config={**chart_config(), "displayModeBar": False}, include_plotlyjs=False, full_html=False)
    return f"<figure>{_tag('h3', title)}{chart}</figure>"


def _summary(handout: Handout) -> Iterator[str]:
    results = handout.results
    yield _tag("h1", handout.title) + _tag("p", headline.scope(results), "scope")
    yield from (_tag("p", warning, "warning") for warning in handout.warnings)
    yield _tag("h2", tr("Summary")) + _cards([*headline.key_figures(results), *headline.other_figures(results)])
    yield _tag("p", sentences(headline.RANGE_MEANING, *headline.range_parts(results)), "note")
    if appraisal := handout.appraisal:
        yield _tag("p", sentences(verdict(appraisal), split_remark(appraisal), appraisal.notes[0]))
    first = result_figures.showcase_day(results.timeline.times, results.flows.production)
    week = result_figures.hourly_figure(results, first, 7)
    yield _chart(tr("One week: green is produced and used in the same hour"), week, 380)


def _energy(handout: Handout) -> Iterator[str]:
    results = handout.results
    yield _tag("h2", tr("Through the year"), "new-page")
    yield _chart(tr("Each month, with the likely range of the sharing"), result_figures.monthly_figure(results))
    yield _table(full_monthly_table(results))
    yield _chart(tr("Shared energy in every hour"), result_figures.heat_map_figure(results), 220)
    if handout.with_members:
        yield _tag(
            "h2", trn("Members, over {count} month", "Members, over {count} months", len(results.timeline.months))
        )
        yield _table(members_table(results))


def _money(handout: Handout, appraisal: Appraisal) -> Iterator[str]:
    yield _tag("h2", tr("Money"), "new-page") + _cards(handout.money_figures) + _list(handout.money_notes)
    yield _chart(tr("Cash flow"), planning_figures.cash_flow_figure(appraisal), 300)
    if rows := len(appraisal.sensitivity):
        yield _chart(tr("What matters most"), planning_figures.sensitivity_figure(appraisal), 110 + 22 * rows)
    for title, table in handout.split_tables.items():
        yield _tag("h3", title) + _table(table)


def _basis(handout: Handout) -> Iterator[str]:
    yield _tag("h2", tr("Assumptions")) + _table(by_group(worded(handout.assumptions)), "assumptions")
    yield _tag("h2", tr("Data quality")) + _list(handout.data_quality)
    yield from (_tag("p", topic, "topic") + _list(lines) for topic, lines in handout.remarks.items())
    yield _tag("h2", tr("Method")) + _list(handout.method)
    yield _tag("h2", tr("Accuracy"))
    yield from (_tag("p", text) + _table(table, "scores") for text, table in handout.accuracy)


def html_report(handout: Handout) -> str:
    """The report in the current language, with Plotly's script inside it. Write it as UTF-8."""
    money = _money(handout, handout.appraisal) if handout.appraisal else ()
    body = "\n".join([*_summary(handout), *_energy(handout), *money, *_basis(handout)])
    made_with = tr("Made with lpcore. These are estimates from monthly bills, not measurements.")
    return f"""<!doctype html>
<html lang="{language()}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<meta name="viewport" content="width={_CHART_WIDTH_PX + 40}">
{_tag("title", handout.title)}
<style>{_STYLE.read_text(encoding="utf-8")}</style>
<script>{get_plotlyjs()}</script>
</head>
<body style="width: {_CHART_WIDTH_PX}px">
{body}
{_tag("p", made_with, "note")}
</body>
</html>
"""
