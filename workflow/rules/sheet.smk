# mumph reads the sample sheets. That takes a job, since mumph may be only in a container.


checkpoint read_sheet:
    input:
        lambda wildcards: usable(SHEETS[wildcards.sheet]),
    output:
        "results/sheets/{sheet}.tsv",
    log:
        "logs/sheets/{sheet}.log",
    conda:
        "../envs/base.yaml"
    resources:
        mem_mb=memory(),
    script:
        "../scripts/read_sheet.py"
