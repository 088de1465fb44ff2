"""How long sizing takes, and how well a battery run on expected flows matches one run on random hours.

Run with `python -m benchmarks.sizing`. The communities are simulated, so this is no evidence of accuracy.
"""

import os
import platform
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.speed import made_up_bills, made_up_dated_bills
from benchmarks.tables import markdown, write_block
from lpcore.examples import EXAMPLES
from lpcore.planning.appraisal import appraise
from lpcore.planning.battery import dispatch
from lpcore.planning.plan import Battery, Plan
from lpcore.planning.recruits import member_additions
from lpcore.planning.sizing import size_plant
from lpcore.readers.bills import read_bills
from lpcore.readers.source import Source
from lpcore.results import Results
from lpcore.sharing.balance import load_quantile
from lpcore.sharing.within_hour.settlement import settlement_every
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study

_KWP_PER_HOME = 2.0
_DRAWS = 20


def community(homes: int, minutes: int = 60, keys: str = "pooled") -> Results:
    """The example village's homes, repeated to this number."""
    study = EXAMPLES["italian-village"].study()
    table, members = study.bills.table, study.bills.members
    own = [table[table["member"] == name] for name in members.index[members["category"] == "household"]]
    rows = np.concatenate([own[n % len(own)].index for n in range(homes)])
    lengths = [len(own[n % len(own)]) for n in range(homes)]
    many = table.loc[rows].assign(member=np.arange(homes).repeat(lengths).astype(str)).reset_index(drop=True)
    plants = (Plant(_KWP_PER_HOME * homes),)
    bills = replace(study.bills, table=many, periods=None, register=None)
    settlement = settlement_every(minutes)
    return run_study(replace(study, bills=bills, plants=plants, method="slp", settlement=settlement, keys=keys))


def seconds(work: Callable[[], object]) -> float:
    """The median processor time of three runs."""
    marks = [time.process_time()]
    for _ in range(3):
        work()
        marks.append(time.process_time())
    return float(np.median(np.diff(marks)))


def speed(homes: int, minutes: int, keys: str = "pooled") -> dict[str, object]:
    results, plan = community(homes, minutes, keys), Plan().changed("costs", grant_percent=20)
    return {
        "Members": f"{homes:,}",
        "Settlement (min)": minutes,
        "Keys": keys,
        "Sizes × batteries": " × ".join(map(str, size_plant(results, plan).npv_eur.shape)),
        "Sizing (s)": seconds(partial(size_plant, results, plan)),
        "Money (s)": seconds(lambda: appraise(results, plan).headline),
        "Split (s)": seconds(lambda: appraise(results, plan).split),
        "Members' additions (s)": seconds(partial(member_additions, results)),
    }


def own_dates(members: int = 300) -> pd.DataFrame:
    """The time to run a study and size its plant at quarter hours, with calendar months and with own dates."""
    site, plan, rows = EXAMPLES["italian-village"].site, Plan().changed("costs", grant_percent=20), []
    for title, table in (("Calendar months", made_up_bills), ("Own dates, with gaps", made_up_dated_bills)):
        bills = read_bills(Source("bills.csv", table(members).to_csv(index=False).encode()))
        study = Study(bills, site, (Plant(_KWP_PER_HOME * members),), settlement=settlement_every(15))
        rows.append((title, seconds(partial(run_study, study)), seconds(partial(size_plant, run_study(study), plan))))
    times = pd.DataFrame(rows, columns=[f"Bills of {members} members, 15 min", "Study (s)", "Sizing (s)"])
    return times.assign(**{"Sizing ratio": times["Sizing (s)"] / times["Sizing (s)"][0]})


def battery_error(homes: int) -> dict[str, object]:
    """The error in what a battery adds, in percent, when each hour's load is drawn independently."""
    results, row = community(homes), dict[str, object](Homes=homes)
    flows, random = results.flows, np.random.default_rng(0)
    chances = random.random((_DRAWS, len(flows.load)))
    loads = np.array([load_quantile(flows.load, flows.variance, chance) for chance in chances])
    for kwh_per_kwp in (0.25, 1, 2):
        battery = Battery(kwh_per_kwp * _KWP_PER_HOME * homes)
        drawn = dispatch(flows.production - loads, np.array([battery.capacity_kwh]), battery)[1].sum() / _DRAWS
        expected = appraise(results, Plan(battery)).first_year["battery_shared_kwh"]
        row[f"{kwh_per_kwp:g} kWh per kWp (%)"] = float(100 * (expected / drawn - 1))
    return row


def main() -> None:
    times = pd.DataFrame([speed(*case) for case in ((40, 60), (40, 15), (10_000, 60), (100, 60, "consumption"))])
    machine = f"Processor time on one of {os.cpu_count()} {platform.machine()} cores, for one plant and a year."
    write_block("sizing-speed", f"{markdown(times, 2)}\n\n{markdown(own_dates(), 2)}\n\n{machine}")
    write_block("sizing-battery", markdown(pd.DataFrame(map(battery_error, (3, 10, 40)))))


if __name__ == "__main__":
    main()
