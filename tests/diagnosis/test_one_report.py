"""A file gets one report, whether it is diagnosed in Python, in a terminal or on the site."""

import json
import re
import zipfile
from html import unescape

import pandas as pd
import pytest

import coursekit as ck
from coursekit import resources
from coursekit.browser import requests
from coursekit.cli import main

STUDIES = [
    ("us_macro", "inflation ~ unemployment", None),
    ("traffic_deaths", "deaths ~ beer_tax", None),
    ("wages_productivity", "wage ~ productivity", None),
    ("icecream", "consumption ~ income + temperature", "period"),
    ("orange_juice", "price ~ freezing_days", None),
]
# The words in which each of the three names an option.
OPTION = re.compile(
    r"""With time=\S+( \(or --time\))?,|If you (set|add a column).*?“Time”( to “\w+”)?,"""
    r"""|\w+= \(or --\w+\)|“\w+”"""
)


def on_page(kind, path, **values):
    arguments = {"file": str(path), "options": {}} | values
    return json.loads(requests.answer(kind, json.dumps(arguments), print))


def words(text):
    """Without the reading of the file, which is said and coded only where there is a file."""
    text = " ".join(text.split())
    text = re.sub(r"Read \d.*?in the file's order\. ", "", text)
    return OPTION.sub(
        "", re.sub(r'import coursekit as ck data = ck.read_table\(".*?"\) ', "", text)
    )


def text_of(html):
    return unescape(re.sub("<.*?>", " ", html, flags=re.DOTALL))


@pytest.mark.parametrize(("name", "formula", "time"), STUDIES)
def test_the_three_reports_agree(name, formula, time, capsys):
    path = resources.ROOT / f"data/{name}.csv"
    report = ck.diagnose(ck.ols(formula, ck.read_table(path, quiet=True)), time=time)
    assert main(["diagnose", str(path), formula, *(["--time", time] if time else [])]) == 0
    in_terminal = capsys.readouterr().out.removesuffix("\nFor the plots, add --html FILE.\n")
    assert words(in_terminal.replace("-\n", "-")) == words(str(report).replace("-\n", "-"))
    model = {"formula": formula, "time": time or "", "cluster": ""}
    (shown,) = on_page("diagnose", path, model=model)["outputs"]
    assert words(text_of(shown["content"])) == words(text_of(report._repr_html_()))
    assert not re.search(r"\b(time|cluster)=|--(time|cluster)", shown["content"])


def test_an_unused_column_settles_the_decimal_mark_as_it_does_in_python(tmp_path, capsys):
    rows = "".join(f'"{i},{i * i % 7}00",{i % 5},"{i},5"\n' for i in range(1, 30))
    (path := tmp_path / "d.csv").write_text(f"y,x,other\n{rows}")
    assert main(["diagnose", str(path), "y ~ x"]) == 0
    assert f"{ck.ols('y ~ x', ck.read_table(path)).params['x']:.4f}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "options", "advice"),
    [
        ("a,b\n03/04/2020,1\n05/06/2020,2\n", {}, "Set “Order of dates” to “day-first”"),
        ('a,b\n"1,234",1\n"2,345",2\n', {}, "Set “Decimal mark” to “.”"),
        ("a,b\n1,1\n2,2\nlost,3\n", {}, "set “Marks for missing values” to “lost”"),
        ("a,b\n1,1\n", {"header": "top"}, "“Line with the names” must be a whole number"),
        ("a,b\n1,1\n", {"first_year": "50"}, "“Earliest year”, with all four digits"),
    ],
)
def test_the_pages_messages_name_its_own_controls(tmp_path, content, options, advice):
    (path := tmp_path / "d.csv").write_text(content)
    said = on_page("preview", path, options=options)["outputs"][0]["content"]
    assert advice in said
    assert not re.search("Course|=|--", said)


def test_the_page_lists_the_tables_in_a_file(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name in ("One", "Two"):
            pd.DataFrame({"a": [1, 2], "b": [3, 4]}).to_excel(book, sheet_name=name, index=False)
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("a.csv", "in/b.csv", "README.txt"):
            archive.writestr(name, "a,b\n1,2\n")
    with zipfile.ZipFile(tmp_path / "book.zip", "w") as archive:
        archive.write(tmp_path / "book.xlsx", "book.xlsx")
    assert on_page("preview", tmp_path / "book.xlsx")["tables"] == ["One", "Two"]
    assert on_page("preview", tmp_path / "book.zip")["tables"] == ["One", "Two"]
    assert on_page("preview", tmp_path / "both.zip")["tables"] == ["a.csv", "in/b.csv"]
