"""All the code that the docs show, and the short examples."""

import doctest
import re
import runpy
from pathlib import Path

import pytest

import pleach

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "python/README.md"]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [own for own in PAGES if BLOCK.search(own.read_text("utf-8"))], ids=str
)
def test_the_code_of_a_page_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("page.py").write_text("\n".join(BLOCK.findall(page.read_text("utf-8"))), "utf-8")
    runpy.run_path("page.py")
    assert capsys.readouterr().out


def test_the_docstrings_are_there_and_their_code_runs():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder(exclude_empty=False)
    for test in finder.find(pleach):
        assert test.docstring or test.name.rpartition(".")[2].startswith("_"), test.name
        runner.run(test)
    assert runner.failures == 0 and runner.tries > 15


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("own_game", "(?s)4 at stake, roll.*20 at stake, hold"),
        ("cart_pole", "After 100 steps, the pole still stands"),
        ("learned_model", "32 of 32 poles still stand"),
    ],
)
def test_an_example_succeeds(name, words, capsys):
    runpy.run_path(str(ROOT / "python/examples" / f"{name}.py"))
    assert re.search(words, capsys.readouterr().out)
