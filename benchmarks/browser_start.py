"""From a click in an editor to the first check's reply, against Pyodide and NumPy alone.

Usage: python benchmarks/browser_start.py SITE, for a site built with --pyodide. Needs Chromium.
"""

import sys
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium
from support.site import served
from support.student import RSS, write

BARE = """(folder) => new Promise((resolve) => {
    const code = `import { loadPyodide } from "${folder}pyodide.mjs";
        const pyodide = await loadPyodide({ indexURL: "${folder}", packages: ["numpy"] });
        postMessage(pyodide.runPython("import numpy; 1"));`;
    const address = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    new Worker(address, { type: "module" }).onmessage = () => resolve();
})"""


def bare(page: Page, base: str) -> None:
    page.evaluate(BARE, f"{base}python/")


def first_check(page: Page, _: str) -> None:
    write(page.locator("[data-name=write-line-score]"), RSS)
    page.keyboard.press("Shift+Enter")
    page.wait_for_function("document.querySelector('[data-status=correct]')", timeout=120_000)


if __name__ == "__main__":
    times: dict[tuple[str, object], list[float]] = {}
    with served(Path(sys.argv[1]).resolve()) as base, chromium() as browser:
        for rival in [bare, first_check] * 5:
            with browser.new_context() as context:
                page = context.new_page()
                for visit in ("first", "second"):
                    page.goto(f"{base}notebooks/0-1-start-here.html", wait_until="networkidle")
                    start = time.perf_counter()
                    rival(page, base)
                    times.setdefault((visit, rival), []).append(time.perf_counter() - start)
    for visit in ("first", "second"):
        ours, theirs = median(times[visit, first_check]), median(times[visit, bare])
        print(f"{visit} visit: {ours:.1f} s against {theirs:.1f} s, ratio {ours / theirs:.2f}")
