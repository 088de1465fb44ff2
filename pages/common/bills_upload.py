"""Take files of bills, and ask about or correct what cannot be read. Until they read well, nothing is replaced."""

from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakSet

import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.coverage import best_year
from lpcore.community.entered import billed_only, with_assumed, with_typed_of
from lpcore.community.tariffs import Tariff, get_tariff
from lpcore.demand.model import Model
from lpcore.errors import InputError, Problem
from lpcore.examples import EXAMPLES
from lpcore.planning.plan import Plan
from lpcore.readers.bill_upload import (
    FaultyRows,
    OpenFiles,
    Options,
    bills_from_grids,
    faulty_rows,
    open_files,
    with_files,
)
from lpcore.readers.mapping import MappingQuestion
from lpcore.readers.questions import Question
from lpcore.readers.typed import with_pasted
from lpcore.settings import OF_MEMBERS, OF_SITE
from lpcore.words import tr
from pages.common.frame import plain, show_error, source_of
from pages.common.mapping_input import mapping_input
from pages.common.plan import current_plan, set_plan
from pages.common.state import kept, key, reset_widgets, session

_FILES_TO_CORRECT = 3


@dataclass
class Upload:
    """The files last uploaded, and `base`, the bills that they add to. They gave either `bills` or `error`."""

    files: OpenFiles = field(default_factory=list)
    options: Options = field(default_factory=Options)
    base: Bills | None = None
    corrections: tuple[Problem, ...] = ()
    bills: Bills | None = None
    error: InputError | None = None
    pasted: bool = False


@dataclass
class Uploads:
    """`good` gave the bills in use and `failed` waits for an answer. `tariff` is the one chosen for later files.

    `turn` counts the changes, so that widgets keyed with `turn_key` start afresh. `simulated_models` were
    trained on an example, and must not serve real bills.
    """

    good: Upload | None = None
    failed: Upload | None = None
    tariff: Tariff | None = None
    turn: int = 0
    simulated_models: WeakSet[Model] = field(default_factory=WeakSet)


def uploads() -> Uploads:
    """This user's uploads."""
    return kept("bills-uploads", Uploads)


def turn_key(name: str) -> str:
    """The key of a widget that shows the bills or the upload as they now are."""
    return key(f"bills-{name}-{uploads().turn}")


def billed() -> Bills | None:
    """The study's bills less the assumed members."""
    bills = session().bills
    return session().memo.get("billed only", bills, lambda: billed_only(bills)) if bills else None


def own_bills() -> Bills | None:
    """`billed`, unless they are an example's."""
    return None if session().simulated else billed()


def leave_example() -> None:
    """Drop any example. What was tried on it goes with it, and colours no real figure."""
    inputs = session()
    if inputs.simulated:
        inputs.bills, inputs.simulated = None, False
        inputs.reset(OF_MEMBERS)
        inputs.plants = tuple(plant for plant in inputs.plants if plant.member is None)
        if inputs.model in uploads().simulated_models:
            inputs.model = None
        set_plan(replace(current_plan(), exempt_members=()))
        if any(inputs.site == example.site for example in EXAMPLES.values()):
            inputs.site = None
            inputs.reset(OF_SITE)
            set_plan(Plan())
            reset_widgets()


def use_own_bills(bills: Bills, keep_period: bool = False) -> None:
    """Put the user's bills in the study, in place of any example."""
    leave_example()
    use_changed_bills(bills, keep_period)


def use_changed_bills(bills: Bills, keep_period: bool = True) -> None:
    """Put these in place of the billed members. The assumed ones stay."""
    before = session().bills
    use_bills(with_assumed(bills, before.assumed) if before else bills, keep_period)


def use_bills(bills: Bills | None, keep_period: bool = True) -> None:
    """Start from the best-covered year, unless the user has had the choice and it still fits these bills."""
    inputs = session()
    before, period, inputs.bills = inputs.bills, inputs.period, bills
    uploads().turn += 1
    if bills is None:
        inputs.period = uploads().good = None
        return
    if len(bills.entered) and len(bills.months) < 12:
        inputs.whole_year = True
    chosen = keep_period and before is not None and len(before.months) > 12
    fits = period is None or (period[0] >= str(bills.months[0]) and period[1] <= str(bills.months[-1]))
    if len(bills.months) <= 12:
        inputs.period = None
    elif not (chosen and fits):
        inputs.period = best_year(bills)


