"""A Nextflow run: its trace or report, its DAG of processes, and the edges inferred from both."""
