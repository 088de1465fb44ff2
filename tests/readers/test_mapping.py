"""Layouts that no description knows: each is read rightly, or asked about and then read rightly."""

import shlex

import numpy as np
import pandas as pd
import pytest

from lpcore.cli import main
from lpcore.community.site import Site
from lpcore.errors import InputError
from lpcore.readers.mapping import MappingQuestion
from lpcore.readers.meters import read_meters
from lpcore.readers.prices import read_prices
from lpcore.readers.production import read_both, read_production
from lpcore.readers.questions import Question
from lpcore.readers.source import Source
from lpcore.readers.zones import site_of_timezone

ROME = "Europe/Rome"
TIMES = pd.date_range("2025-06-13", periods=72, freq="h")
USE, OTHER, THIRD, NOISE = np.random.default_rng(0).integers(100, 900, (4, 72)) / 1000
SUN = (np.sin((TIMES.hour.to_numpy() - 6) / 14 * np.pi).clip(0) * (2 + NOISE)).round(3)
IMPORT, EXPORT = (USE - SUN).clip(0).round(3), (SUN - USE).clip(0).round(3)
DAY = (TIMES.hour >= 6) & (TIMES.hour < 22)
WARMTH = (18 + 6 * np.sin(np.arange(72) / 24 * 2 * np.pi)).round(1)
PRICE = (USE * 200).round(2)


def wide(time, columns, above="", name="file.csv"):
    table = pd.DataFrame(columns, TIMES.strftime("%d.%m.%Y %H:%M").rename(time)).round(6)
    return Source(name, (above + table.to_csv(sep=";", decimal=",")).encode())


def long(time, label, value, series):
    table = pd.DataFrame(series, TIMES.rename(time)).rename_axis(columns=label).stack().rename(value).round(6)
    return Source("file.csv", table.to_csv(sep=";").encode())


def text(*lines):
    return Source("file.csv", "\n".join(lines).encode())


def under(header, *series):
    return text(header, *(";".join(map(str, row)) for row in zip(TIMES, *series, strict=True)))


def in_quarters(header, numbers):
    times = pd.date_range(TIMES[0], periods=4 * len(TIMES), freq="15min")
    rows = zip(times, (USE / 4).repeat(4), strict=True)
    return text(header, *(f"{time:%F};{numbers(time)};{kwh}" for time, kwh in rows))


def counted(header, values):
    return text(
        header, *(f"{time:%Y-%m-%d};{time.hour + 1};{value}" for time, value in zip(TIMES, values, strict=True))
    )


