include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../../functions'

process MUMPH_NODE_MERGE {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(32 * basesIn([first, second]), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(first, stageAs: 'first/*'), path(second, stageAs: 'second/*'), path(anchors, stageAs: 'anchors/*')

    output:
    tuple val(meta), path('*.node'), emit: node
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph node merge -t ${task.cpus} ${args} ${quote([first, second])} \\
        --anchors ${quote(anchors)} -o ${prefix}.node
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.node
    """
}
