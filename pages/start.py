"""What this is, examples to try, and the steps for one's own community."""

from functools import partial
from html import escape
from string import Template

import streamlit as st

from lpcore.examples import EXAMPLES, Example
from lpcore.report.style import LABELS
from lpcore.report.tables import to_csv
from lpcore.resources import ASSETS_DIR
from lpcore.study_file import SavedStudy
from lpcore.words import Message, say, tr, trn
from pages.common.bills_entry import typical_input
from pages.common.display import next_step, offer_csv
from pages.common.frame import open_page
from pages.common.saved_study import replace_button, saved_study_input, switch_to
from pages.common.state import session

STEPS = (
    (
        "pages/bills.py",
        Message("1. Add the bills"),
        "receipt_long",
        Message("Upload a spreadsheet, paste rows or type a bill."),
    ),
    (
        "pages/plant.py",
        Message("2. Set the plant"),
        "solar_power",
        Message("Your town, and the size of the solar plant."),
    ),
    (
        "pages/results.py",
        Message("3. Read the result"),
        "monitoring",
        Message("The shared energy, and how far to trust it."),
    ),
    (
        "pages/sizing.py",
        Message("4. Decide"),
        "straighten",
        Message("The size, who pays, and what each member gets."),
    ),
    (
        "pages/report.py",
        Message("5. Take it away"),
        "description",
        Message("A report to hand out, and the study to reopen."),
    ),
)


def example_csv(example: Example, table: str) -> str:
    readings = example.study().readings if table == "readings" else None
    return to_csv(readings.tidy()) if readings else example.bills_csv()


def sharing_picture() -> str:
    """The picture as SVG, with its words in the reader's language."""
    texts = {**LABELS, "title": tr("Shared energy is where a day's production and demand overlap")}
    picture = Template((ASSETS_DIR / "sharing.svg").read_text(encoding="utf-8"))
    return picture.substitute({name: escape(say(text)) for name, text in texts.items()})


def has_own_work() -> bool:
    inputs = session()
    begun = not inputs.simulated and (inputs.bills or inputs.site or inputs.readings)
    return bool(begun or inputs.weather or inputs.production or inputs.model)


def show_example(name: str, example: Example, first: bool) -> None:
    badge = tr("Simulated")
    st.markdown(f"**{say(example.title)}** :gray-badge[{badge}]  \n{say(example.description)}")
    st.space("stretch")
    with st.container(horizontal=True):
        if replace_button(tr("See the result"), f"example-{name}", has_own_work(), first):
            switch_to(SavedStudy(example.study(), simulated=True))
        with st.popover(tr("Files"), type="tertiary"):
            for table, title in (("bills", tr("Simulated bills")), ("readings", tr("Simulated readings"))):
                offer_csv(title, partial(example_csv, example, table), f"simulated-{name}-{table}.csv")


open_page(tr("How much will your community share?"))
next_step("bills", tr("Start with your bills"))
entry, about = st.columns([5, 4], gap="large")
with entry.container(border=True):
    st.subheader(tr("No bills at hand? Count the members"), anchor=False)
    if (bills := session().bills) and not session().simulated:
        st.write(trn("Your study has {count:,} member.", "Your study has {count:,} members.", len(bills.members)))
        st.page_link("pages/bills.py", label=tr("Add or change members"), icon=":material/group:")
    else:
        if typical_input(tr("Next: your town")):
            st.switch_page("pages/plant.py")
        st.page_link("pages/bills.py", label=tr("Or type a paper bill"), icon=":material/keyboard:")
about.markdown(
    tr(
        "An energy community earns on the solar energy that its members use **in the same hour** as it is produced. "
        "Bills only tell you the month.\n\n"
        "lpcore rebuilds the hours from monthly bills, lays them against your plant, and says how much is shared and "
        "how sure that is."
    )
)
about.image(sharing_picture(), width=400)

st.subheader(tr("Try an example"), anchor=False)
for number, (card, name) in enumerate(zip(st.columns(len(EXAMPLES), border=True), EXAMPLES, strict=True)):
    with card:
        show_example(name, EXAMPLES[name], first=number == 0)
st.caption(tr("The examples are made up. They show how lpcore works, and are no evidence of its accuracy."))

st.subheader(tr("Study your own community"), anchor=False)
for card, (page, label, icon, detail) in zip(st.columns(len(STEPS), border=True), STEPS, strict=True):
    card.page_link(page, label=f"**{say(label)}**", icon=f":material/{icon}:")
    card.write(say(detail))
st.caption(
    tr("Bills stay in the server's memory, for this browser tab only. Save your study before you close the tab.")
)
with st.expander(tr("Reopen a saved study"), icon=":material/folder_open:"):
    saved_study_input()
