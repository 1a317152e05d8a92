include { basesIn ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_PLOT {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(2 * basesIn(anchors), task) }
    conda "${moduleDir}/environment.yml"

    input:
    tuple val(meta), path(anchors, stageAs: 'anchors/*')

    output:
    tuple val(meta), path('*.{svg,png}'), emit: plot
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def suffix = task.ext.suffix ?: 'svg'
    """
    mumph plot -t ${task.cpus} ${args} ${quote(anchors)} -o ${prefix}.${suffix}
    """

    stub:
    def prefix = prefixOf(task, meta)
    def suffix = task.ext.suffix ?: 'svg'
    """
    touch ${prefix}.${suffix}
    """
}
