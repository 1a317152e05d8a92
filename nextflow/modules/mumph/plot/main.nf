include { basesIn ; condaEnvironment ; containerImage ; formatIn ; memoryFor ; prefixOf ; quote } from '../functions'

def formatOf(task) {
    task.ext.suffix ?: formatIn(task.ext.args ?: '', ['png', 'html']) ?: 'svg'
}

process MUMPH_PLOT {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(2 * basesIn(anchors), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(anchors, stageAs: 'anchors/*')

    output:
    tuple val(meta), path('*.{svg,png,html}'), emit: plot
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph plot -t ${task.cpus} ${args} ${quote(anchors)} -o ${prefix}.${formatOf(task)}
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.${formatOf(task)}
    """
}
