"""The moves, odds and temperatures of the search for a fleet."""

from wfsim.support.random import odds_of

RELOCATE, SWAP, SHIFT, RUIN, CHAIN, TRADE_TAILS, REFLOW = range(7)  # of tasks
RETYPE, CLOSE, MERGE, SPLIT, REDO = range(7, 12)  # of the fleet

# How often each move is tried, in each kind of round.
_OF_TASKS = {RELOCATE: 4, SWAP: 4, SHIFT: 1.5, RUIN: 3, CHAIN: 1.5, TRADE_TAILS: 1, REFLOW: 1}
MEND_ODDS = odds_of(_OF_TASKS | {RETYPE: 1.5, CLOSE: 1.2, MERGE: 0.3, SPLIT: 0.3})
KEEP_FLEET_ODDS = odds_of(_OF_TASKS)
REFLOW_ODDS, REDO_ODDS = odds_of({REFLOW: 1}), odds_of({REDO: 1})

# A move starts from the critical path, the end of a lease or any task, if late and if not.
LATE_TASK_ODDS, TASK_ODDS = odds_of({0: 6, 1: 1, 2: 3}), odds_of({0: 1, 1: 3, 2: 6})
FIRST_OF_LEASE = 0.4  # and not its last task
NEIGHBOUR_TRIES, LEAST_REACH = 6, 0.3  # the reach is a power of the task count

# Chances within the moves of tasks.
RELOCATE_SHIFTS, SWAP_BOTH, CHAIN_PINNED, CHAIN_GOES_ON, WHOLE_TAILS = 0.6, 0.7, 0.7, 0.9, 0.6
MOST_PASSED, MOST_RELATIVES = 8, 8  # tasks that a shift passes, and that a chain looks at
LONGEST_STRING, MORE_STRINGS = 4, 3  # of a ruin

# Chances within the moves of the fleet.
NEIGHBOURS_VM = 0.3  # that the second VM is that of a nearby task
RETYPE_FASTER, RETYPE_TRADES, RETYPE_ONE, RETYPE_RELEASES = 0.45, 0.15, 0.6, 0.4
SPLIT_SLOWER, ADD_SLOWER, ONE_STEP = 0.6, 0.7, 0.6
REDO_CLOSES, REDO_ADDS, REDO_TRADES = 0.2, 0.35, 0.6  # added up
LOOSENED = 15  # all tasks come loose with a chance of this over their count

# How a trial places the tasks that are free.
REDO_BY_FINISH = 0.7  # the chance that a redo goes by the earliest finish alone
HASTY_BELOW, TIDY_ABOVE = 0.5, 0.4  # one draw says whether it minds the finish, idling or both
WEAKEST_HASTE, MOST_LATENESS = 1000, 10  # times under a VM's rate, and over the price of time
WITH_AFFINITY, MAY_LEASE, MAY_EJECT, MOST_EJECTIONS = 0.3, 0.4, 0.25, 6

# A round.
HOTTEST, COLDEST = 0.3, 0.01  # its first temperature, in the worth of a paid interval
COOLING = 20  # how many times colder it ends
STRETCHES, SHORTEST_STRETCH = 40, 30  # in a round, and in evaluations; penalties change between
FIRST_PENALTY = 2  # of being over a limit by a share, in that share of the value
ADAPTING, MOST_ADAPTED = 1.1, 1000  # what a penalty is multiplied or divided by, and in all
REBATE = 0.7  # the most of an interval's price that leaving it all but empty earns
PACED, PACE = 0.7, 0.3  # the rounds that prize a shorter plan too, to shed a VM, and how much
LEAST_THRIFT, THRIFT, THRIFT_ON_A_BUDGET = 1e-3, 0.01, 0.3  # the cost's weight where time counts
HURRY = 0.05  # the most by which a trial tries to end sooner, where time counts