def read(upload: Upload, **answers: Any) -> None:
    """Read the upload's files with further answers, and draw the page again."""
    upload = replace(upload, options=replace(upload.options, **answers), bills=None, error=None)
    try:
        with st.spinner(tr("Reading the bills...")):
            base, files, options = upload.base, upload.files, upload.options
            if upload.pasted:
                bills = with_pasted(base, files, options)
            else:
                bills = with_files(base, files, options) if base else bills_from_grids(files, options)
            bills = with_typed_of(bills, own_bills())
    except InputError as error:
        upload.error = error.with_traceback(None)
        _fail(upload)
    else:
        upload.bills = replace(bills, notes=(*upload.corrections, *bills.notes)) if upload.corrections else bills
        again = (good := uploads().good) is not None and good.files is upload.files
        uploads().good, uploads().failed = upload, None
        use_own_bills(upload.bills, keep_period=again or base is not None)
    st.rerun()


def _fail(upload: Upload) -> None:
    uploads().failed = upload
    uploads().turn += 1


def take_files() -> None:
    """The uploader. It empties once its files are read, so that the next ones can add to them or replace them."""
    inputs = session()
    own = (bills := own_bills()) is not None and len(bills.entered) < len(bills.members)
    choice, place = st.columns([2, 3], vertical_alignment="center") if own else (st.empty(), st.container())
    adding = own and choice.radio(
        tr("Further files"),
        (False, True),
        format_func=(tr("Replace these bills"), tr("Add to them")).__getitem__,
        horizontal=True,
        key=key("bills-adding"),
        persist_state="session",
    )
    chosen = place.file_uploader(
        tr("Your members' bills: CSV, text, Excel or OpenDocument, in one file, many or a zip"),
        accept_multiple_files=True,
        key=turn_key("files"),
        label_visibility="collapsed" if own else "visible",
    )
    if not chosen:
        return
    try:
        with st.spinner(tr("Opening the files...")):
            files = open_files(map(source_of, chosen))
    except InputError as error:
        _fail(Upload(error=error.with_traceback(None)))
        st.rerun()
    options = Options(None if adding else uploads().tariff, site=None if inputs.simulated else inputs.site)
    read(Upload(files, options, bills if adding else None))


def show_failure(upload: Upload, error: InputError) -> None:
    """The question, or every problem with a way to correct its row."""
    if isinstance(error, MappingQuestion):
        map_columns(upload, error, "question")
        return
    if isinstance(error, Question):
        _ask(upload, error)
        return
    show_error(error)
    if any(problem.flag for problem in error.problems):
        st.caption(tr("You can settle this under Columns, below."))
    for number, rows in enumerate(faulty_rows(upload.files, error, _FILES_TO_CORRECT)):
        _correct(upload, rows, number)


def map_columns(upload: Upload, question: MappingQuestion, name: str) -> None:
    """Read the files again once the user confirms the guesses, or changes any column's role."""
    if roles := mapping_input(question, turn_key(name)):
        said = {item.key: roles[item.key] for item in question.items if not item.sure or roles[item.key] != item.role}
        read(upload, columns={**upload.options.columns, **said})


def _ask(upload: Upload, question: Question) -> None:
    place = question.problems[0]
    st.info(plain(replace(place, cause=question.question)), icon=":material/help:")
    with st.container(horizontal=True):
        for value, words in question.choices.items():
            if st.button(plain(words), key=f"bills-answer-{value}"):
                typed: dict[str, Any] = {"year": int, "tariff": get_tariff}
                read(upload, **{question.option: typed.get(question.option, str)(value)})


def _correct(upload: Upload, rows: FaultyRows, number: int) -> None:
    with st.form(turn_key(f"rows-{number}"), border=False):
        st.write(
            tr("Correct these rows of {file} here, or correct the file and upload it again.", file=plain(rows.file))
        )
        edited = st.data_editor(
            rows.cells.rename_axis("Row").assign(**{"Leave out": False}),
            column_config={"_index": tr("Row"), "Leave out": tr("Leave out")},
            disabled=["Row"],
            key=turn_key(f"cells-{number}"),
        )
        if not st.form_submit_button(tr("Read again with these corrections"), type="primary"):
            return
    files, notes = rows.corrected(upload.files, edited[rows.cells.columns], edited["Leave out"].to_numpy())
    read(replace(upload, files=files, corrections=upload.corrections + notes))
