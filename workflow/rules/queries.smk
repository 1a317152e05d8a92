# One index or several, a job for each query file and index, and their results in sheet order.


wildcard_constraints:
    query=r"[^/]+",
    shard=r"reference[.0-9]*",


rule index:
    input:
        genomes=lambda wildcards: [
            current_sheet("samples")[name] for name in shards()[wildcards.shard]
        ],
    output:
        "results/index/{shard}.mumph",
    log:
        "logs/index/{shard}.log",
    retries: config["retries"]
    threads: config["threads"]
    resources:
        mem_mb=memory(total=1, largest=7),
    params:
        names=lambda wildcards: shards()[wildcards.shard],
        extra=(
            f"--min-length {config['index_min_length']}"
            if "index_min_length" in config
            else ""
        ),
    wrapper:
        wrapper_of("index")


if COMMAND == "map":

    rule map:
        input:
            index=INDEX or "results/index/reference.mumph",
            query=query_file,
        output:
            f"results/alignments/{{query}}.{FORMAT}",
        log:
            "logs/map/{query}.log",
        retries: config["retries"]
        threads: config["threads"]
        resources:
            mem_mb=memory(total=8, cap=500_000_000),
        params:
            extra=search_options(),
        wrapper:
            wrapper_of("map")

elif COMMAND == "diff":

    rule diff:
        input:
            index=INDEX or "results/index/reference.mumph",
            query=query_file,
            mask=MASK or [],
        output:
            multiext("results/differences/{query}", ".tsv", ".vcf", ".paf", ".html"),
            callable="results/differences/{query}.bed",
            rearrangements="results/differences/rearrangements/{query}.tsv",
        log:
            "logs/diff/{query}.log",
        retries: config["retries"]
        threads: config["threads"]
        resources:
            mem_mb=memory(total=16),
        params:
            name="{query}",
        wrapper:
            wrapper_of("diff")

elif config["indexes"] == 1:

    rule filter:
        input:
            index=INDEX or "results/index/reference.mumph",
            query=query_file,
        output:
            f"results/anchors/{{query}}.{FORMAT}",
        log:
            "logs/filter/{query}.log",
        retries: config["retries"]
        threads: config["threads"]
        resources:
            mem_mb=memory(total=8, cap=500_000_000),
        params:
            extra=search_options(),
        wrapper:
            wrapper_of("filter")

else:

    rule filter_shard:
        input:
            index="results/index/{shard}.mumph",
            query=query_file,
        output:
            temp("results/parts/{shard}/{query}.tsv"),
        log:
            "logs/filter/{shard}/{query}.log",
        retries: config["retries"]
        threads: config["threads"]
        resources:
            mem_mb=memory(total=8, cap=500_000_000),
        params:
            extra=search_options(),
        wrapper:
            wrapper_of("filter")

    rule gather_anchors:
        input:
            query=query_file,
            parts=lambda wildcards: [
                f"results/parts/{shard}/{wildcards.query}.tsv" for shard in shards()
            ],
        output:
            "results/anchors/{query}.tsv",
        log:
            "logs/gather_anchors/{query}.log",
        retries: config["retries"]
        resources:
            mem_mb=memory(largest=0.5),
        wrapper:
            wrapper_of("gatheranchors")


rule concatenate:
    input:
        lambda wildcards: [
            f"results/{RESULT}/{query}.{FORMAT}" for query in current_sheet("queries")
        ],
    output:
        f"results/{RESULT}.{FORMAT}",
    log:
        "logs/concatenate.log",
    retries: config["retries"]
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=memory(),
    params:
        has_header=FORMAT == "tsv",
    script:
        "../scripts/concatenate.py"


rule plot:
    input:
        f"results/{RESULT}/{{query}}.{'paf' if COMMAND == 'diff' else FORMAT}",
    output:
        report(
            "results/plots/{query}.svg",
            caption="../report/plot.rst",
            category="Dot plots",
            labels={"query": "{query}"},
        ),
    log:
        "logs/plot/{query}.log",
    retries: config["retries"]
    resources:
        mem_mb=memory(total=2),
    wrapper:
        wrapper_of("plot")
