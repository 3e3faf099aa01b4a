"""The changes that the search tries on a task order and its pins.

Each move edits `order` and `pin` in place, and returns the first turn whose placement may differ.
"""

from typing import NamedTuple

from wfsim.evaluation.instance import Arrays
from wfsim.evaluation.placement import UNPINNED
from wfsim.schedulers.makespan import tuning
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper, subroutine
from wfsim.support.random import below, coin, draw


class MakespanWalk(NamedTuple):
    """The trial (`order`, `pin`), and the accepted schedule that it is a change of."""

    order: Integers
    pin: Integers
    turn: Integers
    slot: Integers
    start: Floats
    critical: Integers  # the tasks of a critical path, after their count
    marks: Integers  # scratch, all 0 between moves
    spare: Integers  # scratch
    draws: Integers


@subroutine
def mutate(arrays: Arrays, walk: MakespanWalk, move: int) -> int:
    tasks, slots = len(walk.order), len(arrays.slot_vm)
    on_path = draw(walk) < tuning.FROM_CRITICAL_PATH
    task = (
        as_int(walk.critical[1 + below(walk, walk.critical[0])]) if on_path else below(walk, tasks)
    )
    turn = as_int(walk.turn[task])
    # Near turns more often than far ones, at every scale.
    reach = int(tasks ** draw(walk)) if coin(walk) else 1 + below(walk, tasks)
    other_turn = (turn + (reach if coin(walk) else tasks - reach)) % tasks
    other = as_int(walk.order[other_turn])
    here = as_int(walk.slot[task])
    there = (here + 1 + below(walk, slots - 1)) % slots

    first = turn
    if move == tuning.TRADE_SLOTS:
        for _ in range(tasks):
            if walk.slot[other] != here:
                break
            other_turn = (other_turn + 1) % tasks
            other = as_int(walk.order[other_turn])
        clustered = tuning.TRADE_WITH_CLUSTER
        first = min(
            _pin_cluster(arrays, walk, task, as_int(walk.slot[other]), draw(walk) < clustered),
            _pin_cluster(arrays, walk, other, here, draw(walk) < clustered),
        )
    if move in (tuning.SHIFT, tuning.TRADE_TURNS) or (move == tuning.TRADE_SLOTS and coin(walk)):
        first = min(first, turn, other_turn)
        for half in range(1 if move == tuning.SHIFT else 2):
            _shift(arrays, walk, other if half else task, turn if half else other_turn)
    elif move in (tuning.REPIN, tuning.MOVE_CLUSTER, tuning.JOIN):
        if move == tuning.JOIN or draw(walk) < tuning.TO_A_NEIGHBOUR:
            there = as_int(walk.slot[_neighbour(arrays, walk, task)])
        first = _pin_cluster(arrays, walk, task, there, move == tuning.MOVE_CLUSTER)
    elif move == tuning.TRADE_TAILS:
        first = _trade_tails(walk, here, there, walk.start[task])
    elif move == tuning.RELEASE:
        first = _release(walk, turn, min(reach, tuning.MOST_RELEASED))
    elif move == tuning.EMPTY_VM:
        first = _empty_vm(arrays, walk, here, as_int(walk.slot[other]) if coin(walk) else there)
    return first


@helper
def _neighbour(arrays: Arrays, walk: MakespanWalk, task: int) -> int:
    """A random parent or child, or the task itself if it has none."""
    parents = as_int(arrays.first_edge[task + 1]) - arrays.first_edge[task]
    children = as_int(arrays.first_child[task + 1]) - arrays.first_child[task]
    pick = below(walk, parents + children)
    if pick < parents:
        return as_int(arrays.parent[arrays.first_edge[task] + pick])
    return as_int(arrays.child[arrays.first_child[task] + pick - parents]) if children else task


@subroutine
def _shift(arrays: Arrays, walk: MakespanWalk, task: int, target: int) -> None:
    """Move a task to another turn, dragging along the tasks that must stay on that side of it."""
    source = as_int(walk.turn[task])
    if walk.order[source] != task:  # an earlier shift of this move has displaced it
        source = 0
        while walk.order[source] != task:
            source += 1
    step = 1 if target > source else -1
    first, linked = (
        (arrays.first_child, arrays.child) if step > 0 else (arrays.first_edge, arrays.parent)
    )
    walk.marks[task], dragged, write = 1, 0, source
    for turn in range(source, target + step, step):
        current = walk.order[turn]
        if walk.marks[current]:
            walk.spare[dragged] = current
            dragged += 1
            for link in range(first[current], first[current + 1]):
                walk.marks[linked[link]] = 1
        else:
            walk.order[write] = current
            write += step
    for index in range(dragged):
        walk.order[write + index * step] = walk.spare[index]
    for other in range(len(walk.marks)):
        walk.marks[other] = 0


@subroutine
def _pin_cluster(
    arrays: Arrays, walk: MakespanWalk, task: int, slot: int, with_neighbours: bool
) -> int:
    """Pin a task, and perhaps those that a random walk reaches without leaving its slot."""
    home, first = walk.slot[task], as_int(walk.turn[task])
    walk.pin[task] = slot
    for _ in range(2 + below(walk, tuning.LONGEST_CLUSTER_WALK) if with_neighbours else 0):
        neighbour = _neighbour(arrays, walk, task)
        if walk.slot[neighbour] == home:
            task, walk.pin[neighbour] = neighbour, slot
            first = min(first, as_int(walk.turn[task]))
    return first


@helper
def _trade_tails(walk: MakespanWalk, here: int, there: int, since: float) -> int:
    first = len(walk.order) - 1
    for task in range(len(walk.order)):
        if walk.start[task] >= since and (walk.slot[task] == here or walk.slot[task] == there):
            walk.pin[task] = here + there - walk.slot[task]
            first = min(first, as_int(walk.turn[task]))
    return first


@helper
def _release(walk: MakespanWalk, around: int, count: int) -> int:
    first = max(0, around - below(walk, count))
    for turn in range(first, min(first + count, len(walk.order))):
        walk.pin[walk.order[turn]] = UNPINNED
    return first


@helper
def _empty_vm(arrays: Arrays, walk: MakespanWalk, here: int, there: int) -> int:
    """Single moves hardly ever take the last task off a VM."""
    spread = coin(walk)
    for task in range(len(walk.order)):
        if arrays.slot_vm[walk.slot[task]] == arrays.slot_vm[here]:
            host = walk.slot[below(walk, len(walk.order))]
            walk.pin[task] = (
                host if spread and arrays.slot_vm[host] != arrays.slot_vm[here] else there
            )
    return 0
