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

# Windows allows 259 characters in a path, and JupyterLab's longest file takes this many of them.
LONGEST_PATH_IN_COURSE = 162
LONGEST_FOLDER_ON_WINDOWS = 259 - LONGEST_PATH_IN_COURSE


def stamp(requirements: Path) -> Path:
    return ENVIRONMENT / f"installed-{requirements.name}"


def fingerprint(requirements: Path) -> str:
    place = f"{ROOT} {sys.version}".encode()
    pins = requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(place + pins).hexdigest()


def is_installed(requirements: Path) -> bool:
    file = stamp(requirements)
    return PYTHON.exists() and file.exists() and file.read_text() == fingerprint(requirements)


def windows_allows_long_paths() -> bool:
    if sys.platform != "win32":
        return True
    import winreg

    try:
        settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    except OSError:
        return False


def refuse_a_long_folder() -> None:
    """Otherwise the installation fails half-way, with a message about a missing file."""
    if len(str(ROOT)) > LONGEST_FOLDER_ON_WINDOWS and not windows_allows_long_paths():
        sys.exit(
            f"The path of this folder has {len(str(ROOT))} characters. Windows limits the length "
            f"of a path, so the course can be set up only in a folder whose path has at most "
            f"{LONGEST_FOLDER_ON_WINDOWS}. Move it to a shorter one, such as C:\\course."
        )


def point_to_the_course() -> None:
    """Replace the course's full path, which pip writes in UTF-8, by a relative one.

    Python 3.11 reads it in the system's code page. On Windows it would then miss a folder with an
    accent in its name, and no lesson could import coursekit.
    """
    for pattern in ("Lib/site-packages", "lib/python*/site-packages"):
        for file in ENVIRONMENT.glob(f"{pattern}/_*clrm_coursekit.pth"):
            relative = os.path.relpath(ROOT, file.parent).encode()
            if file.read_bytes() != relative:
                file.write_bytes(relative)


def advice_after_a_failure() -> str:
    advice = "Check the network connection and the free space on the disk, and try again."
    if sys.platform == "win32":
        return f"{advice} If the course is open in JupyterLab, close that first."
    if sys.platform == "linux":
        return f"{advice} On Debian and Ubuntu, the package python3-venv is needed too."
    return advice


def prepare(requirements: Path) -> None:
    """Make the environment, unless it already matches these pins, this Python and this folder."""
    point_to_the_course()  # With a path that it cannot read, Python may not even start pip.
    # The pins for development include all the others.
    if is_installed(requirements) or is_installed(ROOT / "requirements-dev.txt"):
        return
    refuse_a_long_folder()
    print("Setting up the environment. This takes a few minutes, once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    try:
        if Path(sys.prefix).resolve() != ENVIRONMENT:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([*pip, "--requirement", str(requirements)], check=True)
        subprocess.run([*pip, "--no-deps", "--editable", str(ROOT)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The environment could not be made: {error}\n{advice_after_a_failure()}")
    point_to_the_course()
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
