"""The parts of an HTML document. All text is escaped here.

There are no templates, because the catalogue is gathered from Python and the parts are few.
"""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from lpcore.report.headline import KeyFigure, sentences
from lpcore.report.readable import HEADINGS, decimals, translated
from lpcore.report.style import chart_config
from lpcore.words import Message, language, say, spaced, tr

WIDTH_PX = 680
"""The text width of an A4 page, so that charts print as they are drawn."""
MADE_WITH = Message("Made with lpcore. These are estimates from monthly bills, not measurements.")
_STYLE = Path(__file__).with_name("documents.css").read_text(encoding="utf-8")
_MOST_ROWS, _ROOMY_COLUMNS = 200, 9
_NO_NETWORK = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def tag(name: str, text: object, kind: str = "") -> str:
    """An element that holds a message or a user's text. `kind` is its class."""
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(say(text))}</{name}>"


def warning(texts: Iterable[str]) -> str:
    """One box for all that must be seen before any figure, or nothing."""
    return tag("p", text, "warning") if (text := sentences(*texts)) else ""


def bullets(texts: Iterable[str]) -> str:
    """A list."""
    return f"<ul>{''.join(tag('li', text) for text in texts)}</ul>"


def cards(figures: Iterable[KeyFigure]) -> str:
    """Key figures, three to a row, or four if that fills the rows."""
    boxes = [f"<div>{tag('span', f.label)}{tag('strong', f.value)}{tag('small', f.detail)}</div>" for f in figures]
    return f'<div class="cards{" four" * (len(boxes) % 4 == 0)}">{"".join(boxes)}</div>'


def table(frame: pd.DataFrame, kind: str = "") -> str:
    """A `readable.titled` table with its index. A supply point goes under the name, to leave room for the figures."""
    frame = translated(frame)
    shown, point = frame.head(_MOST_ROWS).reset_index(), say(HEADINGS["supply_point"])
    points = shown.pop(point) if point in shown else [""] * len(shown)
    numeric = set(shown.select_dtypes("number"))

    def cell(name: str, value: Any) -> str:
        if name not in numeric:
            return tag("td", value)
        places = decimals(frame, name)
        # Adding zero turns a rounded -0 into 0.
        return tag("td", "–" if pd.isna(value) else spaced(round(value, places) + 0, f".{places}f"), "number")

    def row(values: tuple[Any, ...], code: str) -> str:
        name = escape(say(values[0])) + (tag("small", code) if code else "")
        return f"<tr><td>{name}</td>{''.join(map(cell, shown.columns[1:], values[1:]))}</tr>"

    head = "".join(tag("th", name, "number" * (name in numeric)) for name in shown)
    rows = "".join(map(row, shown.itertuples(index=False), points))
    rest = tr("The first {shown:,} of {rows:,} rows. The workbook has them all.", shown=_MOST_ROWS, rows=len(frame))
    kind = "wide" if len(shown.columns) > _ROOMY_COLUMNS else kind
    whole = f'<table class="{kind}"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
    return whole + tag("p", rest, "note") if len(frame) > _MOST_ROWS else whole


def chart(title: str, figure: go.Figure, height: int = 280) -> str:
    """A chart under its title. The document must carry Plotly's script."""
    type_size = {"tickfont_size": 11, "title_font_size": 12}
    figure.update_xaxes(**type_size).update_yaxes(**type_size).update_annotations(font_size=12)
    figure.update_traces(colorbar_title_font_size=12, selector={"type": "heatmap"})
    figure.update_layout(template="plotly_white", width=WIDTH_PX, height=height, font_size=12, legend_font_size=12)
    drawn = figure.to_html(config={**chart_config(), "displayModeBar": False}, include_plotlyjs=False, full_html=False)
    return f"<figure>{tag('h3', title)}{drawn}</figure>"


def document(title: str, parts: Iterable[str], script: str = "") -> str:
    """One file that needs no network and prints on A4. Write it as UTF-8."""
    body = "\n".join(parts)
    return f"""<!doctype html>
<html lang="{language()}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<meta name="viewport" content="width={WIDTH_PX + 40}">
{tag("title", title)}
<style>{_STYLE}</style>
{script and f"<script>{script}</script>"}
</head>
<body style="width: {WIDTH_PX}px">
{body}
</body>
</html>
"""
