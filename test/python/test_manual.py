"""The code in the manual runs, or is quoted from programs that do."""

import importlib.util
import re
from pathlib import Path

import pytest

import rbicg

ROOT = Path(__file__).parents[2]


def blocks_of(page, languages):
    return re.findall(rf"^```(?:{languages})\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


def words_of(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/recipes.md"])
def test_the_python_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, left_out = {}, []
    for block in blocks_of(page, "python"):
        framework = re.match(r"import (torch|jax)\n", block)
        if framework and not importlib.util.find_spec(framework[1]):
            left_out.append(framework[1])
        else:
            exec(compile(block, page, "exec"), names)
    assert names["solver"].statistics.status == "converged"
    if left_out:
        pytest.skip(f"all of {page} ran, except the code for {' and '.join(left_out)}")


def test_the_tutorial_quotes_the_examples():
    programs = [words_of(path.read_text()) for path in (ROOT / "example").rglob("*")
                if path.suffix in (".cpp", ".xml", ".txt")]
    blocks = blocks_of("docs/tutorial.md", "cpp|xml|cmake")
    assert blocks
    for block in blocks:
        assert any(words_of(block) in program for program in programs), block


@pytest.mark.parametrize("file, line", [("CITATION.cff", "version: {}"), ("CHANGELOG.md", "## {}")])
def test_the_release_is_named(file, line):
    assert line.format(rbicg.__version__) in (ROOT / file).read_text().splitlines()
