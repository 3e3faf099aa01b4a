"""What a reader has found so far. Repairs and their warnings live here, for every format."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from wfsim.formats.tables.keys import ColumnKeys
from wfsim.formats.tables.labels import twins
from wfsim.formats.tables.vocabulary import DELAY, RUNTIME, SIZE, Match, Role
from wfsim.formats.text.files import PathLike
from wfsim.formats.text.places import Place, fault, where
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.demands import NOTHING, Stated, Usage, chosen
from wfsim.formats.workflows.doubts import Doubt, settle
from wfsim.formats.workflows.wiring import UNKNOWN, Wiring
from wfsim.model.recording import Recording, with_recording
from wfsim.model.shape import longest_paths_to
from wfsim.model.workflow import File, Task, Workflow, with_column_names
from wfsim.support import limits
from wfsim.support.errors import counted, few
from wfsim.support.numbers import why_unusable

# Whether each link reads, and whether it writes.
LINKS = {
    "input": (True, False),
    "output": (False, True),
    "inout": (True, True),
    "checkpoint": (False, True),
    "none": (False, False),
}
_AMOUNTS = {
    RUNTIME: ("runtimes", "seconds"),
    SIZE: ("edge sizes", "bytes"),
    DELAY: ("edge delays", "seconds"),
}
_GIVE_DEFAULT = "give one with --default-runtime SECONDS"


class Use(NamedTuple):
    name: str
    size: float
    reads: bool
    writes: bool


def _files_of(uses: Iterable[Use]) -> tuple[tuple[File, ...], tuple[File, ...]]:
    """A file that is named twice counts once, at the last size given."""
    inputs: dict[str, File] = {}
    outputs: dict[str, File] = {}
    for name, size, reads, writes in uses:
        if reads and (size != UNKNOWN or name not in inputs):
            inputs[name] = File(name, size)
        if writes and (size != UNKNOWN or name not in outputs):
            outputs[name] = File(name, size)
    return tuple(inputs.values()), tuple(outputs.values())


@dataclass(frozen=True)
class ReadOptions:
    default_runtime: float | None = None
    flops: float = 1e9
    costs: PathLike | None = None
    dag: PathLike | None = None
    demand: str = "requested"
    columns: ColumnKeys = field(default_factory=ColumnKeys)


NO_BARS = "a task cannot be barred from a VM, so give it a long runtime there"


@dataclass
class Draft:
    name: str
    options: ReadOptions
    remarks: Remarks
    runtime_hint: str = ""  # where this format has its runtimes
    lacks_lone_tasks: bool = False  # whether it can hold only tasks that are in an edge
    files_make_edges: bool = True
    synonyms: Set[str] | None = None  # which keys such as `requires` give dependencies; None: all
    met_synonym: bool = False
    aliases: Set[str] = frozenset()  # other names by which the file may refer to its tasks
    file_sizes: dict[str, float] = field(default_factory=dict)  # from a catalogue in the file
    left_out: dict[str, Any] = field(default_factory=dict)  # keys not read, each with one value
    own_keys: Set[str] = frozenset()  # of the format, which have no bearing on time
    column_names: list[str] = field(default_factory=list)  # of the tasks' `costs`
    recording: Recording | None = None  # of a pipeline's run
    tasks: list[Task] = field(default_factory=list)
    index: dict[str, int] = field(default_factory=dict)
    _places: list[Place] = field(default_factory=list)
    _edges: list[tuple[str, str, Place, float, float]] = field(default_factory=list)
    _doubts: list[Doubt] = field(default_factory=list)
    _negatives: Counter[str] = field(default_factory=Counter)
    _first_negative: Place = 0
    _unlinked: list[str] = field(default_factory=list)
    _sub_workflows: list[str] = field(default_factory=list)

    def number(self, value: object, what: str, place: Place) -> float:
        """A runtime or a size. `UNKNOWN` where there is none, and 0 for a negative one."""
        if value is None or value == "":
            return UNKNOWN
        try:
            number = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            if isinstance(value, str) and value.strip() in ("", "None", "null"):
                return UNKNOWN
            number = math.nan
        if not abs(number) <= limits.MAGNITUDE:
            hint = "; use a decimal point and no commas" if "," in str(value)[:40] else ""
            raise fault(place, f"the {what} {str(value)[:40]!r} {why_unusable(number)}{hint}")
        if number < 0:
            self._first_negative = self._first_negative or place
            self._negatives[what] += 1
        return number if number > 0 else 0.0

    def cores(self, value: object, origin: str, place: Place) -> Stated | None:
        count = self.number(value, "core count", place)
        return None if count == UNKNOWN else Stated(count, origin)

    def costs(self, seconds: Sequence[float], place: Place) -> tuple[float, ...]:
        """The next task's on each VM, where a graph gives them."""
        if self.tasks and len(seconds) != len(self.tasks[0].costs):
            raise fault(
                place, f"this task has {len(seconds)} costs, not {len(self.tasks[0].costs)}"
            )
        return tuple(seconds)

    def use(self, name: str | None, link: str | None, size: object, place: Place) -> Use:
        if not name:
            raise fault(place, "a file has no name")
        if not link:
            self._unlinked.append(name)
        direction = LINKS.get(link or "none") or LINKS.get((link or "").strip().lower())
        if direction is None:
            raise fault(place, f"file {name!r} has the link {link!r}; use {', '.join(LINKS)}")
        return Use(name.strip(), self.number(size, "size", place), *direction)

    def add_task(
        self,
        name: str | None,
        runtime: float,
        place: Place,
        *,
        kind: str = "",
        uses: Iterable[Use] = (),
        requested: Usage = NOTHING,
        measured: Usage = NOTHING,
        costs: tuple[float, ...] = (),
        is_workflow: bool = False,
    ) -> None:
        name = (name or "").strip()
        if not name:
            raise fault(place, "a task has no id")
        if name in self.index:
            first = where(self._places[self.index[name]])
            raise fault(place, f"duplicate task id {name!r}, first used at {first}")
        limits.check_limit(len(self.tasks) + 1, limits.TASKS, "tasks")
        if is_workflow:
            self._sub_workflows.append(name)
        self.index[name] = len(self.tasks)
        self._places.append(place)
        size = chosen(self.options.demand, requested, measured, self.remarks)
        self.tasks.append(Task(name, runtime, kind.strip(), *_files_of(uses), costs, *size))

    def add_edge(
        self, parent: str, child: str, place: Place, size: float = 0.0, delay: float = 0.0
    ) -> None:
        """The tasks may come later."""
        limits.check_limit(len(self._edges) + 1, limits.EDGES, "edges")
        self._edges.append((parent.strip(), child.strip(), place, size, delay))

    def doubt(self, doubt: Doubt) -> None:
        self._doubts.append(doubt)

    def takes_synonym(self, what: str) -> bool:
        self.met_synonym = True
        return self.synonyms is None or what in self.synonyms

    def doubts_that_name_tasks(self) -> set[str]:
        names = self._names()
        return {doubt.what for doubt in self._doubts if doubt.names_tasks(names)}

    @property
    def has_edges(self) -> bool:
        return bool(self._edges)

    def set_runtimes(self, rows: Sequence[tuple[float, ...]]) -> None:
        """Each task's seconds on each VM. One column is the runtime at speed 1."""
        self.tasks = [
            replace(task, runtime=sum(row) / len(row), costs=row if len(row) > 1 else ())
            for task, row in zip(self.tasks, rows, strict=True)
        ]

    def took_amount(self, role: Role, holder: str, match: Match) -> None:
        """`holder` is the column or the key. Where its name leaves doubt, there is a notice."""
        what, meaning = _AMOUNTS[role]
        if match.unit.lower() == "mi":
            meaning = "MI, of which 1,000 take 1 s"
        elif role.quantity.scale(match.unit) != role.quantity.scale(""):
            meaning = match.unit
        origin = f"{holder}, as {meaning}"
        if match.trust != "sure" and origin not in self.remarks.origins.get(what, ()):
            self.remarks.notice(f"took {what} from {origin}")
        self.remarks.took(what, origin)

    def warn_of_bare_edges(self, places: Sequence[Place], lacking: str) -> None:
        if places:
            count, first = counted(len(places), "edge"), where(places[0])
            self.remarks.warn(f"no {lacking} on {count}, taken as 0, the first at {first}")

    def check_runtimes(self) -> None:
        untimed = [task.id for task in self.tasks if task.runtime == UNKNOWN]
        if untimed and self.options.default_runtime is None:
            ways = ", or ".join(filter(None, [self.runtime_hint, _GIVE_DEFAULT]))
            place = self._places[self.index[untimed[0]]]
            raise fault(place, f"no runtime for {few(untimed)}; {ways}")

    def finish(self) -> Workflow:
        declared, wiring = self.has_edges, self._wiring()
        say, default = self.remarks, self.options.default_runtime
        if self._doubts:
            settle(self._doubts, self._names(), declared, bool(wiring.implied), say)
        say.leave_out(self.left_out, self.own_keys)
        self._warn_of_twins()
        self.check_runtimes()
        tasks = _with_runtimes(self.tasks, default, say)
        tasks, unsized = _with_sizes(tasks, self.file_sizes)
        workflow = wiring.workflow(tasks, self.name)
        if self.files_make_edges and any(task.outputs for task in tasks):
            say.took("edge sizes", "the files that the parent writes and the child reads, in bytes")
        if implied := wiring.implied:
            (parent, child), file = next(iter(implied.items()))
            example = f"{tasks[parent].id} -> {tasks[child].id} through {file!r}"
            say.notice(f"added {counted(len(implied), 'edge')} that files imply, as {example}")
        if self._sub_workflows:
            say.notice(f"each sub-workflow counts as one task: {few(self._sub_workflows)}")
        if self._negatives:
            counts = " and ".join(counted(n, f"negative {w}") for w, n in self._negatives.items())
            say.warn(f"{counts} taken as 0, the first at {where(self._first_negative)}")
        if unsized:
            say.warn(f"no size for {counted(len(unsized), 'file')}, taken as 0: {few(unsized)}")
        if self._unlinked:
            say.warn(f"files marked neither input nor output are left out: {few(self._unlinked)}")
        if self.recording:
            if self.recording.makespan:
                _check_against_makespan(workflow, self.recording.makespan, say)
            with_recording(workflow, self.recording)
        numbered = [f"column {number + 1}" for number in range(len(tasks[0].costs))]
        return with_column_names(workflow, self.column_names or numbered)

    def _warn_of_twins(self) -> None:
        """Where each task is declared, they are meant, and earlier releases read them rightly."""
        if remark := twins(self.index):
            replace(self.remarks, strict=self.remarks.strict and self.lacks_lone_tasks).warn(remark)

    def _names(self) -> set[str]:
        return {name.casefold() for name in (*self.index, *self.aliases)}

    def _wiring(self) -> Wiring:
        wiring = Wiring()
        for parent, child, place, size, delay in self._edges:
            for role, name in (("parent", parent), ("child", child)):
                if name not in self.index:
                    raise fault(place, f"unknown {role} {name!r} in the edge {parent} -> {child}")
            wiring.add((self.index[parent], self.index[child]), place, size, delay)
        self._edges.clear()
        if self.files_make_edges:
            wiring.add_files(self.tasks, self._places, self.file_sizes)
        return wiring