USE_READ = {
    "two ways": (wide("Data", {"Pobór [kWh]": IMPORT, "Oddanie [kWh]": EXPORT}), IMPORT),
    "labels": (long("Data", "Rodzaj", "Wartość kWh", {"pobór": IMPORT, "oddanie": EXPORT}), IMPORT),
    "temperature": (wide("Tid", {"Förbrukning (kWh)": USE, "Utetemp (°C)": WARMTH}), USE),
    "unknown beside known": (wide("Aika", {"Energia (kWh)": USE, "Lämpötila": WARMTH}), USE),
    "power": (wide("Datum", {"Činná spotřeba (kW)": USE, "Jalová (kVAr)": OTHER}), USE),
    "register": (wide("Tijd", {"Meterstand (kWh)": 900 + USE.cumsum(), "Verbruik (kWh)": USE}), USE),
    "phases": (wide("Czas", {"Faza 1 (Wh)": USE * 1e3, "Faza 2 (Wh)": OTHER * 1e3}), USE + OTHER),
    "phases and total": (wide("time", {"L1 kWh": USE, "L2 kWh": OTHER, "Total kWh": USE + OTHER}), USE + OTHER),
    "phases in rows": (long("time", "Channel", "kWh", {"L1": USE, "L2": OTHER, "L3": THIRD}), USE + OTHER + THIRD),
    "tariffs": (wide("Datum", {"Levering normaal": USE * DAY, "Levering dal": USE * ~DAY, "Teruglevering": SUN}), USE),
    "season": (wide("time", {"Season": ["Spring"] * 30 + ["Summer"] * 42, "kWh": USE}), USE),
    "unit in a label": (long("time", "Type", "Value", {"Import (W)": USE * 1e3, "Export (W)": SUN * 1e3}), USE),
    "unit in a row": (under("Ajankohta;Määrä\n;Wh", USE * 1e3), USE),
    "counted hours": (counted("Päivä;Tunti;Kulutus kWh", USE), USE),
    "derived": (wide("time", {"Consumption kWh": USE, "Self-consumption kWh": USE - IMPORT, "PV kWh": SUN}), USE),
    "codes": (wide("Alkuaika", {"Tuote": 8716867000030, "Yksikkö": "kWh", "Määrä": USE}), USE),
    "pieces": (wide("time", {"Type": ["Consumo reale"] * 30 + ["Consumo stimato"] * 42, "kWh": USE}), USE),
    "a short code": (wide("Alkuaika", {"Tunnus": 12345, "Yksikkö": "kWh", "Määrä": USE}), USE),
    "a channel": (wide("time", {"Energy Wh (1)": USE * 1e3, "Returned Wh (1)": SUN, "Min V": 230 + NOISE}), USE),
    "two clocks": (text("time;local_time;kWh", *map("{};{};{}".format, TIMES.shift(-2), TIMES, USE)), USE),
    "time before date": (text("Timestamp;kWh", *map("{:%H:%M:%S %d/%m/%Y};{}".format, TIMES, USE)), USE),
    "winter time": (
        text("Zeitbasis;MEZ (ohne Sommerzeit)", "Zeit;kWh", *map("{};{}".format, TIMES.shift(-1), USE)),
        USE,
    ),
    "both seasons": (wide("Zeit", {"kWh": USE}, "Zeitbasis;Winterzeit/Sommerzeit\n"), USE),
    "last minutes": (text("time;kWh", *map("{:%F %H}:59;{}".format, TIMES, USE)), USE),
    "a clock in each row": (
        text("time;zone;kWh", *map("{};UTC;{}".format, TIMES.shift(-2), USE)),
        USE,
    ),
    "hours and minutes": (in_quarters("Date;Hour;Minute;kWh", lambda time: f"{time.hour};{time.minute}"), USE),
    "hours and quarters": (
        in_quarters("Data;Ora;Quarto;kWh", lambda time: f"{time.hour + 1};{time.minute // 15 + 1}"),
        USE,
    ),
    "a rule": (under("time;Wh\n-;-", USE * 1e3), USE),
    "clock in a heading": (wide("Time (CET)", {"kWh": USE}), USE),
    "grouped header": (
        under(";Import;;Export;\nTime;T1 kWh;T2 kWh;T1 kWh;T2 kWh", USE * DAY, USE * ~DAY, SUN, 0 * SUN),
        USE,
    ),
}
USE_ASKED = {
    "two ways": (wide("Data", {"Vételezés (kWh)": IMPORT, "Betáplálás (kWh)": EXPORT}), "Vételezés (kWh)=use", IMPORT),
    "labels": (long("time", "Irány", "kWh", {"vétel": IMPORT, "betáp": EXPORT}), "Irány>vétel=use", IMPORT),
    "temperature": (wide("time", {"Tarbimine": USE, "Õhk": WARMTH}), "Tarbimine=use", USE),
    "register": (
        wide("time", {"Näit (kWh)": 900 + USE.cumsum(), "Kogus (kWh)": USE}),
        "Näit (kWh)=ignore;Kogus (kWh)=use",
        USE,
    ),
    "phases": (wide("time", {"Vaihe 1": USE, "Vaihe 2": OTHER}), "Vaihe 1=use;Vaihe 2=use", USE + OTHER),
    "tariffs": (wide("time", {"Päev (kWh)": USE * DAY, "Öö (kWh)": USE * ~DAY}), "proposed", USE),
    "a sum": (wide("time", {"Köök": USE, "Saun": OTHER, "Kokku": USE + OTHER}), "Köök=ignore;Kokku=use", USE + OTHER),
    "a part": (wide("time", {"Kogu": USE, "Võrgust": np.where(DAY, USE * NOISE, USE).round(3)}), "Kogu=use", USE),
    "strange language": (wide("Laikas", {"Aktyvioji (kWh)": USE, "Kita (kWh)": OTHER}), "proposed", USE),
    "a strange word": (wide("Aika", {"Määrä": USE}), "proposed", USE),
    "a gauge": (wide("time", {"Lämpötila": WARMTH}), "proposed", WARMTH),
    "a strange unit": (wide("time", {"Load (A)": USE}), "proposed", USE),
    "appliances": (wide("time", {"fridge": USE, "oven": OTHER}), "fridge=use;oven=use", USE + OTHER),
    "a cost": (wide("time", {"Kogus": USE, "Maksumus": USE / 4}), "Kogus=use", USE),
    "a flag": (wide("time", {"Kogus": USE, "Kvaliteet": 1}), "Kvaliteet=ignore", USE),
    "a circuit": (wide("time", {"Mains (kW)": USE + OTHER + THIRD, "Oven (kW)": USE}), "proposed", USE + OTHER + THIRD),
    "extremes": (wide("time", {"Min (kW)": USE / 2, "Avg (kW)": USE}), "Min (kW)=ignore;Avg (kW)=use", USE),
    "sunshine": (wide("Data", {"kWh": SUN}), "kWh=use", SUN),
    "title": (wide("Zeit", {"Wert (kWh)": USE}, "Lastgang Einspeisung\n"), "Wert (kWh)=use", USE),
    "circuits": (wide("time", {"Consumo forno": USE, "Consumo pompa": OTHER}), "Consumo pompa=use", USE + OTHER),
}
PRODUCTION_READ = {
    "beside import": (wide("Tid", {"Produktion (kWh)": SUN, "Köpt (kWh)": IMPORT, "Såld (kWh)": EXPORT}), SUN),
    "minus sign": (wide("time", {"PV (kW)": -SUN}), SUN),
    "one label": (wide("time", {"Type": "Electric usage", "Import (kWh)": IMPORT, "Export (kWh)": EXPORT}), EXPORT),
    "a channel": (wide("time", {"Energy Wh (1)": IMPORT * 1e3, "Returned Wh (1)": EXPORT * 1e3}), EXPORT),
    "own total": (wide("Datum", {"Výroba (kWh)": SUN, "Výroba celkem (kWh)": 5000 + SUN.cumsum()}), SUN),
    "inverters": (wide("time", {"Inverter 1 (kWh)": SUN, "Inverter 2 (kWh)": SUN / 2}), SUN * 1.5),
    "labels": (long("Data", "Rodzaj", "Wartość kWh", {"pobór": IMPORT, "oddanie": EXPORT}), EXPORT),
    "weather": (wide("time", {"Produção (kWh)": SUN, "Irradiância (W/m²)": SUN * 300, "Módulo (°C)": WARMTH}), SUN),
}


