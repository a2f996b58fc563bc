"""Timing a piece of code here and at the released commit, in turn."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from statistics import median

ROOT, RELEASE = Path(__file__).resolve().parents[1], "190ba1d"


def seconds_now_and_released(
    code: str, rounds: int = 3, release: str = RELEASE
) -> tuple[float, float]:
    """`code` prints the seconds that it took, as its last word. It needs the git history."""
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        times = [
            [_seconds(code, Path(root)) for root in (str(ROOT), folder)] for _ in range(rounds)
        ]
    return median(now for now, _ in times), median(then for _, then in times)


def _seconds(code: str, root: Path) -> float:
    env = os.environ | {"PYTHONPATH": str(root)}
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=root, env=env, capture_output=True, check=True
    )
    return float(run.stdout.split()[-1])
