"""What a set of bills holds, and which months it covers."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lpcore.community.bills import Bills
from lpcore.community.coverage import billed_kwh, unbilled_share
from lpcore.community.members import HOUSEHOLD
from lpcore.report.headline import KeyFigure, kwh, month_span
from lpcore.report.labels import short_names
from lpcore.report.style import COLOURS, chart_text, new_figure
from lpcore.words import Message, Plural, formatted, say

STATES = {
    Message("Billed"): COLOURS["load"],
    Message("No energy used"): COLOURS["grid_import"],
    Message("Part of a longer bill"): COLOURS["surplus"],
    Message("Days without a bill"): COLOURS["measured"],
}
_BILLED, _VACANT, _SPLIT, _MISSING = range(len(STATES))
_LONGEST_NAME = 30


def coverage(bills: Bills) -> tuple[np.ndarray, np.ndarray]:
    """By member and month, the position in `STATES` and the kWh, which is NaN without a bill."""
    shape, cell = (len(bills.members), len(bills.months)), (bills.member_of_row, bills.month_of_row)
    state, energy = np.full(shape, _MISSING, dtype=np.int8), np.full(shape, np.nan)
    energy[cell] = np.nansum(bills.table[bills.columns].to_numpy(dtype=float), axis=1)
    split = np.asarray(bills.table.get("estimated", False), dtype=bool)
    state[cell] = np.where(split, _SPLIT, np.where(energy[cell] == 0, _VACANT, _BILLED))
    state[unbilled_share(bills) > 0] = _MISSING
    return state, energy


def bill_figures(bills: Bills) -> list[KeyFigure]:
    """What was understood, in four cards."""
    months, month_days = bills.months, bills.months.days_in_month.to_numpy()
    unbilled = unbilled_share(bills) @ month_days
    homes = int((bills.members["category"] == HOUSEHOLD).sum())
    share, lacking = unbilled.mean() / month_days.sum(), int((unbilled > 0).sum())
    return [
        KeyFigure(
            Message("Members with bills"),
            Message("{count:,}", count=len(bills.members)),
            Message("homes: {homes:,}, others: {others:,}", homes=homes, others=len(unbilled) - homes),
            Message("Each member is one electricity meter."),
        ),
        KeyFigure(
            Message("Months"), f"{len(months)}", month_span(months), Message("The months that the study covers.")
        ),
        KeyFigure(
            Message("Billed energy"),
            kwh(billed_kwh(bills).sum(), exact=True),
            Message("in these months"),
            Message(
                "The plain sum of the bills. Demand, on the other pages, adds an estimate for the days without a bill."
            ),
        ),
        KeyFigure(
            Message("Days without a bill"),
            Message("{share:.1%}", share=float(share)) if lacking else "0%",
            Plural(
                "for {lacking:,} of {count:,} members",
                "for {lacking:,} of {count:,} members",
                len(unbilled),
                lacking=lacking,
            ),
            Message("The share of all members' days that no bill covers. A bill over two months covers both."),
        ),
    ]


def with_gaps(bills: Bills, members: pd.Index) -> pd.Index:
    """Those of `members` with a month that is vacant or not wholly billed."""
    return members[members.isin(bills.members.index[~np.isin(coverage(bills)[0], (_BILLED, _SPLIT)).all(axis=1)])]


def coverage_map(bills: Bills, members: pd.Index, most: int) -> go.Figure:
    """A row of months for each of these members. If they are more than `most`, those with most gaps are shown."""
    state, energy = coverage(bills)
    rows = bills.members.index.get_indexer(members)
    if len(rows) > most:
        rows = rows[np.argsort(-state[rows].sum(axis=1, dtype=int), kind="stable")[:most]]
    names, titles = bills.members.index[rows], [say(title) for title in STATES]
    months = [formatted(day, "month") for day in bills.months.start_time]
    hover = [
        [
            f"{chart_text(name)}, {month}<br>{titles[kind]}"
            + ("" if kind == _MISSING else f"<br>{say(kwh(value, exact=True))}")
            for month, kind, value in zip(months, state[row], energy[row], strict=True)
        ]
        for name, row in zip(names, rows, strict=True)
    ]
    steps = [[(i + edge) / len(STATES), colour] for i, colour in enumerate(STATES.values()) for edge in (0, 1)]
    figure = new_figure(None, None, 110 + 26 * len(rows))
    figure.add_heatmap(
        z=state[rows], x=months, text=hover, hoverinfo="text", colorscale=steps, zmin=-0.5, zmax=len(STATES) - 0.5,
        showscale=False, xgap=2, ygap=2,
    )  # fmt: skip
    for title, colour in STATES.items():
        marker = {"color": colour, "symbol": "square", "size": 14}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=say(title), showlegend=True)
    short = list(map(chart_text, short_names(names, _LONGEST_NAME)))
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=short,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
        fixedrange=True,
    )
    figure.update_xaxes(type="category", side="top", range=[-0.5, len(months) - 0.5], fixedrange=True)
    return figure.update_layout(
        hovermode="closest",
        margin={"t": 80},
        legend={"yref": "container", "y": 1, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
    )
