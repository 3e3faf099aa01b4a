"""LIGO Inspiral: two rounds of matched filtering, each ending in a coincidence test."""

from wfsim.generators.sketch import Output, Sketch, shares


def inspiral(sketch: Sketch, tasks: int) -> None:
    """Gravitational waves: independent groups, each with two barriers."""
    for group, size in enumerate(shares(tasks, max(1, round(tasks / 50)))):
        _group(sketch, group, size)


def _group(sketch: Sketch, group: int, tasks: int) -> None:
    # Each filter follows a bank. Where the size is odd, one bank serves two filters.
    pairs, spare = divmod(tasks - 2, 2)
    frames = [sketch.given(f"frames{group}-{n}.gwf", 4.05e7) for n in range(pairs // 2)]

    def filters_and_test(banks: list[Output]) -> Output:
        triggers = [
            sketch.task("Inspiral", (461, 0.28), [bank, frames[n % len(frames)]], (3.1e5, 0.29))
            for n, bank in enumerate(banks)
        ]
        return sketch.task("Thinca", (5.33, 0.05), triggers, (3.5e4, 0.26))

    first = filters_and_test(
        [sketch.task("TmpltBank", (18.1, 0.02), [frame], (9.87e5, 0.02)) for frame in frames]
    )
    banks = [
        sketch.task("TrigBank", (5.12, 0.06), [first], (1.29e4, 0.26))
        for _ in range(pairs - len(frames))
    ]
    filters_and_test(banks + banks[:spare])
