"""Say which hours the bands of the bills have at the site, and ask where they are not known."""

from datetime import date
from functools import partial
from typing import Literal

import streamlit as st

from lpcore.community.local_bands import banded_tariffs, bills_at, is_open, tariff_at, with_each_tariff, with_off_peak
from lpcore.community.off_peak import spans_of
from lpcore.community.site import Site
from lpcore.community.tariffs import DAYS, MONTHS, QUARTERS, Rule, Tariff, family_of
from lpcore.words import Message, formatted, say, tr
from pages.common.bills_upload import turn_key, use_changed_bills
from pages.common.frame import plain, showing_errors
from pages.common.state import session

_CLOCK = [f"{quarter // 4:02}:{quarter % 4 * 15:02}" for quarter in range(QUARTERS + 1)]
_DAY_NAMES = (
    Message("Monday"),
    Message("Tuesday"),
    Message("Wednesday"),
    Message("Thursday"),
    Message("Friday"),
    Message("Saturday"),
    Message("Sunday"),
)
_DAY_SETS: dict[tuple[str, ...], str] = {
    DAYS: Message("Every day"),
    DAYS[:5]: Message("Monday to Friday"),
    DAYS[5:7]: Message("Saturday and Sunday"),
    **{(day,): name for day, name in zip(DAYS, _DAY_NAMES, strict=False)},
}
_SEASONS = {"": Message("All year"), "summer": Message("In summer time"), "winter": Message("In winter time")}
_SPARE_ROWS = 2


def _banded() -> list[Tariff]:
    bills = session().bills
    return session().memo.get("banded tariffs", bills, lambda: banded_tariffs(bills)) if bills else []


def show_tariffs() -> None:
    """The tariffs in use, and what was assumed of their hours."""
    bills, site, notes = session().bills, session().site, tuple[str, ...]()
    if bills is None:
        return
    if site:
        bills, notes = session().memo.get("bills at the site", (bills, site), partial(bills_at, bills, site))
    for tariff in (part.tariff for part in bills.by_tariff):
        if site is None and is_open(tariff):
            st.caption(
                tr(
                    "The bands **{bands}** get their hours once you choose the site.",
                    bands=plain(", ".join(tariff.bands)),
                )
            )
        else:
            st.caption(tr("Tariff: **{tariff}**. All figures are in kWh.", tariff=plain(tariff.title)))
    # `ask_band_hours` speaks of hours that are not known.
    for note in () if _unknown() else notes:
        st.info(plain(note), icon=":material/schedule:")


def _unknown() -> list[Tariff]:
    site = session().site
    return [tariff for tariff in _banded() if site and tariff_at(tariff, site) is None]


def ask_band_hours() -> None:
    """Ask for the hours of bands that are not known at the site. Until then the study uses their totals."""
    for tariff in {len(tariff.bands): tariff for tariff in _unknown()}.values():
        st.warning(
            tr(
                "We do not know which hours the bands of your bills cover at this site, so only their totals are used. "
                "The hours are printed on a bill or in the contract."
            ),
            icon=":material/schedule:",
        )
        with st.expander(tr("Set the hours of the bands")), showing_errors():
            _ask(tariff, session().site)


def _ask(tariff: Tariff, site: Site | None) -> None:
    bills = session().bills
    if bills is None:
        return
    if len(tariff.bands) == 2:
        if (rules := off_peak_form("asked-off-peak", ())) is None:
            return
        use_changed_bills(with_off_peak(bills, rules, site, only=tariff))
    else:
        tariffs = {other.title: other for other in family_of(tariff)}
        title = st.selectbox(
            tr("They have the hours of"),
            list(tariffs),
            None,
            say,
            key=turn_key(f"asked-{tariff.name}"),
            placeholder=tr("Choose"),
        )
        st.caption(tr("If none fits, give your own tariff file under Tariff on the Bills page."))
        if title is None:
            return
        use_changed_bills(with_each_tariff(bills, lambda old: tariffs[title] if old == tariff else old))
    st.rerun()


def off_peak_form(name: str, rules: tuple[Rule, ...], winter_clock: bool = False) -> list[Rule] | None:
    """Rows of off-peak hours, starting from these rules. The new rules are returned once they are submitted."""
    rows: list[tuple[Rule, tuple[int, int] | None]] = [(rule, span) for rule in rules for span in spans_of(rule)]
    rows += [(Rule("", ()), None)] * (_SPARE_ROWS + (not rules))
    # Another site brings other hours, which the boxes must then show.
    name = f"{name}-{hash(rules)}"
    with st.form(turn_key(name), border=False):
        st.write(tr("**Off-peak hours, in winter time all year**") if winter_clock else tr("**Off-peak hours**"))
        chosen = [_row(f"{name}-{number}", *row, labelled=number == 0) for number, row in enumerate(rows)]
        st.caption(tr("A whole day runs from 00:00 until 24:00. A row without times is not used."))
        if not st.form_submit_button(tr("Use these hours")):
            return None
    if any(bool(start) != bool(end) or (start and start == end) for _, start, end in chosen):
        st.error(tr("Each row that you use needs two different times."))
        return None
    return [rule.between([(start, end)]) for rule, start, end in chosen if start and end]


def _listed(days: tuple[str, ...]) -> str:
    names = dict(zip(DAYS, (*_DAY_NAMES, Message("Holidays")), strict=True))
    return Message("{days}", days=[names[day] for day in days])


def _row(name: str, rule: Rule, span: tuple[int, int] | None, labelled: bool) -> tuple[Rule, str, str]:
    cells = iter(st.columns([2, 2, 3, 3, 4]))
    visibility: Literal["visible", "collapsed"] = "visible" if labelled else "collapsed"

    def select(label: str, options: list[str], value: str) -> str:
        key = turn_key(f"{name}-{label}")
        return next(cells).selectbox(
            say(label), options, options.index(value), say, key=key, placeholder=tr("Time"), label_visibility=visibility
        )

    start = select(Message("From"), ["", *_CLOCK[:-1]], _CLOCK[span[0]] if span else "")
    end = select(Message("Until"), ["", *_CLOCK], _CLOCK[span[1]] if span else "")
    other = Message("Weekends and holidays") if rule.days == DAYS[5:] else _listed(rule.days)
    day_sets = _DAY_SETS | {rule.days: _DAY_SETS.get(rule.days, other)}
    days = select(Message("Days"), list(day_sets.values()), day_sets[rule.days])
    season = select(Message("Season"), list(_SEASONS.values()), _SEASONS[rule.season])
    months = next(cells).multiselect(
        tr("Months"),
        MONTHS,
        None if rule.months == MONTHS else rule.months,
        format_func=lambda month: formatted(date(2000, month, 1), "month_name"),
        key=turn_key(f"{name}-Months"),
        placeholder=tr("All months"),
        label_visibility=visibility,
    )
    return (
        Rule(
            rule.band,
            (),
            next((value for value, words in day_sets.items() if words == days), DAYS),
            tuple(sorted(months)) or MONTHS,
            season=next((value for value, words in _SEASONS.items() if words == season), ""),
        ),
        start,
        end,
    )
