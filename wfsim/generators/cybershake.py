"""CyberShake: extract strain tensors, synthesise seismograms, take their peaks and pack them."""

from wfsim.generators.sketch import Output, Sketch, shares


def cybershake(sketch: Sketch, tasks: int) -> None:
    """Earthquake hazard: very wide forks that send very large files."""
    ruptures = min(max(1, round(tasks / 14)), 4 + tasks // 1000)
    ruptures += (tasks - ruptures) % 2
    # Six tasks leave room for one seismogram, so its second tensor goes to the same synthesis.
    pairs = (tasks - 2 - ruptures) // 2
    tensors = [
        sketch.task("ExtractSGT", (126, 0.26), [sketch.given(f"{n}.sgt", 4e10, 0.01)], (5.4e8, 0.2))
        for n in range(ruptures)
    ]
    groups = [[tensor] for tensor in tensors] if pairs >= ruptures else [tensors]
    seismograms, peaks = list[Output](), list[Output]()
    for group, count in zip(groups, shares(pairs, len(groups)), strict=True):
        for _ in range(count):
            variation = sketch.given(f"variation{len(peaks)}.txt", 3.76e6, 0.27)
            wave = sketch.task("SeismogramSynthesis", (43.6, 0.28), [*group, variation], (24000, 0))
            seismograms.append(wave)
            peaks.append(sketch.task("PeakValCalcOkaya", (1.08, 0.28), [wave], (216, 0)))
    # As in the gallery, the two archives wait for their parents but are sent nothing.
    sketch.task("ZipSeis", (0.018 * pairs, 0.1), [], (4200 * pairs, 0.1), after=seismograms)
    sketch.task("ZipPSA", (0.0075 * pairs, 0.1), [], (21 * pairs, 0.1), after=peaks)