def _check_against_makespan(workflow: Workflow, recorded: float, remarks: Remarks) -> None:
    path = max(longest_paths_to(workflow, [task.runtime for task in workflow.tasks]))
    if path > 1.05 * recorded + 1:  # times are rounded
        remarks.warn(
            f"the critical path of {path:,.0f} s is longer than the run, which took "
            f"{recorded:,.0f} s, so some runtimes or edges are wrong"
        )


def _with_runtimes(tasks: list[Task], default: float | None, remarks: Remarks) -> list[Task]:
    untimed = [number for number, task in enumerate(tasks) if task.runtime == UNKNOWN]
    if tasks and not any(task.runtime or any(task.costs) for task in tasks):
        # Files of workflows that never ran often hold 0 in the place of a runtime.
        if default and not tasks[0].costs:
            remarks.warn(f"every runtime is 0, so the default of {default:g} s is taken")
            untimed = list(range(len(tasks)))
        else:
            remarks.warn(f"every runtime is 0; {_GIVE_DEFAULT}")
    filled = list(tasks)
    for number in untimed:
        filled[number] = replace(tasks[number], runtime=float(default or 0))
    if untimed:
        remarks.took("runtimes", f"--default-runtime, for {counted(len(untimed), 'task')}")
    return filled


def _with_sizes(tasks: list[Task], catalogue: Mapping[str, float]) -> tuple[list[Task], list[str]]:
    """The tasks with every file's size filled in, and the files whose size nothing gives."""
    files = [file for task in tasks for file in task.inputs]
    files += [file for task in tasks for file in task.outputs]
    if all(size != UNKNOWN for _, size in files):
        return tasks, []
    sizes = {name: size for name, size in (*catalogue.items(), *files) if size != UNKNOWN}

    def sized(side: tuple[File, ...]) -> tuple[File, ...]:
        return tuple(f if f.size >= 0 else File(f.name, sizes.get(f.name, 0.0)) for f in side)

    filled = [replace(t, inputs=sized(t.inputs), outputs=sized(t.outputs)) for t in tasks]
    return filled, list(dict.fromkeys(name for name, _ in files if name not in sizes))
