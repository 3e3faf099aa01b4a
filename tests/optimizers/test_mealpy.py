import pytest

import wfsim

mealpy = pytest.importorskip("mealpy")

FLOW = wfsim.load_workflow("montage:20")


@pytest.fixture
def epochs(monkeypatch):
    """The model and its first population, and each epoch with the number that it was told of."""

    def watch(kind):
        seen, evolve = [], kind.evolve

        def watched(model, epoch):
            agents = [(agent.solution, agent.target.fitness) for agent in model.pop]
            seen.append((epoch, model.epoch, model, agents))
            evolve(model, epoch)

        monkeypatch.setattr(kind, "evolve", watched)
        return seen

    return watch


def test_hefts_position_is_in_the_first_population_and_every_value_is_true(epochs):
    seen, platform = epochs(mealpy.GWO.OriginalGWO), wfsim.Platform.uniform(5)
    plan = wfsim.schedule(FLOW, platform, "mealpy:start=heft", evaluations=90)
    positions, values = zip(*seen[0][3], strict=True)
    assert list(values) == wfsim.Fitness(FLOW, platform)(positions).tolist()
    assert min(values) == pytest.approx(wfsim.schedule(FLOW, platform, "heft").makespan)
    assert plan.evaluations == 90


@pytest.mark.parametrize(
    ("kind", "each"),
    [
        (mealpy.ABC.OriginalABC, 2),
        (mealpy.SOS.OriginalSOS, 4),
        (mealpy.GWO.OriginalGWO, 1),
        (mealpy.SA.OriginalSA, 0.1),
    ],
)
def test_an_optimizer_comes_to_the_end_of_its_schedule(epochs, kind, each):
    seen = epochs(kind)
    wfsim.minimize("F1", f"mealpy:algorithm={kind.__name__}:population=10", evaluations=2000)
    last, planned, *_ = seen[-1]
    assert last == len(seen) == pytest.approx(199 / each, abs=2)
    assert planned - 1 <= last <= planned


def test_a_spec_passes_an_optimizers_own_parameters(epochs):
    seen = epochs(mealpy.GA.BaseGA)
    spec = "mealpy:algorithm=BaseGA:pc=.5:selection=random:encoding=priority"
    wfsim.schedule(FLOW, None, spec, evaluations=60)
    assert (seen[0][2].pc, seen[0][2].selection) == (0.5, "random")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("n_limit=5", "did you mean 'n_limits'"),
        ("n_limits=0", "mealpy refuses it: 'n_limits'"),
        ("n_limits=2.5", "whole number"),
        ("pop_size=10", "give pop_size as population"),
        ("epoch=10", "a budget is in evaluations"),
    ],
)
def test_a_bad_parameter_is_refused_before_the_search(option, cause):
    with pytest.raises(wfsim.WfsimError, match=cause):
        wfsim.minimize("F1", f"mealpy:algorithm=OriginalABC:{option}")


def test_an_optimizer_with_a_table_for_each_epoch_stays_within_it():
    assert wfsim.minimize("F1", "mealpy:algorithm=OriginalEFO", evaluations=600).evaluations == 600
