"""The moves, odds and temperatures of the search for the makespan."""

from wfsim.support.random import odds_of

SHIFT, TRADE_TURNS, REPIN, JOIN, TRADE_SLOTS, MOVE_CLUSTER, TRADE_TAILS, RELEASE = range(8)
EMPTY_VM = 8

# How often each move is tried while few tasks are pinned, while all are, and for another objective.
_LOOSE = {SHIFT: 4, TRADE_TURNS: 2, REPIN: 1, JOIN: 1, TRADE_SLOTS: 0.5, MOVE_CLUSTER: 0.3}
_STICKY = {SHIFT: 2, TRADE_TURNS: 0.5, REPIN: 2, JOIN: 1, TRADE_SLOTS: 4, MOVE_CLUSTER: 1.5}
_STICKY |= {TRADE_TAILS: 0.5, RELEASE: 1}
LOOSE_ODDS, STICKY_ODDS = odds_of(_LOOSE | {RELEASE: 2}), odds_of(_STICKY)
EMPTYING_ODDS = odds_of(_STICKY | {EMPTY_VM: 1})

# Chances within a step.
ONE_MOVE = 0.7  # and not two
FROM_CRITICAL_PATH = 0.6
TRADE_WITH_CLUSTER = 0.3
TO_A_NEIGHBOUR = 0.3  # a task goes to the slot of a parent or a child
LONGEST_CLUSTER_WALK, MOST_RELEASED = 14, 30  # tasks

# Rounds.
SHORTEST_ROUND, LONGEST_ROUND = 400, 3000  # evaluations; many short rounds beat a few long ones
GROWTH = 8  # a later round takes the evaluations so far over this
HOTTEST, COLDEST = 3.0, 0.01  # a round's first temperature, in makespans over the task count
COOLING = 10  # how many times colder a round ends
KEEP_SLOTS = 0.9  # the chance that a round begins with the slots of the last
BACK_TO_BEST = 0.3  # the chance that a stalled trajectory does not start afresh

# Where a score is dear.
MEMORY = 0.7  # how much of its record of gains a kind of round keeps from one round to the next
LEAST_CHANCE, MOST_GAIN = 0.15, 0.05  # of a kind of round, and that one round counts for
TAKE_UP_BEST = 0.4  # the chance that a round on a doubted guide begins at the best schedule
SHORTEST_WALK, WALK_COOLER = 20, 3  # evaluations; times as cold as a round on a guide
DEFAULT_WALK_WORK = 10_000_000  # caps what the walks of a default allowance spend
DEFAULT_PLACEMENTS = 100_000_000  # caps the default allowance of a large workflow
