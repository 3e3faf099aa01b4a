"""The changes that the search tries: on the order and the pins of tasks, and on the fleet."""

from wfsim.evaluation.demand import fits
from wfsim.evaluation.ledger import CLOSED, OPEN, Ledger, can_lease, lease, retype
from wfsim.evaluation.offer import Offer
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.walk import CRITICAL, REMOVED, VMS, FleetWalk
from wfsim.support.compiled import as_int, helper, subroutine
from wfsim.support.random import below, coin, draw, pick


@subroutine
def pick_task(walk: FleetWalk, is_late: bool) -> int:
    """Often one that holds up the end, or that begins or ends a lease."""
    tasks = len(walk.order)
    source = pick(walk, tuning.LATE_TASK_ODDS if is_late else tuning.TASK_ODDS)
    if source == 0:
        return as_int(walk.critical[below(walk, walk.counts[CRITICAL])])
    if source == 1:
        vm, step = below(walk, walk.counts[VMS]), 1 if draw(walk) < tuning.FIRST_OF_LEASE else -1
        turn = 0 if step > 0 else tasks - 1
        while walk.vm[walk.order[turn]] != vm:
            turn += step
        return as_int(walk.order[turn])
    return below(walk, tasks)


@subroutine
def _neighbour(walk: FleetWalk, task: int) -> int:
    """A task on another VM, if one is soon found: near in turn more often than far."""
    tasks, other = len(walk.order), task
    for _ in range(tuning.NEIGHBOUR_TRIES):
        power = tuning.LEAST_REACH + (1 - tuning.LEAST_REACH) * draw(walk)
        reach = 1 + below(walk, int(tasks**power))
        turn = as_int(walk.turn[task]) + (reach if coin(walk) else -reach)
        if 0 <= turn < tasks:
            other = as_int(walk.order[turn])
            if walk.vm[other] != walk.vm[task]:
                break
    return other


@subroutine
def change_tasks(offer: Offer, walk: FleetWalk, move: int, task: int) -> None:
    tasks, other = len(walk.order), _neighbour(walk, task)
    here, there = as_int(walk.vm[task]), as_int(walk.vm[other])
    turn, other_turn = as_int(walk.turn[task]), as_int(walk.turn[other])
    if move == tuning.RELOCATE:
        walk.pin[task] = REMOVED
        if draw(walk) < tuning.RELOCATE_SHIFTS:
            _shift(offer, walk, task, other_turn)
    elif move == tuning.SWAP:
        walk.pin[task], walk.pin[other] = there, here if draw(walk) < tuning.SWAP_BOTH else REMOVED
        _shift(offer, walk, task, other_turn)
        _shift(offer, walk, other, turn)
    elif move == tuning.SHIFT:
        step, passes = 1 if coin(walk) else -1, 1 + int(draw(walk) ** 3 * tuning.MOST_PASSED)
        while passes and 0 <= turn + step < tasks:
            turn += step
            passes -= walk.vm[walk.order[turn]] == here
        _shift(offer, walk, task, turn)
    elif move == tuning.RUIN:
        longest = 1 + below(walk, tuning.LONGEST_STRING)
        for string in range(2 + below(walk, tuning.MORE_STRINGS)):
            seed = _neighbour(walk, task) if string else task
            _remove_string(walk, seed, 1 + below(walk, longest))
            if coin(walk):
                _shift(offer, walk, seed, as_int(walk.turn[_neighbour(walk, seed)]))
    elif move == tuning.CHAIN:
        _move_chain(
            offer, walk, task, there if draw(walk) < tuning.CHAIN_PINNED else as_int(REMOVED)
        )
        if here != there and coin(walk):
            _move_chain(offer, walk, other, here)
    elif move == tuning.TRADE_TAILS:
        last = tasks if draw(walk) < tuning.WHOLE_TAILS else turn + below(walk, tasks - turn + 1)
        for later in range(turn, last):
            moved = walk.order[later]
            if walk.vm[moved] == here or walk.vm[moved] == there:
                walk.pin[moved] = here + there - walk.vm[moved]
    else:
        _loosen(walk, turn, int(tasks ** draw(walk)))


