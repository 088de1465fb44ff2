"""Twenty users at once on one server, round after round: `python -m benchmarks.room`.

It starts its own server on 127.0.0.1, and stops with an error if a page fails or a user gets another's data.
The bills are made up. It needs Linux.
"""

import argparse
import asyncio
import os
import re
import time
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.async_api import Page

from benchmarks.speed import made_up_bills
from benchmarks.tables import markdown, write_block
from benchmarks.tabs import HEIGHT, WIDTH, chromium
from benchmarks.visitor import STEP_SECONDS, Visitor, machine
from pages.server.sweeping import SWEEP_SECONDS
from tests.browser import serving

_USERS, _ROUNDS, _MEMBERS, _ROUND_SECONDS = 20, 2, 100, 600
_KEPT_SECONDS = 2
_TOWNS = ("Torino", "Milano", "Bologna", "Napoli", "Palermo")
_OWNER = re.compile(rb"user(\d+)-member")


def _cpu_seconds(pid: int) -> float:
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def _resident_megabytes(pid: int) -> int:
    return round(int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0]) * 1024 / 1e6)


async def _download(page: Page, label: str) -> tuple[float, pd.DataFrame]:
    start = time.perf_counter()
    async with page.expect_download() as started:
        await page.get_by_role("button", name=label).dispatch_event("click")
    path = await (await started.value).path()
    return time.perf_counter() - start, pd.read_csv(path)


async def _work(page: Page, url: str, user: int) -> dict[str, float]:
    """The whole job, and the seconds that each step took. Members' names tell whose they are."""
    bills = made_up_bills(_MEMBERS, seed=user)
    bills["member"] = f"user{user}-member" + bills["member"].str[-3:]
    messages: list[bytes | str] = []
    visitor = Visitor(page)
    page.once("websocket", lambda socket: socket.on("framereceived", lambda frame: messages.append(frame)))
    seconds = {
        "Open the start page": await visitor.open(url),
        "Open Bills and upload": await visitor.upload(bills),
        "Open Plant and set the town": await visitor.place(_TOWNS[user % len(_TOWNS)]),
        "Open Results": await visitor.results(),
        "Change the plant size": await visitor.resize(41 + user % _USERS),
        "Change the method": await visitor.choose("k-NN"),
        "Show the year": await visitor.choose("Year"),
    }
    # No pause: a download must work while the page is still being drawn.
    seconds["Download the members' table"], members = await _download(page, "Members (CSV)")

    billed = bills.groupby("member")[["F1", "F2", "F3"]].sum().sum(axis=1)
    members = members.sort_values("Member")
    np.testing.assert_array_equal(members["Member"], billed.index)
    np.testing.assert_allclose(members["Demand (kWh)"], billed, atol=1)
    shown = await page.get_by_test_id("stMetricValue").first.inner_text()
    np.testing.assert_allclose(float(re.sub(r"\D", "", shown)), members["Shared (kWh)"].sum(), rtol=0.01)
    owners = {int(owner) for message in messages if isinstance(message, bytes) for owner in _OWNER.findall(message)}
    np.testing.assert_equal(owners, {user}, "whose members' names the tab was sent")
    return seconds


async def _close(pages: list[Page]) -> None:
    """Leave the dashboard, and wait until the server has dropped the sessions."""
    for page in pages:
        await page.goto("about:blank")
    await asyncio.sleep(_KEPT_SECONDS + 2 * SWEEP_SECONDS)


async def main(users: int, repeats: int) -> None:
    waits: list[dict[str, float]] = []
    rounds: list[tuple[object, ...]] = []
    with serving(env={"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": str(_KEPT_SECONDS)}) as (url, server):
        async with asyncio.timeout(repeats * _ROUND_SECONDS), chromium() as browser:
            pages = [await browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}) for _ in range(users)]
            for page in pages:
                page.set_default_timeout(STEP_SECONDS * 1000)
            alone = await _work(pages[0], url, 0)
            await _close(pages[:1])
            rounds.append(("One user first", None, None, _resident_megabytes(server.pid)))
            for number in range(1, repeats + 1):
                before = _cpu_seconds(server.pid)
                waits += await asyncio.gather(*(_work(p, url, number * _USERS + n) for n, p in enumerate(pages)))
                cpu, in_use = (_cpu_seconds(server.pid) - before) / users, _resident_megabytes(server.pid)
                await _close(pages)
                rounds.append((f"Round {number}", cpu, str(in_use), _resident_megabytes(server.pid)))
                print(*rounds[-1], flush=True)
            where = machine(browser)
    room = pd.DataFrame(waits)
    table = pd.DataFrame(
        {"Alone (s)": alone, f"{users} at once, median (s)": room.median(), "95th percentile (s)": room.quantile(0.95)}
    )
    verdict = f"All {len(room)} sessions finished, each with its own data alone. {where}"
    waits_table = f"{markdown(table.reset_index(names='Step'))}\n\n{verdict}"
    columns = ["After", "Server CPU per user (s)", "Memory, tabs open (MB)", "Memory, tabs closed (MB)"]
    memory_table = markdown(pd.DataFrame(rounds, columns=columns))
    print(waits_table, memory_table, sep="\n\n")
    if (users, repeats) == (_USERS, _ROUNDS):
        write_block("room", waits_table)
        write_block("room-memory", memory_table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="With other numbers, it only prints its tables.")
    parser.add_argument("--users", type=int, default=_USERS)
    parser.add_argument("--rounds", type=int, default=_ROUNDS)
    options = parser.parse_args()
    asyncio.run(main(options.users, options.rounds))
