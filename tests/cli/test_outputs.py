"""No command loses a file of the user's."""

import json
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

import wfsim

SAMPLES = ROOT / "tests" / "interface" / "samples"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX files")


@pytest.mark.parametrize(
    ("words", "sample"),
    [
        ("calibrate -o", "record.json"),
        ("run --save-plan", "workflow.json"),
        ("run --trace", "workflow.json"),
        ("simulate --trace", "plan.json"),
        ("front --platform catalogue.toml --evaluations 9 --save-plan", "workflow.xml"),
    ],
)
def test_a_forgotten_name_does_not_make_the_first_input_the_output(
    command, tmp_path, words, sample
):
    shutil.copy(SAMPLES / "catalogue.toml", tmp_path)
    files = [shutil.copy(SAMPLES / sample, tmp_path / f"{n}-{sample}") for n in (1, 2)]
    assert "name left out" in command(*words.split(), *files, status=2).stderr
    assert files[0].read_bytes() == (SAMPLES / sample).read_bytes()


def test_an_earlier_output_is_replaced_without_a_word(command):
    for _ in range(2):
        outputs = "--save-plan", "p.json", "--trace", "t.csv"
        command("run", SAMPLES / "workflow.json", "--scheduler", "heft", *outputs)
        command("simulate", "p.json", "--trace", "t.json")
        assert not command("calibrate", SAMPLES / "record.json", "-o", "p.toml").stderr


@pytest.mark.parametrize("spelling", ["w.xml/", "w.xml/.", ".//w.xml//"])
def test_an_input_is_guarded_under_any_spelling(command, tmp_path, spelling):
    shutil.copy(SAMPLES / "workflow.dot", tmp_path / "w.xml")
    assert "replace the input" in command("convert", spelling, "w.xml", status=2).stderr
    assert (tmp_path / "w.xml").read_bytes() == (SAMPLES / "workflow.dot").read_bytes()


@posix_only
@pytest.mark.parametrize(("name", "mode"), [("/dev/stdout", "a"), ("/dev/fd/1", "w")])
def test_a_plan_sent_to_stdout_is_added_to_what_the_log_holds(tmp_path, name, mode):
    words = "run montage:20 --scheduler heft --json --save-plan"
    with (tmp_path / "log").open(mode) as log:
        print("earlier", file=log, flush=True)
        subprocess.run(
            [sys.executable, "-m", "wfsim", *words.split(), name], stdout=log, check=True
        )
    earlier, plan, result = (tmp_path / "log").read_text().splitlines()
    assert earlier == "earlier"
    assert (json.loads(plan)["format"], json.loads(result)["scheduler"]) == ("wfsim-plan", "heft")


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions(tmp_path, mode):
    plan = wfsim.schedule(flow := wfsim.load_workflow("montage:20"), None, "heft")

    def write_all():
        wfsim.save_plan(plan, tmp_path / "plan.json")
        wfsim.save_trace(wfsim.simulate(plan), tmp_path / "trace.csv")
        wfsim.plot(plan, tmp_path / "chart.svg")
        wfsim.compare(
            workflows=[flow], schedulers=["heft"], runs=1, jobs=1, figures=0, out=tmp_path
        )

    write_all()
    files = [tmp_path / name for name in ("plan.json", "trace.csv", "chart.svg", "report.html")]
    for file in files:
        file.chmod(mode)
    write_all()
    assert [file.stat().st_mode & 0o777 for file in files] == [mode] * 4


def test_an_input_with_a_fault_in_it_is_not_replaced_either(command, write):
    cut_short = write((SAMPLES / "record.json").read_text()[:-20], "1.json")
    refusal = command("calibrate", "-o", cut_short, SAMPLES / "record.json", status=2)
    assert "name left out" in refusal.stderr
