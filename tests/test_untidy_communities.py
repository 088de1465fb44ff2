"""Made-up untidy files, through the readers and then through every feature and document."""

import io
import json
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lpcore import (
    Plan,
    Plant,
    Study,
    appraise,
    load_study,
    locate,
    read_bills,
    read_meters,
    run_study,
    save_study,
    score_study,
    size_plant,
)
from lpcore.community.coverage import best_year
from lpcore.end_uses.stack import load_by_end_use
from lpcore.end_uses.what_if import WhatIf
from lpcore.memo import Memo
from lpcore.planning.recruits import member_additions, recruit_gains
from lpcore.readers.source import Source
from lpcore.report.handout import Handout
from lpcore.report.html_report import html_report
from lpcore.report.tables import result_tables, to_csv, to_json
from lpcore.report.workbook import workbook
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.study import for_a_year
from lpcore.variability.quarters import quarter_hours

COUNTRIES = [
    ((41.04, 16.75), ["F1", "F2", "F3"], ["Domestico", "Panificio", "Illuminazione pubblica", "Scuola", "Boh"]),
    ((39.47, -0.38), ["P1", "P2", "P3"], ["Vivienda", "Tienda", "Alumbrado público", "Colegio", ""]),
    ((50.85, 4.35), ["Jour", "Nuit"], ["Ménage", "Boulangerie", "Éclairage public", "Mairie", "Xyz"]),
    ((52.52, 13.40), ["kWh"], ["Haushalt", "Hotel", "Straßenbeleuchtung", "Kirche", ""]),
]
NAMES = ["Rossi", "D'Amico & figli", "=1+1", "007", "Müller <b>", "Zoë"]
METHODS = ["stacking", "knn", "slp", "random-forest"]
SEEDS = range(8)
DAY = pd.Timedelta(days=1)


def bill_dates(random, months):
    """Calendar months, or two-month bills from any day. Some are lost, but never the first."""
    start, step = pd.Timestamp("2025-01-01"), random.choice([1, 2])
    edges = pd.date_range(
        start + DAY * (step - 1) * random.integers(27), periods=months // step + 1, freq=pd.DateOffset(months=step)
    )
    return [(edges[i], edges[i + 1]) for i in range(len(edges) - 1) if i == 0 or random.random() > 0.15]


@cache
def community(seed):
    """A study read from files, and each bill as it was written: member, first day, the day after, and kWh."""
    random = np.random.default_rng(seed)
    place, bands, words = COUNTRIES[seed % 4]
    site, months = locate(*place), [12, 12, 6, 14][seed // 2 % 4]
    lines, bills = ["Consumi 2025", "", ";".join(["Nome", "POD", "Tipo", "Periodo", *bands])], []
    for number, name in enumerate(NAMES):
        for start, end in bill_dates(random, months):
            kwh = random.integers(40, 400, len(bands)) * (start.month == 1 or random.random() > 0.05)
            period = f"{start:%d/%m/%Y} - {end - DAY:%d/%m/%Y}"
            lines.append(";".join([name, f"0012345678900{number}", words[number % 5], period, *map(str, kwh)]))
            bills.append((name, start, end, kwh.sum()))
    lines.append(lines[-1])
    times = pd.date_range("2025-01-01", "2025-04-10", freq="h", tz=site.timezone)
    meter = pd.DataFrame({"time": times, "POD": "00123456789000", "kWh": random.gamma(2, 0.3, len(times)).round(3)})
    meter_file = Source("meter.csv", meter.sample(frac=0.99, random_state=seed).to_csv(index=False).encode())
    read = read_bills([Source("bills.csv", "\r\n".join(lines).encode("cp1252"))])
    study = Study(
        read,
        site,
        (Plant(8.0), Plant(4.0, name="Roof", member=NAMES[1 + seed % 5], existing=seed % 3 == 0)),
        METHODS[(seed + seed // 4) % 4],
        readings=read_meters([meter_file], site.timezone),
        use_readings=seed % 2 == 0,
        what_if=WhatIf(1, shifted_share=0.2) if seed % 3 == 1 else None,
        settlement=Settlement(15) if seed % 3 == 2 else None,
        period=best_year(read) if seed < 6 else None,
    )
    return study, bills


@pytest.mark.parametrize("seed", SEEDS)
def test_every_bill_is_conserved_over_its_own_dates(seed):
    study, bills = community(seed)
    load = run_study(Study(study.bills, study.site, method=study.method)).load.hourly().tz_localize(None)
    assert load.columns.tolist() == NAMES
    for name, start, end, kwh in bills:
        assert load.loc[(load.index >= start) & (load.index < end), name].sum() == pytest.approx(kwh, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_feature_and_document_works_and_the_saved_study_gives_the_same(seed):
    study, memo = community(seed)[0], Memo()
    plan = Plan().changed("costs", grant_percent=40 * (seed % 2)).changed("battery", capacity_kwh=5 * (seed % 3))
    results, year = run_study(study, memo), run_study(for_a_year(study), memo)
    hourly, members = results.hourly, results.members
    assert members.loc[NAMES, "supply_point"].tolist() == [f"0012345678900{number}" for number in range(6)]
    assert members.loc["=1+1", "kind"] == "street-lighting"
    assert (members.loc["Rossi", "measured_hours"] > 2000) == study.use_readings
    np.testing.assert_allclose(hourly[["own_use_kwh", "shared_kwh", "grid_import_kwh"]].sum(axis=1), hourly["load_kwh"])
    for column in ("load_kwh", "shared_kwh", "load_estimated_kwh"):
        sums = [table[column].sum() for table in (hourly, results.monthly, members)]
        np.testing.assert_allclose(sums, results.summary[column], rtol=1e-3)
    assert json.loads(to_json(results.summary))["members"] == len(members) == 6 + bool(study.what_if)
    assert "'=1+1" in to_csv(result_tables(results)["members.csv"])

    assert score_study(study, study.readings, memo).members.tolist() == ["Rossi"]
    assert np.isfinite(size_plant(year, plan).best_kwp or 0)
    assert set(member_additions(year).index) >= set(NAMES)
    assert recruit_gains(year).select_dtypes("number").notna().any().all()
    assert load_by_end_use(results.load, study.site, results.weather).sum().sum() == pytest.approx(
        hourly["load_kwh"].sum()
    )
    quarters = quarter_hours(results.load, results.flows.production, seed=0)
    assert quarters["load_kwh"].sum() == pytest.approx(hourly["load_kwh"].sum())

    handout = Handout(study, plan, memo=memo)
    report = html_report(handout)
    assert "00123456789004" in report
    assert "Müller <b>" not in report
    cells = [
        cell for row in openpyxl.load_workbook(io.BytesIO(workbook(handout)), read_only=True)["Members"] for cell in row
    ]
    assert {"=1+1", "007", "00123456789003"} <= {cell.value for cell in cells if cell.data_type == "s"}

    saved = load_study(save_study(study, plan, memo=memo))
    again = run_study(saved.study)
    assert (saved.notes, saved.plan, saved.study.bills.notes) == ((), plan, study.bills.notes)
    assert again.summary == results.summary
    pd.testing.assert_frame_equal(again.members, members)
    pd.testing.assert_frame_equal(again.hourly, hourly, check_freq=False)
    assert to_json(appraise(run_study(for_a_year(saved.study)), saved.plan).headline) == to_json(
        appraise(year, plan).headline
    )
