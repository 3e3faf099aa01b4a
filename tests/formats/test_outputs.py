import os

import pytest

import wfsim
from wfsim.cli import files
from wfsim.formats.text.outputs import check_outputs

DOT = "digraph { a [Weight=1] }"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_output_that_is_an_input_under_another_name_is_refused(write, tmp_path, link):
    source, alias = write(DOT), tmp_path / "alias"
    link(source, alias)
    for output, given in ((alias, source), (source, alias), (tmp_path / "no/../input", source)):
        with pytest.raises(wfsim.WfsimError, match="would replace the input"):
            check_outputs([None, output], ["montage:20", None, given])


def test_two_outputs_of_one_name_are_refused_unless_it_is_a_device(tmp_path):
    (tmp_path / "here").symlink_to(tmp_path)
    with pytest.raises(wfsim.WfsimError, match="would replace the other output"):
        check_outputs([tmp_path / "new.json", tmp_path / "here" / "new.json"], [])
    check_outputs([os.devnull, os.devnull], [])


def test_convert_and_inspect_keep_the_workflow_and_the_costs(write):
    source, costs = write(DOT, "w.svg"), write("T,P0,P1\na,1,2", "costs.dot")
    for command in (
        lambda: files.convert(str(source), costs, reading={"costs": costs}),
        lambda: files.inspect(str(source), plot=source, reading={}),
    ):
        with pytest.raises(wfsim.WfsimError, match="would replace the input"):
            command()
    assert (source.read_text(), costs.read_text()) == (DOT, "T,P0,P1\na,1,2")
