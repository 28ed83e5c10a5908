"""Every exon of human chromosome 1 against its simple repeats."""

from collections.abc import Iterator
from dataclasses import replace

from harness import workload as w
from harness.bench import Bench
from harness.results import Row

CREDIT = "UCSC tracks, by way of bedtools2 (Aaron Quinlan), MIT"

EXON_FILE = w.csv("genome_exons", "chrom text, lo int, hi int, name text, strand text")
REPEAT_FILE = w.csv("genome_simple_repeats", "chrom text, lo int, hi int, name text, score int")
EXONS = w.table(
    "exons",
    f"""SELECT row_number() OVER () AS n, chrom AS exon_chrom, int4range(lo, hi) AS exon
        FROM {EXON_FILE.name}""",
    EXON_FILE,
)
REPEATS = w.table(
    "repeats",
    f"SELECT row_number() OVER () AS id, chrom, int4range(lo, hi) AS span FROM {REPEAT_FILE.name}",
    REPEAT_FILE,
)
INDEX = w.stored("repeats_ix", REPEATS, "geomq_build(id, span)")
LABELLED = w.stored("repeats_by_chrom_ix", REPEATS, "geomq_build(id, ROW(chrom, span))")
LABELLED_JOIN = w.in_select(LABELLED, "geomq_window(ix, ROW(exon_chrom, exon))")
NEAREST = w.ask(
    LABELLED, "SELECT n, id FROM {probes}, {items}, geomq_nearest(ix, ROW(exon_chrom, exon), 1)"
)
RIVALS = w.gist_and_spgist(REPEATS, "span")


def run(bench: Bench) -> Iterator[Row]:
    joins = w.joins(RIVALS, "span && exon", whole=True)
    yield bench.builds("Genome: build and store", INDEX, RIVALS)
    yield bench.queries(
        "Genome: repeats that overlap each exon",
        EXONS,
        w.in_select(INDEX, "geomq_window(ix, exon)"),
        joins,
    )
    # There is one chromosome, so the rivals are spared the label.
    yield bench.queries("Genome: the same by ROW(chrom, span)", EXONS, LABELLED_JOIN, joins)
    yield bench.queries(
        "Genome: count of repeats for each exon",
        EXONS,
        w.per_probe(INDEX, "geomq_count(ix, exon)"),
        [replace(side, whole=True) for side in w.counts(RIVALS, "span && exon")],
    )