def cases(table):
    return pytest.mark.parametrize("case", table.values(), ids=table)


@cases(USE_READ)
def test_use_is_read_on_evidence(case):
    kwh = read_meters(case[0], ROME).kwh
    assert (list(kwh), kwh.index[0]) == (["file"], TIMES[0].tz_localize(ROME))
    np.testing.assert_allclose(kwh["file"], case[1], atol=1e-6)


@cases(USE_ASKED)
def test_use_without_evidence_is_asked_about(case):
    file, answer, expected = case
    with pytest.raises(MappingQuestion):
        read_meters(file, ROME)
    np.testing.assert_allclose(read_meters(file, ROME, columns=answer).kwh.squeeze(), expected, atol=1e-6)


@cases(PRODUCTION_READ)
def test_production_is_read_on_evidence(case):
    np.testing.assert_allclose(read_production(case[0], ROME).kwh, case[1], atol=1e-6)


@pytest.mark.parametrize(
    "file",
    [
        wide("Data e ora", {"Rossi": USE, "Verdi": OTHER * 3}),
        wide("time", {"Rossi (kWh)": USE, "Verdi (kWh)": OTHER * 3, "Totale (kWh)": USE + OTHER * 3}),
        long("time", "Abonné", "kWh", {"Rossi": USE, "Verdi": OTHER * 3}),
        under(";Rossi;;Verdi;\nTime;Import kWh;Export kWh;Import kWh;Export kWh", USE, SUN, OTHER * 3, SUN),
        under("Name;Rossi;Rossi;Verdi\nRichtung;Bezug;Einspeisung;Bezug\nZeit;kWh;kWh;kWh", USE, SUN, OTHER * 3),
    ],
)
def test_plain_members(file):
    assert read_meters(file, ROME).kwh.sum().to_dict() == pytest.approx({"Rossi": USE.sum(), "Verdi": OTHER.sum() * 3})


@pytest.mark.parametrize("file", [wide("Data", {"Gauta": USE}), wide("Data", {"Gauta": USE, "Kaina": OTHER})])
def test_where_another_language_is_spoken_a_strange_word_is_no_name(file):
    with pytest.raises(MappingQuestion):
        read_meters(file, "Europe/Vilnius")
    assert "Gauta" in read_meters(file, ROME).kwh


def test_a_heading_that_two_people_share_is_not_their_name():
    files = [wide("Datum", {"Tarbimine": kwh}, name=f"{name}.csv") for name, kwh in (("Anna", USE), ("Bert", OTHER))]
    assert list(read_meters(files, ROME).kwh) == ["Anna", "Bert"]
    assert list(read_meters(wide("Data", {"Casa Verde (kWh)": USE}), ROME).kwh) == ["Casa Verde"]


