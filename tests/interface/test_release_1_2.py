"""What release 1.2.0 added, beside the lines of `public.txt`."""

import pytest

import wfsim


def test_the_json_of_a_plan_says_whether_both_limits_can_be_kept():
    plan = wfsim.schedule(wfsim.load_workflow("montage:20"), scheduler="heft")
    assert plan.to_dict()["impossible_together"] is False


def test_the_environment_keeps_its_name():
    gymnasium = pytest.importorskip("gymnasium")
    env = gymnasium.make("wfsim.gym:wfsim/Cloud-v1", workflow=wfsim.load_workflow("montage:20"))
    assert env.spec.id == "wfsim/Cloud-v1"
