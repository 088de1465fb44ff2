"""Take files of bills, and ask about or correct what cannot be read. Until they read well, nothing is replaced."""

import re
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakSet

import numpy as np
import pandas as pd
import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.coverage import best_year
from lpcore.community.tariffs import Tariff, get_tariff
from lpcore.demand.model import Model
from lpcore.errors import InputError, Problem
from lpcore.examples import EXAMPLES
from lpcore.planning.plan import Plan
from lpcore.readers.billing.assembly import bills_from_grids
from lpcore.readers.billing.files import OpenFiles
from lpcore.readers.billing.options import Options
from lpcore.readers.billing.revision import with_corrections, with_files
from lpcore.readers.bills import open_files
from lpcore.readers.cells import Grid, column_letter
from lpcore.readers.questions import Question
from lpcore.settings import OF_MEMBERS, OF_SITE
from pages.common.frame import plain, show_error, source_of
from pages.common.plan import current_plan, set_plan
from pages.common.state import kept, key, reset_widgets, session

_ROWS_TO_CORRECT, _COLUMNS_TO_CORRECT, _GRIDS_TO_CORRECT = 200, 150, 3


@dataclass
class Upload:
    """The files last uploaded, and `base`, the bills that they add to. They gave either `bills` or `error`."""

    files: OpenFiles = field(default_factory=list)
    options: Options = field(default_factory=Options)
    base: Bills | None = None
    corrections: tuple[Problem, ...] = ()
    bills: Bills | None = None
    error: InputError | None = None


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


def use_own_bills(bills: Bills, keep_period: bool = False) -> None:
    """Put the user's bills in the study. What was tried on an example goes with it, and colours no real figure."""
    inputs = session()
    if inputs.simulated:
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
    use_changed_bills(bills, keep_period=keep_period and not inputs.simulated)
    inputs.simulated = False


def use_changed_bills(bills: Bills, keep_period: bool = True) -> None:
    """Start from the best-covered year, unless the user has had the choice and it still fits these bills."""
    inputs = session()
    before, period = inputs.bills, inputs.period
    chosen = keep_period and before is not None and len(before.months) > 12
    fits = period is None or (period[0] >= str(bills.months[0]) and period[1] <= str(bills.months[-1]))
    if len(bills.months) <= 12:
        inputs.period = None
    elif not (chosen and fits):
        inputs.period = best_year(bills)
    inputs.bills = bills
    uploads().turn += 1


def read(upload: Upload, **answers: Any) -> None:
    """Read the upload's files with further answers, and draw the page again."""
    upload = replace(upload, options=replace(upload.options, **answers), bills=None, error=None)
    try:
        with st.spinner("Reading the bills..."):
            base, files, options = upload.base, upload.files, upload.options
            bills = with_files(base, files, options) if base else bills_from_grids(files, options)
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
    own = inputs.bills is not None and not inputs.simulated
    choice, place = st.columns([2, 3], vertical_alignment="center") if own else (st.empty(), st.container())
    adding = own and choice.radio(
        "Further files",
        (False, True),
        format_func=("Replace these bills", "Add to them").__getitem__,
        horizontal=True,
        key=key("bills-adding"),
        persist_state="session",
    )
    chosen = place.file_uploader(
        "Your members' bills: CSV, text, Excel or OpenDocument, in one file or many",
        accept_multiple_files=True,
        key=turn_key("files"),
        label_visibility="collapsed" if own else "visible",
    )
    if not chosen:
        return
    try:
        with st.spinner("Opening the files..."):
            files = open_files(map(source_of, chosen))
    except InputError as error:
        _fail(Upload(error=error.with_traceback(None)))
        st.rerun()
    options = Options(None if adding else uploads().tariff, site=None if inputs.simulated else inputs.site)
    read(Upload(files, options, inputs.bills if adding else None))


def show_failure(upload: Upload, error: InputError) -> None:
    """The question, or every problem with a way to correct its row."""
    if isinstance(error, Question):
        _ask(upload, error)
        return
    # The command line's flags have their own tabs here.
    flags = r" as in --column \"[^\"]*\"| with --year"
    show_error(InputError(replace(p, cause=re.sub(flags, " under Columns, below", p.cause)) for p in error.problems))
    rows: dict[str | None, set[int]] = {}
    for problem in error.problems:
        rows.setdefault(problem.file, set()).add(problem.row or 0)
    faulty = [grid for _, grids in upload.files for grid in grids if rows.get(grid.file, set()) - {0}]
    for number, grid in enumerate(faulty[:_GRIDS_TO_CORRECT]):
        _correct(upload, grid, np.flatnonzero(np.isin(grid.rows, list(rows[grid.file])))[:_ROWS_TO_CORRECT], number)


def _ask(upload: Upload, question: Question) -> None:
    place = question.problems[0]
    st.info(plain(replace(place, cause=question.question)), icon=":material/help:")
    with st.container(horizontal=True):
        for value, words in question.choices.items():
            if st.button(plain(words), key=f"bills-answer-{value}"):
                typed: dict[str, Any] = {"year": int, "tariff": get_tariff}
                read(upload, **{question.option: typed.get(question.option, str)(value)})


def _correct(upload: Upload, grid: Grid, rows: np.ndarray, number: int) -> None:
    letters = [column_letter(position) for position in range(min(len(grid.columns), _COLUMNS_TO_CORRECT))]
    cells = pd.DataFrame(
        [grid.row(row)[: len(letters)] for row in rows], pd.Index(grid.rows[rows], name="Row"), letters
    )
    with st.form(turn_key(f"rows-{number}"), border=False):
        st.write(f"Correct these rows of {plain(grid.file)} here, or correct the file and upload it again.")
        edited = st.data_editor(cells.assign(**{"Leave out": False}), disabled=["Row"], key=turn_key(f"cells-{number}"))
        if not st.form_submit_button("Read again with these corrections", type="primary"):
            return
    texts = edited[letters].fillna("").to_numpy()
    corrected, notes = with_corrections(grid, rows, texts, edited["Leave out"].to_numpy())
    files = [(name, [corrected if g is grid else g for g in grids]) for name, grids in upload.files]
    read(replace(upload, files=files, corrections=upload.corrections + notes))
