"""The working folder of a Snakemake run: its metadata, its logs and its benchmarks."""
