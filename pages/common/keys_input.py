"""How production is divided among the members: the keys, the user's own file, and the distributor's."""

from datetime import date

import streamlit as st

from lpcore.errors import InputError
from lpcore.readers.coefficients import read_coefficients
from lpcore.report.distributor import cups_of, distributor_file
from lpcore.sharing.keys import KEY_TITLES, OWN, POOLED, Coefficients, rule_in
from lpcore.study import Study, run_study
from lpcore.words import Message, say, tr
from pages.common.display import offer_file, show_folded
from pages.common.file_input import file_input
from pages.common.frame import plain
from pages.common.state import key, session


def keys_input() -> None:
    """A folded choice of keys. Call it before the results are worked out."""
    if session().study():
        show_folded(Message("How production is divided"), "keys", _choose)


def _choose() -> None:
    inputs = session()
    study = inputs.study()
    assert study is not None
    usual, titles = rule_in(study.site.country).keys, {name: say(title) for name, title in KEY_TITLES.items()}
    titles[usual] = tr("{keys} (usual here)", keys=KEY_TITLES[usual])
    name = st.selectbox(
        tr("Keys"),
        list(titles),
        list(titles).index(study.keys_name),
        titles.__getitem__,
        key(f"keys-{usual}"),
        tr(
            "Pooled production goes to whoever is using power. Under fixed keys each member has a share, agreed in "
            "advance, and what they leave does not pass to the others. The best keys share the most energy."
        ),
        width=360,
    )
    if name == OWN:
        about = tr("Each member's name or supply point, then their share. A Spanish distributor's file works too.")
        if read := file_input("keys-file", tr("Your coefficients"), about, read_coefficients):
            inputs.keys = read
        if not isinstance(inputs.keys, Coefficients):
            st.caption(tr("Until there is a file, the figures keep these keys: {keys}.", keys=titles[study.keys_name]))
            return
        st.caption(plain(tr("In use: {file}", file=inputs.keys.source)))
    else:
        inputs.keys = None if name == usual else name
    if name != POOLED and study.site.country == "ES" and (chosen := inputs.study()):
        _offer_distributor_file(chosen)


def _offer_distributor_file(study: Study) -> None:
    try:
        results = run_study(study, session().memo)
    except InputError:
        return  # The page says why there are no results.
    try:
        cups_of(results)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            cau = st.text_input(tr("Installation's code (CAU)"), key=key("cau"), width=300, persist_state="session")
            year = st.number_input(tr("Year"), 2000, 2099, date.today().year, key=key("keys-year"), width=130)
            name, content = session().memo.get(
                "distributor_file", (study, year, cau), lambda: distributor_file(results, year, cau)
            )
            offer_file(tr("File for the distributor"), content, name, "text/plain")
        if not cau:
            st.caption(tr("The distributor takes the file only under the installation's code: enter it first."))
    except InputError as error:
        st.info(plain(error), icon=":material/info:")
