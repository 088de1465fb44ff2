"""Small studies for the tests of reports, saved studies and result pages, and a way to open a page on one."""

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from lpcore.community.bills import Bills
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.demand.added import AddedMember
from lpcore.end_uses.what_if import WhatIf
from lpcore.errors import Problem
from lpcore.planning.plan import Battery, Costs, Plan, Prices, PriceSeries, SplitRule
from lpcore.resources import APP_DIR
from lpcore.sharing.keys import Coefficients
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production, Weather
from lpcore.study import Study
from pages.common.state import Session

TURIN = Site(45.07, 7.69, "Europe/Rome", "IT", "Turin", "Piemonte")
HOSTILE = ("=1+1", "{=SUM(A1)}", "<script>alert(1)</script>", "https://example.org **x**")


def hours(first, last):
    return pd.date_range(first, last, freq="h", tz="Europe/Rome", inclusive="left", name="time")


def flat_bills(members=("Ä", "B"), months=12, kwh=100.0):
    """The same total for every member and month, from January 2025."""
    rows = [
        (m, str(month), "household", kwh)
        for m in members
        for month in pd.period_range("2025-01", periods=months, freq="M")
    ]
    return Bills(pd.DataFrame(rows, columns=["member", "month", "category", "total"]), get_tariff("single"))


def metered_study():
    """January 2025 by hand: 1 kWh used in every hour, and 3 kWh produced at 11:00 and 12:00.

    So 744 kWh is used, 186 produced and 62 shared.
    """
    times = hours("2025-01-01", "2025-02-01")
    production = Production(pd.Series(3.0 * times.hour.isin([11, 12]), times), "roof.csv")
    readings = Readings(pd.DataFrame({"A": 0.25, "B": 0.75}, times))
    table = pd.DataFrame({"member": ["A", "B"], "month": "2025-01", "category": "household", "total": [186.0, 558.0]})
    bills = Bills(table, get_tariff("single"))
    return Study(bills, TURIN, (Plant(3.0),), "slp", production=production, readings=readings, use_readings=True)


def full_study():
    """October 2025, when the clock goes back, with every input but a model set."""
    times, year = hours("2025-10-01", "2025-11-01"), hours("2025-01-01", "2026-01-01")
    noon = times.hour.isin([11, 12, 13])
    table = pd.DataFrame(
        {
            "member": ["007", "Caffè"],
            "month": "2025-10",
            "category": ["household", "business"],
            "region": ["Piemonte", None],
            "contracted_kw": [3.0, np.nan],
            "estimated": [False, True],
            "F1": [70.5, 400.0],
            "F2": [60.0, np.nan],
            "F3": [80.25, np.nan],
            "F23": [np.nan, 500.0],
        }
    )
    dates = {"start": pd.Timestamp("2025-10-01"), "end": pd.Timestamp("2025-10-21")}
    periods = pd.DataFrame([{"member": "Caffè", **dates, "F1": 250.0, "F2": np.nan, "F3": np.nan, "F23": 320.0}])
    return Study(
        Bills(table, get_tariff("it-f123"), periods, (Problem("a repeated row was dropped", "bills.csv", 4),)),
        TURIN,
        (Plant(5.0, 20.0, 170.0, 12.0, 1.2, "Roof", "Caffè", True), Plant(10.0, name="Field")),
        "knn",
        Weather(pd.DataFrame({"ghi": 500.0 * noon, "temp_air": 12.5}, times), "actual", "weather.csv", ("A note",)),
        Production(
            pd.Series(4.0 * year.hour.isin([11, 12, 13]), year, name="kwh"), "production.csv", ("Another note",)
        ),
        Readings(pd.DataFrame({"007": np.where(noon, np.nan, 0.25)}, times), (Problem("gaps", "meter.csv"),)),
        use_readings=True,
        added_members=(AddedMember("Gym", "business", (2.0,) * 864, 0.3, "From its floor area"),),
        what_if=WhatIf(1, 8000.0, 0.25),
        settlement=Settlement(15),
        whole_year=False,
        period=("2025-10", "2025-10"),
        keys=Coefficients(pd.DataFrame({"007": [0.25], "Caffè": [0.75]}), "keys.txt"),
    )


FULL_PLAN = Plan(
    battery=Battery(20.0, 5.0),
    costs=Costs(plant_eur_per_kwp=1100.0, grant_percent=40.0, years=25),
    prices=Prices(series=PriceSeries("prices.csv", "2025-01-01T00:00:00+01:00", (90.0, 110.0) * 4380)),
    split=SplitRule("equal"),
    region="Lazio",
    exempt_members=("Caffè",),
)

EDGES = {
    "one member for one month": Study(flat_bills(["A"], 1), TURIN, (Plant(3.0),)),
    "all zeros": Study(flat_bills(kwh=0.0), TURIN, (Plant(3.0),), "slp"),
    "no plant": Study(flat_bills(), TURIN, (), "slp"),
    "polar night": Study(flat_bills(months=1), Site(78.2, 15.6, "Arctic/Longyearbyen", "SJ"), (Plant(3.0),), "slp"),
    "southern, 14 months": Study(
        flat_bills(HOSTILE, 14), Site(-33.9, 151.2, "Australia/Sydney", "AU"), (Plant(3.0, azimuth=0.0),), "slp"
    ),
}


def open_app(page, study=None, plan=None, **inputs):
    """The dashboard on `page`. `study` is a `Study`, to which `inputs` add, or a `Session` to work on."""
    app = AppTest.from_file(APP_DIR / "app.py", default_timeout=120)
    session = study if isinstance(study, Session) else Session(**(vars(study) if study else {}) | inputs)
    app.session_state["kept"] = {"session": session, "plan": [plan or Plan()]}
    return run(app.run().switch_page(f"pages/{page}.py"))


def run(widget):
    """Run the page, which must not raise."""
    app = widget.run()
    assert not app.exception
    return app


def in_view(app, title):
    """Open a tab for the next run. A test's tabs forget their choice on each one."""
    for name in app.session_state["kept"]["open_views"]:
        if " " not in name:
            app.session_state[f"{name}-0"] = title
    return app


def unfolded(app):
    """Open the expanders of `show_folded` for the next run."""
    app.session_state["coordinates"] = app.session_state["bills-readings"] = True
    return app


def session_of(app):
    return app.session_state["kept"]["session"]


def labelled(widgets, start, position=0):
    """The widget whose label starts so."""
    return [widget for widget in widgets if widget.label.startswith(start)][position]


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}
