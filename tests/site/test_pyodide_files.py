"""Getting Pyodide's files from a folder or a server, and refusing the wrong ones."""

import shutil

import pytest
from support.pyodide import pyodide_folder, small_site
from support.site import served

from coursekit.cli import main
from coursekit.publishing.python.runtime import HASHES

pytestmark = pytest.mark.slow
WASM = "pyodide.asm.wasm"


def fingerprints(site):
    return {path: path.stat().st_mtime_ns for path in site.rglob("*") if path.is_file()}


def test_a_bad_runtime_leaves_the_site_whole_and_a_good_one_is_fetched_once(
    tmp_path, monkeypatch, capsys
):
    mirror = shutil.copytree(pyodide_folder(), tmp_path / "server/full")
    site = small_site(tmp_path, {"0-1"})
    before, whole = fingerprints(site), (mirror / WASM).read_bytes()

    def build(source):
        status = main(["build", str(tmp_path / "lessons"), f"--out={site}", f"--pyodide={source}"])
        return status, capsys.readouterr().err

    with served(mirror) as address:
        monkeypatch.setenv("COURSEKIT_PYODIDE_URL", address)
        for content in (whole[:-1] + b"x", whole[:1000], None):
            (mirror / WASM).write_bytes(content) if content else (mirror / WASM).unlink()
            for source in (mirror, "download"):
                status, message = build(source)
                assert status == 1
                assert WASM in message
                assert ("hash" in message) == bool(content)
                assert fingerprints(site) == before
        (mirror / WASM).write_bytes(whole)
        assert build("download")[0] == 0
    assert build("download")[0] == 0
    assert all(
        (site / "python" / name).read_bytes() == (mirror / name).read_bytes() for name in HASHES
    )
