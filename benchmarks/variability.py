"""Variability inside the hour, beside Moayedi et al. 2023: `python -m benchmarks.variability`."""

import time
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block
from lpcore.community.readings import Readings, bills_from_readings
from lpcore.community.site import Site
from lpcore.community.tariffs import get_tariff
from lpcore.demand.load import Load
from lpcore.memo import Memo
from lpcore.sharing.within_hour.community import community_fluctuations, envelope
from lpcore.sharing.within_hour.features import CALENDAR, NUMERIC
from lpcore.sharing.within_hour.model import METRICS, variability_model
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.sharing.within_hour.trend import trend
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study
from lpcore.training.datasets import data_folder
from lpcore.training.variability import HOUSE_SITES, houses
from lpcore.variability.comparison import OUR_MODEL, compare_regressors, scores
from lpcore.variability.fitting import Sample, fit_variability
from lpcore.variability.loss import loss_range, member_factors
from lpcore.variability.minutes import MinuteLoad, period_means
from pages.views.variability_figures import score_table

PAPER = {
    "r2": (0.87, 0.92, 0.91, 0.79, 0.92, 0.82),
    "rmse_kw": (1.62, 1.38, 1.79, 6.96, 2.34, 4.99),
    "mae_kw": (0.92, 0.82, 1.04, 3.82, 1.48, 2.59),
}
"""Table 4, bagged trees."""
PERIODS = {"Sceaux": ("2008-01", "2008-12"), "REFIT 2": ("2014-03", "2015-01"), "REFIT 20": ("2014-04", "2015-03")}
KWP_PER_HOME = {1: 4.0, 20: 1.5}


def three_tables(table: pd.DataFrame, with_paper: bool = False) -> str:
    blocks = []
    for column, title in {"r2": "R²", "rmse_kw": "RMSE, kW", "mae_kw": "MAE, kW"}.items():
        wide = score_table(table[column])
        if with_paper:
            wide.loc["Paper's cafeteria, bagged trees"] = PAPER[column]
        blocks.append(markdown(wide.reset_index(names=title), 2 if column == "r2" else 3))
    return "\n\n".join(blocks)


def next_year(sceaux: Sample) -> None:
    from sklearn.ensemble import RandomForestRegressor

    years = {year: sceaux.take(sceaux.measured.index.year == year) for year in range(2007, 2011)}
    write_block("variability-next-year", three_tables(compare_regressors([years[2007]], years[2008]), with_paper=True))
    rows: dict[str, pd.Series] = {}
    columns = [*CALENDAR, *NUMERIC]
    for year in (2007, 2008, 2009):
        early, late = years[year], years[year + 1]
        plain = RandomForestRegressor(50, min_samples_leaf=10, max_features=0.33, random_state=0)
        plain.fit(early.features[columns], early.measured[list(METRICS)])
        predicted = {
            "plain forest": pd.DataFrame(plain.predict(late.features[columns]), late.measured.index, list(METRICS)),
            OUR_MODEL: fit_variability([early]).regress(late.features, late.mean_kw),
        }
        rows |= {f"{year} to {year + 1}, {name}": scores(late.measured, p)["r2"] for name, p in predicted.items()}
    write_block("variability-years", markdown(score_table(pd.concat(rows)).reset_index(names="R²"), 2))


def left_out(samples: dict[str, Sample]) -> None:
    tables = {
        name: compare_regressors([other for other in samples.values() if other is not test], test)
        for name, test in samples.items()
    }
    mean = pd.concat(tables, names=["house"]).groupby(["regressor", "house"], sort=False).mean()
    wide = mean.rename(columns={"r2": "R²", "rmse_kw": "RMSE", "mae_kw": "MAE"}).stack().unstack([1, 2], sort=False)
    wide.columns = [f"{house}: {score}" for house, score in wide.columns]
    write_block("variability-left-out", markdown(wide.reset_index(names="Regressor"), 2))


def copies(house: MinuteLoad, period: tuple[str, str], count: int) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """The hours, and power shaped (copies, hours, 60). Each copy of the house runs a week after the last."""
    kw = house.decomposed["kw"].loc[period[0] : period[1]]
    if count > 1:
        # One copy's gap would blank the whole sum, so gaps take the same minute of an earlier week.
        for weeks in (1, 2, 3):
            kw = kw.fillna(pd.Series(np.roll(kw, weeks * 7 * 1440), kw.index))
    return kw.index[::60], np.stack([np.roll(kw, week * 7 * 1440).reshape(-1, 60) for week in range(count)])


