"""Runs whatever the store does not yet hold of a study."""

import pickle
import zlib
from collections.abc import Iterator
from pathlib import Path

from wfsim.studies.describing import Description
from wfsim.studies.pools import Call, Pool, WorkerDiedError
from wfsim.studies.records import Manifest
from wfsim.studies.running.worker import crashed, run_one
from wfsim.studies.statistics import runs_needed
from wfsim.studies.store import RunKey, Store, open_store
from wfsim.support.algorithm import Algorithm, innermost
from wfsim.support.allowance import Progress
from wfsim.support.errors import counted, log
from wfsim.support.version import __version__


def run_study(described: Description, folder: Path, pool: Pool, progress: Progress | None) -> None:
    manifest = described.manifest
    choices = zip(manifest.algorithms, described.study.choices, strict=True)
    algorithms = {record.key: choice.algorithm for record, choice in choices}
    with open_store(folder, writing=True) as store:
        store.begin(manifest, described.inputs, described.needs_version_3)
        total = len(manifest.cases) * len(manifest.algorithms) * manifest.runs
        to_do = sum(1 for _ in _missing(manifest, store))
        if to_do < total:
            log.info(f"{total - to_do:,} of {total:,} runs are stored already")
        _note_too_few_runs(manifest)
        try:
            for done, (key, outcome) in enumerate(pool.map(run_one, _calls(described, store)), 1):
                if isinstance(outcome, WorkerDiedError):
                    outcome = crashed(algorithms[key[1]].blame.error(outcome))
                elif outcome.figures.status == "error" and type(pool) is not Pool:
                    _note_unrun_script(algorithms[key[1]])
                store.save(key, __version__, outcome)
                if progress:
                    progress(done / to_do)
        except KeyboardInterrupt:
            log.info("interrupted; the finished runs are stored, and the same command resumes")
            raise


def _note_unrun_script(algorithm: Algorithm) -> None:
    if getattr(innermost(algorithm.function), "__module__", None) == "__main__":
        log.warning(
            f"workers do not run your script or notebook; if {algorithm.name} needs something that "
            "it sets up in a library, move that into the function or a module, or give jobs=1"
        )


def _note_too_few_runs(manifest: Manifest) -> None:
    needed = max(
        runs_needed(
            [algorithm.deterministic and not is_random for algorithm in manifest.algorithms]
        )
        for is_random in {case.is_random for case in manifest.cases}
    )
    if manifest.runs < needed:
        log.info(
            f"with {counted(manifest.runs, 'run')}, some pairs of algorithms cannot be told apart "
            f"whatever they find; a test of every pair needs --runs {needed} or more"
        )


def _calls(described: Description, store: Store) -> Iterator[Call[RunKey]]:
    study, manifest, packed_case, packed_for = described.study, described.manifest, b"", -1
    for case, algorithm, seed in _missing(manifest, store):
        if case != packed_for:
            packed_case = zlib.compress(pickle.dumps(study.cases[case]), 1)
            packed_for = case
        key = manifest.cases[case].key, manifest.algorithms[algorithm].key, seed
        draws = study.choices[algorithm].algorithm.may_draw_globally
        draws |= not study.cases[case].terms.objective.is_built_in
        yield key, (packed_case, described.packed_choices[algorithm], seed, draws)


def _missing(manifest: Manifest, store: Store) -> Iterator[tuple[int, int, int]]:
    """The case, algorithm and seed of each run with no result. One that crashed has none."""
    for c, case in enumerate(manifest.cases):
        for a, algorithm in enumerate(manifest.algorithms):
            stored = store.figures(case.key, algorithm.key, manifest.seeds)
            done = {seed for seed, figures in stored.items() if figures.status != "error"}
            yield from ((c, a, seed) for seed in manifest.seeds if seed not in done)
