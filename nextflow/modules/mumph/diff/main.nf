include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_DIFF {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(2 * reference[0].size() + 16 * basesIn(query), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(query, stageAs: 'query/?/*', arity: '1..2')
    tuple val(meta2), path(reference, stageAs: 'reference/*', arity: '1..2')

    output:
    tuple val(meta), path('*.tsv'), emit: summary
    tuple val(meta), path('*.vcf'), emit: vcf
    tuple val(meta), path('*.paf'), optional: true, emit: alignments
    tuple val(meta), path('rearrangements/*.tsv'), optional: true, emit: rearrangements
    tuple val(meta), path('*.html'), optional: true, emit: report
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph
    tuple val(meta), path('*.bed'), emit: callable

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def mask = reference.size() > 1 ? "--mask ${quote(reference[1])}" : ''
    def queries = query.size() > 1
        ? "--diploid=${quote(task.ext.prefix ?: meta.id)} ${quote(query)}"
        : "named/${prefix}.fa -o ${prefix}.paf -o ${prefix}.html --rearrangements rearrangements/${prefix}.tsv"
    """
    # mumph names a genome after its file.
    mkdir named rearrangements
    ln -s ../${quote(query[0])} named/${prefix}.fa
    mumph diff -t ${task.cpus} ${args} ${mask} ${quote(reference[0])} ${queries} \\
        -o ${prefix}.tsv -o ${prefix}.vcf --callable ${prefix}.bed
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    mkdir rearrangements
    touch ${prefix}.{tsv,vcf,paf,html,bed} rearrangements/${prefix}.tsv
    """
}
