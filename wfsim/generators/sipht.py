"""Sipht: predict small RNAs, compare them by BLAST, and annotate them with binding sites."""

from wfsim.generators.sketch import Sketch, shares


def sipht(sketch: Sketch, tasks: int) -> None:
    """Bacterial sRNA search: a few long tasks beside many short ones."""
    for replicon, size in enumerate(shares(tasks, max(1, round(tasks / 32)))):
        _replicon(sketch, replicon, patsers=size - 12)


def _replicon(sketch: Sketch, replicon: int, patsers: int) -> None:
    genome = sketch.given(f"genome{replicon}.fna", 5.9e6, 0.12)
    database = sketch.given(f"database{replicon}.dat", 2.5e8, 0.04)
    sites = [sketch.task("Patser", (1.26, 0.2), [genome], (9.1e4, 0.29)) for _ in range(patsers)]
    all_sites = sketch.task("Patser_concate", (0.084, 0.25), sites, (9.1e4 * patsers, 0))
    predictions = [
        sketch.task("Findterm", (1430, 0.22), [genome], (3.5e7, 0.11)),
        sketch.task("RNAMotif", (36, 0.24), [genome], (1.07e6, 0.05)),
        sketch.task("Transterm", (53, 0.12), [genome], (4.5e5, 0.05)),
        sketch.task("Blast", (2350, 0.13), [genome, database], (4.7e6, 0.2)),
    ]
    candidates, summary = sketch.task_with_outputs(
        "SRNA", (456, 0.14), predictions, [(8.35e4, 0.04), (4.2e5, 0.02)]
    )
    parsed = sketch.task("FFN_Parse", (1.51, 0.1), [candidates, genome], (8e5, 0.18))
    comparisons = [
        sketch.task("Blast_candidate", (5.35, 0.13), [candidates], (1.6e4, 0.04)),
        sketch.task("Blast_QRNA", (1340, 0.06), [candidates, database], (1.77e5, 0.03)),
        sketch.task("Blast_synteny", (33, 0), [candidates, parsed], (9.7e5, 0.23)),
        sketch.task("Blast_paralogues", (3.94, 0.28), [candidates], (6.9e5, 0.3)),
    ]
    sketch.task("SRNA_annotate", (1.6, 0.22), [summary, all_sites, *comparisons], (1.3e6, 0.12))
