include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_DIFF {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(2 * reference.size() + 16 * basesIn(query), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(query, stageAs: 'query/*')
    tuple val(meta2), path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path('*.tsv'), emit: summary
    tuple val(meta), path('*.vcf'), emit: vcf
    tuple val(meta), path('*.paf'), emit: alignments
    tuple val(meta), path('rearrangements/*.tsv'), emit: rearrangements
    tuple val(meta), path('*.html'), emit: report
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    # mumph names a genome after its file.
    mkdir named rearrangements
    ln -s ../${quote(query)} named/${prefix}.fa
    mumph diff -t ${task.cpus} ${args} ${quote(reference)} named/${prefix}.fa \\
        -o ${prefix}.tsv -o ${prefix}.vcf -o ${prefix}.paf -o ${prefix}.html \\
        --rearrangements rearrangements/${prefix}.tsv
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    mkdir rearrangements
    touch ${prefix}.{tsv,vcf,paf,html} rearrangements/${prefix}.tsv
    """
}
