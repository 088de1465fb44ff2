"""Chromium and its tabs, for the benchmarks of a server that they start on loopback."""

import asyncio
import itertools
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from playwright.async_api import Browser, CDPSession, async_playwright

from tests.browser import LOOPBACK_ONLY, chromium_path

WIDTH, HEIGHT = 1366, 900


@asynccontextmanager
async def chromium() -> AsyncIterator[Browser]:
    """A browser that can reach nothing but 127.0.0.1."""
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=chromium_path(), args=LOOPBACK_ONLY) as browser,
    ):
        yield browser


class PlainTab:
    """A tab that runs as a user's does.

    In Playwright's own tabs the debugger listens, which makes Plotly take three times as long to start.
    """

    def __init__(self, devtools: CDPSession, profile: str, session: str) -> None:
        self._devtools, self._profile, self._session = devtools, profile, session
        self._numbers = itertools.count()
        self._replies: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        devtools.on(
            "Target.receivedMessageFromTarget", lambda got: self._replies.put_nowait(json.loads(got["message"]))
        )

    @classmethod
    async def open(cls, browser: Browser) -> "PlainTab":
        """In a fresh profile, with nothing cached. Playwright leaves alone a profile that it did not make."""
        devtools = await browser.new_browser_cdp_session()
        profile = await devtools.send("Target.createBrowserContext")
        target = await devtools.send("Target.createTarget", {"url": "about:blank", **profile})
        session = await devtools.send("Target.attachToTarget", target)
        tab = cls(devtools, profile["browserContextId"], session["sessionId"])
        await tab._send(
            "Emulation.setDeviceMetricsOverride", width=WIDTH, height=HEIGHT, deviceScaleFactor=1, mobile=False
        )
        return tab

    async def _send(self, method: str, **params: object) -> dict[str, Any]:
        number = next(self._numbers)
        message = json.dumps({"id": number, "method": method, "params": params})
        await self._devtools.send("Target.sendMessageToTarget", {"sessionId": self._session, "message": message})
        while (reply := await self._replies.get()).get("id") != number:
            pass
        if failure := reply.get("error") or reply["result"].get("exceptionDetails"):
            raise RuntimeError(f"{method} failed: {failure}")
        return reply["result"]

    async def goto(self, url: str) -> None:
        await self._send("Page.navigate", url=url)

    async def evaluate(self, expression: str) -> Any:
        reply = await self._send("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        return reply["result"].get("value")

    async def close(self) -> None:
        await self._devtools.send("Target.disposeBrowserContext", {"browserContextId": self._profile})
        await self._devtools.detach()
