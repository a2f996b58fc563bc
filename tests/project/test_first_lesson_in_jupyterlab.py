"""A student's first hour in real JupyterLab, from the checkout and from an installed wheel."""

import os
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.browser import chromium, jupyter_lab, open_notebook, run_all_cells
from support.student import type_over

import coursekit as ck
from coursekit import resources

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def install_wheel(folder):
    """A new environment with the wheel in it. It borrows the libraries, so as to fetch nothing."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=resources.ROOT)
    venv.create(folder / "env", with_pip=True, symlinks=os.name != "nt")
    python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    run(python, "-m", "pip", "install", "--no-deps", "--no-index", *folder.glob("*.whl"))
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip()
    Path(packages, "libraries.pth").write_text("\n".join(site.getsitepackages()))
    return python


@pytest.fixture(params=["checkout", "wheel"])
def lab(request, tmp_path, monkeypatch):
    python, share = Path(sys.executable), Path(sys.prefix, "share/jupyter")
    if request.param == "wheel":
        monkeypatch.delenv("PYTHONPATH", raising=False)
        monkeypatch.setenv("JUPYTERLAB_DIR", str(share / "lab"))
        monkeypatch.setenv("JUPYTER_PATH", str(share))
        python = install_wheel(tmp_path)
        home = run(python, "-c", "import coursekit; print(coursekit.__file__)", cwd=tmp_path)
        assert home.startswith(str(tmp_path))
    # A copy, so that JupyterLab's saving cannot change the checkout's lessons.
    command = [str(python), "-m", "coursekit"]
    if request.param == "checkout" and Path(sys.prefix) == resources.ROOT / ".venv":
        command = [str(python), str(resources.ROOT / "run.py")]  # As the README has it.
    run(*command, "init", "my course", cwd=tmp_path)
    with chromium() as browser, jupyter_lab([*command, "lab"], tmp_path, tmp_path) as url:
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        logged = []
        page.on("console", lambda message: logged.append(message.text))
        page.goto(url)
        yield page
    assert not [line for line in logged if "jupyterlite" in line]


def answer(notebook, value):
    page = notebook.page
    cells = notebook.locator(".jp-CodeCell")
    texts = cells.all_inner_texts()
    cell = cells.nth(next(i for i, text in enumerate(texts) if "q1.check(answer)" in text))
    type_over(cell.locator(".cm-content"), f"answer = {value}\nq1.check(answer)")
    page.keyboard.press("Control+Enter")
    return cell.locator(".ck-feedback")


def test_lesson_1_2(lab, tmp_path):
    open_notebook(lab, "0-1 Start here")
    lab.locator(".jp-DirListing-item", has_text="1-2-detecting").dblclick()
    notebook = open_notebook(lab, "1-2 Detecting")
    run_all_cells(notebook)
    # The VIF of GNP in the Longley data, in an output: the prose quotes it too.
    expect(notebook.locator(".jp-OutputArea-output", has_text="1788.5").first).to_be_attached()
    expect(notebook.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    explorer = notebook.locator(".ck-explorer").first
    picture, readout = explorer.locator("img").first, explorer.locator(".ck-readout")
    before, sentence, address = (
        picture.screenshot(),
        readout.inner_text(),
        picture.get_attribute("src"),
    )
    explorer.locator(".noUi-handle").first.press("ArrowLeft")
    expect(readout).not_to_have_text(sentence)
    expect(picture).not_to_have_attribute("src", address)
    assert picture.screenshot() != before

    key = ck.exercise("vif-from-r2")._key
    expect(answer(notebook, key["slips"][0]["value"])).to_contain_text("That is the tolerance")
    expect(answer(notebook, round(key["answer"], 2))).to_contain_text("Correct.")

    # Nobody pressed Save, and JupyterLab's own default would wait for two minutes.
    expect(lab.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0, timeout=15_000)
    (saved,) = (tmp_path / "my course").rglob("1-2-detecting-multicollinearity.ipynb")
    assert f"answer = {round(key['answer'], 2)}" in saved.read_text(encoding="utf-8")