def checked(times: pd.DatetimeIndex, kw: np.ndarray, site: Site, model: bytes) -> tuple[dict, dict, Study]:
    """Measured and predicted loss of sharing and envelope, from bills alone and from hourly readings."""
    readings = Readings(pd.DataFrame(kw.mean(axis=2).T, times, [f"copy {copy}" for copy in range(len(kw))]))
    bills = bills_from_readings(readings, get_tariff("it-f123"), site.timezone)
    plant, memo = Plant(KWP_PER_HOME[len(kw)] * len(kw), 30, 180), Memo()
    study = Study(bills, site, (plant,), readings=readings, settlement=Settlement(60), keys="pooled")
    results = run_study(study, memo)
    total = pd.DataFrame(kw.sum(axis=0), times).reindex(results.timeline.times).to_numpy()
    known, production = np.isfinite(total).all(axis=1), results.flows.production
    total, sun = total[known], (trend(production, 60) * production[:, None])[known]
    shared = {m: np.minimum(period_means(total, m), period_means(sun, m)).mean(axis=1).sum() for m in (60, 30, 15)}
    studies = {"from bills": study, "from readings": replace(study, use_readings=True)}
    loss: dict[str, float | str] = {}
    for minutes in (30, 15):
        loss[f"{minutes} min, measured"] = 100 * (1 - shared[minutes] / shared[60])
        for name, hourly in studies.items():
            whole, short = (
                run_study(s, memo) for s in (hourly, replace(hourly, settlement=Settlement(minutes, model)))
            )
            loss[f"{minutes} min, {name}"] = 100 * (
                1 - short.flows.shared[known].sum() / whole.flows.shared[known].sum()
            )
            if (minutes, name) == (15, "from bills"):
                loss["its range"] = "{:.1f} to {:.1f}".format(*100 * np.array(loss_range(whole, short)))
    band = envelope(results.load, community_fluctuations(results.load, variability_model(model)))[known]
    peaks = {
        "Highest minute, measured": total.max(axis=1).mean(),
        "predicted": band["peak_kw"].mean(),
        "Lowest minute, measured": total.min(axis=1).mean(),
        "predicted ": band["low_kw"].mean(),
        "Hours above the busy-day peak, %": 100 * np.mean(total.max(axis=1) > band["busy_peak_kw"]),
    }
    return loss, peaks, study


def ratios(losses: dict[str, dict]) -> None:
    """The source of `HOUSE_RATIOS`, and each house against a range from the other two."""
    alone = pd.DataFrame(losses).T.iloc[:: len(KWP_PER_HOME)]
    ratio = (alone["15 min, measured"] / alone["15 min, from bills"]).astype(float)
    rows = [(house, own, *member_factors(1, ratio.drop(house).tolist())) for house, own in ratio.items()]
    columns = ["House", "Measured over predicted", "P10 from the other two", "P90 from the other two"]
    write_block("variability-ratios", markdown(pd.DataFrame(rows, columns=columns), 2))


@patch("lpcore.sharing.within_hour.settlement.cloud_variance", lambda *_: 0.0)
def sharing(measured: dict[str, MinuteLoad], samples: dict[str, Sample]) -> Study:
    """The houses meet a simulated plant without passing clouds, so the prediction leaves them out too."""
    losses, peaks = {}, {}
    for name, house in measured.items():
        model = fit_variability([sample for other, sample in samples.items() if other != name]).to_bytes()
        for count, kwp in KWP_PER_HOME.items():
            row = f"{name}, {kwp:g} kWp" if count == 1 else f"{count} copies of {name}, {kwp * count:g} kWp"
            losses[row], peaks[row], study = checked(*copies(house, PERIODS[name], count), HOUSE_SITES[name], model)
    write_block("variability-loss", markdown(pd.DataFrame(losses).T.reset_index(names="Loss of sharing, %")))
    ratios(losses)
    write_block("variability-envelope", markdown(pd.DataFrame(peaks).T.reset_index(names="Mean over the hours, kW"), 2))
    return study


def speed(study: Study, members: int = 100_000) -> None:
    results, generator = run_study(study), np.random.default_rng(0)
    part = results.load.parts[0]
    part = part.take(generator.integers(len(part.members), size=members))
    names = pd.Index(np.arange(members).astype(str))
    sizes = generator.lognormal(size=(members, 1)).astype(part.values.dtype)
    load = Load(results.timeline, names, (replace(part, members=names, values=part.values * sizes),))
    start = time.process_time()
    Settlement(15).variance(load, results.flows.production, study.site, results.weather)
    seconds = time.process_time() - start
    write_block(
        "variability-speed", f"For a year of {members:,} simulated members it takes {seconds:.1f} s on one core."
    )


def main() -> None:
    measured = houses(data_folder())
    samples = {name: Sample.of(load, HOUSE_SITES[name].country) for name, load in measured.items()}
    speed(sharing(measured, samples))
    next_year(samples["Sceaux"])
    left_out(samples)


if __name__ == "__main__":
    main()
