"""Change how bills are read: their tariff, and what each column is."""

from typing import Any

import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.local_bands import is_open, tariff_at, to_set_hours_on
from lpcore.community.off_peak import with_off_peak_rules
from lpcore.community.tariffs import Tariff, built_in_tariffs, parse_tariff
from lpcore.readers.bill_upload import CHOICES, layouts_in, with_tariff
from lpcore.readers.mapping import MappingQuestion
from lpcore.words import Message, say, tr
from pages.common.band_hours import off_peak_form
from pages.common.bills_upload import Upload, map_columns, read, turn_key, uploads, use_changed_bills
from pages.common.frame import showing_errors, source_of
from pages.common.state import session

_TARIFF_FILE = '{"bands": ["Peak", "Rest"], "rules": [{"band": "Peak", "hours": [[8, 20]]}], "otherwise": "Rest"}'
_ANSWERS = {
    "unit": Message("Unit, where none is written"),
    "decimal": Message("Decimal mark"),
    "date_order": Message("Order in dates"),
    "figures": Message("The figures are"),
    "covers": Message("A bill every second or third month covers"),
}


def choose_tariff(bills: Bills | None, upload: Upload | None) -> None:
    """The tariff of an upload that is still to be read, or else of the bills in use."""
    current = bills.tariff if bills else upload.options.tariff if upload else uploads().tariff
    shown = None if current and is_open(current) else current
    tariffs = {t.title: t for t in (*built_in_tariffs().values(), *filter(None, (uploads().tariff, shown)))}
    left, right = st.columns(2)
    title = left.selectbox(
        tr("Tariff"),
        list(tariffs),
        index=list(tariffs).index(shown.title) if shown else None,
        format_func=say,
        placeholder=tr("From the band names and the site"),
        key=turn_key("tariff"),
        help=tr("It says which hours each band of a bill covers."),
    )
    file = right.file_uploader(
        tr("Or your own tariff file"),
        key=turn_key("tariff-file"),
        help=tr("JSON such as `{example}`", example=_TARIFF_FILE),
    )
    with showing_errors():
        chosen = parse_tariff(source_of(file).content, file.name) if file else tariffs.get(title or "")
        if chosen == shown and current and len(current.bands) == 2 and current.otherwise == current.bands[0]:
            chosen = _with_off_peak(current) or chosen
        if chosen != shown:
            _apply_tariff(chosen, bills, upload)


def _with_off_peak(tariff: Tariff) -> Tariff | None:
    """The tariff with the user's hours, once they give them. Inferred bands have none to start from without a site."""
    site = session().site
    base = to_set_hours_on(tariff, site)
    known = tariff_at(tariff, site) if site else not is_open(tariff)
    rules = off_peak_form("off-peak", base.rules if known else (), base.clock == "winter")
    return None if rules is None else with_off_peak_rules(base, rules)


def _apply_tariff(tariff: Tariff | None, bills: Bills | None, upload: Upload | None) -> None:
    # Reading the files again brings back bands that "one total" added up, but would undo corrections.
    if upload and (bills is None or (upload.bills is bills and not session().simulated and not upload.base)):
        read(upload, tariff=tariff)
    if bills and tariff:
        use_changed_bills(with_tariff(bills, tariff, session().site))
    else:
        uploads().tariff = tariff
    uploads().turn += 1
    st.rerun()


def choose_columns(upload: Upload) -> None:
    """What each column was taken for, and the answers that a file may need. Both can be changed."""
    options = upload.options
    if upload.bills and upload.bills is not session().bills:
        st.warning(tr("Reading the files again undoes your changes to the members and the bills."))
    if not isinstance(upload.error, MappingQuestion):
        layouts = session().memo.get("bill layouts", uploads().turn, lambda: layouts_in(upload.files, options))
        number = 0
        if len(layouts) > 1:
            names = [str(layout.problems[0].file) for layout in layouts]
            number = st.selectbox(tr("File"), range(len(names)), 0, names.__getitem__, key=turn_key("layout")) or 0
        for layout in layouts[number : number + 1]:
            map_columns(upload, layout, f"columns-{number}")
    with st.form(turn_key("answers"), border=False):
        st.write(tr("**Only if the file leaves it open**"))
        with st.container(horizontal=True):
            answers = {name: _answer(name, label, getattr(options, name)) for name, label in _ANSWERS.items()}
            year = st.number_input(
                tr("First year"),
                1970,
                2099,
                options.year,
                placeholder=tr("From the file"),
                key=turn_key("year"),
                width=290,
            )
        if st.form_submit_button(tr("Read the files again")):
            read(upload, year=year, **answers)


def _answer(name: str, label: str, value: str | None) -> Any:
    choices: dict[Any, str] = {None: tr("From the file")}
    choices |= CHOICES[name]
    return st.selectbox(
        say(label),
        list(choices),
        list(choices).index(value),
        lambda choice: say(choices[choice]),
        key=turn_key(name),
        width=290,
        placeholder=tr("From the file"),
    )
