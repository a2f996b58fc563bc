"""How often each page uses each word, so that a search lists the lesson that teaches it first.

Sphinx's own index records only whether a page has the word.
"""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.search.en import SearchEnglish

_SCRIPT = "search-mentions.js"


def _mentions(tree: Any, language: SearchEnglish) -> dict[str, int]:
    # Raw nodes hold the HTML of exercises and explorers, with every variant and frame.
    texts = (text for text in tree.findall(nodes.Text) if not isinstance(text.parent, nodes.raw))
    words = Counter(re.findall(r"\w+", " ".join(texts).lower()))
    stems = Counter[str]()
    for word, count in words.items():
        if language.word_filter(word):
            stems[language.stem(word)] += count
    return {stem: count for stem, count in sorted(stems.items()) if count > 1}


def write_mentions(app: Any, environment: Any) -> None:
    language = SearchEnglish({})
    pages = sorted(environment.found_docs)
    mentions = {page: _mentions(environment.get_doctree(page), language) for page in pages}
    path = Path(app.outdir, "_static", _SCRIPT)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"window.COURSE_MENTIONS = {json.dumps(mentions)};\n", encoding="utf-8")


def add_to_search_page(app: Any, page: str, *_: Any) -> None:
    if page == "search":
        app.add_js_file(_SCRIPT)
