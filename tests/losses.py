"""What must hold of an execution whatever was lost in it, from its events alone."""

import math

import pytest

SLACK = 1e-9


def assert_billed_by_the_lease(platform, vms, events, total):
    cost = sum(event.size or 0 for event in events) * platform.transfer_price / 1e9
    leases = [event for event in events if event.kind == "lease"]
    for lease in leases:
        outages = [e for e in events if e.kind == "outage" and e.vm == lease.vm]
        down = sum(max(0, min(e.finish, lease.finish) - e.start) for e in outages)
        used, interval = lease.finish - lease.start - down, platform.billing_interval
        used = max(1, math.ceil(used / interval - 1e-9)) * interval if interval else used
        cost += max(used, platform.minimum_charge) * vms[lease.vm].price / 3600
    assert total == pytest.approx(cost)
    for work in (e for e in events if e.kind in ("task", "redone", "failed", "preempted")):
        spans = [(e.start + vms[e.vm].boot, e.finish) for e in leases if e.vm == work.vm]
        assert any(a - SLACK <= work.start <= work.finish <= b + SLACK for a, b in spans)


def assert_inputs_were_there(flow, platform, events):
    """Since its VM was last taken back, each parent with data has run there, or data has come."""
    runs = [event for event in events if event.kind in ("task", "redone")]
    for edge in (edge for edge in flow.edges if edge.size):
        written = [event for event in runs if event.name == edge.parent]
        for run in (event for event in runs if event.name == edge.child):
            losses = [e.start for e in events if e.kind == "replaced" and e.vm == run.vm]
            since = max((time for time in losses if time <= run.start), default=0)
            came = [e for e in events if e.kind == "transfer" and e.vm == run.vm] + written
            assert any(
                e.vm == run.vm and since <= e.start and e.finish <= run.start + SLACK for e in came
            )
            assert min(event.finish for event in written) <= run.start + SLACK
    for sent in (event for event in events if event.kind == "transfer" and event.size):
        ends = [e for e in events if e.kind == "replaced" and e.vm in (sent.vm, sent.source)]
        assert not any(sent.start < loss.start < sent.finish for loss in ends)
