"""JupyterLite, which opens the lessons as notebooks with the site's own Python."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from coursekit import resources
from coursekit.errors import CourseError
from coursekit.publishing.cache import code_digest, digest
from coursekit.publishing.python.wheels import GROUPS

FOLDER = "lite"
_COMMAND = [sys.executable, "-m", "jupyterlite_core", "build", "--no-sourcemaps"]
_ADVICE = (
    "**Working in JupyterLite.** Click a cell and press **Shift + Enter** to run it. When you "
    "reload or reopen this page, your code and its outputs are still here, but Python has started "
    "afresh. A cell may then fail with a `NameError`. Choose **Run → Run All Cells**, and carry on."
)
_SETTINGS = {
    "jupyter-lite-schema-version": 0,
    "jupyter-config-data": {
        "appName": "The course's notebooks",
        "exposeAppInBrowser": True,
        "litePluginSettings": {
            "@jupyterlite/pyodide-kernel-extension:kernel": {
                "pyodideUrl": "./../python/pyodide.mjs",
                "disablePyPIFallback": True,
                "loadPyodideOptions": {"packages": [n for group in GROUPS.values() for n in group]},
            }
        },
    },
}


def lite_address(notebook: Path) -> str:
    """From a lesson's page."""
    return f"../{FOLDER}/notebooks/index.html?path={quote(notebook.name)}"


def with_advice(notebook: bytes) -> bytes:
    """A reload keeps a notebook's outputs but not its variables, which a student cannot see."""
    content = json.loads(notebook)
    advice = {"cell_type": "markdown", "id": "in-jupyterlite", "metadata": {}, "source": _ADVICE}
    if content.get("nbformat_minor", 0) < 5:  # Cells have no IDs before that.
        del advice["id"]
    content["cells"].insert(1, advice)
    return json.dumps(content, indent=1).encode()


def build_lite(contents: Mapping[str, bytes], folder: Path) -> Path:
    """Build it around these files, unless the folder holds that build. Return its top."""
    overrides = (resources.LAB_SETTINGS / "default_setting_overrides.json").read_bytes()
    version = digest(code_digest([]), overrides, *contents, *contents.values())
    stamp, out = folder / "built", folder / "out"
    if stamp.exists() and stamp.read_text() == version:
        return out
    shutil.rmtree(folder, ignore_errors=True)
    for name, content in contents.items():
        (path := folder / "files" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    (folder / "jupyter-lite.json").write_text(json.dumps(_SETTINGS))
    (folder / "overrides.json").write_bytes(overrides)
    result = subprocess.run(
        [*_COMMAND, "--output-dir", out.name],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONUTF8": "1"},
    )
    if result.returncode:
        log = "\n".join(f"  {line}" for line in result.stderr.splitlines()[-12:])
        raise CourseError(f"JupyterLite could not be built:\n{log}")
    stamp.write_text(version)
    return out
