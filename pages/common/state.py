"""One user's inputs. They live in memory for one browser tab, and survive page switches and reloads."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar, cast

import streamlit as st

from lpcore.community.bills import Bills
from lpcore.community.site import Site
from lpcore.memo import Memo
from lpcore.report.headline import SIMULATED
from lpcore.results import Results
from lpcore.settings import default_settings
from lpcore.solar.plant import Plant
from lpcore.study import Study, for_a_year, run_study
from lpcore.words import say, tr
from pages.common.frame import showing_errors

T = TypeVar("T")


class Session:
    """A `Study` in the making. Each of its settings is an attribute here, which a page may set.

    `simulated` is true while the bills are a made-up example.
    """

    def __init__(
        self,
        bills: Bills | None = None,
        site: Site | None = None,
        plants: tuple[Plant, ...] = (),
        simulated: bool = False,
        memo: Memo | None = None,
        **settings: Any,
    ) -> None:
        vars(self).update(default_settings() | settings)
        self.bills, self.site, self.plants, self.simulated, self.memo = bills, site, plants, simulated, memo or Memo()

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"a study has no setting {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in ("simulated", "memo", *(field.name for field in fields(Study))):
            raise AttributeError(f"a study has no setting {name!r}")
        super().__setattr__(name, value)

    def reset(self, mark: dict[str, str]) -> None:
        """Put the settings with this mark, such as `OF_MEMBERS`, back to their defaults."""
        vars(self).update(default_settings(mark))

    def study(self) -> Study | None:
        """The study, once there are bills and a site."""
        if self.bills is None or self.site is None:
            return None
        return Study(**{field.name: getattr(self, field.name) for field in fields(Study)})


def kept(name: str, make: Callable[[], T]) -> T:
    """A page's own object, made once per study. `open_study` forgets it."""
    store = st.session_state.setdefault("kept", {})
    if name not in store:
        store[name] = make()
    return cast(T, store[name])


def session() -> Session:
    """This user's inputs."""
    return kept("session", Session)


def open_study(study: Study, simulated: bool = False, memo: Memo | None = None) -> None:
    """Replace all inputs. Widgets keyed with `key` start again from the new values."""
    inputs = {f.name: getattr(study, f.name) for f in fields(Study)}
    st.session_state["kept"] = {"session": Session(**inputs, simulated=simulated, memo=memo or Memo())}
    reset_widgets()


def reset_widgets() -> None:
    """Make widgets keyed with `key` read their `value` again, after code has changed the inputs."""
    st.session_state["generation"] = st.session_state.get("generation", 0) + 1


def key(name: str) -> str:
    """The key for a widget that takes its `value` from the session and writes its answer back."""
    return f"{name}-{st.session_state.get('generation', 0)}"


def require_study() -> Study:
    """The study. If an input is missing, say which and end the page."""
    inputs = session()
    study = inputs.study()
    if study is None:
        if inputs.bills is None:
            st.info(tr("There are no bills yet. Add your own, or try an example."), icon=":material/info:")
            st.page_link("pages/bills.py", label=tr("Add bills"), icon=":material/receipt_long:")
            st.page_link("pages/start.py", label=tr("Try an example"), icon=":material/play_arrow:")
        else:
            st.info(
                tr("The bills are in. Now say where the community is and what plant it has."), icon=":material/info:"
            )
            st.page_link("pages/plant.py", label=tr("Set the place and plant"), icon=":material/solar_power:")
        st.stop()
    if inputs.simulated:
        st.caption(f":material/science: {say(SIMULATED)}")
    return study


def require_results(whole_year: bool = False) -> Results:
    """The study's results, with at least twelve months if `whole_year`. Without any, say why and end the page."""
    study = require_study()
    with showing_errors(stop=True), st.spinner(tr("Working out every hour...")):
        results = run_study(for_a_year(study) if whole_year else study, session().memo)
    return results
