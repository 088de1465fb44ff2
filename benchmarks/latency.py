"""How long one user waits, in Chromium: `python -m benchmarks.latency`.

Each figure is the median over fresh servers. The bills are made up, on each member's own dates and with gaps.
"""

import argparse
import asyncio
import compileall
import sys
import time

import pandas as pd
from playwright.async_api import Browser

from benchmarks.speed import made_up_dated_bills
from benchmarks.tables import markdown, write_block
from benchmarks.tabs import PlainTab, chromium
from benchmarks.visitor import Visitor, machine
from lpcore.readers.bills import read_bills
from lpcore.readers.source import Source
from lpcore.solar.places import locate
from lpcore.solar.plant import Plant
from lpcore.study import Study
from lpcore.study_file import save_study
from tests.browser import ROOT, serving

_MEMBERS, _REPEATS, _PATIENCE_SECONDS = 100, 7, 300
_CHARTS = {"Week": None, "Year": "Year", "Heat map of the year's hours": "Heat map"}
_METHODS = ("Random Forest", "k-NN", "Standard profile")


def _saved_study() -> bytes:
    bills = read_bills(Source("bills.csv", made_up_dated_bills(_MEMBERS).to_csv(index=False).encode()))
    return save_study(Study(bills, locate(45.07, 7.69), (Plant(100.0),)))


async def _cold_start(browser: Browser, saved: bytes | None) -> dict[str, float]:
    """Seconds since `lpcore app` was launched, by way of a saved study or else of every page."""
    bills, visitor = made_up_dated_bills(_MEMBERS), Visitor(await PlainTab.open(browser))
    start, times = time.perf_counter(), {}

    def reached(stage: str) -> None:
        times[stage] = time.perf_counter() - start

    with serving() as (url, _):
        reached("The server answers")
        await visitor.open(url)
        reached("The start page shows")
        if saved:
            await visitor.reopen(saved)
            reached("**From a saved study: the result and its chart show**")
        else:
            await visitor.upload(bills)
            reached("From bills: Bills is opened and the file is read")
            await visitor.place("Torino")
            reached("From bills: Plant is opened, the town is found and its production shows")
            await visitor.results()
            reached("**From bills: the result and its chart show**")
        await visitor.tab.close()
    return times


async def _bare_start(browser: Browser) -> dict[str, float]:
    visitor, start = Visitor(await PlainTab.open(browser)), time.perf_counter()
    with serving((sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))) as (url, _):
        await visitor.open(url, "chart()")
        seconds = time.perf_counter() - start
        await visitor.tab.close()
    return {"Yardstick: a bare page shows one chart": seconds}


async def _redraws(browser: Browser, url: str, chart: str, seed: int) -> list[tuple[str, str, float]]:
    """A new session, so that no size or method has been worked out before."""
    visitor = Visitor(await PlainTab.open(browser))
    await visitor.open(url)
    await visitor.upload(made_up_dated_bills(_MEMBERS, seed))
    await visitor.place("Torino")
    await visitor.results()
    if view := _CHARTS[chart]:
        await visitor.choose(view)
    found = []
    for kwp, method in zip((70, 110, 160), _METHODS, strict=True):
        await visitor.rest()
        found.append((chart, "Plant size", await visitor.resize(kwp)))
        await visitor.rest()
        found.append((chart, "Method", await visitor.choose(method)))
    await visitor.tab.close()
    return found


async def main(repeats: int) -> None:
    for folder in ("lpcore", "pages"):  # As an installer does.
        compileall.compile_dir(ROOT / folder, quiet=1)
    starts, redraws = [], []
    async with asyncio.timeout(repeats * _PATIENCE_SECONDS), chromium() as browser:
        for seed in range(repeats):
            starts.append(await _bare_start(browser))
            for saved in (_saved_study(), None):
                starts.append(await _cold_start(browser, saved))
            with serving() as (url, _):
                for chart in _CHARTS:
                    redraws += await _redraws(browser, url, chart, seed)
        where = machine(browser)
    spread = {"Median (s)": "median", "Fastest (s)": "min", "Slowest (s)": "max"}
    cold = pd.DataFrame(starts).agg(list(spread.values())).T.set_axis(list(spread), axis=1)
    cold_table = f"{markdown(cold.reset_index(names='Since the launch'))}\n\n{where}"
    by_change = pd.DataFrame(redraws, columns=["Chart", "Change", "seconds"]).groupby(["Chart", "Change"], sort=False)
    redraw_table = markdown(by_change["seconds"].agg(**spread).reset_index(), 2)
    print(cold_table, redraw_table, sep="\n\n")
    if repeats == _REPEATS:
        write_block("cold-start", cold_table)
        write_block("redraw", redraw_table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=_REPEATS, help="another number only prints its tables")
    asyncio.run(main(parser.parse_args().repeats))