# The starts.
SUSPECT = 2  # an entry may be useless if one task on it takes this many times the bound
MOST_TYPES, PRECISION = 32, 64  # a count of VMs is settled to one part in this many
FOR_DISPATCH, DISPATCHED_STARTS = 0.4, 2  # of what is left for the starts, and its best fleets
HOPELESS, LEAST_GAIN = 1.2, 0.1  # times the best value so far, and of what is left to gain

# The search for a fleet on which tasks are dispatched as they become ready.
DISPATCH_WORK = 100_000_000  # at most, in tasks and edges
DISPATCH_PATIENCE = 20  # fleets whose neighbours brought no gain, before it ends
DISPATCH_TYPES = 3  # in a fleet; with more, a gain is mostly the luck of one order of events
DISPATCH_ADDS = (1, 2, 4, 16)  # VMs that a neighbour may gain; one that gets no task costs nothing
DISPATCH_PHASES = (0.6, 0.8), (0.8, 0.2), (1.0, 0.3)  # the share by which each ends, and its work
FOR_PROPOSALS, TIME_FOR_PROPOSALS = 0.9, 0.5  # of the evaluations, or the time, of `fcfs-fleet`
REHEARSED_WORK = 200_000  # tasks and edges that SimPy may run for it, in all...
REHEARSALS, REHEARSALS_OF_A_FRONT = (3, 40), (12, 60)  # ...but at least and at most so many fleets
FRONT_DEADLINES, FRONT_WORK = 6, 3  # between the ends of its front; times the work of one search

# The rounds of a search. Their lengths are in evaluations that place no task anew.
DEFAULT_WORK = 300_000_000  # caps the default allowance of a large workflow
FOR_STARTS = 0.5  # of the allowance, at most
FOR_SPEED, FOR_SPEED_ON_A_BUDGET = 0.6, 0.92  # where the rest is for saving money at that speed
TRAJECTORIES = 6
FIRST_SWEEP, SHORTEST_ROUND = 700, 3000  # of each of the best starts, and of the first rounds
GROWTH = 6  # a later round does the work so far over this
FRESH, REFLOWING = 0.4, 0.5  # the chances that a round begins a trajectory, and with a reflow
REDO_SHARE, REFLOW_SHARE, EXCHANGE_SHARE = 0.4, 1 / 3, 1 / 2  # of a round, for each prelude
PREFER_BEST, PREFER_BEST_AT_END = 3, 10  # the power of a draw that picks a rank, and its growth

# Exchanges of a few VMs for cheaper ones.
EXCHANGING, FEW_INTERVALS = 0.35, 3  # the chance that a round is one, under so short a deadline
EXCHANGES_DRAWN, EXCHANGES_WEIGHED, EXCHANGE_REACH = 200, 8, 2  # the last is in ranks by speed
MOST_GIVEN, GIVING, MOST_TAKEN, TAKING = 3, 0.6, 4, 0.5  # VMs, and the chance of each

# Where the ledger is only a guide. The shares of the allowance by which two phases end come first.
STARTS_UNTIL, GUIDED_UNTIL = 0.35, 0.7
LEAST_FOR_STARTS = 100  # evaluations, since so few do more as starts than as a round
LEADERS, PREFER_LEADER = 5, 4
GUIDED_ROUND, JUDGED_ROUND, LONGER_ROUND = 600, 300, 4  # evaluations at least, and times that
GUIDED_REDO = 0.3  # the chance that a guided round changes the fleet alone
MOST_FLATTERY, TIGHTENING = 20, (0.7, 1.8)  # of a guide, and the powers of it that limits allow for
OWN_DEADLINE_SPREAD = 0.5  # in doublings, around the makespan, for a user's objective
FOR_THE_LEDGER = 0.4  # of the allowance, under chance, for searches by the guides' own figures
MARGINS = (1.0, 0.92, 0.84)  # the parts of the deadline that those plan for
WORK_FOR_A_CONFIDENCE = 2  # times the default work, since the draws take much of it
