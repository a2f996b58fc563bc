"""A real Chromium, and a real JupyterLab for it to drive."""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    # Unlike a page's routes, this holds for workers too.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
_LAB_SETTINGS = {
    # Every cell must be in the page, and nothing may be fetched from outside.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@contextmanager
def chromium():
    path = os.environ.get("COURSEKIT_BROWSER") or next(
        filter(None, map(shutil.which, _NAMES)), None
    )
    if not path:
        pytest.skip("No Chromium found: put it on PATH, or set COURSEKIT_BROWSER to its path.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def jupyter_lab(command, scratch, cwd, env=None):
    """Start a command that runs JupyterLab, and yield the address that it prints."""
    for name, values in _LAB_SETTINGS.items():
        file = scratch / "settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    folders = {
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    }
    env = {**(env or os.environ), **{key: str(scratch / name) for key, name in folders.items()}}
    flags = [
        "--no-browser",
        "--LabApp.extension_manager=readonly",
    ]
    log = scratch / "lab.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [*command, *flags], cwd=cwd, env=env, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + 120
        # The server writes this file just after it has printed its address.
        while not any(f.read_text().endswith("}") for f in scratch.glob("runtime/jpserver-*.json")):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        info = json.loads(next((scratch / "runtime").glob("jpserver-*.json")).read_text())
        assert info["hostname"] in ("localhost", "127.0.0.1") and len(info["token"]) > 30
        # The address that it prints, which is all that a user in a container has to go by.
        yield re.search(rf"http://\S+token={info['token']}", log.read_text(errors="replace"))[0]
    finally:
        server.terminate()
        try:
            server.wait(15)
        except subprocess.TimeoutExpired:
            # Jupyter Server can stop its kernels and then wait for ever on an idle AnyIO thread.
            server.kill()
            server.wait()


def open_notebook(page, title):
    notebook = page.locator(".jp-NotebookPanel", has=page.locator("h1", has_text=title))
    expect(notebook).to_be_visible(timeout=120_000)
    return notebook


def run_all_cells(notebook):
    page = notebook.page
    # JupyterLab drops a run while the notebook has no kernel, and its indicator says "idle" then.
    expect(notebook.locator(".jp-Toolbar-kernelName")).to_contain_text("Python", timeout=120_000)
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle", timeout=120_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    last = notebook.locator(".jp-CodeCell .jp-InputPrompt").last
    expect(last).to_have_text(re.compile(r"\[\d+\]"), timeout=240_000)