def test_the_other_direction_is_refused_with_its_cause():
    with pytest.raises(InputError, match=r"Dodávka.*give it as production"):
        read_meters(wide("Datum", {"Dodávka (kWh)": SUN}), ROME)
    with pytest.raises(InputError, match="not production"):
        read_production(wide("Datum", {"Odběr (kWh)": USE}), ROME)


def test_a_column_that_is_not_read_still_shows_the_decimal_mark():
    file = under("Zeit;Wirkleistung (kW);Blindleistung (kvar)", ["1,968"] * 72, ["0,498"] * 72)
    assert read_meters(file, ROME).kwh["file"].tolist() == pytest.approx([1.968] * 72)


def test_a_refusal_by_heading_names_the_option_that_overrules_it(tmp_path, capsys):
    (path := tmp_path / "file.csv").write_bytes(wide("time", {"Water pump (kWh)": USE}).content)
    words = ["meters", str(path), "--timezone", ROME]
    assert main(words) == 2
    assert "--meter-columns ask" in capsys.readouterr().err
    assert main([*words, "--meter-columns", "ask"]) == 2
    assert '--meter-columns "Water pump (kWh)=ignore"' in capsys.readouterr().err
    assert main([*words, "--meter-columns", "Water pump (kWh)=use"]) == 0
    assert [float(line.split(",")[-1]) for line in capsys.readouterr().out.splitlines()[1:]] == pytest.approx(USE)


def test_one_answer_serves_a_layout_and_leaves_others_alone():
    files = [wide("Laikas", {"Gauta": USE, "Atiduota": SUN}, name=f"{name}.csv") for name in "ab"]
    files.append(wide("time", {"Gauta": OTHER}, name="c.csv"))
    with pytest.raises(MappingQuestion) as asked:
        read_meters(files, ROME)
    assert (asked.value.headings, asked.value.rows[0][0]) == (("Laikas", "Gauta", "Atiduota"), "13.06.2025 00:00")
    assert [item.role for item in asked.value.items] == ["use", "export"]
    kwh = read_meters(files, ROME, columns=asked.value.answer()).kwh
    assert kwh.sum().tolist() == pytest.approx([USE.sum(), USE.sum(), OTHER.sum()])
    made = read_both(files, ROME, columns=asked.value.answer())[1]
    assert made.kwh.sum() == pytest.approx(2 * SUN.sum())


def test_own_use_counts_on_both_sides_or_on_neither():
    grid = {"Import kWh": IMPORT, "Export kWh": EXPORT, "Production kWh": SUN}
    assert read_both(wide("time", grid), ROME)[1].kwh.tolist() == pytest.approx(EXPORT)
    assert read_both(wide("time", grid | {"Consumption kWh": USE}), ROME)[1].kwh.tolist() == pytest.approx(SUN)
    assert read_both(wide("time", {"kWh": USE}), ROME)[1] is None


@pytest.mark.parametrize(
    ("command", "file", "flag", "expected"),
    [
        ("meters", USE_ASKED["two ways"][0], "--meter-columns", IMPORT),
        ("production", wide("time", {"Toodang": SUN, "Ost": IMPORT}), "--columns", SUN),
        ("production", wide("time", {"Leistung": SUN * 1e3}), "--unit w", SUN),
        ("production", wide("time", {"kWh": IMPORT - EXPORT}), "--negatives flip", EXPORT),
        ("prices", wide("time", {"SE3": PRICE, "SE4": PRICE + 1}), "--zone SE3", PRICE),
        ("prices", wide("time", {"Cena": PRICE / 1e3}), "--unit kwh", PRICE),
    ],
)
def test_the_command_names_a_flag_that_answers(command, file, flag, expected, tmp_path, capsys):
    (path := tmp_path / "file.csv").write_bytes(file.content)
    words = [command, str(path), "--timezone", ROME]
    assert main(words) == 2
    named = shlex.split(capsys.readouterr().err.split("answer with ")[1].replace('", each', '" each'))
    assert named[0] == flag.split()[0]
    assert main([*words, *(flag.split() if " " in flag else named[:2])]) == 0
    assert [float(line.split(",")[-1]) for line in capsys.readouterr().out.split()[1:]] == pytest.approx(expected)


