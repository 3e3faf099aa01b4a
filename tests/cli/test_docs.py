"""Runs every command and Python example of the README and the docs.

A page's blocks run in order, in one folder and one namespace. A block is also saved as a file if
its first line is a comment with just a file's name, or if the text before it names one of its type.
Searches are cut short and figures of studies are left out, since what is checked is that it runs.
"""

import glob
import re
import runpy
import shlex
import shutil
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pytest
import typer
from helpers import ROOT

import wfsim
from wfsim.api import studies
from wfsim.cli.app import app
from wfsim.studies.scenario.loading import load_study
from wfsim.support.allowance import Allowance

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHELLS = ("sh", "bash", "shell", "console")
SUFFIXES = {"python": "py", "text": "txt|csv|tsv|stg", "yaml": "ya?ml", "xml": "xml|dax|graphml"}
# These install, start servers, run the tests or measure, and are no use of the product.
NOT_RUN = re.compile(
    r"(make|pip|pytest|git|cd|dask|curl|tar|pdflatex|jupyter|export|\.|\.ci/run)( |$)"
    r"|(\S+/)?python3? (-m |benchmarks/)"
)
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    code: str
    line: int
    file: str | None


def blocks(text):
    end = 0
    for match in FENCE.finditer(text):
        indent, language, code = match.groups()
        code = re.sub(rf"(?m)^{indent}", "", code)
        name = rf"[\w./-]+\.(?:{SUFFIXES.get(language, language)})"
        before = text[end : match.start()].strip().rpartition("\n\n")[2]
        names = re.findall(rf"\A# ({name})\n", code) or re.findall(rf"`({name})`", before)
        yield Block(language, code, text.count("\n", 0, match.start()) + 1, (names or [None])[-1])
        end = match.end()


def commands(code):
    lines = code.replace("\\\n", " ").splitlines()
    for line in [line[2:] for line in lines if line.startswith("$ ")] or lines:
        words = []
        for word in [*shlex.split(line, comments=True), "&&"]:
            if word not in ("&&", "&"):
                words += sorted(glob.glob(word)) or [word]
            elif words:
                yield words
                words = []


@pytest.fixture
def quick(monkeypatch):
    start, compare = Allowance.__init__, studies.compare

    def small_budget(budget, *arguments, **options):
        start(budget, *arguments, **options)
        budget.evaluations = budget.evaluations and min(budget.evaluations, 300)
        budget.time_limit = budget.time_limit and min(budget.time_limit, 0.1)

    def small_study(*arguments):
        study = load_study(*arguments)
        return replace(study, seeds=study.seeds[:2], cases=study.cases[:12])

    def undrawn(function):
        return lambda *given, **options: function(*given, **options | {"figures": 0, "jobs": 1})

    monkeypatch.setattr(Allowance, "__init__", small_budget)
    monkeypatch.setattr(studies, "load_study", small_study)
    monkeypatch.setattr(wfsim, "compare", undrawn(compare))
    monkeypatch.setattr(wfsim, "report", undrawn(studies.report))


def run_command(words, command, request):
    if words[0] == "wfsim":
        if "--cluster" in words:
            words[words.index("--cluster") + 1] = request.getfixturevalue("cluster")
        if any(word.startswith("../shared") for word in words):
            request.getfixturevalue("shared")
        end = min([words.index(mark) for mark in (">", "|") if mark in words], default=len(words))
        printed = command(*words[1:end]).stdout
        if words[end : end + 1] == [">"]:
            Path(words[end + 1]).write_text(printed)
    elif not NOT_RUN.match(" ".join(words)):
        assert words[0] in ("python", "python3"), f"this test cannot run {words}"
        runpy.run_path(words[1], run_name="__main__")


def run_python(block, page, namespace, request, monkeypatch):
    if "dask_jobqueue" in block.code:  # a local cluster stands in for Slurm
        local = SimpleNamespace(scheduler_address=request.getfixturevalue("cluster"), scale=dict)
        slurm = SimpleNamespace(SLURMCluster=lambda **_: nullcontext(local))
        monkeypatch.setitem(sys.modules, "dask_jobqueue", slurm)
    if "sb3_contrib" in block.code:  # the last example of its page; one round of training will do
        pytest.importorskip("sb3_contrib")
        block = block._replace(code=block.code.replace("100_000", "1"))
    exec(compile("\n" * block.line + block.code, str(page), "exec"), namespace)


def read_settings(block):
    is_beside_the_shipped = re.search(r'"(\.\./|platforms/)', block.code)
    path = Path("scenarios" if is_beside_the_shipped else "", "example.toml")
    path.write_text(block.code)
    if re.search(r"(?m)^(workflows|problems) *=", block.code):
        load_study(
            path, {}, [file for file in Path().glob("*.py") if "@wfsim." in file.read_text()]
        )
    elif "[[vm]]" in block.code or "price_list" in block.code:
        wfsim.load_platform(path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_of_a_page_runs(page, quick, command, tmp_path, request, monkeypatch):
    for folder in ("workflows", "scenarios"):
        shutil.copytree(ROOT / folder, tmp_path / "checkout" / folder)
    (tmp_path / "shared").symlink_to(ROOT.parent / "shared")
    monkeypatch.chdir(tmp_path / "checkout")
    namespace = {"__name__": "__main__"}
    for block in blocks(page.read_text()):
        print(f"{page.name}, line {block.line}")
        if block.file and block.language not in SHELLS and not Path(block.file).exists():
            Path(block.file).parent.mkdir(parents=True, exist_ok=True)
            Path(block.file).write_text(block.code)
        if block.language == "python":
            run_python(block, page, namespace, request, monkeypatch)
        elif block.language in SHELLS:
            for words in commands(block.code):
                run_command(words, command, request)
        elif block.language == "toml":
            read_settings(block)
        else:
            assert not re.search(r"(?m)^(\$ )?wfsim |^import ", block.code), "name its language"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_command_in_a_sentence_has_the_options_that_it_is_given(page):
    known = typer.main.get_command(app).commands
    for name, rest in re.findall(r"`wfsim ([a-z]+)([^`]*)`", FENCE.sub("", page.read_text())):
        flags = {flag for p in known[name].params for flag in p.opts + p.secondary_opts}
        assert set(re.findall(r"(?<![\w-])--[a-z-]+", rest)) <= flags | {"--help"}, name
