"""Names in any script, and figures under a user's own Matplotlib settings."""

import io

import matplotlib
import pytest
from matplotlib.font_manager import findSystemFonts
from matplotlib.text import Text

import wfsim
from wfsim import Task, Workflow


def test_a_letter_that_the_usual_font_lacks_comes_from_another(caplog):
    """Matplotlib's STIX has this letter, and its DejaVu Sans has not."""
    figure = wfsim.plot(Workflow([Task("\N{SCRIPT SMALL G}", 1)]))
    (name,) = [text for text in figure.findobj(Text) if "\N{SCRIPT SMALL G}" in text.get_text()]
    assert len(name.get_fontfamily()) == 2
    assert "font" not in caplog.text


def test_letters_that_no_font_has_get_one_note_in_a_study(command, write):
    """Few machines have a font for Nushu, which stands here for Chinese on one without its font."""
    if any("nushu" in path.lower() for path in findSystemFonts()):
        pytest.skip("this machine has a font for it")
    write('digraph { "\N{NUSHU CHARACTER-1B170}" [Weight=1] }', "w.dot")
    options = "--schedulers heft,olb --runs 1 --jobs 2 --figures 1"
    notes = command("compare", "w.dot", *options.split()).stderr
    assert notes.count("no installed font has the NUSHU letters") == 1


@pytest.mark.parametrize("setting", [{"text.usetex": True}, {"text.parse_math": False}], ids=str)
def test_a_users_text_settings_change_no_figure(tmp_path, setting):
    plan = wfsim.schedule(Workflow([Task("a_$b$ 5%", 1)], name="#1"), None, "heft")
    with_log_scale = wfsim.minimize("F1", evaluations=900)

    def images():
        for subject in (plan, with_log_scale):
            wfsim.plot(subject, tmp_path / "ours.png")
            wfsim.plot(subject).savefig(theirs := io.BytesIO(), dpi=50, bbox_inches="tight")
            yield (tmp_path / "ours.png").read_bytes(), theirs.getvalue()

    usual = list(images())
    with matplotlib.rc_context(setting):
        assert list(images()) == usual
        assert all(matplotlib.rcParams[key] == value for key, value in setting.items())