@pytest.mark.parametrize(
    "file",
    [
        wide("time", {"PUN": PRICE + 1, "NORD": PRICE + 2, "CSUD": PRICE + 3, "SUD": PRICE}),
        long("time", "Area", "Price [EUR/MWh]", {"BZN|IT-North": PRICE + 2, "BZN|IT-South": PRICE}),
        wide("Tid", {"Spotpris (öre/kWh)": PRICE / 10, "Volym (MWh)": OTHER}),
        under("time;price", [f"€{price}" for price in PRICE]),
        counted("Den;Hodina;Cena (EUR/MWh)", PRICE),
    ],
)
def test_prices_of_the_sites_zone(file):
    assert read_prices(file, ROME, Site(41, 16.7, ROME, "IT", region="Puglia")).eur_per_mwh == pytest.approx(PRICE)


@pytest.mark.parametrize(
    ("heading", "zone", "source"),
    [
        ("Cena (PLN/MWh)", ROME, "file.csv (in PLN, but counted unconverted as EUR)"),
        ("Price (€/MWh)", "Europe/London", "file.csv (in EUR, but counted unconverted as GBP)"),
        ("Cena (zł/MWh)", "Europe/Warsaw", "file.csv"),
        ("Pris (kr/MWh)", "Europe/Oslo", "file.csv"),
    ],
)
def test_a_foreign_currency_is_named(heading, zone, source):
    assert read_prices(wide("time", {heading: PRICE}), zone, site_of_timezone(zone)).source == source


@pytest.mark.parametrize(("site", "rate"), [(None, 1), (site_of_timezone("Europe/Copenhagen"), 7.5)])
def test_of_two_currencies_the_sites_is_read_or_else_the_euro(site, rate):
    file = wide("HourUTC", {"SpotPriceEUR": PRICE, "SpotPriceDKK": PRICE * 7.5})
    prices = read_prices(file, "Europe/Copenhagen", site)
    assert (prices.start, prices.eur_per_mwh) == ("2025-06-13T02:00:00+02:00", pytest.approx(PRICE * rate))


def test_a_lone_strange_word_is_no_price_unless_the_title_says_so():
    with pytest.raises(MappingQuestion):
        read_prices(wide("time", {"Lämpötila": WARMTH}), ROME)
    assert read_prices(wide("time", {"Nord": PRICE}, "Prezzi zonali\n"), ROME).eur_per_mwh == pytest.approx(PRICE)


@pytest.mark.parametrize(
    "file", [wide("time", {"Water usage": USE}), wide("time", {"Type": "Water usage", "Usage": USE})]
)
def test_water_is_refused_by_name(file):
    with pytest.raises(InputError, match='there is only "Water usage"'):
        read_meters(file, ROME)


def test_a_cost_is_not_taken_for_a_price():
    with pytest.raises(MappingQuestion):
        read_prices(wide("time", {"Consumption kWh": USE, "Cost EUR": USE * 10}), ROME)


def test_a_zone_that_is_not_there_is_asked_again():
    with pytest.raises(Question) as asked:
        read_prices(wide("time", {"NORD": PRICE, "SUD": PRICE + 1}), ROME, zone="Sicilia")
    assert list(asked.value.choices) == ["NORD", "SUD"]


def test_last_minutes_close_their_hours_in_a_log_without_nights():
    rows = map("{:%F %H}:59;{}".format, TIMES[DAY], USE[DAY])
    kwh = read_meters(text("time;kWh", *rows), ROME).kwh.iloc[:, 0].dropna()
    assert kwh.to_dict() == pytest.approx(dict(zip(TIMES[DAY].tz_localize(ROME), USE[DAY], strict=True)))


def test_a_member_is_named_on_their_first_row_only():
    rows = [
        f"{name if time == TIMES[0] else ''};{time};{kwh}"
        for name, values in (("Rossi", USE), ("Verdi", OTHER))
        for time, kwh in zip(TIMES, values, strict=True)
    ]
    kwh = read_meters(text("member;time;kWh", *rows), ROME).kwh
    assert kwh.sum().to_dict() == pytest.approx({"Rossi": USE.sum(), "Verdi": OTHER.sum()})


def test_the_user_names_the_column_of_members():
    file = long("time", "Irány", "kWh", {"Kiss": USE, "Nagy": OTHER})
    kwh = read_meters(file, ROME, columns="Irány=names").kwh
    assert kwh.sum().to_dict() == pytest.approx({"Kiss": USE.sum(), "Nagy": OTHER.sum()})


def test_plants_that_never_meet_are_not_added_up():
    plants = [
        text("time;member;kWh", *map(f"{{}};{name};{{}}".format, TIMES.shift(hours), SUN))
        for name, hours in (("Roof", 0), ("Barn", 240))
    ]
    with pytest.raises(InputError, match="cannot be added up"):
        read_production(plants, ROME)
