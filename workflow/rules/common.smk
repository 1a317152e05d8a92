# The checked settings, and the functions that the rules call.

import contextlib
import functools
import hashlib
import json
import os
import re
import shlex
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

SWITCHES = ("per_genome", "whole_query", "across_strands")

# For each command: the name of its results, and its formats, the default first.
RESULTS = {
    "filter": ("anchors", ["tsv", "paf"]),
    "map": ("alignments", ["paf", "sam", "delta", "chain"]),
    "diff": ("differences", ["tsv"]),
}

# Where Snakemake was started. Cluster jobs start elsewhere, and inherit it from the environment.
LAUNCH_DIR = os.environ.setdefault("MUMPH_LAUNCH_DIR", os.environ.get("PWD", "."))

# `--config` leaves a lower-case true or false as text.
for key in (*SWITCHES, "plots", "keep_flagged"):
    if config.get(key) in ("true", "false"):
        config[key] = config[key] == "true"

validate(config, "../schemas/config.schema.yaml")
COMMAND = config["command"]
RESULT, FORMATS = RESULTS[COMMAND]
FORMAT = config.get("format", FORMATS[0])


def given_file(key):
    """A path from the settings. It starts at the working folder or, failing that, at the shell's."""
    if key not in config:
        return None
    for folder in (os.getcwd(), LAUNCH_DIR):
        if (path := Path(folder, config[key])).is_file():
            return path
    raise WorkflowError(f"{key}: no such file: {Path(config[key]).absolute()}")


def usable(path):
    """Snakemake reads braces in a path as wildcards, so such a file goes by a link."""
    if not path or not re.search("[{}]", str(path)):
        return path and str(path)
    digest = hashlib.sha256(os.fsencode(path)).hexdigest()[:16]
    link = Path(".snakemake/inputs", digest, re.sub("[{}]", "_", Path(path).name))
    link.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError):
        link.symlink_to(path)
    return str(link.absolute())


def ignored_settings():
    """Those that are set for the queries, but that their command would ignore."""
    defaults = {}
    validate(defaults, "../schemas/config.schema.yaml")
    filter_only = ["indexes", "mode", "strand", "whole_query", "across_strands"]
    foreign = {
        "filter": ["keep", "mask"],
        "map": [*filter_only, "mask"],
        "diff": [*filter_only, "min_length", "per_genome", "max_occurrences", "keep"],
    }
    return [key for key in foreign[COMMAND] if config.get(key) != defaults.get(key)]


def alignment_options():
    options = ["--cluster-snps", str(config["cluster_snps"])]
    options += ["--keep-flagged"] * config["keep_flagged"]
    options += [f"--exclude={config['exclude']}"] if "exclude" in config else []
    return shlex.join(options)


def conflicts():
    split = config["indexes"] > 1
    if not HAS_QUERIES and COMMAND != "filter":
        yield "'command' needs 'queries'"
    for key in ignored_settings():
        yield f"command={COMMAND} does not take '{key}'"
    if FORMAT not in FORMATS:
        yield f"command={COMMAND} does not write format={FORMAT}"
    if config["plots"] and FORMAT not in ("tsv", "paf"):
        yield "'plots' needs format=paf"
    if "samples" not in SHEETS and not INDEX:
        yield "'samples' is needed: --config samples=samples.csv"
    if "samples" in SHEETS and INDEX:
        yield "give the references as 'samples' or as 'index', not both"
    if not HAS_QUERIES and (INDEX or split or config["per_genome"] or config["plots"]):
        yield "'index', 'indexes', 'per_genome' and 'plots' need 'queries'"
    if HAS_QUERIES and TREE:
        yield "'tree' is for the alignment, and 'queries' for anchors: give one"
    if HAS_QUERIES and (NODE or alignment_options() != "--cluster-snps 10"):
        yield "'node', 'exclude', 'cluster_snps' and 'keep_flagged' are for the alignment, not for 'queries'"
    if TREE and NODE:
        yield "'tree' is for a whole alignment, and 'node' adds to one: give one"
    for key, given, own in ("tree", TREE, "tree.nwk"), ("node", NODE, "alignment.node"):
        if given and Path(given).resolve() == Path("results", own).resolve():
            yield f"'{key}' is the file that this run would replace: give a copy"
    if "index_min_length" in config and (INDEX or not HAS_QUERIES):
        yield "'index_min_length' is for the index that is built of 'samples' for 'queries'"
    if COMMAND != "diff" and config.get("index_min_length", 0) > config["min_length"]:
        yield "'min_length' must be at least 'index_min_length'"
    if split and INDEX:
        yield "'indexes' splits the genomes of 'samples', not a finished 'index'"
    if split and not config["per_genome"]:
        yield "'indexes' needs 'per_genome': without it, a match must be unique among all genomes"
    if split and FORMAT != "tsv":
        yield "'indexes' needs format=tsv: PAF's target names depend on which genomes share an index"