@helper
def _loosen(walk: FleetWalk, middle: int, reach: int) -> None:
    for turn in range(max(0, middle - reach), min(len(walk.order), middle + reach + 1)):
        walk.is_loose[walk.order[turn]] = 1


@helper
def _remove_string(walk: FleetWalk, task: int, length: int) -> None:
    """Tasks that follow each other on one VM."""
    turn, step = as_int(walk.turn[task]), 1 if coin(walk) else -1
    while length and 0 <= turn < len(walk.order):
        if walk.vm[walk.order[turn]] == walk.vm[task]:
            walk.pin[walk.order[turn]] = REMOVED
            length -= 1
        turn += step


@subroutine
def _move_chain(offer: Offer, walk: FleetWalk, task: int, vm: int) -> None:
    """The task, and a path of its parents and of its children that share its VM."""
    walk.pin[task] = vm
    for direction in range(2):
        first = offer.first_child if direction else offer.first_edge
        relative, link = offer.child if direction else offer.parent, task
        while link >= 0 and draw(walk) < tuning.CHAIN_GOES_ON:
            begin, count, link = first[link], as_int(first[link + 1] - first[link]), -1
            offset = below(walk, count)
            for index in range(min(count, tuning.MOST_RELATIVES)):
                kin = as_int(relative[begin + (index + offset) % count])
                if walk.vm[kin] == walk.vm[task]:
                    walk.pin[kin], link = vm, kin
                    break


@subroutine
def _shift(offer: Offer, walk: FleetWalk, task: int, goal: int) -> None:
    """Move a task towards a turn, as far as its parents and children let it."""
    order, turn = walk.trial_order, as_int(walk.turn[task])
    if order[turn] != task:  # an earlier shift has moved it
        turn = 0
        while order[turn] != task:
            turn += 1
    step = 1 if goal > turn else -1
    first = offer.first_child if step > 0 else offer.first_edge
    relative = offer.child if step > 0 else offer.parent
    for index in range(first[task], first[task + 1]):
        walk.is_loose[relative[index]] += 2  # a mark, taken off below
    while turn != goal and walk.is_loose[order[turn + step]] < 2:
        order[turn] = order[turn + step]
        turn += step
    order[turn] = task
    for index in range(first[task], first[task + 1]):
        walk.is_loose[relative[index]] -= 2


@subroutine
def change_fleet(offer: Offer, ledger: Ledger, walk: FleetWalk, move: int, task: int) -> None:
    tasks, vms, up, down = len(walk.order), walk.counts[VMS], as_int(1), as_int(-1)
    here = as_int(walk.vm[task]) if coin(walk) else below(walk, vms)
    is_near = draw(walk) < tuning.NEIGHBOURS_VM
    there = as_int(walk.vm[_neighbour(walk, task)]) if is_near else below(walk, vms)
    everything, removed = as_int(0), as_int(REMOVED)
    if move == tuning.RETYPE:
        step, chance = up if draw(walk) < tuning.RETYPE_FASTER else down, draw(walk)
        if chance < tuning.RETYPE_TRADES:
            ledger.entry[here], ledger.entry[there] = ledger.entry[there], ledger.entry[here]
            retype(offer, ledger, here, ledger.entry[here])
            retype(offer, ledger, there, ledger.entry[there])
        else:
            _step(offer, ledger, walk, here, step)
        if chance > tuning.RETYPE_ONE:
            _step(offer, ledger, walk, there, -step)
        if draw(walk) < tuning.RETYPE_RELEASES:
            _repin(walk, here, everything, removed)
            _repin(walk, there, everything, removed)
    elif move == tuning.SPLIT:
        if draw(walk) < tuning.SPLIT_SLOWER:
            _step(offer, ledger, walk, here, down)
        added = _add(offer, ledger, walk, ledger.entry[here])
        if coin(walk):
            _repin(walk, here, everything, removed)
        else:
            _repin(walk, here, as_int(walk.turn[task]), added)
    elif move == tuning.REDO:
        _redo(offer, ledger, walk, here, there)
    elif vms > 1:
        merges = move == tuning.MERGE and here != there
        _repin(walk, here, everything, there if merges else removed)
        retype(offer, ledger, here, as_int(CLOSED))
        if coin(walk):
            _step(offer, ledger, walk, there, up)
            if not merges and coin(walk):
                _repin(walk, there, everything, removed)
    if move != tuning.REDO and draw(walk) * tasks < tuning.LOOSENED:
        _loosen(walk, 0, tasks)


