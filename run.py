"""Run the course from a checkout, with nothing installed but Python 3.11 or newer.

    python run.py lab      open the first lesson in JupyterLab
    python run.py test     run the tests; further arguments go to pytest
    python run.py ...      any other command goes to coursekit

The first run makes an environment in .venv from pinned versions.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def stamp(requirements: Path) -> Path:
    return ENVIRONMENT / f"installed-{requirements.name}"


def fingerprint(requirements: Path) -> str:
    place = f"{ROOT} {sys.version}".encode()
    pins = requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(place + pins).hexdigest()


def is_installed(requirements: Path) -> bool:
    file = stamp(requirements)
    return PYTHON.exists() and file.exists() and file.read_text() == fingerprint(requirements)


def prepare(requirements: Path) -> None:
    """Make the environment, unless it already matches these pins, this Python and this folder."""
    # The pins for development include all the others.
    if is_installed(requirements) or is_installed(ROOT / "requirements-dev.txt"):
        return
    print("Setting up the environment. This takes a few minutes, once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    try:
        if Path(sys.prefix).resolve() != ENVIRONMENT:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([*pip, "--requirement", str(requirements)], check=True)
        subprocess.run([*pip, "--no-deps", "--editable", str(ROOT)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"The environment could not be made: {error}\nCheck the network connection and try "
            "again. On Debian and Ubuntu, the package python3-venv is needed too."
        )
    stamp(requirements).write_text(fingerprint(requirements))


def prepare_pyodide() -> None:
    """Fill .pyodide for the tests of Python in the browser. Without it, they skip and say why."""
    if shutil.which("npm"):
        tool = [str(PYTHON), "tools/pyodide_for_tests.py", ".pyodide"]
        subprocess.run(tool, stdout=subprocess.DEVNULL, check=False)


def hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), "-m", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec. Ctrl+C reaches the child too, which decides when to stop.
    child = subprocess.Popen(command)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if not arguments:
        print(__doc__)
        return 0
    if arguments[0] == "test":
        prepare(ROOT / "requirements-dev.txt")
        os.chdir(ROOT)
        prepare_pyodide()
        # A notebook's cells must all go to one worker.
        parallel = ["--numprocesses=auto", "--dist=loadfile", "--no-loadscope-reorder"]
        return hand_over(["pytest", *parallel, *arguments[1:]])
    prepare(ROOT / "requirements.txt")
    return hand_over(["coursekit", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
