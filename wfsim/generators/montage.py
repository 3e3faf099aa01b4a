"""Montage: reproject images, fit their overlaps, correct the background and add them up."""

import itertools

from wfsim.generators.sketch import Sketch

_IMAGE = (8.33e6, 0.002)


def montage(sketch: Sketch, tasks: int) -> None:
    """Sky mosaics: many short tasks, with wide joins."""
    images = max(2, round((tasks - 6) / 6))
    fits = tasks - 6 - 2 * images
    while fits > images * (images - 1) // 2 and fits - 2 >= images:
        images, fits = images + 1, fits - 2
    header = sketch.given("region.hdr", 304)
    projected = [
        sketch.task(
            "mProjectPP", (13.57, 0.02), [header, sketch.given(f"{n}.fits", 4222080)], _IMAGE
        )
        for n in range(images)
    ]
    # Nearest neighbours overlap first. A few tiny sizes have too few pairs, and fit one twice.
    pairs = ((n, n + apart) for apart in range(1, images) for n in range(images - apart))
    differences = [
        sketch.task("mDiffFit", (10.59, 0.01), [header, projected[a], projected[b]], (2.89e5, 0.27))
        for a, b in sorted(itertools.islice(itertools.cycle(pairs), fits))
    ]
    table = sketch.task("mConcatFit", (0.08 * fits, 0), differences, (210 * fits, 0))
    model = sketch.task("mBgModel", (0.2 * images**1.19, 0.05), [table], (53 * images, 0))
    corrected = [sketch.task("mBackground", (10.74, 0.02), [p, model], _IMAGE) for p in projected]
    index = sketch.task("mImgTbl", (0.39 * images, 0.2), corrected, (380 * images, 0.1))
    mosaic_size = 3.5e7 * images**0.55
    mosaic = sketch.task("mAdd", (0.6 * images, 0.01), [header, index], (mosaic_size, 0.1))
    small = sketch.task("mShrink", (1.73 * images**0.5, 0.05), [mosaic], (mosaic.file.size / 50, 0))
    sketch.task("mJPEG", (0.2 * images**0.5, 0.05), [small], (small.file.size * 0.12, 0.1))
