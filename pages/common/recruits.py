"""What newcomers would add, what that does to the present members, and the way to add them."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from lpcore.community.entered import MOST_OF_A_KIND, MOST_YEARLY_KWH
from lpcore.planning.appraisal import Appraisal
from lpcore.planning.recruits import USUAL_RECRUITS, Recruit, member_changes, recruit_gains, with_recruit
from lpcore.report import planning_text as text
from lpcore.report.readable import titled
from lpcore.report.rounding import rough
from lpcore.results import Results
from lpcore.words import Message, Plural, say, tr, trn
from pages.common.bills_upload import use_bills
from pages.common.display import choose, show_figures, show_table
from pages.common.frame import plain, showing_errors
from pages.common.plan import current_appraisal, current_plan
from pages.common.state import kept, key, session

_NEWCOMERS = {
    "home": Message("New homes"),
    "shop": Message("New shops"),
    "office": Message("New offices"),
    "school": Message("New schools"),
}


def _usual() -> list[Recruit]:
    return [replace(recruit, kind=kind) for recruit, kind in zip(USUAL_RECRUITS, _NEWCOMERS, strict=True)]


def _recruit_input(recruit: Recruit) -> Recruit:
    name, label = recruit.name, say(_NEWCOMERS[str(recruit.kind)])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.number_input(label, 0, MOST_OF_A_KIND, recruit.count, key=key(f"recruit-{name}"))
        kwh = st.number_input(
            tr("kWh a year, each"), 100.0, MOST_YEARLY_KWH, recruit.yearly_kwh, 100.0, "%.0f", key=key(f"use-{name}")
        )
    return replace(recruit, count=count, yearly_kwh=kwh)


def _changes_table(changes: pd.DataFrame, currency: str | None) -> pd.DataFrame:
    headings = {
        "gain_now": text.in_currency(Message("Gain now"), currency),
        "gain_then": text.in_currency(Message("Gain with them"), currency),
        "shared_now": Message("Shared now (kWh)"),
        "shared_then": Message("Shared with them (kWh)"),
        "part_now": Message("Share now (%)"),
        "part_then": Message("Share with them (%)"),
    }
    shown = changes.sort_values("shared_now", ascending=False, kind="stable").filter(list(headings))
    shown = shown.assign(**{name: shown[name].map(rough) for name in shown if not name.startswith("part")})
    return titled(shown, headings, Message("Member"), {"part_now": 1, "part_then": 1})


def _show_changes(now: Appraisal, then: Appraisal, changes: pd.DataFrame) -> None:
    total, currency = changes.sum(), now.plan.currency
    shared = tr(
        "The present members would share {then:,.0f} kWh a year, against {now:,.0f} kWh now.",
        then=rough(total["shared_then"]),
        now=rough(total["shared_now"]),
    )
    st.write(plain(shared))
    if "gain_now" in total:
        gained = tr(
            "Together they would gain {then} in the first year, against {now} now.",
            then=text.money(total["gain_then"], currency),
            now=text.money(total["gain_now"], currency),
        )
        st.write(plain(gained))
        if total["gain_change"] > 0 and then.first_year["reserved_eur"] > now.first_year["reserved_eur"]:
            st.caption(tr("They gain more because more of the premium is reserved for members other than businesses."))
    if then.results.flows.keys:
        st.caption(tr("The keys are fixed, so the newcomers' part of production is taken from the others' parts."))
    show_table(_changes_table(changes, currency))


def show_recruits(results: Results) -> None:
    """`results` cover a year."""
    memo, answer, recruits = session().memo, st.container(), kept("recruits", _usual)
    for position, column in enumerate(st.columns(len(recruits))):
        with column:
            recruits[position] = _recruit_input(recruits[position])
    with answer, showing_errors(stop=True):
        for notice in (added := kept("recruited", list[str])):
            st.success(say(notice), icon=":material/check:")
        added.clear()
        gains = memo.get("recruits", (results, tuple(recruits)), lambda: recruit_gains(results, recruits))
        st.write(tr("How much more the community would share each year if one of these groups joined."))
        show_figures(text.recruit_figures(gains, now := current_appraisal(results)))
    st.subheader(tr("What changes for the present members"), anchor=False)
    kind = choose(Message("Who joins"), _NEWCOMERS, "who-joins")
    recruit = next(recruit for recruit in recruits if recruit.kind == kind)
    if not recruit.count:
        st.write(tr("Say above how many would join."))
        return
    with showing_errors(stop=True), st.spinner(tr("Working out every hour...")):
        then = memo.get("with recruits", (now, recruit), lambda: with_recruit(results, recruit, current_plan(), memo))
        changes = memo.get("changes by recruits", (now, recruit), lambda: member_changes(now, then))
    _show_changes(now, then, changes)
    st.caption(
        tr(
            "Newcomers have the standard profile and the usual status of their kind, and their yearly use is an "
            "assumption. Any battery is left out, and the value is at what a kWh shared with such a member earns now."
        )
    )
    label = trn("Add {count:,} newcomer to the study", "Add {count:,} newcomers to the study", recruit.count)
    if st.button(label, "add-recruits", icon=":material/group_add:"):
        use_bills(then.results.study.bills)
        added.append(
            Plural(
                "{count:,} assumed member has joined the study. Change or remove them on the Bills page.",
                "{count:,} assumed members have joined the study. Change or remove them on the Bills page.",
                recruit.count,
            )
        )
        st.rerun()
