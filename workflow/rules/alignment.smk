# Distances in blocks, a guide tree, a job for each merge or group of merges, and the export.

if TREE:

    rule given_tree:
        input:
            tree=TREE,
        output:
            tree=report(
                "results/tree.nwk", caption="../report/tree.rst", category="Guide tree"
            ),
        log:
            "logs/tree.log",
        localrule: True
        conda:
            "../envs/base.yaml"
        shell:
            "cat {input.tree:q} > {output.tree:q} 2> {log:q}"

else:

    rule dist:
        input:
            genomes=sample_files,
        output:
            temp("results/distances/{part}-of-{parts}.tsv"),
        log:
            "logs/dist/{part}-of-{parts}.log",
        retries: config["retries"]
        threads: config["threads"]
        resources:
            mem_mb=memory(total=1, per_thread=32),
        params:
            names=sample_names,
            part="{part}/{parts}",
            extra="--method auto",
        wrapper:
            wrapper_of("dist")

    rule gather_dist:
        input:
            parts=dist_parts,
        output:
            report(
                "results/distances.tsv",
                caption="../report/distances.rst",
                category="Guide tree",
            ),
        log:
            "logs/gather_dist.log",
        retries: config["retries"]
        resources:
            mem_mb=memory(total=4),
        wrapper:
            wrapper_of("gatherdist")

    rule tree:
        input:
            "results/distances.tsv",
        output:
            report(
                "results/tree.nwk", caption="../report/tree.rst", category="Guide tree"
            ),
        log:
            "logs/tree.log",
        retries: config["retries"]
        resources:
            mem_mb=memory(total=4),
        wrapper:
            wrapper_of("tree")


checkpoint plan:
    input:
        genomes=sample_files,
        tree="results/tree.nwk",
    output:
        plan="results/plan.json",
    log:
        "logs/plan.log",
    retries: config["retries"]
    resources:
        mem_mb=memory(),
    params:
        names=sample_names,
        extra=(
            f"--min-job-size {config['min_job_size']}"
            if "min_job_size" in config
            else ""
        ),
    wrapper:
        wrapper_of("node/plan")


# The plan is an input of the next rules because another plan gives the same names to other nodes.
rule merge:
    input:
        sides=merge_sides,
        plan="results/plan.json",
    output:
        temp("results/nodes/merge/{node}.node"),
    log:
        "logs/merge/{node}.log",
    retries: config["retries"]
    threads: config["threads"]
    resources:
        mem_mb=memory(total=32),
    params:
        names=lambda wildcards: [
            side.get("sample") for side in job_of(wildcards)["inputs"]
        ],
    wrapper:
        wrapper_of("node/pair")


rule join:
    input:
        genomes=lambda wildcards: [
            current_sheet("samples")[name] for name in job_of(wildcards)["samples"]
        ],
        nodes=lambda wildcards: [node_file(node) for node in job_of(wildcards)["nodes"]],
        plan="results/plan.json",
    output:
        temp("results/nodes/join/{node}.node"),
    log:
        "logs/join/{node}.log",
    retries: config["retries"]
    threads: config["threads"]
    resources:
        mem_mb=memory(total=8, largest=64),
    params:
        newick=lambda wildcards: job_of(wildcards)["newick"],
        names=lambda wildcards: job_of(wildcards)["samples"],
        ids=lambda wildcards: job_of(wildcards)["nodes"],
    wrapper:
        wrapper_of("node/join")


# With an earlier node, this is the only job: it merges the new genomes into that.
rule export:
    input:
        unpack(export_inputs),
    output:
        multiext("results/alignment", ".maf", ".xmfa", ".gfa", ".vcf", ".node"),
        snps="results/snps.fa",
        snp_distances="results/snp-distances.tsv",
        clusters="results/clusters.tsv",
        report=report(
            "results/report.html",
            caption="../report/snps.rst",
            category="Alignment",
        ),
        summary=report(
            "results/alignment.tsv",
            caption="../report/summary.rst",
            category="Alignment",
        ),
        picture=report(
            "results/alignment.svg",
            caption="../report/alignment.rst",
            category="Alignment",
        ),
    log:
        "logs/export.log",
    retries: config["retries"]
    threads: config["threads"]
    resources:
        mem_mb=memory(total=24) if NODE else memory(total=4, largest=4),
    params:
        names=export_names,
        extra=alignment_options(),
    wrapper:
        wrapper_of("align" if NODE else "node/export")
