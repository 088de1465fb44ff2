"""Kinds of member, flat bills and opening hours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lpcore.community.bills import Bills
from lpcore.community.members import kinds
from lpcore.community.openings import closures, stated_openings, weekly_hours, with_openings
from lpcore.community.tariffs import get_tariff
from lpcore.community.timeline import Timeline
from lpcore.demand.model import METHODS, Model
from lpcore.demand.profiles import shipped_profiles
from lpcore.demand.reconstruct import reconstruct
from lpcore.errors import InputError
from lpcore.readers.openings import read_openings
from lpcore.readers.source import Source
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.study_file import load_study, save_study
from tests.demand.test_conformance import assert_conserved

YEAR = Timeline("2025-01", "2025-12", "Europe/Rome", "IT")


def bills_of(kw_by_band, tariff, *of_kinds):
    """A member of each kind, who draws this mean power in each band."""
    tariff = get_tariff(tariff)
    hours = pd.DataFrame(tariff.band_shares(YEAR.times), columns=tariff.bands).groupby(YEAR.month).sum()
    year = (hours * kw_by_band).assign(month=YEAR.months.astype(str))
    table = pd.concat([year.assign(member=k, category=kinds()["category"][k]) for k in of_kinds], ignore_index=True)
    return Bills(table, tariff, register=pd.DataFrame({"kind": of_kinds}, of_kinds))


def mean_kw(kwh, day, first, last):
    return kwh[(kwh.index.day_of_week == day) & (kwh.index.hour >= first) & (kwh.index.hour < last)].mean()


def opening(member, hours="", closure=""):
    return pd.DataFrame({"opening_hours": hours, "closure": closure}, [member])


def test_every_trade_that_a_kind_names_is_shipped():
    for kind, trades in kinds()["trades"].dropna().items():
        assert len(shipped_profiles().trades(kind)) == len(trades.split())


@pytest.mark.parametrize("tariff", ["it-f123", "uk-rag", "uk-economy7", "es-20td"])
def test_flat_bands_give_a_flat_day(tariff, turin):
    load = reconstruct(bills_of(20.0, tariff, "business", "school", "bakery", "office"), turin)
    np.testing.assert_allclose(load.hourly(), 20, rtol=0.01)


def test_with_one_total_each_kind_keeps_its_own_hours(turin):
    kwh = reconstruct(bills_of(5.0, "single", "bakery", "restaurant", "office", "shop"), turin).hourly()
    assert mean_kw(kwh, 2, 3, 6).idxmax() == "bakery"
    assert mean_kw(kwh, 2, 19, 22).idxmax() == "restaurant"
    assert mean_kw(kwh, 5, 9, 13)["shop"] > 1.2 * mean_kw(kwh, 5, 9, 13)["office"]


def test_under_a_format_1_model_a_kind_keeps_the_shape_of_its_category(cases, turin):
    model = Model.from_bytes((cases / "models" / "format-1.lpmodel").read_bytes())
    bills = bills_of([9.0, 5.0, 3.0], "it-f123", "bakery", "business")
    for own in (model, Model.from_bytes(model.to_bytes())):
        kwh = reconstruct(bills, turin, model=own).hourly()
        np.testing.assert_allclose(kwh["bakery"], kwh["business"], rtol=1e-5)


@pytest.mark.parametrize(
    ("text", "by_day"),
    [
        ("Mon-Fri 8:30-13, 15-19; Sat 9-13", [8.5, 8.5, 8.5, 8.5, 8.5, 4, 0]),
        ("lunedì \u2013 sabato 7.00 \u2013 13.00; mer chiuso", [6, 6, 0, 6, 6, 6, 0]),
        ("Tue, Thu 10-12", [0, 2, 0, 2, 0, 0, 0]),
        ("Fri-Sun 18-2", [2, 0, 0, 0, 6, 8, 8]),
        ("Mo-Su 0-24", [24] * 7),
    ],
)
def test_opening_hours_are_read(text, by_day):
    assert weekly_hours(text).sum(axis=1).tolist() == by_day


@pytest.mark.parametrize(
    "text", ["9-17", "Mon-Fri", "Mon 9-25", "Mon 9am-5pm", "Mon-Fri 9-5", "S 9-12", "Mon 9-12 Tue"]
)
def test_unclear_hours_are_refused(text):
    with pytest.raises(InputError, match="24-hour clock"):
        weekly_hours(text)


def test_closures_are_day_then_month():
    assert closures("10/8 - 25/8; 24.12.-6.1., 2/6") == [(810, 825), (1224, 106), (602, 602)]
    with pytest.raises(InputError, match="the day and then the month"):
        closures("8/10-8/25")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("tariff", "kw"), [("it-f123", [9.0, 6.0, 3.0]), ("single", 5.0)])
def test_use_moves_into_the_open_hours_and_bills_are_conserved(method, tariff, kw, turin):
    plain = bills_of(kw, tariff, "shop", "office")
    bills = with_openings(plain, opening("shop", "Tue-Sat 9-13", "11/8-24/8"))
    load = reconstruct(bills, turin, method)
    assert_conserved(bills, load)
    shop = load.hourly()["shop"]
    assert mean_kw(shop, 1, 9, 13) > 1.4 * max(mean_kw(shop, 0, 9, 13), mean_kw(shop, 1, 15, 18))
    assert shop.loc["2025-08-12"].sum() < 0.7 * shop.loc["2025-08-05"].sum()
    np.testing.assert_allclose(load.hourly()["office"], reconstruct(plain, turin, method).hourly()["office"], rtol=1e-5)


def test_openings_are_saved_with_the_study(turin):
    plain = Study(bills_of(5.0, "single", "restaurant"), turin, (Plant(10),))
    study = replace(plain, bills=with_openings(plain.bills, opening("restaurant", "Tue-Sun 18-24")))
    opened = load_study(save_study(study)).study
    assert stated_openings(opened.bills).to_numpy().tolist() == [["Tue-Sun 18-24", ""]]
    assert run_study(opened).summary["shared_kwh"] < 0.95 * run_study(plain).summary["shared_kwh"]


def test_a_file_of_openings_is_read_and_its_faults_name_their_rows():
    bills = bills_of(5.0, "single", "shop", "home")
    good = Source("hours.csv", b'Socio,Orari,Chiusura\nshop,"lun-sab 9-13, 16-20",10/8-25/8\n')
    assert stated_openings(read_openings(good, bills)).loc["shop"].tolist() == ["lun-sab 9-13, 16-20", "10/8-25/8"]
    bad = Source("hours.csv", b"member,opening_hours\nshop,always\nhome,Mon 9-12\nNobody,Mon 9-12\n")
    with pytest.raises(InputError, match=r"(?s)row 2: shop.*row 3: home.*row 4: Nobody"):
        read_openings(bad, bills)


def test_the_range_is_wider_for_a_business_that_swings_more(turin):
    def half_width(kw):
        summary = run_study(Study(bills_of(kw, "it-f123", "factory"), turin, (Plant(100),))).summary
        return (summary["shared_kwh_p90"] - summary["shared_kwh_p10"]) / summary["shared_kwh"]

    assert half_width([40.0, 10.0, 8.0]) > 1.5 * half_width([20.0, 20.0, 20.0])
