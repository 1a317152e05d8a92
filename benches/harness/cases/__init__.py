"""The cases: each measures something on a set, and says which targets the figures must meet."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from .. import synthetic
from ..bench import Bench
from ..results import Job, Result, Target
from . import (
    asking,
    bounded,
    core,
    distances,
    hard,
    human,
    laptop,
    links,
    many,
    mapping,
    opening,
    pangenome,
    scale,
    streaming,
    threads,
    variants,
)


@dataclass(frozen=True)
class Case:
    measure: Callable[[Bench, Result], None]
    targets: Callable[[Result, Mapping[Job, Result]], Iterable[Target]]
    """Takes the job's own result and all the others."""
    quick: list[str]
    full_only: list[str]
    on_request: tuple[str, ...] = ()
    """Sets that take hours, and run only when `--sets` names them."""

    @property
    def sets(self) -> list[str]:
        return [*self.quick, *self.full_only, *self.on_request]


BACTERIA = ["ecoli", "hpylori"]
SHORT_RECORDS = ["short-refs", "short-queries"]

CASES = {
    "core": Case(core.measure, core.targets, [*BACTERIA, "mhc"], ["yeast", "chrx", "sars2"]),
    "length-1": Case(core.length_1, core.length_1_targets, BACTERIA, ["mhc", "chrx", "sars2"]),
    "mem": Case(core.mem, core.mem_targets, ["ecoli"], ["mhc"]),
    "zcat": Case(streaming.zcat, streaming.zcat_targets, [*BACTERIA, "mhc"], ["sars2"]),
    "reads": Case(streaming.reads, streaming.reads_targets, ["sars2-1"], ["sars2"]),
    "threads": Case(
        threads.measure, threads.targets, ["ecoli", "mhc", "sars2-1"], ["chrx", "sars2"]
    ),
    "hard": Case(
        hard.measure,
        hard.targets,
        [kind for kind in synthetic.SIZES if kind not in SHORT_RECORDS],
        SHORT_RECORDS,
    ),
    "scale": Case(
        scale.measure,
        scale.targets,
        [],
        ["sars2-50k", "chrx-8", "chrx-32", "chrx-128", "chrx-512"],
    ),
    "bounded": Case(bounded.measure, bounded.targets, [], list(bounded.MEGABYTES)),
    "human": Case(human.measure, human.targets, [], ["human-12m", "human-62m"], ("human",)),
    "links": Case(links.measure, links.targets, ["mhc"], [*links.SETS][1:]),
    "links-per-genome": Case(links.per_genome, links.per_genome_targets, [], ["mhc", "chrx"]),
    "links-arrays": Case(links.arrays, links.array_targets, [], ["near-identical", "exact"]),
    "links-scale": Case(scale.linked, scale.linked_targets, [], ["sars2-50k", "chrx-512"]),
    "laptop": Case(laptop.measure, laptop.targets, [], [*laptop.SETS][:-1], ("human-100",)),
    "open": Case(opening.measure, opening.targets, ["ecoli", "mhc"], ["sars2", "chrx-512"]),
    "per-genome": Case(
        pangenome.per_genome,
        pangenome.per_genome_targets,
        ["saureus", "lpa"],
        ["hpylori-4", "mhc", "sars2-1000"],
    ),
    "haplotypes": Case(many.haplotypes, many.haplotypes_targets, [], ["ecoli", "mhc"]),
    "satellite": Case(many.satellite, many.satellite_targets, ["missing"], ["collapsed"]),
    "multi": Case(many.multi, many.multi_targets, ["ctrachomatis"], ["mhc"]),
    "map": Case(mapping.measure, mapping.targets, ["hpylori"], mapping.FULL_ONLY),
    "extract": Case(asking.extract, asking.extract_targets, ["ctrachomatis"], ["paeruginosa"]),
    "find": Case(asking.find, asking.find_targets, [], ["ctrachomatis", "paeruginosa"]),
    "abundance": Case(asking.abundance, asking.abundance_targets, [], list(asking.STYLES)),
    "map-repeats": Case(mapping.repeats, mapping.repeats_targets, [], mapping.REPEATS),
    "diff": Case(
        variants.measure, variants.targets, [], ["human-12m", "human-62m"], ("human-310m", "human")
    ),
    "long-indels": Case(variants.long_indels, variants.long_indel_targets, [], ["yeast", "mhc"]),
    "dist": Case(pangenome.dist, pangenome.dist_targets, [], ["sars2-1000", "saureus-50"]),
    "dist-tandem": Case(distances.tandem, distances.tandem_targets, ["telomere"], []),
    "ani": Case(distances.ani, distances.ani_targets, [], ["hpylori", "paeruginosa"]),
}
