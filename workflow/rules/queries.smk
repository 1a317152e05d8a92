# One index or several, a job for each query file and index, and their results in sheet order.

SHARDS = shards()


wildcard_constraints:
    query=r"[^/]+",
    shard=r"reference[.0-9]*",


rule index:
    input:
        genomes=lambda wildcards: [SAMPLES[name] for name in SHARDS[wildcards.shard]],
    output:
        "results/index/{shard}.mumph",
    log:
        "logs/index/{shard}.log",
    retries: config["retries"]
    threads: config["threads"]
    resources:
        mem_mb=memory(total=1, largest=7),
    params:
        names=lambda wildcards: SHARDS[wildcards.shard],
    wrapper:
        wrapper_of("index")


if COMMAND == "map":

    rule map:
        input:
            index=INDEX or "results/index/reference.mumph",
            query=lambda wildcards: QUERIES[wildcards.query],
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
            query=lambda wildcards: QUERIES[wildcards.query],
        output:
            multiext("results/differences/{query}", ".tsv", ".vcf", ".paf", ".html"),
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
            query=lambda wildcards: QUERIES[wildcards.query],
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
            query=lambda wildcards: QUERIES[wildcards.query],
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
            query=lambda wildcards: QUERIES[wildcards.query],
            parts=expand("results/parts/{shard}/{{query}}.tsv", shard=SHARDS),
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
        expand(f"results/{RESULT}/{{query}}.{FORMAT}", query=QUERIES),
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
