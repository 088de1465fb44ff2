"""A scripted user of the dashboard."""

import asyncio
import base64
import os
import platform
import time
from pathlib import Path

import pandas as pd
from playwright.async_api import Browser, Page

from benchmarks.tabs import PlainTab
from lpcore.study_file import SUFFIX

_SCRIPT = Path(__file__).with_suffix(".js").read_text()
STEP_SECONDS = 180


class Visitor:
    """One tab. Each step returns the seconds from its click or key until the change is on screen."""

    def __init__(self, tab: Page | PlainTab) -> None:
        self.tab = tab

    async def _timed(self, action: str, condition: str) -> float:
        """Both are JavaScript, and can use visitor.js."""
        start = time.perf_counter()
        try:
            async with asyncio.timeout(STEP_SECONDS):
                steps = f"await {action}; await until(() => {condition}); await frame();"
                await self.tab.evaluate(f"(async () => {{{_SCRIPT}{steps}}})()")
        except TimeoutError:
            shown = await asyncio.wait_for(self.tab.evaluate("document.body.innerText"), STEP_SECONDS)
            raise TimeoutError(f"after {action:.80}, waited for {condition}, and the page shows:\n{shown}") from None
        return time.perf_counter() - start

    async def _go_to(self, title: str, condition: str) -> float:
        return await self._timed(f"click('[data-testid=stSidebarNav] a', {title!r})", condition)

    async def _send(self, key: str, name: str, content: bytes, condition: str) -> float:
        return await self._timed(f"send({key!r}, {name!r}, {base64.b64encode(content).decode()!r})", condition)

    async def open(self, url: str, condition: str = "find('button', 'See the result')") -> float:
        start = time.perf_counter()
        await self.tab.goto(url)
        await self._timed("null", condition)
        return time.perf_counter() - start

    async def reopen(self, study: bytes) -> float:
        seconds = await self._timed("click('summary', 'Reopen a saved study')", "find('input[type=file]')")
        return seconds + await self._send("saved", f"study{SUFFIX}", study, "figure() && chart()")

    async def upload(self, bills: pd.DataFrame) -> float:
        seconds = await self._go_to("Bills", "find('h1', 'Bills') && idle() && find('input[type=file]')")
        return seconds + await self._send("bills-files", "bills.csv", bills.to_csv(index=False).encode(), "figure()")

    async def place(self, town: str) -> float:
        seconds = await self._go_to("Plant", "find('input[aria-label=Town]')")
        seconds += await self._timed(f"type('Town', {town!r})", "find('button', '° N')")
        return seconds + await self._timed("click('button', '° N')", "find('[data-testid=stMetric]', 'Production a')")

    async def results(self) -> float:
        return await self._go_to("Results", "find('[data-testid=stMetric]', 'Shared energy') && chart()")

    async def resize(self, kwp: float) -> float:
        return await self._timed(f"type('Plant size (kWp)', '{kwp:g}')", "figure() != before.figure && newChart()")

    async def choose(self, title: str) -> float:
        """Click a method, a span or a view that changes the chart."""
        return await self._timed(f"(await until(() => titled({title!r}))).click()", "newChart()")

    async def rest(self) -> None:
        """Wait until the rest of the page is there too."""
        # Streamlit shows a run as ended just before it draws the run's last elements.
        await self._timed("until(idle).then(() => new Promise(resolve => setTimeout(resolve, 200)))", "idle()")


def machine(browser: Browser) -> str:
    """A sentence for under a table."""
    cores, chromium_version = len(os.sched_getaffinity(0)), browser.version.split(".")[0]
    return f"Measured on {cores} {platform.machine()} cores, which the server shares with Chromium {chromium_version}."
