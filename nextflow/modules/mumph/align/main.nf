include { basesIn ; memoryFor ; prefixOf ; quote ; writeSheet } from '../functions'

process MUMPH_ALIGN {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(24 * basesIn(fastas), task) }
    conda "${moduleDir}/environment.yml"

    input:
    tuple val(meta), val(names), path(fastas, stageAs: 'genomes/?/*', arity: '1..*')
    tuple val(meta2), path(tree, stageAs: 'tree/*')

    output:
    tuple val(meta), path('*.maf'), emit: maf
    tuple val(meta), path('*.xmfa'), emit: xmfa
    tuple val(meta), path('*.gfa'), emit: gfa
    tuple val(meta), path('*.tsv'), emit: summary
    tuple val(meta), path('*.svg'), emit: picture
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def guide = tree ? "--tree ${quote(tree)}" : ''
    """
    ${writeSheet('samples.csv', names, fastas)}
    mumph align -t ${task.cpus} ${args} ${guide} --samples samples.csv \\
        -o ${prefix}.maf -o ${prefix}.xmfa -o ${prefix}.gfa \\
        --summary ${prefix}.tsv --picture ${prefix}.svg
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.{maf,xmfa,gfa,tsv,svg}
    """
}
