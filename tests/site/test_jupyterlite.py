"""The site's JupyterLite, in Chromium."""

import json

import pytest
from playwright.sync_api import expect
from support.homework import ASSIGNMENT, right, rows, seeded_secrets
from support.site import visit
from support.student import PATIENCE, RSS, START, choose_file, type_over

from coursekit.cli import main
from coursekit.teaching.setting.key_file import read_key

pytestmark = pytest.mark.slow

SAVED = "!jupyterapp.shell.currentWidget.model.dirty"


def run_notebook(page):
    """Run every cell of the open notebook, and return it."""
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'",
        timeout=PATIENCE,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
    notebook = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON()")
    outputs = [out for cell in notebook["cells"] for out in cell.get("outputs", [])]
    assert not [
        out for out in outputs if out["output_type"] == "error" or out.get("name") == "stderr"
    ]
    return json.dumps(outputs)


def write_cell(page, text, source):
    """Type over the code cell that holds this text."""
    editors = page.locator(".jp-CodeCell .cm-content")
    expect(editors.filter(has_text=text).first).to_be_visible()
    position = next(i for i, code in enumerate(editors.all_inner_texts()) if text in code)
    type_over(editors.nth(position), source)


@pytest.fixture
def lite(browser, base):
    with browser.new_context(viewport={"width": 1200, "height": 6000}) as context:
        asked = []
        context.on("request", lambda request: asked.append(request.url))
        yield context.new_page()
    assert [
        url for url in asked if not url.removeprefix("blob:").startswith("http://127.0.0.1")
    ] == []


def test_jupyterlite_has_live_sliders_and_keeps_progress(lite, base):
    visit(lite, base + START)
    lite.get_by_role("link", name="Open in JupyterLite").click()
    expect(lite.locator(".jp-Notebook .alert-info").first).to_be_visible(timeout=PATIENCE)
    write_cell(lite, "def rss", f"{RSS}\nq3.check(rss)")
    assert "Solved 1 of" in run_notebook(lite)
    picture = lite.locator(".jupyter-widgets img").first
    before = picture.get_attribute("src")
    lite.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)

    lite.wait_for_function(SAVED, timeout=15_000)  # By itself. The default is two minutes.
    lite.reload()
    expect(lite.locator(".jp-Notebook .alert-info").first).to_be_visible(timeout=PATIENCE)
    expect(lite.locator(".jp-CodeCell", has_text="np.sum((y - fitted) ** 2)")).to_be_visible()
    expect(lite.get_by_text("If the sliders are missing")).to_be_visible()
    expect(
        lite.locator(".jp-RenderedMarkdown", has_text="Python has started afresh")
    ).to_be_visible()
    write_cell(lite, "def rss", "")
    assert "Solved 1 of" in run_notebook(lite)

    # As the lesson tells a student to find their files.
    lite.get_by_role("menuitem", name="View", exact=True).click()
    with lite.context.expect_page() as opened:
        lite.get_by_role("menuitem", name="File Browser").click()
    files = opened.value
    expect(files.locator(".jp-DirListing-item", has_text="progress.json")).to_be_visible()
    expect(files.get_by_text("Upload", exact=True)).to_be_visible()


def test_homework_done_in_jupyterlite_is_graded(lite, base, tmp_path):
    (tmp_path / "week3.toml").write_text(ASSIGNMENT)
    with seeded_secrets("lite"):
        assert main(["assign", str(tmp_path / "week3.toml"), "--out", str(tmp_path / "set")]) == 0
    key, (notebook,) = read_key(tmp_path / "set/key.json"), (tmp_path / "set").rglob("*.ipynb")
    lite.goto(f"{base}lite/lab/index.html")
    lite.locator(".jp-DirListing-item", has_text="0-1").wait_for(timeout=PATIENCE)
    choose_file(lite.get_by_title("Upload Files").first, notebook)
    lite.locator(".jp-DirListing-item", has_text=notebook.name).dblclick()
    expect(lite.locator(".jp-Notebook h1")).to_contain_text("Week 3", timeout=PATIENCE)
    opening = 'import coursekit as ck\nSTUDENT_ID = "s1"\nhw = ck.homework(STUDENT_ID, QUESTIONS)'
    write_cell(lite, "STUDENT_ID =", opening)
    for number in (1, 3):
        write_cell(lite, f"answer{number} =", f"q{number}.check({right(key, 's1', number)!r})")
    run_notebook(lite)
    lite.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => true)")
    with lite.expect_download() as download:
        lite.evaluate("jupyterapp.commands.execute('docmanager:download').then(() => true)")
    download.value.save_as(tmp_path / "in/s1.ipynb")
    paths = [str(tmp_path / name) for name in ("set/key.json", "in")]
    assert main(["grade", *paths, "--out", str(tmp_path / "out")]) == 0
    (row,) = rows(tmp_path / "out/grades.csv")
    assert (row["id"], float(row["points"])) == ("s1", 5)
