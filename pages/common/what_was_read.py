"""Show readings and production as they were read, and what speaks against them."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from lpcore.community import checks
from lpcore.community.readings import Readings
from lpcore.errors import Problem, by_topic
from lpcore.report.readable import titled
from lpcore.report.style import COLOURS, LABELS, SERIES, chart_text, new_figure
from lpcore.solar.weather import Production
from lpcore.words import Message, tr
from pages.common.display import show_chart, show_table
from pages.common.frame import plain
from pages.common.notes import show_file_notes
from pages.common.state import session

_CASES_NAMED = 5
_HEADINGS = {"hours": Message("Hours read"), "kwh": Message("kWh read"), "yearly": Message("kWh a year at this rate")}


def show_readings(readings: Readings, name: str) -> None:
    """The members, period, energy and mean day, with the reader's notes. `name` tells uploaders apart."""
    read, sunlike = session().memo.get(
        f"overview of {name}", readings, lambda: (checks.overview(readings.kwh), checks.sunlike_use(readings.kwh))
    )
    _warn(sunlike)
    st.success(plain(read.line()), icon=":material/check:")
    chart, table = st.columns(2)
    with chart:
        few = len(read.kwh) <= len(SERIES)
        _show_day(read.mean_day if few else read.mean_day.sum(axis=1).to_frame(tr("All members")), SERIES)
    with table:
        members = pd.DataFrame({"hours": read.hours, "kwh": read.kwh, "yearly": read.kwh_a_year})
        show_table(titled(members, _HEADINGS, index=Message("Member")))
    show_file_notes([note for note in readings.notes if note not in sunlike], expanded=True)


def show_production(production: Production, timezone: str, with_notes: bool = False) -> None:
    """The period, energy and mean day."""
    kwh = production.kwh.tz_convert(timezone)
    for challenge in (challenges := checks.night_production(kwh)):
        st.warning(plain(challenge), icon=":material/warning:")
    read = checks.overview(kwh.rename(LABELS["production"]))
    st.success(plain(read.line(production=True)), icon=":material/check:")
    _show_day(read.mean_day, [COLOURS["production"]])
    for note in production.notes if with_notes else ():
        if note not in challenges:
            st.caption(plain(note))


def warn_of_readings(sunshine: bool = True) -> None:
    """Say where the study's readings disagree with its bills and, with `sunshine`, where they look like that."""
    inputs = session()
    if (readings := inputs.readings) is None:
        return
    zone = inputs.site.timezone if inputs.site else str(readings.kwh.index.tz)
    if sunshine:
        _warn(inputs.memo.get("sunlike", (readings, zone), lambda: checks.sunlike_use(readings.kwh.tz_convert(zone))))
    if bills := inputs.bills:
        _warn(inputs.memo.get("disputed", (readings, bills, zone), lambda: checks.against_bills(readings, bills, zone)))


def _warn(challenges: Sequence[Problem]) -> None:
    for topic, remarks in by_topic(challenges).items():
        cases = "".join(f"\n- {plain(remark)}" for remark in remarks[:_CASES_NAMED])
        st.warning(f"{plain(topic)}\n{cases}", icon=":material/warning:")
        if len(remarks) > _CASES_NAMED:
            show_file_notes(remarks, title=Message("All of these members"), icon="warning")


def _show_day(mean_day: pd.DataFrame, colours: Sequence[str]) -> None:
    figure = new_figure(tr("Hour of the mean day"), tr("Mean power (kW)"), height=280)
    for (series, kw), colour in zip(mean_day.items(), colours, strict=False):
        figure.add_scatter(x=kw.index, y=kw, name=chart_text(series), line_color=colour, yhoverformat=",.2f")
    show_chart(figure.update_xaxes(dtick=3).update_yaxes(rangemode="tozero"))
