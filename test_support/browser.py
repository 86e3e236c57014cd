"""Headless Chromium, for tests of the browser view."""

import os
import shutil
import time
from contextlib import contextmanager

import pytest

_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


@contextmanager
def open_page(url, width=1100, height=700):
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
    names = filter(None, [os.environ.get("GUYLINE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    executable = next(filter(None, map(shutil.which, names)), None)
    if not executable:
        pytest.skip("needs Chromium on PATH, or named in GUYLINE_CHROMIUM")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=executable, args=_FLAGS)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(120_000)
        page.goto(url)
        yield page
        browser.close()


def until_on_page(graph, condition, seconds=240.0, running=True):
    """Keep the robot running at about real time, or its time standing still, until the page shows something."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"the page did not change in {seconds} s; faults: {graph.faults}"
        for _ in range(10):
            if running:
                graph.step()
            graph.stack.spin(0.004)