@helper
def _redo(offer: Offer, ledger: Ledger, walk: FleetWalk, here: int, there: int) -> None:
    """Change a few VMs, and place every task again."""
    vms = walk.counts[VMS]
    for _ in range(int(draw(walk) ** 2 * 2 * vms**0.5) + 1):
        chance, step = draw(walk), as_int(1 if coin(walk) else -1)
        if chance < tuning.REDO_CLOSES and ledger.vms[OPEN] > 1:
            retype(offer, ledger, here, as_int(CLOSED))
            if coin(walk):
                _step(offer, ledger, walk, there, as_int(1))
        elif chance < tuning.REDO_ADDS:
            _add(offer, ledger, walk, walk.entry[here])
            if coin(walk):
                _step(offer, ledger, walk, there, as_int(-1))
        else:
            _step(offer, ledger, walk, here, step)
            if chance < tuning.REDO_TRADES:
                _step(offer, ledger, walk, there, -step)
        here, there = below(walk, vms), below(walk, vms)
    remove_all(walk)


@helper
def remove_all(walk: FleetWalk) -> None:
    for task in range(len(walk.pin)):
        walk.pin[task] = REMOVED


@helper
def remove_misfits(offer: Offer, ledger: Ledger, walk: FleetWalk) -> None:
    """A move may have pinned tasks to VMs that are too small for them."""
    for task in range(len(walk.pin)):
        vm = walk.pin[task]
        if vm != REMOVED and not fits(offer.demand, task, ledger.entry[vm]):
            walk.pin[task] = REMOVED


@subroutine
def _repin(walk: FleetWalk, vm: int, first_turn: int, pin: int) -> None:
    for turn in range(first_turn, len(walk.order)):
        if walk.vm[walk.order[turn]] == vm:
            walk.pin[walk.order[turn]] = pin


@subroutine
def _step(offer: Offer, ledger: Ledger, walk: FleetWalk, vm: int, direction: int) -> None:
    """Make a VM a faster or a slower one, mostly by one step."""
    if ledger.entry[vm] != CLOSED:
        entry = _entry_near(offer, ledger, walk, ledger.entry[vm], direction)
        if entry != CLOSED:
            retype(offer, ledger, vm, entry)


@subroutine
def _add(offer: Offer, ledger: Ledger, walk: FleetWalk, like: int) -> int:
    """Lease a VM, and give its number, or REMOVED if none can be had."""
    entry = like
    if ledger.left[like] == 0 or coin(walk):
        direction = as_int(-1 if draw(walk) < tuning.ADD_SLOWER else 1)
        entry = _entry_near(offer, ledger, walk, like, direction)
    if entry == CLOSED or not can_lease(offer, ledger, entry):
        return REMOVED
    return lease(offer, ledger, entry)


@subroutine
def _entry_near(offer: Offer, ledger: Ledger, walk: FleetWalk, entry: int, direction: int) -> int:
    entries, place, found = len(offer.by_speed), 0, CLOSED
    while offer.by_speed[place] != entry:
        place += 1
    steps = 1 if draw(walk) < tuning.ONE_STEP else 1 + below(walk, entries)
    while steps and 0 <= place + direction < entries:
        place += direction
        if ledger.left[offer.by_speed[place]] > 0:
            found, steps = offer.by_speed[place], steps - 1
    return found
