"""Members' meter readings, beside their bills or in place of them."""

from zoneinfo import available_timezones

import streamlit as st

from lpcore.community.readings import Readings, bills_from_readings, matched
from lpcore.community.tariffs import usual_tariff
from lpcore.words import tr
from pages.common.bills_upload import uploads, use_own_bills
from pages.common.frame import plain, showing_errors
from pages.common.readings_input import forget_readings, readings_input
from pages.common.state import key, reset_widgets, session
from pages.common.what_was_read import warn_of_readings

_STRANGERS_NAMED = 5


def take_readings() -> None:
    """The uploader, the switch that puts readings into the study, and bills made from them."""
    inputs = session()
    st.write(tr("A member's measured hours can stand in for the reconstruction, which then only fills their gaps."))
    timezone = inputs.site.timezone if inputs.site else _choose_timezone()
    if readings := readings_input("bills", timezone, offer_production=True):
        if inputs.simulated:
            _make_bills(readings, timezone)
        else:
            inputs.readings = readings
    if inputs.readings is None:
        return
    if inputs.bills is None:
        if st.button(tr("Work out the bills from these readings"), type="primary"):
            _make_bills(inputs.readings, timezone)
        return
    with showing_errors(stop=True):
        names = matched(inputs.readings, inputs.bills).kwh.columns
    # The page says this at its top too, which is out of sight from here.
    warn_of_readings(sunshine=False)
    billed = int(names.isin(inputs.bills.members.index).sum())
    inputs.use_readings = st.toggle(
        tr("Use the readings in the study"),
        inputs.use_readings,
        key=key("bills-use-readings"),
        help=tr("Off, they only test the reconstruction, on the Accuracy page. That test never sees them either way."),
    )
    st.caption(
        tr(
            "Meters with readings: {meters:,}. Matched to a member by supply point or name: {matched:,}.",
            meters=len(names),
            matched=billed,
        )
    )
    if billed < len(names) and not (inputs.use_readings and inputs.site):
        strangers = ", ".join(names.difference(inputs.bills.members.index)[:_STRANGERS_NAMED])
        st.warning(
            tr(
                "Readings that match no member's supply point or name count as a further member once they are used. "
                "Give their member the supply point under Members. Among them: {meters}.",
                meters=plain(strangers),
            )
        )
    if st.button(tr("Remove the readings")):
        inputs.readings, inputs.use_readings = None, False
        forget_readings("bills")
        reset_widgets()
        st.rerun()


def _choose_timezone() -> str:
    zones = sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC")
    label = tr("Time zone of the meters")
    return st.selectbox(
        label, zones, zones.index("Europe/Rome"), key=key("bills-zone"), width=345, persist_state="session"
    )


def _make_bills(readings: Readings, timezone: str) -> None:
    """Real readings never sit beside an example's bills: they replace them."""
    site = session().site
    tariff = uploads().tariff or usual_tariff(site.country if site else "IT" if timezone == "Europe/Rome" else "")
    with showing_errors():
        use_own_bills(bills_from_readings(readings, tariff, timezone))
        session().readings, session().use_readings, uploads().good = readings, True, None
        reset_widgets()
        st.rerun()