SHEETS = {key: given_file(key) for key in ("samples", "queries") if key in config}
HAS_QUERIES = "queries" in SHEETS
TREE = usable(given_file("tree"))
NODE = usable(given_file("node"))
MASK = usable(given_file("mask"))
INDEX = usable(given_file("index"))
if faults := "\n".join(conflicts()):
    raise WorkflowError(faults)

# Under `module`, workflow.basedir would be the importing Snakefile's folder.
WRAPPERS = workflow.current_basedir.join("../../snakemake/bio/mumph").get_path_or_uri(
    secret_free=False
)


def wrapper_of(step):
    return f"{WRAPPERS}/{step}" if "://" in WRAPPERS else f"file:{WRAPPERS}/{step}"


def file_id(name):
    """A name for files and jobs: the sample's own if that is plain, and else it ends in its hash."""
    if re.fullmatch(r"[A-Za-z0-9][\w.-]{0,99}", name, re.ASCII):
        return name
    plain = re.sub(r"\W+", "_", name, flags=re.ASCII)[:40]
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


@functools.cache
def parse_sheet(key, path, modified):
    """A dict from sample, or query's file name, to path. Every missing file is named at once."""
    sheet, files, faults = SHEETS[key], {}, []
    for row in Path(path).read_text("utf-8").split("\n")[1:-1]:
        name, cell, line = row.split("\t")
        if not (fasta := sheet.parent / cell).is_file():
            faults.append(f"{sheet}:{line}: sample '{name}': no such file: {fasta}")
        files[file_id(name) if key == "queries" else name] = usable(fasta)
    if key == "samples" and COMMAND == "diff" and len(files) > 1:
        faults.append(
            f"command=diff compares with one genome, and 'samples' has {len(files)}"
        )
    if faults:
        raise WorkflowError("\n".join(faults))
    return files


def current_sheet(key):
    """Snakemake calls again once the checkpoint has run."""
    path = checkpoints.read_sheet.get(sheet=key).output[0]
    return parse_sheet(key, str(path), os.path.getmtime(path))


def sample_names(wildcards):
    return list(current_sheet("samples"))


def sample_files(wildcards):
    return list(current_sheet("samples").values())


def query_file(wildcards):
    return current_sheet("queries")[wildcards.query]


def targets(wildcards):
    if HAS_QUERIES:
        # No other job starts until every sheet has passed.
        queries = {key: current_sheet(key) for key in SHEETS}["queries"]
        plots = [f"results/plots/{query}.svg" for query in queries if config["plots"]]
        each = [f"results/{RESULT}/{query}.{FORMAT}" for query in queries]
        # The other formats have headers or numbers that run through the file.
        joined = [f"results/{RESULT}.{FORMAT}"] if FORMAT in ("tsv", "paf") else each
        return [*joined, *plots]
    names = [f"alignment.{suffix}" for suffix in ("maf", "xmfa", "gfa", "vcf", "node")]
    names += ["snps.fa", "snp-distances.tsv", "clusters.tsv", "report.html"]
    names += [] if NODE else ["tree.nwk"] if TREE else ["tree.nwk", "distances.tsv"]
    return [f"results/{name}" for name in names]


