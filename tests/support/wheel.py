"""The course as someone has it who installed its wheel."""

import os
import subprocess
import sys


def installed(wheel, folder):
    """Install it, and return a function that runs Python's arguments with that copy."""
    target = folder / "installed"
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index"]
    subprocess.run([*pip, "--target", target, wheel], check=True, capture_output=True)

    def python(*words, cwd=folder):
        env = {**os.environ, "PYTHONPATH": str(target)}
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert str(target) in python("-c", "import coursekit; print(coursekit.__file__)")
    return python
