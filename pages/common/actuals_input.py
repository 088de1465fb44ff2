"""Split a sum that a running community has received."""

from functools import partial

import streamlit as st

from lpcore.planning.actuals import ROLES, days_studied, days_with_readings, split_received
from lpcore.report.downloads import readable_csv
from lpcore.report.readable import HEADINGS, titled
from lpcore.results import Results
from lpcore.words import say, tr
from pages.common.display import offer_csv, show_table
from pages.common.frame import plain, showing_errors
from pages.common.plan import current_plan
from pages.common.state import key, session


def split_received_sum(results: Results) -> None:
    """Ask for the sum and its days, and list the payments under the plan's rule for the split."""
    study, plan = results.study, current_plan().at(results.study.site)
    currency, (first, last) = plan.currency, days_studied(study)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        amount = partial(st.number_input, min_value=0.0, step=10.0, format="%.2f", width=230, persist_state="session")
        received = amount(tr("Sum received ({currency})", currency=currency), value=None, key=key("received"))
        day = partial(st.date_input, min_value=first, max_value=last, format="DD/MM/YYYY", required=True, width=170)
        usual = days_with_readings(study)
        since = day(tr("First day"), usual[0], key=key(f"received-from-{usual}"), persist_state="session")
        until = day(tr("Last day"), usual[1], key=key(f"received-to-{usual}"), persist_state="session")
        about = tr("In Italy, GSE's statement shows a part that may not go to businesses.")
        reserved = amount(tr("Of which reserved ({currency})", currency=currency), key=key("reserved"), help=about)
    if not received:
        st.info(tr("Enter the sum that the community received, to see who is paid what."), icon=":material/info:")
        return
    with showing_errors():
        found = split_received(results, plan, received, (since, until), reserved or 0.0, session().memo)
        for note in found.notes:
            st.warning(plain(note), icon=":material/warning:")
        payments = found.payments.assign(role=[say(ROLES[role]) for role in found.payments["role"]])
        headings = {
            **HEADINGS,
            "payee": tr("Paid to"),
            "role": tr("Role"),
            "plant": tr("Plant"),
            "total_eur": tr("Amount ({currency})", currency=currency),
        }
        texts = dict.fromkeys(("supply_point", "payee", "plant"), "")
        table = titled(payments.fillna(texts), headings, places={"total_eur": 2})
        show_table(table.set_axis(range(1, len(table) + 1)))
        offer_csv(tr("Payment list"), partial(readable_csv, table, index=False), "payments.csv")