def bases_in(path):
    """About how many bases a file holds; none if it is not made yet."""
    compressed = re.search(r"(?i)\.(gz|bgz|zst|xz|bz2|node)$", path)
    return (
        os.path.getsize(path) * (4 if compressed else 1) if os.path.exists(path) else 0
    )


def memory(total=0, largest=0, per_thread=0, cap=float("inf")):
    """A gigabyte, and bytes for each base of all inputs and of the largest; doubled at each retry.

    An input counts as `cap` bases at most, unless it is an index.
    """

    def megabytes(wildcards, input, threads, attempt):
        index = input.get("index")
        sizes = [min(bases_in(path), cap) for path in input if path != index] or [0]
        need = total * sum(sizes) + (largest + per_thread * threads) * max(sizes)
        need += 2 * bases_in(index) if index else 0
        asked = (1024 + int(need) // 2**20) * 2 ** (attempt - 1)
        return min(asked, config.get("max_mem_mb", asked))

    return megabytes


def dist_parts(wildcards):
    """Each block reads every genome, so only many pairs or long genomes are worth more than one."""
    files = sample_files(wildcards)
    pairs = len(files) * (len(files) - 1) // 2
    blocks = pairs // 5_000_000 + max(map(bases_in, files)) // 20_000_000 + 1
    parts = config.get("dist_parts", min(blocks, len(files), 500))
    return [f"results/distances/{part + 1}-of-{parts}.tsv" for part in range(parts)]


@functools.cache
def parse_plan(path, modified):
    plan = json.loads(Path(path).read_bytes())
    return plan["root"], {job["id"]: job for job in plan["jobs"]}


def current_plan():
    """The root's id, and the jobs by id. Snakemake calls again once the checkpoint has run."""
    path = checkpoints.plan.get().output.plan
    return parse_plan(str(path), os.path.getmtime(path))


def job_of(wildcards):
    return current_plan()[1][wildcards.node]


def node_file(node):
    return f"results/nodes/{current_plan()[1][node]['kind']}/{node}.node"


def export_inputs(wildcards):
    """Snakemake follows one finished checkpoint to the next only if the same job asks for both in turn."""
    genomes = sample_files(wildcards)
    if NODE:
        return {"genomes": [NODE, *genomes]}
    root = node_file(current_plan()[0])
    return {"genomes": genomes, "node": root, "plan": "results/plan.json"}


def export_names(wildcards):
    """An earlier node stands for its genomes, whatever its name."""
    return (["(earlier node)"] if NODE else []) + sample_names(wildcards)


def merge_sides(wildcards):
    samples = current_sheet("samples")
    return [
        node_file(side["node"]) if "node" in side else samples[side["sample"]]
        for side in job_of(wildcards)["inputs"]
    ]


@functools.cache
def split_samples(samples):
    """At most `indexes` runs of neighbouring genomes, of about equal size, by file name."""
    count = config["indexes"]
    sizes = {name: bases_in(path) + 1 for name, path in samples}
    total, before, runs = sum(sizes.values()), 0, {}
    for name, size in sizes.items():
        runs.setdefault((2 * before + size) * count // (2 * total), []).append(name)
        before += size
    return {
        "reference" if count == 1 else f"reference.{number}": names
        for number, names in enumerate(runs.values(), 1)
    }


def shards():
    return split_samples(tuple(current_sheet("samples").items()))


def search_options():
    """Those of the filter, or of map."""
    options = [f"-l {config['min_length']}"]
    if COMMAND == "map":
        options.append(f"--keep {config['keep']}")
    else:
        options.append(f"-m {config['mode']} --strand {config['strand']}")
    options.append(f"-f {FORMAT}")
    options += [f"--{key.replace('_', '-')}" for key in SWITCHES if config[key]]
    if "max_occurrences" in config:
        options.append(f"--max-occurrences {config['max_occurrences']}")
    return " ".join(options)
