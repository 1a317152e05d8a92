include { basesIn ; condaEnvironment ; containerImage ; memoryFor ; prefixOf ; quote } from '../../functions'

process MUMPH_NODE_FASTA {
    tag "${meta.id}"
    label 'mumph'
    label 'process_single'
    memory { memoryFor(8 * basesIn(node), task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(node, stageAs: 'node/*')

    output:
    tuple val(meta), path('*.fa'), emit: fasta
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph node fasta -t ${task.cpus} ${args} ${quote(node)} -o ${prefix}.fa
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.fa
    """
}
