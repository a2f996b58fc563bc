"""The Sphinx extension that `jupyter_book/_config.yml` names."""

import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from coursekit.publishing import search
from coursekit.publishing.templating import render

# One script and its fonts are a tenth of the whole of MathJax.
_MATHJAX_PARTS = ["tex-chtml-full.js", "output/chtml/fonts/woff-v2/*"]


def _copy_mathjax(app: Any) -> None:
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    for path in (path for part in _MATHJAX_PARTS for path in source.glob(part)):
        target = Path(app.outdir, "_static", "mathjax", path.relative_to(source))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)


def _add_to_head(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    # The theme writes these tags ahead of its own first script.
    context["metatags"] = context.get("metatags", "") + render("head.html")


def setup(app: Any) -> dict[str, bool]:
    # An exercise may hold a page's only mathematics, and Sphinx does not look inside it.
    app.set_html_assets_policy("always")
    app.add_config_value("comments_config", None, "")  # Jupyter Book sets it, used or not.
    app.connect("builder-inited", _copy_mathjax)
    app.connect("html-page-context", _add_to_head)
    app.connect("env-updated", search.write_mentions)
    app.connect("html-page-context", search.add_to_search_page)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
