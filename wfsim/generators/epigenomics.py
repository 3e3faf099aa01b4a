"""Epigenomics: split each lane of reads, map the chunks in pipelines, and merge them."""

from wfsim.generators.sketch import Output, Sketch, shares
from wfsim.model.workflow import File


def epigenomics(sketch: Sketch, tasks: int) -> None:
    """DNA methylation: parallel pipelines, each with one very long task."""
    # One lane takes 4 tasks beside its pipelines of 4, and k lanes take 2k + 3. So one lane fits
    # multiples of 4 and several fit odd sizes; any other size gets further merge stages.
    lanes = max(2, round(tasks / 142))
    lanes += (tasks - 2 * lanes - 3) % 4 // 2
    if (tasks % 4 == 0 and tasks < 214) or tasks < 6 * lanes + 3:
        lanes = 1
    pipelines, spare = divmod(tasks - (4 if lanes == 1 else 2 * lanes + 3), 4)

    # The gallery's small workflows map few large chunks to a short chromosome.
    reference = sketch.given("reference.bfa", 1.26e9 if tasks < 70 else 5.3e9)
    merged = [
        _lane(sketch, lane, chunks, reference)
        for lane, chunks in enumerate(shares(pipelines, lanes))
    ]
    for _ in range(spare + (lanes > 1)):
        merged = [_merge(sketch, merged)]
    index = sketch.task("maqindex", (0.05, 0.4), merged, (merged[0].file.size * 0.016, 0.1))
    seconds = reference.size * 1.17e-6
    sketch.task("pileup", (seconds, 0.06), [index, reference], (5e6, 0.4))


def _lane(sketch: Sketch, lane: int, chunks: int, reference: File) -> Output:
    size = max(3.5e8 / chunks, 1e7)
    reads = sketch.given(f"lane{lane}.sfq", size * chunks)
    parts = sketch.task_with_outputs(
        "fastqSplit", (reads.size * 1.5e-7, 0.25), [reads], [(min(size, 9e7), 0.3)] * chunks
    )
    mapped = []
    for part in parts:
        size = part.file.size
        kept = sketch.task("filterContams", (size * 1.25e-7, 0.28), [part], (size * 0.5, 0.05))
        sanger = sketch.task("sol2sanger", (size * 3.6e-8, 0.25), [kept], (size * 0.4, 0.25))
        size = sanger.file.size
        binary = sketch.task("fastq2bfq", (size * 1.5e-7, 0.25), [sanger], (size * 0.24, 0.05))
        seconds = reference.size * 2.96e-6
        mapped.append(sketch.task("map", (seconds, 0.25), [binary, reference], (size * 0.26, 0.05)))
    return _merge(sketch, mapped)


def _merge(sketch: Sketch, parts: list[Output]) -> Output:
    size = sum(part.file.size for part in parts)
    return sketch.task("mapMerge", (size * 4.5e-7, 0.2), parts, (size * 0.96, 0.02))
