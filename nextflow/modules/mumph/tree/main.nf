include { condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../functions'

process MUMPH_TREE {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(4 * distances.size(), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(distances, stageAs: 'distances/*')

    output:
    tuple val(meta), path('*.nwk'), emit: tree
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph tree -t ${task.cpus} ${args} ${quote(distances)} -o ${prefix}.nwk
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.nwk
    """
}
